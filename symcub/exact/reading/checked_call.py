"""Calls of sympy's functions on constants, with sympy's simplification checked by balls.

Sympy simplifies a call by what it believes of the arguments, and it takes their signs from an
evaluation to two digits. It believes that acos(1 - 10^-8) is 0, and so gives 1 for exp of that.
"""

from __future__ import annotations

from collections.abc import Callable

import sympy

from symcub.exact.evaluation.complex_balls import NoNumericalValue, accurate_ball
from symcub.exact.number import Expr

_COMPARED_BITS = 64


def checked_call(function: Callable[..., Expr], *arguments: Expr) -> Expr:
    """function(*arguments), left as it stands if sympy's simplification of it is wrong."""
    simplified = function(*arguments)
    if simplified.func is function and simplified.args == arguments:
        return simplified
    # Sympy does keep track of its error in sums, products and roots.
    if not any(argument.has(sympy.Function) for argument in arguments):
        return simplified
    if not all(argument.is_number for argument in arguments):
        return simplified
    verbatim = function(*arguments, evaluate=False)
    return verbatim if provably_differ(verbatim, simplified) else simplified


def provably_differ(original: Expr, simplified: Expr) -> bool:
    """Whether balls show that a constant is not equal to its simplified form."""
    if original.free_symbols:
        return False
    try:
        if simplified.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo):
            return accurate_ball(original, _COMPARED_BITS).is_finite()
        difference = sympy.Add(original, sympy.Mul(-1, simplified, evaluate=False), evaluate=False)
        return not accurate_ball(difference, _COMPARED_BITS).contains(0)
    except NoNumericalValue:
        return False
