"""Sparse polynomials in atoms, with integer coefficients."""

from __future__ import annotations

import math
from functools import cached_property, lru_cache
from operator import mul
from typing import Any

from symcub.exact.atom import Atom, power_ball
from symcub.exact.ball import Ball
from symcub.exact.number import remembered

# (atom, power) pairs in descending order, so that tuples compare lexicographically.
# A positive atom may have a fractional power, as π has in the moments of the half-normal.
Monomial = tuple[tuple[Atom, Any], ...]
Terms = dict[Monomial, Any]


@lru_cache(maxsize=1 << 14)
def combine(first: Monomial, second: Monomial, sign: int = 1) -> Monomial:
    """first·second, or first/second if `sign` is -1."""
    powers = dict(first)
    for atom, power in second:
        powers[atom] = powers.get(atom, 0) + sign * power
    return tuple(sorted((item for item in powers.items() if item[1]), reverse=True))


def multiply(first: Terms, second: Terms) -> Terms:
    """The product. A coefficient that cancels stays, as a zero."""
    product: Terms = {}
    for left, a in first.items():
        for right, b in second.items():
            monomial = combine(left, right)
            product[monomial] = product.get(monomial, 0) + a * b
    return product


def _sample(terms: Terms) -> Any:
    """The value where every atom is 101; or 0, which tells nothing, if a power is fractional."""
    values = list(map(_sample_monomial, terms))
    return sum(map(mul, values, terms.values())) if all(values) else 0


@lru_cache(maxsize=1024)
def _sample_monomial(monomial: Monomial) -> int:
    whole = all(power.denominator == 1 for _, power in monomial)
    return 101 ** int(sum(power for _, power in monomial)) if whole else 0


def divide(terms: Terms, divisor: Polynomial) -> Terms | None:
    """The quotient, or None if the division leaves a remainder."""
    # A divisor's value at a point divides the dividend's. Most attempts end here.
    if divisor.sample and _sample(terms) % divisor.sample:
        return None
    lead = max(divisor.terms)
    rest, quotient = dict(terms), {}
    while rest:
        top = max(rest)
        monomial = combine(top, lead, -1)
        factor, remainder = divmod(rest[top], divisor.terms[lead])
        if remainder or any(power < 0 for _, power in monomial):
            return None
        quotient[monomial] = factor
        for part, coefficient in divisor.terms.items():
            key = combine(part, monomial)
            rest[key] = rest.get(key, 0) - factor * coefficient
            if not rest[key]:
                del rest[key]
    return quotient


class Polynomial:
    """Two or more terms with no common factor, of which the leading one is positive."""

    def __init__(self, terms: Terms) -> None:
        self.terms = terms
        self._hash = hash(frozenset(terms.items()))
        self._powers = {1: terms}

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Polynomial) and self.terms == other.terms

    def __reduce__(self) -> tuple[Any, ...]:
        return Polynomial, (self.terms,)

    def __str__(self) -> str:
        return str(sorted((str(monomial), str(c)) for monomial, c in self.terms.items()))

    @cached_property
    def sample(self) -> Any:
        return _sample(self.terms)

    @cached_property
    def atoms(self) -> frozenset[Atom]:
        return frozenset(atom for monomial in self.terms for atom, _ in monomial)

    @cached_property
    def symbolic(self) -> bool:
        return any(atom.symbolic for atom in self.atoms)

    @property
    def positive(self) -> bool:
        """Whether every term is evidently positive."""
        return min(self.terms.values()) > 0 and all(atom.positive for atom in self.atoms)

    def expanded(self, power: int) -> Terms:
        if power not in self._powers:
            half = power // 2
            self._powers[power] = multiply(self.expanded(half), self.expanded(power - half))
        return self._powers[power]

    @remembered
    def ball(self, bits: int) -> Ball:
        balls = [(c, _monomial_ball(monomial, bits)) for monomial, c in self.terms.items()]
        exp = min(ball.exp for _, ball in balls)
        mid = sum(c * ball.mid << ball.exp - exp for c, ball in balls)
        return Ball(mid, sum(abs(c) * ball.rad << ball.exp - exp for c, ball in balls), exp, bits)


@lru_cache(maxsize=256)
def _monomial_ball(monomial: Monomial, bits: int) -> Ball:
    return Ball.of(math.prod(power_ball(atom, power, bits) for atom, power in monomial), bits)
