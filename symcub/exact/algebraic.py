"""Numbers p(θ)/q(θ), for a real root θ of a polynomial: the nodes and weights of Gauss rules."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

from symcub.exact.balls import Ball
from symcub.exact.dense import UNIT, Dense, X, product_modulo
from symcub.exact.number import ZERO, Exact, Number, Operand, Rank, exact, is_symbolic, is_zero
from symcub.exact.roots import RealRoots
from symcub.exact.traces import exact_quotient, trace

Parts = tuple[Dense, Dense]

_UNREDUCED = 4  # The degree that a denominator may reach, over that of the root.


@dataclass(frozen=True)
class Algebraic(Number):
    """top(θ)/bottom(θ), where θ is root number `index` of `roots`, counted from 0."""

    roots: RealRoots
    index: int
    top: Dense = X
    bottom: Dense = UNIT

    def __str__(self) -> str:
        return f"({self.top})/({self.bottom})@{self.rank}"

    @property
    def rank(self) -> Rank:
        return self.roots.depth, True, self.roots.name, self.index

    @property
    def symbolic(self) -> bool:
        return any(map(is_symbolic, self.top.coefficients + self.bottom.coefficients))

    def _with(self, top: Dense, bottom: Dense) -> Exact:
        if top.degree <= 0 and (not top or bottom.degree == 0):
            return top(ZERO) / bottom(ZERO) if top else ZERO
        return Algebraic(self.roots, self.index, top, bottom)

    def _parts(self, other: Operand) -> Parts:
        if isinstance(other, Algebraic) and other.index == self.index and other.roots == self.roots:
            return other.top, other.bottom
        return Dense([exact(other)]), UNIT

    def _product(self, first: Dense, second: Dense) -> Dense:
        if first is UNIT or second is UNIT:
            return first if second is UNIT else second
        if min(first.degree, second.degree) <= 0:
            return first * second
        return product_modulo(first, second, self.roots.polynomial)

    def plus(self, other: Operand) -> Exact:
        top, bottom = self._parts(other)
        if bottom == self.bottom:
            return self._with(self.top + top, bottom)
        top = self._product(self.top, bottom) + self._product(top, self.bottom)
        return self._with(top, self._product(self.bottom, bottom))

    def times(self, other: Operand) -> Exact:
        top, bottom = self._parts(other)
        if self.bottom.degree > 0 < bottom.degree:
            mine = self.top, self.bottom
            return self._with(*_cancelled(mine, (top, bottom), self.roots.polynomial))
        return self._with(self._product(self.top, top), self._product(self.bottom, bottom))

    def inverse(self) -> Exact:
        if is_zero(self):
            raise ZeroDivisionError
        return self._with(self.bottom, self.top)

    def ball(self, bits: int) -> Ball:
        # Nodes and weights ask for the same precision, so that a root is refined once.
        bits += self.roots.guard + self.roots.polynomial.degree
        root = self.roots.ball(self.index, bits)
        if self.top is X and self.bottom is UNIT:
            return root
        return self.top.ball(root, bits) / self.bottom.ball(root, bits)

    def vanishes(self) -> bool:
        common = self.top.gcd(self.roots.polynomial)
        return common.degree > 0 and self.roots.is_root_of(self.index, common)

    def trace(self) -> Exact | None:
        """The sum of top/bottom over all the roots, if it can be had."""
        return trace(self.top, self.bottom, self.roots.polynomial)


@lru_cache(maxsize=256)
def _cancelled(first: Parts, second: Parts, modulus: Dense) -> Parts:
    """The product of two quotients. Reducing it would hide their factors, so that comes last."""
    for (a, b), (c, d) in ((first, second), (second, first)):
        if (quotient := exact_quotient(a, d)) is not None:
            return quotient * c, b
    if b.degree + d.degree <= _UNREDUCED * modulus.degree:
        return a * c, b * d
    return product_modulo(a, c, modulus), product_modulo(b, d, modulus)
