"""Exact numbers as text, sympy expressions, decimals and JSON."""
