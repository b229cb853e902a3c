"""A table's errors degree by degree, beside what its rounding can account for.

They are taken in an orthonormal basis, where the error jumps at the first degree that fails.
Sizes are held as their log10, since a table may have more digits than a float has range.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import accumulate, islice, takewhile
from typing import NamedTuple

import numpy as np

from symcub import limits
from symcub.errors import MomentError
from symcub.exact.arrays import Array, Floats, log_sizes
from symcub.exact.balls import Precision
from symcub.exact.cached import cached_property
from symcub.functionals.geometry.bases import Basis
from symcub.functionals.monomials import Monomial, monomials
from symcub.solve.sums import bounds, residuals
from symcub.tables.reading.table import Table

_COARSE = math.log10(0.25)  # If rounding allows this error, passing shows nothing.
_PLAIN = -2  # No rule of a degree has this error there, whatever its rounding allows.
_NEAR = -3  # A table with no greater error nearly has the degree.
_NOISE = -10  # The most that a computation in float64 is taken to leave,
_NOISY_DIGITS = 14  # in a table of at least so many digits.
_ZERO = -14  # In float64.


class Level(NamedTuple):
    """One degree: its largest error and allowance, and the first polynomial that fails."""

    error: float
    allowed: float
    failing: Monomial | None

    @property
    def holds(self) -> bool:
        telling = self.error < _ZERO or (self.allowed < _COARSE and self.error < _PLAIN)
        return self.failing is None and telling


@dataclass(frozen=True)
class Scan:
    levels: list[Level]
    printed: int

    @cached_property
    def strict(self) -> int:
        """The degree that holds to the printed digits."""
        return len(list(takewhile(lambda level: level.holds, self.levels))) - 1

    @cached_property
    def degree(self) -> int:
        """The same, or a higher one that only the noise of a computation hides."""
        noisy = self._before_jump(_NOISE, 3) if self.printed >= _NOISY_DIGITS else None
        return self.strict if noisy is None else noisy

    @cached_property
    def near(self) -> int:
        """The same, or a higher one that the table nearly has."""
        return max(self.degree, self._before_jump(_NEAR, 2) or -1)

    @property
    def creeps(self) -> bool:
        """Whether the error passes what rounding allows with no jump, as in a composite rule."""
        if self.failing(self.degree) is None or self.near > self.degree or self.degree < 2:
            return False
        level = self.levels[self.degree + 1]
        return level.error < min(_PLAIN, level.allowed + 1.5)

    def error(self, degree: int) -> float:
        """The largest up to a degree."""
        return max((level.error for level in self.levels[: degree + 1]), default=-math.inf)

    def failing(self, degree: int) -> Monomial | None:
        """The first polynomial past a degree that is seen to fail, if it is of the next."""
        return self.levels[degree + 1].failing if degree + 1 < len(self.levels) else None

    def _before_jump(self, most: float, jump: float) -> int | None:
        """A degree past `strict` with errors below `most`, after which they jump the furthest."""
        floors = list(accumulate((level.error for level in self.levels), max))
        rises = {
            degree: following - floor
            for degree, (floor, following) in enumerate(zip(floors, [*floors[1:], 0]))
            if degree > self.strict and floor <= most and self.levels[degree].allowed < _COARSE
        }
        best = max(rises, key=rises.__getitem__, default=None)
        return best if best is not None and rises[best] >= jump else None


def scan(table: Table) -> Scan:
    """Up to the first degree that plainly fails, or past which nothing can be judged."""
    count, n = len(table.rows), table.basis.n
    limits.TABLE_WORK.check(work(count, n, 3))
    found = _probe(table)
    last = found.pop() if len(found) > 1 and found[-1].failing is not None else None
    top = max(d for d in range(len(found)) if work(count, n, d) <= limits.TABLE_WORK.most)
    whole = levels(table, top)
    return Scan(whole + [last] if last and len(whole) == len(found) else whole, table.printed)


def levels(table: Table, top: int, variables: int | None = None) -> list[Level]:
    """Those up to `top`, or as far as the moments are known."""
    basis, (scale, *units), used = table.basis, table.units, variables or table.basis.n
    top, rule = known_degree(basis, top, used), table.as_rule(table.floats)
    errors = list(map(_logs, residuals(basis, *rule, top, None, used)))
    if table.bits and not variables:
        small = len(list(takewhile(lambda error: error.max() < _NOISE + 2, errors)))
        errors[:small] = map(log_sizes, precise_residuals(table, small - 1)) if small else []
    found: list[Level] = []
    for error, bound in zip(errors, bounds(basis, rule, (units[0], units[1]), top, used)):
        allowed = _logs(bound) + scale
        fails = (error > allowed) | np.isposinf(error)
        if found and not fails.any() and error.max() > max(x.error for x in found) + 1.5:
            fails = error > _COARSE  # Short decimals that are exact, such as 0.5.
        names = islice(monomials(used, len(found)), int(fails.argmax()), None)
        found.append(
            Level(float(error.max()), float(allowed.max()), next(names) if fails.any() else None)
        )
    return found


def precise_residuals(table: Table, top: int) -> list[Array]:
    """In the arithmetic that the table's digits call for."""
    bits = table.bits
    with Precision(bits or 53):
        return residuals(table.basis, *table.as_rule(table.entries(bits), bits), top, bits)


def known_degree(basis: Basis, top: int, variables: int) -> int:
    """The highest degree up to `top` whose moments are known."""
    for degree in range(1, top + 1):
        try:
            basis.means(degree, None, variables)
        except MomentError:
            return degree - 1
    return top


def work(rows: int, n: int, degree: int) -> int:
    return rows * math.comb(n + degree - 1, degree)


def _probe(table: Table) -> list[Level]:
    """The polynomials in x1 alone, which cost little and bound the degree.

    If a variable takes k values, the square of the polynomial that is zero at them shows that
    degree 2k fails, unless the measure is discrete. On a Gaussian it fails by too little to see.
    """
    counts = [len(set(x.tolist())) for x in table.as_rule(table.floats)[0].astype(np.float32)]
    top, most = 4, 2 * min(counts)
    while True:
        found = levels(table, min(top, most), variables=1)
        for degree, level in enumerate(found):
            if degree == most and level.failing is not None:  # However slightly, it is no noise.
                return [*found[:most], level._replace(error=max(0, level.error))]
            if degree == most:
                certain = not table.reference.measure.has_given_moments and level.allowed < _COARSE
                beyond = Level(0, level.allowed, (counts.index(min(counts)),) * most)
                return found[:most] + [beyond] * certain
            if level.error >= _PLAIN or (level.allowed >= _COARSE and level.error >= _ZERO):
                return found[: degree + 1]
        if len(found) <= top:
            return found
        top *= 2


def _logs(values: Array) -> Floats:
    return np.nan_to_num(log_sizes(values), nan=math.inf, posinf=math.inf, neginf=-math.inf)
