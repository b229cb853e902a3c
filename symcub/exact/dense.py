"""Dense polynomials in one variable, over the exact numbers. FLINT takes the rational ones."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property, lru_cache
from itertools import zip_longest

from flint import arb_poly, fmpq_poly
from gmpy2 import mpq

from symcub.exact.balls import Ball, Precision, from_flint, to_flint
from symcub.exact.number import ONE, ZERO, Exact, Operand, enclose, is_symbolic, is_zero

_WORTH_FOLDING = 8  # The degree.


class Dense:
    """Σ coefficients[k]·x^k, whose last coefficient is not zero."""

    def __init__(self, coefficients: Iterable[Exact]) -> None:
        items = list(coefficients)
        while items and is_zero(items[-1]):
            items.pop()
        self.coefficients = tuple(items)
        self.degree = len(items) - 1
        self._balls: dict[int, arb_poly] = {}

    @staticmethod
    def of(polynomial: fmpq_poly) -> Dense:
        dense = Dense(map(from_flint, polynomial.coeffs()))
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
            isinstance(other, Dense) and self.coefficients == other.coefficients
        )

    def __reduce__(self) -> tuple[type[Dense], tuple[tuple[Exact, ...]]]:
        return Dense, (self.coefficients,)

    def __str__(self) -> str:
        return ",".join(map(str, self.coefficients))

    def __bool__(self) -> bool:
        return self.degree >= 0

    def __add__(self, other: Dense) -> Dense:
        pairs = zip_longest(self.coefficients, other.coefficients, fillvalue=ZERO)
        return Dense(a + b for a, b in pairs)

    def __mul__(self, other: Dense) -> Dense:
        product: list[Exact] = [ZERO] * (self.degree + other.degree + 1)
        for i, a in enumerate(self.coefficients):
            if a:
                for j, b in enumerate(other.coefficients):
                    if b:
                        product[i + j] += a * b
        return Dense(product)

    def __divmod__(self, divisor: Dense) -> tuple[Dense, Dense]:
        rest, quotient = list(self.coefficients), []
        *lower, lead = divisor.coefficients
        while len(rest) > divisor.degree:
            factor = rest.pop() / lead
            quotient.append(factor)
            for i, c in enumerate(lower, len(rest) - len(lower)):
                rest[i] -= factor * c
        return Dense(reversed(quotient)), Dense(rest)

    def __call__(self, x: Exact) -> Exact:
        value: Exact = ZERO
        for c in reversed(self.coefficients):
            value = value * x + c
        return value

    def scaled(self, factor: Operand) -> Dense:
        return Dense(c * factor for c in self.coefficients)

    def monic(self) -> Dense:
        return self.scaled(1 / self.coefficients[-1])

    @cached_property
    def derivative(self) -> Dense:
        return Dense(k * c for k, c in enumerate(self.coefficients) if k)

    def gcd(self, other: Dense) -> Dense:
        if self.rational is not None and other.rational is not None:
            return Dense.of(self.rational.gcd(other.rational))
        return self.euclid(other)[0]

    def euclid(self, modulus: Dense) -> tuple[Dense, Dense]:
        """(g, u): the monic greatest common divisor, and u·self ≡ g."""
        if self.rational is not None and modulus.rational is not None:
            common, inverse, _ = self.rational.xgcd(modulus.rational)
            return Dense.of(common), Dense.of(inverse)
        old, new, old_u, new_u = self, modulus, UNIT, Dense([])
        while new:
            quotient, remainder = divmod(old, new)
            old, new = new, remainder
            old_u, new_u = new_u, old_u + (quotient * new_u).scaled(-1)
        return old.monic(), old_u.scaled(1 / old.coefficients[-1])

    @cached_property
    def folded(self) -> Dense | None:
        """If it is even, the P for which it is P(x²); if it is odd, x·P(x²). None at low degree."""
        odd = self.degree % 2
        if self.degree < _WORTH_FOLDING or any(self.coefficients[1 - odd :: 2]):
            return None
        return Dense(self.coefficients[odd::2])

    def balls(self, bits: int) -> arb_poly:
        """With a ball around each coefficient."""
        if (found := self._balls.get(bits)) is None:
            with Precision(bits + 32):
                found = arb_poly(self.rational or [enclose(c, bits) for c in self.coefficients])
            self._balls = dict([*list(self._balls.items())[-7:], (bits, found)])
        return found

    def ball(self, x: Ball, bits: int) -> Ball:
        """A ball around the values on x."""
        with Precision(bits):
            if self.folded is None:
                return self.balls(bits)(x)
            value = self.folded.balls(bits)(x * x)
            return value * x if self.degree % 2 else value


UNIT, X = Dense([ONE]), Dense([ZERO, ONE])


@lru_cache(maxsize=64)
def product_modulo(first: Dense, second: Dense, modulus: Dense) -> Dense:
    """Cached, because the same product is asked for at each root of the modulus."""
    a, b, m = first.rational, second.rational, modulus.rational
    if a is not None and b is not None and m is not None:
        return Dense.of(a * b % m)
    product = first * second
    return product if product.degree < modulus.degree else divmod(product, modulus)[1]
