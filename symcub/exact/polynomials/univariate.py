"""Dense polynomials in one variable, over the exact numbers. FLINT takes the rational ones."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from itertools import zip_longest

from flint import arb_poly, fmpq_poly
from gmpy2 import mpq

from symcub.exact.balls import Precision, RealBall, from_flint, to_flint
from symcub.exact.cached import cached_property
from symcub.exact.number import ONE, ZERO, Exact, Operand, enclose, is_symbolic, is_zero
from symcub.pickling import stable_name

_WORTH_FOLDING = 8  # The degree.


@stable_name("Dense")
class DensePolynomial:
    """Σ coefficients[k]·x^k, whose last coefficient is not zero."""

    def __init__(self, coefficients: Iterable[Exact]) -> None:
        items = list(coefficients)
        while items and is_zero(items[-1]):
            items.pop()
        self.coefficients = tuple(items)
        self.degree = len(items) - 1
        self._balls: dict[int, arb_poly] = {}

    @staticmethod
    def of(polynomial: fmpq_poly) -> DensePolynomial:
        dense = DensePolynomial(map(from_flint, polynomial.coeffs()))
        dense.rational = polynomial
        return dense

    @cached_property
    def rational(self) -> fmpq_poly | None:
        """FLINT's form of it, if all its coefficients are rational."""
        known = [to_flint(c) for c in self.coefficients if isinstance(c, mpq)]
        return fmpq_poly(known) if len(known) == len(self.coefficients) else None

    @cached_property
    def symbolic(self) -> bool:
        return any(map(is_symbolic, self.coefficients))

    @cached_property
    def _hash(self) -> int:
        return hash(self.coefficients)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, DensePolynomial) and self.coefficients == other.coefficients
        )

    def __reduce__(self) -> tuple[type[DensePolynomial], tuple[tuple[Exact, ...]]]:
        return DensePolynomial, (self.coefficients,)

    def __str__(self) -> str:
        return self._text

    @cached_property
    def _text(self) -> str:
        return ",".join(map(str, self.coefficients))

    def __bool__(self) -> bool:
        return self.degree >= 0

    def __add__(self, other: DensePolynomial) -> DensePolynomial:
        pairs = zip_longest(self.coefficients, other.coefficients, fillvalue=ZERO)
        return DensePolynomial(a + b for a, b in pairs)

    def __mul__(self, other: DensePolynomial) -> DensePolynomial:
        if self.rational is not None and other.rational is not None:
            return DensePolynomial.of(self.rational * other.rational)
        product: list[Exact] = [ZERO] * (self.degree + other.degree + 1)
        for i, a in enumerate(self.coefficients):
            if a:
                for j, b in enumerate(other.coefficients):
                    if b:
                        product[i + j] += a * b
        return DensePolynomial(product)

    def __divmod__(self, divisor: DensePolynomial) -> tuple[DensePolynomial, DensePolynomial]:
        if self.rational is not None and divisor.rational is not None:
            whole, left = divmod(self.rational, divisor.rational)
            return DensePolynomial.of(whole), DensePolynomial.of(left)
        rest, quotient = list(self.coefficients), []
        *lower, lead = divisor.coefficients
        while len(rest) > divisor.degree:
            factor = rest.pop() / lead
            quotient.append(factor)
            for i, c in enumerate(lower, len(rest) - len(lower)):
                rest[i] -= factor * c
        return DensePolynomial(reversed(quotient)), DensePolynomial(rest)

    def __call__(self, x: Exact) -> Exact:
        value: Exact = ZERO
        for c in reversed(self.coefficients):
            value = value * x + c
        return value

    def scaled(self, factor: Operand) -> DensePolynomial:
        return DensePolynomial(c * factor for c in self.coefficients)

    def monic(self) -> DensePolynomial:
        return self.scaled(1 / self.coefficients[-1])

    @cached_property
    def derivative(self) -> DensePolynomial:
        return DensePolynomial(k * c for k, c in enumerate(self.coefficients) if k)

    def gcd(self, other: DensePolynomial) -> DensePolynomial:
        if self.rational is not None and other.rational is not None:
            return DensePolynomial.of(self.rational.gcd(other.rational))
        return self.euclid(other)[0]

    def euclid(self, modulus: DensePolynomial) -> tuple[DensePolynomial, DensePolynomial]:
        """(g, u): the monic greatest common divisor, and u·self ≡ g."""
        if self.rational is not None and modulus.rational is not None:
            common, inverse, _ = self.rational.xgcd(modulus.rational)
            return DensePolynomial.of(common), DensePolynomial.of(inverse)
        old, new, old_u, new_u = self, modulus, UNIT, DensePolynomial([])
        while new:
            quotient, remainder = divmod(old, new)
            old, new = new, remainder
            old_u, new_u = new_u, old_u + (quotient * new_u).scaled(-1)
        return old.monic(), old_u.scaled(1 / old.coefficients[-1])

    @cached_property
    def folded(self) -> DensePolynomial | None:
        """If it is even, the P for which it is P(x²); if it is odd, x·P(x²). None at low degree."""
        odd = self.degree % 2
        if self.degree < _WORTH_FOLDING or any(self.coefficients[1 - odd :: 2]):
            return None
        return DensePolynomial(self.coefficients[odd::2])

    def balls(self, bits: int) -> arb_poly:
        """With a ball around each coefficient."""
        if (found := self._balls.get(bits)) is None:
            with Precision(bits + 32):
                found = arb_poly(self.rational or [enclose(c, bits) for c in self.coefficients])
            self._balls = dict([*list(self._balls.items())[-7:], (bits, found)])
        return found

    def ball(self, x: RealBall, bits: int) -> RealBall:
        """A ball around the values on x."""
        with Precision(bits):
            if self.folded is None:
                return self.balls(bits)(x)
            value = self.folded.balls(bits)(x * x)
            return value * x if self.degree % 2 else value


UNIT, X = DensePolynomial([ONE]), DensePolynomial([ZERO, ONE])


@lru_cache(maxsize=64)
def product_modulo(
    first: DensePolynomial, second: DensePolynomial, modulus: DensePolynomial
) -> DensePolynomial:
    """Cached, because the same product is asked for at each root of the modulus."""
    a, b, m = first.rational, second.rational, modulus.rational
    if a is not None and b is not None and m is not None:
        return DensePolynomial.of(a * b % m)
    product = first * second
    return product if product.degree < modulus.degree else divmod(product, modulus)[1]
