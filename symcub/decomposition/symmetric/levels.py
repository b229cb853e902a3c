"""The formulas of Meng and Luo's decomposition (arXiv:1301.5988), each written once.

It gives 2n weighted nodes that integrate every cubic exactly, for an integral L that is unchanged
when its n variables are permuted. The work is divided into n *levels*. Level k finds two nodes in
the one variable τ = l_k that have given moments, the integrals of 1, τ, τ² and τ³, and *lifts* them
to points in n dimensions. With j = n - k + 1, the variables are

    l_1 = x_1 + … + x_n + c_n,    l_k = x_1 + … + x_j - j·x_(j+1) + c,    l_n = x_1 - x_2.

The constants c_n and c make L zero on every product, up to degree 3, of l_k with differences among
x_1 … x_j. Those differences are left to the later levels, so each level can be solved alone. A
lifted point ends in k - 2 coordinates γ, a constant that makes the l's of earlier levels zero
there. All three follow from D = L(x1² - x1·x2) and E = L(x1³ - 3·x1²·x2 + 2·x1·x2·x3). All moments
and masses here are divided by L(1). See "The decomposition" in docs/method.md.

The formulas use only + - * /, so they serve an integer n, a symbolic n, and the floats of a search.
`0 * x` is a zero of the same type as x. An irrational operand stands on the left, where exact
arithmetic is faster.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Generic

from symcub.exact.scalar import Scalar
from symcub.functionals.means import Means


@dataclass(frozen=True)
class Levels(Generic[Scalar]):
    """The n one-dimensional problems of an integral. A level k may be a symbol."""

    n: Scalar
    means: Means[Scalar]
    c_n: Scalar
    c: Scalar
    gamma: Scalar
    d: Scalar
    e: Scalar

    @staticmethod
    def of(n: Scalar, means: Means[Scalar]) -> Levels[Scalar]:
        """Return the levels from L's `means`, of which m21 is L(x1²·x2) and m111 is L(x1·x2·x3)."""
        d, e = means.d, means.e
        c, gamma = -e / d, (means.m21 - means.m111) / d
        return Levels(n, means, c - n * gamma, c, gamma, d, e)

    def moments(self, k: Scalar | int, mass: Scalar, rest: Scalar) -> tuple[Scalar, ...]:
        """Return the moments of level k, which takes `mass` of the `rest` that is left to it.

        For 1 < k < n, l_k equals c at every node of an earlier level. Those nodes have the mass
        1 - rest, so moment p > 0 is L(l_k^p) less the (1 - rest)·c^p that they supply.
        """
        if k == 1:
            first, second, third = self.means.of_sum(self.n, self.c_n)  # L of l_1, l_1² and l_1³.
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
        """Yield each level's number and moments. The `split` t_1 … t_n gives it the mass t_k/n."""
        rest = self.n / self.n  # This is 1, in the arithmetic of n.
        for k, t in enumerate(split, 1):
            mass = t / self.n
            yield k, self.moments(k, mass, rest)
            rest = rest - mass
