"""Rational functions of atoms, kept as products of factors.

No greatest common divisor is ever taken: a sum is only tried against the factors already in its
denominator. That finds the cancellations that occur in a rule at a small part of the cost, and a
cancellation that it misses makes a form longer, never wrong.
"""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import sympy
from gmpy2 import gcd, mpq, mpz

from symcub.errors import InputError
from symcub.exact.atom import Atom, power_ball
from symcub.exact.ball import Ball
from symcub.exact.number import ZERO, Exact, Number
from symcub.exact.polynomial import Monomial, Polynomial, Terms, combine, divide, multiply

Factor = Atom | Polynomial
Powers = dict[Factor, Any]

_LAST_TRY = 20_000  # Bits spent on telling unrelated constants from zero.


class Ratio(Number):
    """scale·Π factor^power, for a rational scale."""

    __slots__ = ("powers", "scale")

    def __init__(self, scale: Any, powers: Powers) -> None:
        self.scale, self.powers = scale, powers

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Ratio) and (self.scale, self.powers) == (other.scale, other.powers)

    def __hash__(self) -> int:
        return hash((self.scale, frozenset(self.powers.items())))

    def __str__(self) -> str:
        return f"{self.scale}{sorted(f'{f}^{power}' for f, power in self.powers.items())}"

    @property
    def symbolic(self) -> bool:
        return any(factor.symbolic for factor in self.powers)

    def outranks(self, other: Number) -> bool:
        return False

    def times(self, other: Exact) -> Exact:
        if not isinstance(other, Ratio):
            return Ratio(self.scale * other, self.powers)
        powers = dict(self.powers)
        for factor, power in other.powers.items():
            if power := powers.pop(factor, 0) + power:
                powers[factor] = power
        return Ratio(self.scale * other.scale, powers) if powers else self.scale * other.scale

    def inverse(self) -> Exact:
        return self**-1

    def __pow__(self, power: Any) -> Exact:
        if power < 0 and not self.symbolic:
            self.sign()  # Refuses a number that may be zero in disguise.
        return ratio(self.scale**power, {f: p * power for f, p in self.powers.items()})

    def plus(self, other: Exact) -> Exact:
        if not isinstance(other, Ratio):
            other = Ratio(mpq(other), {})
        mine, theirs = self.powers, other.powers
        if mine == theirs:
            return Ratio(scale, mine) if (scale := self.scale + other.scale) else ZERO
        common = {f: min(mine.get(f, 0), theirs.get(f, 0)) for f in mine | theirs}
        quotient = self.scale / other.scale
        terms = _expand(quotient.numerator, mine, common)
        for monomial, coefficient in _expand(quotient.denominator, theirs, common).items():
            terms[monomial] = terms.get(monomial, 0) + coefficient
        terms = {monomial: c for monomial, c in terms.items() if c}
        return _collect(other.scale / quotient.denominator, terms, common) if terms else ZERO

    def ball(self, bits: int) -> Any:
        product = self.scale
        for factor, power in self.powers.items():
            product = _power_ball(factor, power, bits) * product
        return product

    def vanishes(self) -> bool:
        self.sign()  # It is 1 or -1, or else an error.
        return False

    def sign(self) -> int | None:
        result = 1 if self.scale > 0 else -1
        for factor, power in self.powers.items():
            known = factor_sign(factor)
            if power % 2:
                if known is None:
                    return None
                result *= known
        return result


def ratio(scale: Any, powers: Powers) -> Exact:
    powers = powers and {factor: power for factor, power in powers.items() if power}
    return Ratio(scale, powers) if powers else scale


@lru_cache(maxsize=256)
def factor_sign(factor: Factor) -> int | None:
    if factor.positive or factor.symbolic:
        return 1 if factor.positive else None
    atoms = {atom.expr for atom in ([factor] if isinstance(factor, Atom) else factor.atoms)}
    # π is transcendental, and so is e: a polynomial in one of them is not zero, and enough bits
    # will show it. Of other mixtures nothing is known in general.
    bits, certain = 96, atoms in ({sympy.pi}, {sympy.E})
    while not (known := _power_ball(factor, 1, bits).sign()):
        bits *= 4
        if bits > _LAST_TRY and not certain:
            raise InputError(
                f"cannot decide whether a sum of {', '.join(sorted(map(str, atoms)))} is zero; "
                "write the numbers in terms of fewer, unrelated constants"
            )
    return known


def _power_ball(factor: Factor, power: Any, bits: int) -> Ball:
    if isinstance(factor, Atom):
        return power_ball(factor, power, bits)
    return factor.ball(bits) ** int(power)


def _expand(coefficient: Any, powers: Powers, common: Powers) -> Terms:
    """coefficient·powers/common, multiplied out."""
    monomial, polynomials = [], []
    for factor, shared in common.items():
        if power := powers.get(factor, 0) - shared:
            if isinstance(factor, Atom):
                monomial.append((factor, power))
            else:
                polynomials.append(factor.expanded(int(power)))
    terms: Terms = {tuple(sorted(monomial, reverse=True)): coefficient}
    for polynomial in polynomials:
        terms = multiply(terms, polynomial)
    return terms


def _collect(scale: Any, terms: Terms, powers: Powers) -> Exact:
    """scale·terms·powers, with whatever is common to the terms moved out or cancelled."""
    content = gcd(*terms.values()) * (1 if terms[max(terms)] > 0 else -1)
    shared = _shared_monomial(terms)
    terms = {combine(m, shared, -1) if shared else m: c // content for m, c in terms.items()}
    for atom, power in shared:
        powers[atom] = powers.get(atom, 0) + power
    for factor in powers:
        while isinstance(factor, Polynomial) and powers[factor] < 0 and len(terms) > 1:
            if (quotient := divide(terms, factor)) is None:
                break
            terms, powers[factor] = quotient, powers[factor] + 1
    if len(terms) > 1:
        polynomial = Polynomial(terms)
        powers[polynomial] = powers.get(polynomial, 0) + 1
    return ratio(scale * mpz(content), powers)


def _shared_monomial(terms: Terms) -> Monomial:
    if () in terms:
        return ()
    tables = [dict(monomial) for monomial in terms]
    least = ((atom, min(table.get(atom, 0) for table in tables)) for atom in tables[0])
    return tuple(item for item in least if item[1])
