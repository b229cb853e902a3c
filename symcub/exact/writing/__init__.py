"""Exact numbers in the forms in which users and files get them.

`to_sympy` gives sympy expressions, `text` plain text, `rounding` correctly rounded floats and
decimals, and `encoder` the JSON of a rule file.
"""
