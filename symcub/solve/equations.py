"""The moment equations of a symmetric rule: one for each class of monomials.

A move turns a monomial of the frame into ± another. A rule and a measure that the move keeps give
both the same value, up to that sign. So one monomial speaks for its class, and a class that holds
its own negative needs no equation. On a simplex Σy = 1, so the monomials of degree exactly d in the
frame span all polynomials up to that degree.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache, lru_cache

import numpy as np

from symcub import limits
from symcub.exact.arrays import Array
from symcub.exact.number import Exact, is_zero
from symcub.functionals.geometry.symmetry import Symmetry, closure
from symcub.functionals.measure import Measure
from symcub.functionals.monomials import Exponents, exponents_of, monomials, shape
from symcub.solve.orbits import Orbits

Signed = tuple[Exponents, int]  # A monomial, and its sign.


class Equations:
    """Their left sides, which are a rule's values on the `leaders` of the classes."""

    def __init__(self, symmetry: Symmetry, degree: int) -> None:
        self.symmetry, self.degree = symmetry, degree
        least = degree if symmetry.simplex_variables else 0
        limits.MONOMIALS.check(math.comb(symmetry.n + degree, degree))
        self._classes: list[list[Signed]] = []
        self._vanishing: list[Exponents] = []
        seen: set[Exponents] = set()
        for monomial in (x for d in range(least, degree + 1) for x in monomials(symmetry.width, d)):
            if (leader := exponents_of(monomial, symmetry.width)) not in seen:
                members = closure((leader, 1), self._images)
                seen.update(exponents for exponents, _ in members)
                if (leader, -1) in members:
                    self._vanishing += [exponents for exponents, sign in members if sign > 0]
                else:
                    self._classes.append(members)
        self.leaders = [members[0][0] for members in self._classes]

    def __len__(self) -> int:
        return len(self.leaders)

    def means(self, measure: Measure) -> list[Exact]:
        """The right sides. MomentError if one is unknown."""
        return list(map(_mean_of(measure), self.leaders))

    def imply_moments(self, means: Sequence[Exact], measure: Measure) -> bool:
        """Whether a symmetric rule with these values has every moment up to the degree. Exactly."""
        if measure.symmetry.generated_by(()) != self.symmetry.generated_by(()):
            return False
        mean = _mean_of(measure)
        pairs = {
            (mean(exponents), value if sign > 0 else -value)
            for members, value in zip(self._classes, means, strict=True)
            for exponents, sign in members
        }
        agree = all(true == value or is_zero(true - value) for true, value in pairs)
        return agree and all(map(is_zero, map(mean, self._vanishing)))

    def values(self, orbits: Orbits, unknowns: Array, bits: int | None) -> Array:
        frames, shares = orbits.rule(unknowns, bits)
        return _table(frames, np.array(self.leaders), shares).sum(axis=1)

    def jacobian(self, orbits: Orbits, unknowns: Array, bits: int | None) -> Array:
        frames, shares = orbits.rule(unknowns, bits)
        exponents = np.array(self.leaders)
        lowered = np.maximum(exponents - np.eye(len(frames), dtype=int)[:, None], 0)
        lowered[exponents.T == 0] = 0  # Their factor is 0, so that one monomial serves for all.
        blocks = np.split(_table(frames, np.vstack(lowered), shares), len(frames))
        by_frame = [block * powers[:, None] for block, powers in zip(blocks, exponents.T)]
        return orbits.chain(unknowns, by_frame, _table(frames, exponents, shares * 0 + 1), bits)

    def _images(self, monomial: Signed) -> Iterator[Signed]:
        exponents, sign = monomial
        for move in self.symmetry.generators:
            image = tuple(power for _, power in sorted(zip(map(abs, move), exponents)))
            yield image, sign * (-1) ** sum(p for k, p in zip(move, exponents) if k < 0)


@lru_cache(maxsize=16)
def equations_of(symmetry: Symmetry, degree: int) -> Equations:
    return Equations(symmetry, degree)


def _mean_of(measure: Measure) -> Callable[[Exponents], Exact]:
    """Return the function that gives the mean of a monomial in the extended coordinates."""
    mean = cache(measure.extended_mean)
    if measure.permutation_symmetric and not measure.symmetry.simplex_variables:
        return lambda exponents: mean(shape(exponents))  # Fewer distinct ones are computed.
    return mean


def _table(frames: Array, exponents: Array, factors: Array) -> Array:
    """factor·monomial, with a column for each node. Monomials share their halves."""
    if len(frames) == 1:
        steps = np.vstack([factors, *[frames] * exponents.max()])
        return np.cumprod(steps, axis=0)[exponents[:, 0]]
    distinct, places = np.unique(exponents, axis=0, return_inverse=True)
    half = len(frames) // 2
    left = _table(frames[:half], distinct[:, :half], factors)
    return (left * _table(frames[half:], distinct[:, half:], factors * 0 + 1))[places.ravel()]
