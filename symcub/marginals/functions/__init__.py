"""Tools for the real functions of one variable that describe a distribution, as sympy expressions.

They compare constants exactly and look for zeros (`order.py`), cut a distribution into smooth
pieces (`piece.py`), and evaluate a function in interval arithmetic or in floating point
(`in_balls.py`, `in_mpmath.py`).
"""
