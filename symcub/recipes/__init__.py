"""Mathematical text as data: phrases, named formulas and tables, in no particular notation.

Regions describe themselves in these terms, and constructions give their recipes in them.
`typesetting` turns them into LaTeX or plain text, without knowing whose they are.
"""
