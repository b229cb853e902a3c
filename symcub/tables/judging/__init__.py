"""Judging a table whose layout is known: its degree, and the fault that keeps it from a higher one.

The table lists the nodes and weights of a rule for an integral. Its *degree* is the highest up to
which it integrates every polynomial correctly. A *reading* is a guess at what its columns mean.

judge             the way in: `choose` takes the possible readings of a table to one `Verdict`
scan              the errors in an orthonormal basis, degree by degree, against the rounding
monomial_errors   the errors on monomials, for the report
places            which nodes lie outside the region, or on its boundary
diagnosis         the search for a fault that explains the errors
faults            the kinds of fault, as data
causes, fitting   the entries that may be wrong, and the least-squares fit of their right values
misprints         each wrong entry, with its right value as it should have been printed
"""
