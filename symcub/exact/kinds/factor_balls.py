"""Evaluate one factor of a `Ratio` in interval arithmetic, even if its terms nearly cancel.

A `Ratio` is an exact number that is kept as a product of powers of factors, and its sign and digits
come from theirs. A factor is an *atom* (a constant such as π, treated as an unknown) or a
polynomial in atoms. A *ball* is FLINT's interval.
"""

from __future__ import annotations

from functools import lru_cache

import sympy

from symcub.exact.balls import Precision, RealBall, known_sign, power
from symcub.exact.kinds.atom import Atom, AtomExponent, power_ball
from symcub.exact.kinds.erf_tails import with_erfc_in_tails
from symcub.exact.polynomials.multivariate import Polynomial

_BITS_FOR_SHORT_NUMBERS = 20_000  # A short sum that is zero to so many bits is surely a zero.
_BITS_BEFORE_MEASURING = 750  # If more show no sign, we measure how many bits cancel.


def factor_ball(factor: Atom | Polynomial, exponent: AtomExponent, bits: int) -> RealBall:
    """Return a ball around factor^exponent. Call this inside `with Precision(bits)`."""
    if isinstance(factor, Atom):
        return power_ball(factor, exponent, bits)
    polynomial = with_erfc_in_tails(factor)
    ball = polynomial.ball(bits)
    if bits > _BITS_BEFORE_MEASURING and not known_sign(ball):
        # A caller may give up after some 1,500 bits, and more than that can cancel in the
        # moments of a distribution's far tail.
        cancelled = _cancelled_bits(polynomial)
        if cancelled:
            with Precision(bits + cancelled):
                ball = polynomial.ball(bits + cancelled)
    return ball if exponent == 1 else power(ball, int(exponent))


def atoms_in(factor: Atom | Polynomial) -> set[Atom]:
    return {factor} if isinstance(factor, Atom) else factor.atoms


def most_bits_for_sign(factor: Atom | Polynomial) -> int:
    """Return the precision at which to give up on the sign of a factor of ordinary constants.

    It grows with the longest integer in the factor, since long numbers can cancel in as many digits
    as they have.
    """
    coefficients = factor.element.coeffs() if isinstance(factor, Polynomial) else []
    lengths = [c.bit_length() for c in coefficients]
    for atom in atoms_in(factor):
        lengths += [max(abs(q.p), q.q).bit_length() for q in atom.expr.atoms(sympy.Rational)]
    return _BITS_FOR_SHORT_NUMBERS + 4 * max(lengths, default=0)


@lru_cache(maxsize=256)
def _cancelled_bits(polynomial: Polynomial) -> int:
    """Return a precision that shows the sign, and so exceeds the bits that cancel; or else 0."""
    if any(atom.enclosed for atom in polynomial.atoms):
        return 0  # Equations define such an atom, and more bits would mean solving them again.
    bits, most_bits = 2 * _BITS_BEFORE_MEASURING, most_bits_for_sign(polynomial)
    while bits <= most_bits:
        with Precision(bits):
            if known_sign(polynomial.ball(bits)):
                return bits
        bits *= 2
    return 0
