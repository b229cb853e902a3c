"""Sums of error functions, rewritten so that others can evaluate them.

The mass of exp(-x²/2) on (100, 115) holds erf(81.3) - erf(70.7). Both terms are 1 to over 2,000
digits, so `sympy.N` finds no right digit in the difference. As erfc(70.7) - erfc(81.3) nothing
cancels. Our own numbers keep to erf, so that equal numbers have one form; this is only for show.
"""

from __future__ import annotations

import math

import sympy
from gmpy2 import mpq

from symcub.exact.balls import Precision, known_sign
from symcub.exact.kinds.atom import Atom, Power, constant_ball
from symcub.exact.kinds.ratio import Ratio
from symcub.exact.number import ONE, ZERO, Exact
from symcub.exact.polynomials.multivariate import Polynomial

_MOST_CANCELLED_BITS = 200  # Sympy's `evalf` gives up at 333.
_TAIL_START = 4  # From this argument on, erf is within 2^-25 of 1.


def through_erfc(polynomial: Polynomial) -> Exact | None:
    """Return a sum with 1 - erfc(z) for each erf(z) near 1, or None if it is fine as it is."""
    if polynomial.symbolic or not any(map(_tail_sign, polynomial.atoms)):
        return None
    if any(atom.enclosed for atom in polynomial.atoms):  # To evaluate these may be costly.
        return None
    if any(root > 1 and _tail_sign(atom) for atom, root in polynomial.generators):
        return None  # A root of 1 - erfc(z) cannot be multiplied out.
    with Precision(_MOST_CANCELLED_BITS):
        if known_sign(polynomial.ball(_MOST_CANCELLED_BITS)):
            return None
    result: Exact = ZERO
    for monomial, coefficient in polynomial.terms.items():
        factors = (_power_through_erfc(atom, power) for atom, power in monomial)
        result += math.prod(factors, start=mpq(coefficient))
    return result


def _tail_sign(atom: Atom) -> int:
    """Return 1 or -1 for an erf that is close to that value, and 0 for any other atom."""
    if not isinstance(atom.expr, sympy.erf):
        return 0
    argument = constant_ball(atom.expr.args[0], _MOST_CANCELLED_BITS)
    return known_sign(argument) if argument.abs_lower() > _TAIL_START else 0


def _power_through_erfc(atom: Atom, power: Power) -> Exact:
    sign = _tail_sign(atom)
    if not sign:
        return Ratio(ONE, {atom: power})
    erfc = Atom(sympy.erfc(sign * atom.expr.args[0], evaluate=False))
    return (sign * (1 - Ratio(ONE, {erfc: 1}))) ** int(power)
