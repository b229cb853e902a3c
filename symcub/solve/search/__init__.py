"""Search in floats for a rule with few nodes, positive weights and all nodes inside.

The nodes and weights must solve the *moment equations*, which say that they integrate all
polynomials up to a degree exactly. An *orbit* is a set of nodes that symmetries map to each other.

The method is node elimination. We choose a group of symmetries, solve the moment equations with
plenty of random orbits, and then remove one orbit after another for as long as they can still be
solved. Nothing that the search finds is trusted until `solve/prove.py` has proved it.

groups         small groups of symmetries, drawn at random, and their types of orbit
trial          a symmetric rule in floats, in the form in which the search changes it
least_squares  the moment equations with penalties, and the Levenberg-Marquardt method for them
elimination    random starts, the removal of orbits, and moving a rule away from the boundary
scheduling     `search`, which shares a bounded effort among many groups
finding        the way in: `find_rule` searches, and proves the best rule that it finds

The same arguments must give the same rule in every release. So the order in which random numbers
are drawn, the constants, and even the order of floating-point operations must not change.
"""
