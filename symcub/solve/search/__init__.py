"""The search, in floats, for a rule with few nodes. Only its proof is trusted.

groups       small groups of symmetries, drawn at random, and the kinds of orbit of each
landscape    the moment equations of some orbits with a penalty for straying, and their solver
elimination  from a rule to one with fewer nodes, and to one with a wider margin
rounds       `search` shares a bounded effort among the groups
finding      the way in: `find_rule` searches, and proves the best that it finds
"""
