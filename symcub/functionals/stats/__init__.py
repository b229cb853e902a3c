"""`sympy.stats` variables as marginals. None of sympy's moments or sets is taken on trust.

`variable` is the way in. A `law` is a distribution in smooth `piece`s. `routes` and `textbook`
propose closed forms for its moments, `check` compares them with an `estimate` from the density,
and `extent` finds its support. `families` makes a variable from a name or from scipy's
distribution, and `conditioned` recovers the distribution of a conditioned one.
"""
