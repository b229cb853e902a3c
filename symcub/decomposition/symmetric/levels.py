"""The formulas of Meng and Luo's decomposition, each written once.

Level k is a moment problem for the linear form τ = l_k. With j = n - k + 1, the forms are

    l_1 = x_1 + … + x_n + c_n,    l_k = x_1 + … + x_j - j·x_(j+1) + c,    l_n = x_1 - x_2.

The constants c_n, c and γ are chosen so that the levels do not disturb each other up to degree 3.
They follow from D = L(x1² - x1·x2) and E = L(x1³ - 3·x1²·x2 + 2·x1·x2·x3). All moments and masses
here are divided by L(1).

The formulas use only + - * /, so they serve an integer n, a symbolic n, and the floats of a search.
An irrational operand stands on the left, where exact arithmetic is faster.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Generic

from symcub.exact.scalar import Scalar
from symcub.functionals.means import Means


@dataclass(frozen=True)
class Levels(Generic[Scalar]):
    """The n one-dimensional problems of a functional. A level k may be a symbol."""

    n: Scalar
    means: Means[Scalar]
    c_n: Scalar
    c: Scalar
    gamma: Scalar
    d: Scalar
    e: Scalar

    @staticmethod
    def of(n: Scalar, means: Means[Scalar]) -> Levels[Scalar]:
        d, e = means.d, means.e
        c, gamma = -e / d, (means.m21 - means.m111) / d
        return Levels(n, means, c - n * gamma, c, gamma, d, e)

    def moments(self, k: Scalar | int, mass: Scalar, rest: Scalar) -> tuple[Scalar, ...]:
        """Return the moments of level k, which takes `mass` of the `rest` that is left to it."""
        if k == 1:
            first, second, third = self.means.of_sum(self.n, self.c_n)
            return mass, first, second, third
        if k == self.n:
            return mass, 0 * mass, 2 * self.d, 0 * mass
        j = self.n - k + 1
        first = self.c * rest
        second = self.c * first
        pairs = j * (j + 1)
        return mass, first, pairs * self.d + second, self.c * second - pairs * (j + 2) * self.e

    def lift(self, k: Scalar | int, tau: Scalar) -> Sequence[tuple[Scalar, Scalar | int]]:
        """Return the point (α, …, α, β, γ, …, γ) to which the node τ of level k lifts.

        It is given as pairs (value, count), of which a count may be zero.
        """
        if k == 1:
            return (((tau - self.c_n) / self.n, self.n),)
        j = self.n - k + 1
        if k == self.n:
            beta = (tau + self.c) / -2 + self.gamma
            alpha = beta + tau
        else:
            beta = tau * (-1 / (j + 1)) + self.gamma
            alpha = beta + (tau - self.c) / j
        return (alpha, j), (beta, 1), (self.gamma, k - 2)

    def spare_point(self) -> Sequence[tuple[Scalar, Scalar | int]]:
        """Return the extra node, which carries the mass that the split leaves over."""
        return self.lift(self.n, 0 * self.d)

    def problems(self, split: Sequence[Scalar]) -> Iterator[tuple[int, tuple[Scalar, ...]]]:
        """Yield each level's number and moments."""
        rest = self.n / self.n  # This is 1, in the arithmetic of n.
        for k, t in enumerate(split, 1):
            mass = t / self.n
            yield k, self.moments(k, mass, rest)
            rest = rest - mass
