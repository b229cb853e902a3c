"""Stroud's rule of 2n nodes with equal weights, for uncorrelated variables without skew.

Node k = 0 … 2n - 1 has its coordinates 2r - 1 and 2r at √2·σ times the cosine and the sine of
(2r - 1)·kπ/n from the mean. For an odd n the last is at (-1)^k·σ. So all lie within √2·σ.
"""

from __future__ import annotations

from functools import cache, lru_cache

from gmpy2 import mpq

from symcub import limits
from symcub.constructions.construction import Attempt, Construction
from symcub.exact.cosines import cosines
from symcub.exact.number import ZERO, Exact, is_zero
from symcub.exact.surd import sqrt
from symcub.functionals.base import Measure
from symcub.functionals.central import central_moment, is_uncorrelated, means_of
from symcub.rules.scheme import Scheme


def _rule(measure: Measure) -> Scheme:
    n = measure.n
    limits.WAVE_DIMENSION.check(n)
    value = cache(lambda mean, size, step: cosines([(ZERO, mean), (mpq(step, 2 * n), size)]))
    columns: list[list[tuple[Exact, int]]] = []
    for i, mean in enumerate(means_of(measure)):
        frequency, is_sine = i // 2 * 2 + 1, i % 2
        size = sqrt(central_moment(measure, (i, i)) * (1 if frequency == n else 2))
        steps = ((2 * frequency * k - n * is_sine) % (4 * n) for k in range(2 * n))
        columns.append([(value(mean, size, step), 1) for step in steps])
    return Scheme.of(measure, zip(*columns), [mpq(1, 2 * n)] * (2 * n), "trigonometric")


def _applies_to(measure: Measure) -> bool:
    axes = range(len(measure.marginals) or 1)
    is_even = all(is_zero(central_moment(measure, (i, i, i))) for i in axes)
    return measure.n > 2 and is_even and is_uncorrelated(measure)


@lru_cache(maxsize=4)
def is_trigonometric(scheme: Scheme) -> bool:
    """Whether its numbers are this rule's, whatever its label says."""
    measure = scheme.measure.base
    if len(scheme) != 2 * measure.n or not _applies_to(measure):
        return False
    return _rule(measure).equals(Scheme.of(measure, scheme.original, scheme.shares))


TRIGONOMETRIC = Construction(
    _applies_to, lambda m: [Attempt("the trigonometric rule", 2 * m.n, lambda: _rule(m))]
)
