"""Numbers p(θ)/q(θ), for a real root θ of a polynomial: the nodes and weights of Gauss rules."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

from symcub.exact.balls import RealBall
from symcub.exact.number import ZERO, Exact, Number, Operand, Rank, exact, is_zero
from symcub.exact.polynomials.roots import RealRoots
from symcub.exact.polynomials.univariate import UNIT, DensePolynomial, X, product_modulo
from symcub.pickling import stable_name


@stable_name("Algebraic")
@dataclass(frozen=True)
class Algebraic(Number):
    """top(θ)/bottom(θ), where θ is root number `index` of `roots`, counted from 0."""

    roots: RealRoots
    index: int
    top: DensePolynomial = X
    bottom: DensePolynomial = UNIT

    def __str__(self) -> str:
        return f"({self.top})/({self.bottom})@{self.rank}"

    @property
    def rank(self) -> Rank:
        return self.roots.depth, True, self.roots.name, self.index

    @property
    def symbolic(self) -> bool:
        return self.top.symbolic or self.bottom.symbolic

    @property
    def unwieldy(self) -> bool:
        """Whether reducing it modulo its polynomial would make coefficients of megabytes."""
        modulus = self.roots.polynomial
        return modulus.rational is None and self.bottom.degree > modulus.degree

    def _with(self, top: DensePolynomial, bottom: DensePolynomial) -> Exact:
        if top.degree <= 0 and (not top or bottom.degree == 0):
            return top(ZERO) / bottom(ZERO) if top else ZERO
        return Algebraic(self.roots, self.index, top, bottom)

    def _parts(self, other: Operand) -> tuple[DensePolynomial, DensePolynomial]:
        if isinstance(other, Algebraic) and other.index == self.index and other.roots == self.roots:
            return other.top, other.bottom
        return DensePolynomial([exact(other)]), UNIT

    def _product(self, first: DensePolynomial, second: DensePolynomial) -> DensePolynomial:
        if first is UNIT or second is UNIT:
            return first if second is UNIT else second
        if min(first.degree, second.degree) <= 0:  # Reduced, the other would lose its factors.
            return _scaled(first, second)
        return product_modulo(first, second, self.roots.polynomial)

    def plus(self, other: Operand) -> Exact:
        top, bottom = self._parts(other)
        if bottom == self.bottom:
            return self._with(self.top + top, bottom)
        top = self._product(self.top, bottom) + self._product(top, self.bottom)
        return self._with(top, self._product(self.bottom, bottom))

    def times(self, other: Operand) -> Exact:
        top, bottom = self._parts(other)
        return self._with(self._product(self.top, top), self._product(self.bottom, bottom))

    def inverse(self) -> Exact:
        if is_zero(self):
            raise ZeroDivisionError
        return self._with(self.bottom, self.top)

    def ball(self, bits: int) -> RealBall:
        # Nodes and weights ask for the same precision, so that a root is refined once.
        bits += self.roots.guard
        roots, index, top, bottom = self.roots, self.index, self.top, self.bottom
        if top is X and bottom is UNIT:
            return roots.ball(index, bits)
        folded = roots.polynomial.folded and top.folded and bottom.folded
        if folded and top.degree % 2 == bottom.degree % 2:  # It is the same at θ and at -θ.
            index = min(index, roots.count - 1 - index)
        return _quotient(roots, index, top, bottom, bits)

    def vanishes(self) -> bool:
        common = self.top.gcd(self.roots.polynomial)
        return common.degree > 0 and self.roots.is_root_of(self.index, common)

    def lowered(self) -> Exact:
        """The same number in a root of an irreducible polynomial, if its own is rational."""
        if self.roots.polynomial.rational is None:
            return self
        roots, index = _factored(self.roots)[self.index]
        if roots.polynomial.degree == 1:
            return self.top(root := -roots.polynomial(ZERO)) / self.bottom(root)
        return Algebraic(roots, index, self.top, self.bottom)

    def trace(self) -> Exact | None:
        """The sum of top/bottom over all roots; None if it is unwieldy, or has a pole.

        By Lagrange's formula, Σ g(θ)/P'(θ) is the coefficient of x^(m-1) in g modulo P.
        """
        modulus = self.roots.polynomial
        slope = modulus.derivative
        factor = slope.coefficients[-1] / self.bottom.coefficients[-1]
        if self.bottom == slope or self.bottom.scaled(factor) == slope:
            g = self.top if self.top.degree < modulus.degree else divmod(self.top, modulus)[1]
            g = g.scaled(factor)
        elif self.unwieldy:
            return None
        else:
            common, inverse = _euclid(self.bottom, modulus)
            if common.degree > 0:
                return None
            g = self._product(self.top, self._product(slope, inverse))
        return g.coefficients[-1] if g.degree == slope.degree else ZERO


@lru_cache(maxsize=256)
def _quotient(
    roots: RealRoots, index: int, top: DensePolynomial, bottom: DensePolynomial, bits: int
) -> RealBall:
    root = roots.ball(index, bits)
    return top.ball(root, bits) / bottom.ball(root, bits)


@lru_cache(maxsize=16)
def _factored(roots: RealRoots) -> list[tuple[RealRoots, int]]:
    """Each root of a rational polynomial, as one of the factor that it belongs to."""
    assert roots.polynomial.rational is not None
    factors = [DensePolynomial.of(f) for f, _ in roots.polynomial.rational.factor()[1]]
    own, found = {f: RealRoots(f.monic()) for f in factors}, list[tuple[RealRoots, int]]()
    for index in range(roots.count):
        home = next(own[f] for f in factors if len(own) == 1 or roots.is_root_of(index, f))
        found.append((home, sum(other is home for other, _ in found)))
    return found


_scaled = lru_cache(maxsize=16)(
    DensePolynomial.__mul__
)  # The same product is asked for at each root.
_euclid = lru_cache(maxsize=16)(
    DensePolynomial.euclid
)  # The monomials of one degree share a denominator.
