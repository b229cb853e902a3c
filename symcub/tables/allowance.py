"""The error of a printed table on each monomial, beside what its rounding can account for."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq, mpz
from numpy.typing import NDArray

from symcub.errors import InputError
from symcub.exact.number import approximate
from symcub.functionals.base import Measure
from symcub.functionals.moments import shape
from symcub.rules.residual import Monomial
from symcub.tables.sheet import Cell

Long = NDArray[np.longdouble]

_LARGEST = 10**300
_TOO_LARGE = "its numbers are too large for this region; check the exponents and the region"


class Miss(NamedTuple):
    """Each is relative to the moment, or to the size of its degree where the moment is 0."""

    monomial: Monomial
    error: mpq
    allowed: mpq


class Scan:
    """Sums in long fixed point, and carries each entry's unit through them as a bound."""

    def __init__(
        self,
        measure: Measure,
        nodes: Sequence[Sequence[Cell]],
        shares: Sequence[Cell],
        bits: int,
    ) -> None:
        self.n, self.bits = measure.n, bits
        self.symmetric = measure.symmetric
        self.mean = cache(lambda exponents: approximate(measure.mean_of(exponents), bits))
        cells = [shares, *zip(*nodes)]  # One row for the shares, and one for each variable.
        self.unit = max(cell.unit for row in cells for cell in row) or mpq(1)  # Floats count in it.
        balls = [[approximate(cell.value, bits) for cell in row] for row in cells]
        self.fixed = np.array([[b * 2**bits // 1 for b in row] for row in balls], object)
        self.sizes = np.array([[_float(abs(b)) for b in row] for row in balls], np.longdouble)
        self.units = np.array(
            [[float(c.unit / self.unit) for c in row] for row in cells], np.longdouble
        )
        self.reach = self.sizes + self.units * _float(self.unit)

    def misses(self, degree: int) -> Iterator[Miss]:
        """Every monomial of one degree, in order. MomentError if a moment is unknown."""
        scale = _rational((self.sizes[0] * self.sizes[1:] ** degree).sum(axis=1).max()) or 1
        one = mpz(1) << self.bits * (degree + 1)
        for monomial, value, bound in self._sums(
            (), degree, self.fixed[0], self.sizes[0], self.units[0]
        ):
            powers = map(monomial.count, set(monomial) if self.symmetric else range(self.n))
            mean = self.mean(shape(powers) if self.symmetric else tuple(powers))
            size = abs(mean) or scale
            yield Miss(
                monomial, (mpq(value, one) - mean) / size, _rational(bound) * self.unit / size
            )

    def _sums(
        self, start: Monomial, left: int, terms: NDArray[np.object_], sizes: Long, bounds: Long
    ) -> Iterator[tuple[Monomial, mpz, np.longdouble]]:
        if not left:
            yield start, terms.sum(), bounds.sum()
            return
        for i in range(start[-1] if start else 0, self.n):
            grown = bounds * self.reach[i + 1] + sizes * self.units[i + 1]
            yield from self._sums(
                (*start, i), left - 1, terms * self.fixed[i + 1], sizes * self.sizes[i + 1], grown
            )


def _float(x: mpq) -> float:
    if x > _LARGEST:
        raise InputError(_TOO_LARGE)
    return float(x)


def _rational(x: np.longdouble) -> mpq:
    if not np.isfinite(x):
        raise InputError(_TOO_LARGE)
    return mpq(*x.as_integer_ratio())


def digits_of(error: mpq) -> int:
    """The whole digits that a relative error leaves right."""
    return max(
        0, math.floor(math.log10(int(error.denominator)) - math.log10(abs(int(error.numerator))))
    )
