"""The moment equations of a measure.

bases    polynomials in which the equations are well conditioned
sums     their values at nodes, a rule's residuals, and what rounding can do to those
arrays   float64 and balls behind one interface, so that the two share their code
"""
