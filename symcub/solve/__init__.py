"""The moment equations of a measure, and the proof that they have a solution.

In floats:

arrays     float64 and balls behind one interface, so that the two share their code
bases      polynomials in which the equations are well conditioned
sums       their values at nodes, a rule's residuals, and what rounding can do to those
symmetry   `Symmetry`, a group of signed permutations: `trivial`, `full`, or that of a given rule
orbits     `Orbits`, a symmetric rule as a function of its unknowns, from a list of `Orbit`
fit        `Fit`, the residuals of some orbits and their Jacobian, for Newton's method or a search
matching   the orbits of a given rule, and its nodes on the boundary
search/    a rule with few nodes, from nothing: by orbits, elimination and a widening margin
seeding    `seed_of`: pivoting picks a square system, and holds the spare unknowns at rationals

Rigorously:

equations  one equation for each class of monomials, and the check that they imply all others
krawczyk   the interval test, and the root to any precision; `NoProof` says why there is none
system     a `Seed`, which is all that need be stored of a rule, and the enclosed numbers it gives
prove      the way in: `prove_rule` from nodes and shares, and `prove_seed` from a seed

"""
