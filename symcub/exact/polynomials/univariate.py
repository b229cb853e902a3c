"""Polynomials in one variable whose coefficients are exact numbers.

Where all coefficients are rational, FLINT does the arithmetic. Otherwise we use the schoolbook
methods. A polynomial can be evaluated exactly, or on a *ball*, which is FLINT's interval.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from itertools import zip_longest

from flint import arb_poly, fmpq_poly
from gmpy2 import mpq

from symcub.exact.balls import Precision, RealBall, from_flint, to_flint
from symcub.exact.cached import cached_property
from symcub.exact.number import ONE, ZERO, Exact, Operand, enclose, is_symbolic, is_zero
from symcub.exact.polynomials.newton import BallFunction
from symcub.pickling import stable_name

_LEAST_DEGREE_TO_FOLD = 8  # Below it, writing a polynomial in x² saves nothing.
_PRECISIONS_KEPT = 8  # The size of each polynomial's cache of `balls`.
_SPARE_BITS = 32  # With these, the rounding of a rational coefficient is negligible.


@stable_name("Dense")
class DensePolynomial:
    """The polynomial Σ coefficients[k]·x^k.

    Zeros are dropped from the end, so the zero polynomial has no coefficients and the degree -1.
    """

    def __init__(self, coefficients: Iterable[Exact]) -> None:
        items = list(coefficients)
        while items and is_zero(items[-1]):
            items.pop()
        self.coefficients = tuple(items)
        self.degree = len(items) - 1
        self._balls: dict[int, arb_poly] = {}

    @staticmethod
    def of(polynomial: fmpq_poly) -> DensePolynomial:
        """Return one of FLINT's rational polynomials as one of ours."""
        dense = DensePolynomial(map(from_flint, polynomial.coeffs()))
        dense.rational = polynomial
        return dense

    @cached_property
    def rational(self) -> fmpq_poly | None:
        """FLINT's form of the polynomial, or None unless all its coefficients are rational."""
        rationals = [to_flint(c) for c in self.coefficients if isinstance(c, mpq)]
        return fmpq_poly(rationals) if len(rationals) == len(self.coefficients) else None

    @cached_property
    def symbolic(self) -> bool:
        """Whether a coefficient holds a symbol."""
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
        """Return the quotient and the remainder, by long division."""
        if self.rational is not None and divisor.rational is not None:
            flint_quotient, flint_remainder = divmod(self.rational, divisor.rational)
            return DensePolynomial.of(flint_quotient), DensePolynomial.of(flint_remainder)
        remainder, quotient = list(self.coefficients), []
        *lower, leading = divisor.coefficients
        while len(remainder) > divisor.degree:
            factor = remainder.pop() / leading
            quotient.append(factor)
            for i, c in enumerate(lower, start=len(remainder) - len(lower)):
                remainder[i] -= factor * c
        return DensePolynomial(reversed(quotient)), DensePolynomial(remainder)

    def __call__(self, x: Exact) -> Exact:
        """Return the exact value at x, by Horner's rule."""
        value: Exact = ZERO
        for c in reversed(self.coefficients):
            value = value * x + c
        return value

    def scaled(self, factor: Operand) -> DensePolynomial:
        """Return the polynomial times a number."""
        return DensePolynomial(c * factor for c in self.coefficients)

    def monic(self) -> DensePolynomial:
        """Return the polynomial divided by its leading coefficient."""
        return self.scaled(1 / self.coefficients[-1])

    @cached_property
    def derivative(self) -> DensePolynomial:
        return DensePolynomial(k * c for k, c in enumerate(self.coefficients) if k)

    def gcd(self, other: DensePolynomial) -> DensePolynomial:
        """Return the monic greatest common divisor."""
        if self.rational is not None and other.rational is not None:
            return DensePolynomial.of(self.rational.gcd(other.rational))
        common, _ = self.euclid(other)
        return common

    def euclid(self, modulus: DensePolynomial) -> tuple[DensePolynomial, DensePolynomial]:
        """Return (g, u) by the extended Euclidean algorithm: the monic gcd g, and u·self ≡ g.

        If g is 1, then u is the inverse of this polynomial modulo `modulus`.
        """
        if self.rational is not None and modulus.rational is not None:
            common, inverse, _ = self.rational.xgcd(modulus.rational)
            return DensePolynomial.of(common), DensePolynomial.of(inverse)
        old, new = self, modulus
        old_u, new_u = UNIT, DensePolynomial([])
        while new:
            quotient, remainder = divmod(old, new)
            old, new = new, remainder
            old_u, new_u = new_u, old_u + (quotient * new_u).scaled(-1)
        return old.monic(), old_u.scaled(1 / old.coefficients[-1])

    @cached_property
    def folded(self) -> DensePolynomial | None:
        """The P of half the degree for which this polynomial is P(x²) or x·P(x²).

        None if the polynomial is neither even nor odd, or if its degree is too low to gain by it.
        """
        parity = self.degree % 2
        if self.degree < _LEAST_DEGREE_TO_FOLD or any(self.coefficients[1 - parity :: 2]):
            return None
        return DensePolynomial(self.coefficients[parity::2])

    def balls(self, bits: int) -> arb_poly:
        """Return the polynomial with a ball of so many bits in place of each coefficient."""
        found = self._balls.get(bits)
        if found is None:
            with Precision(bits + _SPARE_BITS):
                if self.rational is not None:
                    found = arb_poly(self.rational)
                else:
                    found = arb_poly([enclose(c, bits) for c in self.coefficients])
            # The cache is replaced, not changed, since another thread may be reading it.
            entries = [*self._balls.items(), (bits, found)]
            self._balls = dict(entries[-_PRECISIONS_KEPT:])
        return found

    def ball_function(self, bits: int) -> BallFunction:
        """Return a function that evaluates it on balls, from coefficients of so many bits."""
        if self.folded is None:
            return self.balls(bits)
        folded = self.folded.balls(bits)
        if self.degree % 2:
            return lambda x: folded(x * x) * x
        return lambda x: folded(x * x)

    def ball(self, x: RealBall, bits: int) -> RealBall:
        """Return a ball around all its values on the ball x, computed to so many bits."""
        with Precision(bits):
            return self.ball_function(bits)(x)


UNIT = DensePolynomial([ONE])
"""The polynomial 1."""
X = DensePolynomial([ZERO, ONE])
"""The polynomial x."""


@lru_cache(maxsize=64)
def product_modulo(
    first: DensePolynomial, second: DensePolynomial, modulus: DensePolynomial
) -> DensePolynomial:
    """Return the remainder of first·second on division by `modulus`.

    It is cached, because the same product is asked for at each root of the modulus.
    """
    a, b, m = first.rational, second.rational, modulus.rational
    if a is not None and b is not None and m is not None:
        return DensePolynomial.of(a * b % m)
    product = first * second
    if product.degree < modulus.degree:
        return product
    _, remainder = divmod(product, modulus)
    return remainder
