"""Functionals: the moments and the support of each region or distribution."""
