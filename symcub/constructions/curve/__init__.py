"""2n inside nodes on a rational curve, for a symmetric measure with skew.

`formulas` makes the exact rule from 2n - 1 rationals, `search` finds those in floats, `stored`
keeps them for the regions, and `proof` checks the formulas for symbolic poles.
"""
