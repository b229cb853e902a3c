"""Degrees 1 and 2, with the fewest nodes that they allow: the mean, and a regular simplex.

The simplex has n + 1 equal weights. Node i is μ + p·(e_i - 1/n) + a, and the last is μ - n·a. Here
p² = (n + 1)·D, where D is a variable's variance less its covariance with another, and n·a² is the
variance of the mean of the variables. Unlike variables each have their own p and a.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, partial

from gmpy2 import mpq

from symcub import limits
from symcub.constructions.construction import Attempt, Construction
from symcub.exact.number import ONE, ZERO, Exact
from symcub.exact.surd import sqrt
from symcub.functionals.base import Measure
from symcub.rules.scheme import Scheme


def classical_rule(measure: Measure, degree: int, side: int = 1) -> Scheme:
    """`side` is the sign of a. On the simplex, 1 keeps the nodes inside."""
    n, variables = measure.n, _variables(measure)
    if degree == 1:
        return Scheme.of(measure, [[(x[0], count) for x, count in variables]], [ONE], "centroid")

    @cache
    def coordinates(mean: Exact, variance: Exact, covariance: Exact) -> tuple[Exact, ...]:
        p = sqrt((variance - covariance) * (n + 1))
        a = sqrt((variance + covariance * (n - 1)) / n**2) * side
        return mean + a - p / n, mean + a + p * mpq(n - 1, n), mean - a * n

    runs = [(coordinates(*moments), count) for moments, count in variables]
    usual, points = [(x[0], count) for x, count in runs], []
    limits.DENSE_DIMENSION.check(len(runs))
    for k, ((low, high, _), count) in enumerate(runs):
        for i in range(count):
            points.append([*usual[:k], (low, i), (high, 1), (low, count - i - 1), *usual[k + 1 :]])
    points.append([(x[2], count) for x, count in runs])
    return Scheme.of(measure, points, [mpq(1, n + 1)] * (n + 1), "regular simplex")


def _variables(measure: Measure) -> list[tuple[tuple[Exact, Exact, Exact], int]]:
    """Runs of variables that have one mean, variance and covariance."""
    if measure.marginals:
        return [((m.mean, m.central(2), ZERO), 1) for m in measure.marginals]
    centred = measure.means.centred()
    return [((measure.means.m1, centred.m2, centred.m11), measure.n)]


def classical(degree: int) -> Construction:
    def attempts(measure: Measure) -> Iterator[Attempt]:
        make = partial(classical_rule, measure, degree)
        if degree == 1:
            yield Attempt("the mean", 1, make)
        else:
            yield Attempt("a regular simplex", measure.n + 1, make)
            yield Attempt("its mirror image", measure.n + 1, partial(make, -1))

    return Construction(lambda measure: degree < 3, attempts)
