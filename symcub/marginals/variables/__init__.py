"""The random variables of sympy.stats and scipy.stats."""
