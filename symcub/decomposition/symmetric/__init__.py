"""The decomposition of a functional whose variables may be permuted, as in the paper.

levels         the formulas of the method
decomposition  the rule and the least split that follow from them
derivation     the same formulas for a user, in sympy
proof          the identities that prove them
recipe         how they are printed
"""
