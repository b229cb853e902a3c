"""The decomposition of an integral that is unchanged when its variables are permuted.

Meng and Luo reduce such an integral in n variables to n problems in one variable, the *levels*.
Each gives two nodes of a cubature rule of degree 3. See docs/method.md.

    levels         the formulas of the method
    decomposition  the rule that follows from them, and the masses that keep its nodes inside
    derivation     the same formulas for a user, in sympy
    proof          the identities that prove them
    recipe         how they are printed
"""
