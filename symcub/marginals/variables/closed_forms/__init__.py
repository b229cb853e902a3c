"""Exact formulas for the moments of a `sympy.stats` variable, which are the means of its powers.

`candidates.py` tries the methods in turn: the formulas of `textbook.py`, integration by parts
(`by_parts.py`), summation by parts (`series.py`), and sympy's own integration and summation.
"""
