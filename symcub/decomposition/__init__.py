"""Meng and Luo's decomposition of an integral in n variables into n problems in one variable.

The aim is a rule of degree 3 for the integral L: points and weights whose weighted sum equals L(f)
for every polynomial f up to that degree. Each problem in one variable is a *level*: find two nodes
and weights that have four given moments, the integrals of 1, τ, τ² and τ³. Those nodes *lift* to
two points on a line in n dimensions, and the 2n points are the rule. The levels may share the mass
L(1) in many ways. A *split* t_1 … t_n gives level k the mass t_k·L(1)/n. See docs/method.md, and
the paper, arXiv:1301.5988.

    protocol       `Decomposition`, what the two kinds below have in common
    symmetric/     the paper's own case, of variables that may be permuted
    independent/   independent variables, which have one level on each axis
    split          the choice between the two kinds, and a user's split
    level          one level: its two nodes, and the mass that keeps them inside the region
    least_split    the split that needs the least mass to stay inside, and its verdict
    inside_split   a split of short fractions that stays well inside
    derive, base   the derivation as sympy formulas
    proof, claims  the check of its identities by computer algebra
"""
