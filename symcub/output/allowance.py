"""The error of a printed table on each monomial, beside what its rounding can account for."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpq, mpz

from symcub.errors import InputError
from symcub.exact.ball import shifted
from symcub.exact.number import enclose
from symcub.functionals.base import Functional, shape
from symcub.output.tables import Cell
from symcub.rules.residual import Monomial

_LARGEST = 1e300
_TOO_LARGE = "its numbers are too large for this region; check the exponents and the region"


class Miss(NamedTuple):
    """Each is relative to the moment, or to the size of its degree where the moment is 0."""

    monomial: Monomial
    error: Any
    allowed: Any


class Scan:
    """Sums in long fixed point, and carries each entry's unit through them as a bound."""

    def __init__(
        self,
        functional: Functional,
        nodes: Sequence[Sequence[Cell]],
        shares: Sequence[Cell],
        bits: int,
    ) -> None:
        self.n, self.bits = functional.n, bits
        self.mean = cache(lambda name: enclose(functional._mean(name), bits).centre())
        cells = [shares, *zip(*nodes)]  # One row for the shares, and one for each variable.
        self.unit = max(cell.unit for row in cells for cell in row) or mpq(1)  # Floats count in it.
        balls = [[enclose(cell.value, bits) for cell in row] for row in cells]
        self.fixed = np.array(
            [[shifted(b.mid, b.exp + bits) for b in row] for row in balls], object
        )
        self.sizes = np.array(
            [[_float(abs(b.centre())) for b in row] for row in balls], np.longdouble
        )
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
            mean = self.mean(shape(map(monomial.count, set(monomial))))
            size = abs(mean) or scale
            yield Miss(
                monomial, (mpq(value, one) - mean) / size, _rational(bound) * self.unit / size
            )

    def _sums(
        self, start: Monomial, left: int, terms: Any, sizes: Any, bounds: Any
    ) -> Iterator[tuple[Monomial, Any, Any]]:
        if not left:
            yield start, terms.sum(), bounds.sum()
            return
        for i in range(start[-1] if start else 0, self.n):
            grown = bounds * self.reach[i + 1] + sizes * self.units[i + 1]
            yield from self._sums(
                (*start, i), left - 1, terms * self.fixed[i + 1], sizes * self.sizes[i + 1], grown
            )


def _float(x: Any) -> float:
    if x > _LARGEST:
        raise InputError(_TOO_LARGE)
    return float(x)


def _rational(x: Any) -> Any:
    if not np.isfinite(x):
        raise InputError(_TOO_LARGE)
    return mpq(*x.as_integer_ratio())


def digits_of(error: Any) -> int:
    """The whole digits that a relative error leaves right."""
    return max(
        0, math.floor(math.log10(int(error.denominator)) - math.log10(abs(int(error.numerator))))
    )
