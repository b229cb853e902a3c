"""Rational functions of atoms, kept as products of factors.

No greatest common divisor is ever taken: a sum is only tried against the factors already in its
denominator. That finds the cancellations that occur in a rule at a small part of the cost, and a
cancellation that it misses makes a form longer, never wrong.
"""

from __future__ import annotations

import math
from functools import lru_cache
from itertools import starmap

import sympy
from flint import fmpz_mpoly
from gmpy2 import mpq

from symcub.errors import InputError, brief
from symcub.exact.balls import Precision, RealBall, known_sign, power, scaled
from symcub.exact.kinds.algebraic import Algebraic
from symcub.exact.kinds.atom import Atom, Power, constant_ball, power_ball
from symcub.exact.kinds.enclosed import Enclosed, Undecided
from symcub.exact.number import ONE, ZERO, Exact, Number, Operand, sign
from symcub.exact.polynomials.multivariate import Polynomial, Ring
from symcub.pickling import stable_name

Factor = Atom | Polynomial
Powers = dict[Factor, Power]

_LAST_TRY = 20_000  # Bits spent on telling short, unrelated constants from zero.
_EARLY = 750  # Bits. If they show no sign of a sum, its cancellation is measured.
_NEAR_ONE = 4  # From this argument on, erf is within 2^-25 of 1.
_WIDEST_FIELD = 100  # Its degree.


@stable_name("Ratio")
class Ratio(Number):
    """scale·Π factor^power, for a rational scale."""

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
        return False

    def times(self, other: Operand) -> Exact:
        if not isinstance(other, Number):
            return Ratio(self.scale * other, self.powers)
        assert isinstance(other, Ratio)  # Every other kind outranks this one.
        powers = dict(self.powers)
        for factor, p in other.powers.items():
            if p := powers.pop(factor, 0) + p:
                powers[factor] = p
        return Ratio(self.scale * other.scale, powers) if powers else self.scale * other.scale

    def inverse(self) -> Exact:
        return self**-1

    def __pow__(self, k: int) -> Exact:
        if k < 0 and not self.symbolic and self.vanishes():
            raise ZeroDivisionError
        return ratio(self.scale**k, {f: p * k for f, p in self.powers.items()})

    def plus(self, other: Operand) -> Exact:
        if not isinstance(other, Number):
            other = Ratio(mpq(other), {})
        assert isinstance(other, Ratio)
        mine, theirs = self.powers, other.powers
        if mine == theirs:
            return Ratio(scale, mine) if (scale := self.scale + other.scale) else ZERO
        common: Powers = {}
        left: Powers = {}
        right: Powers = {}
        generators: list[tuple[Atom, int]] = []
        for factor in mine | theirs:
            a, b = mine.get(factor, 0), theirs.get(factor, 0)
            if least := a if a < b else b:
                common[factor] = least
            if a != b:
                (left if a > b else right)[factor] = a - b if a > b else b - a
            if isinstance(factor, Polynomial):
                generators += factor.generators if a != b or a < 0 else ()
            elif a != b:
                generators.append((factor, int((a - b).denominator)))
        ring, quotient = Ring.holding(generators), self.scale / other.scale
        total = _expand(ring, int(quotient.numerator), left)
        total += _expand(ring, int(quotient.denominator), right)
        return _collect(ring, other.scale / quotient.denominator, total, common) if total else ZERO

    def ball(self, bits: int) -> RealBall:
        product = RealBall(1)
        for factor, p in self.powers.items():
            product *= _power_ball(factor, p, bits)
        return scaled(product, self.scale)

    def vanishes(self) -> bool:
        return self.sign() == 0  # A number that may be zero in disguise is an error.

    def sign(self) -> int | None:
        result = 1 if self.scale > 0 else -1
        for factor, p in self.powers.items():
            known = factor_sign(factor)
            if known == 0:
                return 0
            if p % 2:
                if known is None:
                    return None
                result *= known
        return result


def ratio(scale: mpq, powers: Powers) -> Exact:
    powers = powers and {factor: p for factor, p in powers.items() if p}
    return Ratio(scale, powers) if powers else scale


@lru_cache(maxsize=256)
def factor_sign(factor: Factor) -> int | None:
    if factor.positive or factor.symbolic:
        return 1 if factor.positive else None
    atoms = {factor} if isinstance(factor, Atom) else factor.atoms
    systems = {number.system for atom in atoms for number in atom.enclosed}
    # π is transcendental, and so is e: a polynomial in one of them is not zero, and enough bits
    # will show it. Of other mixtures nothing is known in general.
    bits, certain = 96, {atom.expr for atom in atoms} in ({sympy.pi}, {sympy.E})
    effort = max((system.effort for system in systems), default=_effort(factor, atoms))
    while certain or bits <= effort:
        with Precision(bits):
            if known := known_sign(_power_ball(factor, 1, bits)):
                return known
        bits = 4 * bits if certain or bits == effort else min(4 * bits, effort)
    if _can_be_opened(atoms):
        return sign(_opened(factor))
    if systems:
        raise Undecided(
            f"cannot decide whether a sum of enclosed numbers is zero: it is, to about "
            f"{effort * 3 // 10} digits, but enclosures cannot prove that; ask for something else"
        )
    raise InputError(
        f"cannot decide whether a sum of {', '.join(sorted(brief(a.expr) for a in atoms))} is "
        "zero; write the numbers in terms of fewer, unrelated constants"
    )


def _effort(factor: Factor, atoms: set[Atom]) -> int:
    """The bits to spend on a sign. Long numbers can cancel in as many digits as they have."""
    coefficients = factor.element.coeffs() if isinstance(factor, Polynomial) else []
    lengths = [c.bit_length() for c in coefficients]
    for atom in atoms:
        lengths += [max(abs(q.p), q.q).bit_length() for q in atom.expr.atoms(sympy.Rational)]
    return _LAST_TRY + 4 * max(lengths, default=0)


def _can_be_opened(atoms: set[Atom]) -> bool:
    """Whether some have closed forms, and in few enough roots for algebra to finish."""
    numbers = (x for atom in atoms if isinstance(x := atom.expr, Enclosed) and x.system.exact)
    forms = [x.system.closed_form(x.index) for x in numbers]
    roots = {(x.roots, x.index) for x in forms if isinstance(x, Algebraic)}
    width = math.prod(of.polynomial.degree for of, _ in roots)
    return bool(forms) and (len(roots) == 1 or width <= _WIDEST_FIELD)


def _opened(factor: Factor) -> Exact:
    """With the closed form in place of each enclosed number that has one."""

    def value(atom: Atom, p: Power) -> Exact:
        if isinstance(number := atom.expr, Enclosed) and number.system.exact:
            return number.system.closed_form(number.index) ** int(p)
        return Ratio(ONE, {atom: p})

    if isinstance(factor, Atom):
        return value(factor, 1)
    terms = factor.terms.items()
    return sum((math.prod(starmap(value, monomial), start=mpq(c)) for monomial, c in terms), ZERO)


def _power_ball(factor: Factor, p: Power, bits: int) -> RealBall:
    if isinstance(factor, Atom):
        return power_ball(factor, p, bits)
    polynomial = _in_complements(factor)
    ball = polynomial.ball(bits)
    if bits > _EARLY and not known_sign(ball) and (lost := _cancelled_bits(polynomial)):
        with Precision(bits + lost):
            ball = polynomial.ball(bits + lost)
    return ball if p == 1 else power(ball, int(p))


@lru_cache(maxsize=256)
def _cancelled_bits(polynomial: Polynomial) -> int:
    """At least as many bits as cancel in a sum of constants, or 0 if its sign stays unseen.

    Whoever asks for digits may give up after some 1,500 bits, and a far tail can cancel in more.
    """
    atoms, bits = polynomial.atoms, 2 * _EARLY
    if any(atom.enclosed for atom in atoms):
        return 0
    while bits <= _effort(polynomial, atoms):
        with Precision(bits):
            if known_sign(polynomial.ball(bits)):
                return bits
        bits *= 2
    return 0


def _in_complements(polynomial: Polynomial) -> Polynomial:
    """The same number, with 1 - erfc(z) in place of each erf(z) that is close to 1 in size.

    In a far tail erf(b) - erf(a) cancels in about 1.44·a² bits, and erfc(a) - erfc(b) in none.
    """
    if any(root == 1 and _side(atom) for atom, root in polynomial.generators):
        return _complemented(polynomial)
    return polynomial


def _side(atom: Atom) -> int:
    """1 or -1 for an erf that is close to that, and 0 for any other atom."""
    if atom.symbolic or not isinstance(atom.expr, sympy.erf):
        return 0
    argument = constant_ball(atom.expr.args[0], 96)
    return 1 if argument > _NEAR_ONE else -1 if argument < -_NEAR_ONE else 0


@lru_cache(maxsize=256)
def _complemented(polynomial: Polynomial) -> Polynomial:
    tails = {
        atom: Atom(sympy.erfc(_side(atom) * atom.expr.args[0], evaluate=False))
        for atom, root in polynomial.generators
        if root == 1 and _side(atom)
    }
    ring = Ring.holding([*polynomial.generators, *((tail, 1) for tail in tails.values())])
    variables = {atom: x for (atom, _), x in zip(ring.generators, ring.context.gens())}
    images = [
        _side(atom) * (1 - variables[tails[atom]]) if atom in tails else x
        for atom, x in variables.items()
    ]
    return Polynomial.of(ring, ring.element(polynomial.terms).compose(*images))


def _expand(ring: Ring, coefficient: int, powers: Powers) -> fmpz_mpoly:
    """coefficient·powers, multiplied out."""
    monomial = tuple((f, p) for f, p in powers.items() if isinstance(f, Atom))
    product: fmpz_mpoly | int = ring.element({monomial: coefficient}) if monomial else coefficient
    for factor, p in powers.items():
        if isinstance(factor, Polynomial):
            product = factor.expanded(ring, int(p)) * product
    return ring.context.constant(product) if isinstance(product, int) else product


def _collect(ring: Ring, scale: mpq, total: fmpz_mpoly, powers: Powers) -> Exact:
    """scale·total·powers, with whatever is common to the terms moved out or cancelled."""
    shared = total.term_content() if total.leading_coefficient() > 0 else -total.term_content()
    if not shared.is_one():
        total /= shared
        scale *= int(shared.leading_coefficient())
        if not shared.is_constant():
            for atom, p in next(iter(ring.terms(shared))):
                powers[atom] = powers.get(atom, 0) + p
    for factor in powers:
        while powers[factor] < 0 and isinstance(factor, Polynomial):
            quotient, remainder = divmod(total, factor.expanded(ring, 1))
            if remainder:
                break
            total, powers[factor] = quotient, powers[factor] + 1
    if len(total) > 1:
        polynomial = Polynomial.of(ring, total)
        powers[polynomial] = powers.get(polynomial, 0) + 1
    return ratio(scale, powers)
