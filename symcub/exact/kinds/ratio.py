"""Rational functions of atoms, such as (4 - π)/(π - 2): their arithmetic and their signs.

An *atom* is a constant or a symbol that is treated as an unknown. A ratio is kept as a product of
powers of *factors*, each an atom or a polynomial in atoms. To multiply, we add exponents. To add,
we take out the common factors and multiply out the rest, which becomes one new factor.

No greatest common divisor is ever taken: the new factor is only divided, on trial, by those already
in the denominator. That finds the cancellations that occur in a cubature rule at a small part of
the cost, and a cancellation that it misses makes a form longer, never wrong.

Signs come from *balls*, which are FLINT's intervals.
"""

from __future__ import annotations

import math
from functools import lru_cache
from itertools import starmap

import sympy
from flint import fmpz_mpoly
from gmpy2 import mpq

from symcub.errors import InputError, brief
from symcub.exact.balls import Precision, RealBall, digits_in, known_sign, scaled
from symcub.exact.kinds.algebraic import Algebraic
from symcub.exact.kinds.atom import Atom, AtomExponent
from symcub.exact.kinds.enclosed import Enclosed, Undecided
from symcub.exact.kinds.factor_balls import atoms_in, factor_ball, most_bits_for_sign
from symcub.exact.number import FIRST_BITS, ONE, ZERO, Exact, Number, Operand, sign
from symcub.exact.polynomials.multivariate import Polynomial, Ring
from symcub.pickling import stable_name

RatioFactor = Atom | Polynomial
Powers = dict[RatioFactor, AtomExponent]
"""The exponent of each factor in a product. Those of the denominator are negative."""

_HIGHEST_FIELD_DEGREE = 100  # Algebra in several roots at once is too slow in a larger field.
_LONGEST_DIVISION = 20_000  # Steps. To divide e^k + 1 by e - 2 takes k steps, and k² bits.


@stable_name("Ratio")
class Ratio(Number):
    """The number scale·Π factor^powers[factor]. `scale` is a rational that is not zero."""

    __slots__ = ("powers", "scale")

    def __init__(self, scale: mpq, powers: Powers) -> None:
        self.scale, self.powers = scale, powers

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Ratio) and (self.scale, self.powers) == (other.scale, other.powers)

    def __hash__(self) -> int:
        return hash((self.scale, frozenset(self.powers.items())))

    def __str__(self) -> str:
        return f"{self.scale}{sorted(f'{f}^{p}' for f, p in self.powers.items())}"

    @property
    def symbolic(self) -> bool:
        return any(factor.symbolic for factor in self.powers)

    def outranks(self, other: Number) -> bool:
        return False  # Every other kind of `Number` takes a ratio as a coefficient.

    def times(self, other: Operand) -> Exact:
        if not isinstance(other, Number):
            return Ratio(self.scale * other, self.powers)
        assert isinstance(other, Ratio)  # Every other kind outranks this one.
        powers = dict(self.powers)
        for factor, exponent in other.powers.items():
            exponent = powers.pop(factor, 0) + exponent
            if exponent:
                powers[factor] = exponent
        scale = self.scale * other.scale
        return Ratio(scale, powers) if powers else scale

    def inverse(self) -> Exact:
        return self**-1

    def __pow__(self, k: int) -> Exact:
        if k < 0 and not self.symbolic and self.vanishes():
            raise ZeroDivisionError
        return ratio(self.scale**k, {factor: p * k for factor, p in self.powers.items()})

    def plus(self, other: Operand) -> Exact:
        if not isinstance(other, Number):
            other = Ratio(mpq(other), {})
        assert isinstance(other, Ratio)
        mine, theirs = self.powers, other.powers
        if mine == theirs:
            scale = self.scale + other.scale
            return Ratio(scale, mine) if scale else ZERO

        # Write the sum as common·(left + right), with no negative exponent in left or right.
        common: Powers = {}
        left: Powers = {}
        right: Powers = {}
        generators: list[tuple[Atom, int]] = []  # The variables that FLINT will need.
        for factor in mine | theirs:
            a, b = mine.get(factor, 0), theirs.get(factor, 0)
            least = a if a < b else b
            if least:
                common[factor] = least
            if a > b:
                left[factor] = a - b
            elif a < b:
                right[factor] = b - a
            if isinstance(factor, Polynomial):
                if a != b or a < 0:  # It will be multiplied out, or tried as a divisor.
                    generators += factor.generators
            elif a != b:
                # The pair (atom, r) is the variable atom^(1/r), whose powers are whole.
                generators.append((factor, int((a - b).denominator)))

        # FLINT needs integers, so other.scale/quotient.denominator is taken out of both terms.
        ring, quotient = Ring.containing(generators), self.scale / other.scale
        total = _multiply_out(ring, int(quotient.numerator), left)
        total += _multiply_out(ring, int(quotient.denominator), right)
        if not total:
            return ZERO
        return _cancel(ring, other.scale / quotient.denominator, total, common)

    def ball(self, bits: int) -> RealBall:
        product = RealBall(1)
        for factor, exponent in self.powers.items():
            product *= factor_ball(factor, exponent, bits)
        return scaled(product, self.scale)

    def vanishes(self) -> bool:
        return self.sign() == 0

    def sign(self) -> int | None:
        result = 1 if self.scale > 0 else -1
        for factor, exponent in self.powers.items():
            sign_of_factor = factor_sign(factor)
            if sign_of_factor == 0:
                return 0
            if exponent % 2:
                if sign_of_factor is None:
                    return None
                result *= sign_of_factor
        return result


def ratio(scale: mpq, powers: Powers) -> Exact:
    """Return scale·Π factor^power. Exponents of 0 are dropped, which may leave a rational."""
    nonzero = {factor: exponent for factor, exponent in powers.items() if exponent}
    return Ratio(scale, nonzero) if nonzero else scale


# The two steps of an addition.


def _multiply_out(ring: Ring, coefficient: int, powers: Powers) -> fmpz_mpoly:
    """Return coefficient·Π factor^power as one polynomial. No exponent may be negative."""
    monomial = tuple((factor, p) for factor, p in powers.items() if isinstance(factor, Atom))
    product: fmpz_mpoly | int = ring.element({monomial: coefficient}) if monomial else coefficient
    for factor, exponent in powers.items():
        if isinstance(factor, Polynomial):
            product = factor.expanded(ring, int(exponent)) * product
    return ring.context.constant(product) if isinstance(product, int) else product


def _cancel(ring: Ring, scale: mpq, total: fmpz_mpoly, powers: Powers) -> Exact:
    """Return scale·total·Π factor^power, with `total` made as short as we cheaply can.

    The dictionary `powers` is changed.
    """
    # Take out the monomial that divides every term, and make the leading coefficient positive.
    shared = total.term_content() if total.leading_coefficient() > 0 else -total.term_content()
    if not shared.is_one():
        total /= shared
        scale *= int(shared.leading_coefficient())
        if not shared.is_constant():
            (monomial,) = ring.terms(shared)
            for atom, exponent in monomial:
                powers[atom] = powers.get(atom, 0) + exponent
    is_huge = total.total_degree() > _LONGEST_DIVISION
    # Divide by each polynomial of the denominator for as long as that leaves no remainder.
    for factor in powers:
        while powers[factor] < 0 and isinstance(factor, Polynomial):
            divisor = factor.expanded(ring, 1)
            if is_huge and total.total_degree() > _LONGEST_DIVISION * divisor.total_degree():
                break
            quotient, remainder = divmod(total, divisor)
            if remainder:
                break
            total = quotient
            powers[factor] += 1
    if len(total) > 1:  # Otherwise it is 1.
        polynomial = Polynomial.of(ring, total)
        powers[polynomial] = powers.get(polynomial, 0) + 1
    return ratio(scale, powers)


# The sign of a factor.


@lru_cache(maxsize=256)
def factor_sign(factor: RatioFactor) -> int | None:
    """Return the sign of a factor, or None if it depends on symbols.

    Interval arithmetic is tried first. If that fails, closed forms are put in place of any
    *enclosed* numbers (atoms that are known through intervals) that have them. Otherwise the factor
    is probably a zero that we cannot prove, as log(6) - log(2) - log(3) is: that is an InputError.
    """
    if factor.positive:
        return 1
    if factor.symbolic:
        return None
    atoms = atoms_in(factor)
    # An enclosed number's `effort` is the most bits that may be spent on its sign.
    efforts = [number.system.effort for atom in atoms for number in atom.enclosed]
    most_bits: int | None = max(efforts) if efforts else most_bits_for_sign(factor)
    if {atom.expr for atom in atoms} in ({sympy.pi}, {sympy.E}):
        # π is transcendental, and so is e: a polynomial in one of them is not zero, and enough
        # bits will show it. Of other mixtures nothing is known in general.
        most_bits = None
    found = _sign_from_balls(factor, most_bits)
    if found:
        return found
    if _closed_forms_can_decide(atoms):
        return sign(_in_closed_forms(factor))
    if efforts:
        raise Undecided(
            f"cannot decide whether a sum of enclosed numbers is zero: it is, to about "
            f"{digits_in(max(efforts))} digits, but enclosures cannot prove that; "
            "ask for something else"
        )
    raise InputError(
        f"cannot decide whether a sum of {', '.join(sorted(brief(a.expr) for a in atoms))} is "
        "zero; write the numbers in terms of fewer, unrelated constants"
    )


def _sign_from_balls(factor: RatioFactor, most_bits: int | None) -> int:
    """Return 1 or -1; or 0 if no precision up to `most_bits` shows a sign. None sets no limit."""
    bits = FIRST_BITS
    while True:
        with Precision(bits):
            found = known_sign(factor_ball(factor, 1, bits))
        if found or bits == most_bits:
            return found
        bits = 4 * bits if most_bits is None else min(4 * bits, most_bits)


def _closed_forms_can_decide(atoms: set[Atom]) -> bool:
    """Return whether some enclosed atoms have closed forms, in few enough roots to compute with."""
    forms = [
        atom.expr.system.closed_form(atom.expr.index) for atom in atoms if _has_closed_form(atom)
    ]
    if not forms:
        return False
    roots = {(x.roots, x.index) for x in forms if isinstance(x, Algebraic)}
    field_degree = math.prod(real_roots.polynomial.degree for real_roots, _ in roots)
    return len(roots) == 1 or field_degree <= _HIGHEST_FIELD_DEGREE


def _has_closed_form(atom: Atom) -> bool:
    """Return whether an atom is an enclosed number for which a closed form can be built."""
    return isinstance(atom.expr, Enclosed) and atom.expr.system.exact


def _in_closed_forms(factor: RatioFactor) -> Exact:
    """Return a factor with the closed form in place of each enclosed number that has one."""

    def power_of(atom: Atom, exponent: AtomExponent) -> Exact:
        if _has_closed_form(atom):
            return atom.expr.system.closed_form(atom.expr.index) ** int(exponent)
        return Ratio(ONE, {atom: exponent})

    if isinstance(factor, Atom):
        return power_of(factor, 1)
    total: Exact = ZERO
    for monomial, coefficient in factor.terms.items():
        total += math.prod(starmap(power_of, monomial), start=mpq(coefficient))
    return total
