"""Numerical evaluation of sympy expressions, and the mpmath numbers that symcub returns."""
