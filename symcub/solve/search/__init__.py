"""The search, in floats, for a rule with few nodes. Nothing here is trusted, or proves anything.

groups       small groups of symmetries, drawn at random, and the kinds of orbit of each
landscape    the moment equations of some orbits with a penalty for straying, and their solver
elimination  from a rule to one with fewer nodes, and to one with a wider margin
rounds       the way in: `search` shares a bounded effort among the groups
"""
