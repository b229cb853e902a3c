"""The decomposition of independent variables, each with its own distribution.

axes           the formulas: one level on each axis through the mean
decomposition  the rule and the least split that follow from them
reach          how far the nodes may lie from the mean, in floats
derivation     the formulas for a user, in sympy
proof          the identities that prove them
recipe         how they are printed
"""
