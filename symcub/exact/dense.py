"""Dense polynomials in one variable, over the exact numbers."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property, lru_cache
from itertools import zip_longest
from typing import Any

from gmpy2 import mpz

from symcub.exact.ball import Ball, shifted
from symcub.exact.number import ONE, ZERO, Exact, enclose, is_zero


class Dense:
    """Σ coefficients[k]·x^k, whose last coefficient is not zero."""

    def __init__(self, coefficients: Iterable[Exact]) -> None:
        items = list(coefficients)
        while items and is_zero(items[-1]):
            items.pop()
        self.coefficients = tuple(items)
        self.degree = len(items) - 1
        self._fixed: dict[int, tuple[list[Any], Any, Any]] = {}

    @cached_property
    def _hash(self) -> int:
        return hash(self.coefficients)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, Dense) and self.coefficients == other.coefficients
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return Dense, (self.coefficients,)

    def __str__(self) -> str:
        return ",".join(map(str, self.coefficients))

    def __bool__(self) -> bool:
        return self.degree >= 0

    def __add__(self, other: Dense) -> Dense:
        pairs = zip_longest(self.coefficients, other.coefficients, fillvalue=ZERO)
        return Dense(a + b for a, b in pairs)

    def __mul__(self, other: Dense) -> Dense:
        product = [ZERO] * (self.degree + other.degree + 1)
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
        value = ZERO
        for c in reversed(self.coefficients):
            value = value * x + c
        return value

    def scaled(self, factor: Exact) -> Dense:
        return Dense(c * factor for c in self.coefficients)

    def monic(self) -> Dense:
        return self.scaled(1 / self.coefficients[-1])

    @cached_property
    def derivative(self) -> Dense:
        return Dense(k * c for k, c in enumerate(self.coefficients) if k)

    def euclid(self, modulus: Dense) -> tuple[Dense, Dense]:
        """(g, u): the monic greatest common divisor, and u·self ≡ g."""
        old, new, old_u, new_u = self, modulus, UNIT, Dense([])
        while new:
            quotient, remainder = divmod(old, new)
            old, new = new, remainder
            old_u, new_u = new_u, old_u + (quotient * new_u).scaled(-1)
        return old.monic(), old_u.scaled(1 / old.coefficients[-1])

    def ball(self, x: Ball, places: int) -> Ball:
        """A ball around the values on x, by Horner's rule with `places` binary places."""
        coefficients, error, largest = self._fixed_point(places)
        mid, shift = (x.mid, -x.exp) if x.exp < 0 else (x.mid << x.exp, 0)
        value = mpz(0)
        for c in coefficients:
            value = (value * mid >> shift) + c
        # With m terms and G = max(1, |x|)^m, rounding costs at most m·G·(error + 1), and the
        # slope anywhere on x is at most m²·G·largest.
        terms = len(coefficients)
        growth = (shifted(abs(x.mid) + x.rad, x.exp) + 1) ** terms
        drift = shifted(terms * largest * x.rad, x.exp) + 1
        rad = terms * growth * (error + 1 + drift)
        return Ball(value, rad, -places, max(places, (abs(value) + rad).bit_length()))

    def _fixed_point(self, places: int) -> tuple[list[Any], Any, Any]:
        """The coefficients times 2^places, from the top; their largest error and size."""
        found = self._fixed.get(places)
        if found is None:
            bits = places + max(0, *(enclose(c, 64).exp + 96 for c in self.coefficients))
            balls = [enclose(c, bits) for c in reversed(self.coefficients)]
            mids = [shifted(b.mid, b.exp + places) for b in balls]
            error = max(shifted(b.rad, b.exp + places) for b in balls) + 2
            found = mids, error, max(map(abs, mids)) + error
            self._fixed = dict([*list(self._fixed.items())[-7:], (places, found)])
        return found


UNIT, X = Dense([ONE]), Dense([ZERO, ONE])


@lru_cache(maxsize=64)
def product_modulo(first: Dense, second: Dense, modulus: Dense) -> Dense:
    """Cached, because the same product is asked for at each root of the modulus."""
    product = first * second
    return product if product.degree < modulus.degree else divmod(product, modulus)[1]
