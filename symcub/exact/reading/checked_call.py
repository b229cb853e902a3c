"""Calls of sympy's functions, protected against sympy's wrong simplifications.

Sympy simplifies a call by what it believes of the arguments, and it takes their signs from an
evaluation to two digits. It believes that acos(1 - 10^-8) is 0, and so gives 1 for exp of that.

There are two defences, both by *balls*, which are FLINT's intervals. `checked_call` compares the
simplified value of a constant with the true one. `protected` wraps each constant whose sign sympy
gets wrong in an `AccurateConstant`, so that later steps go right too, also beside a variable.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache

import sympy
from flint import acb
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.printer import Printer

from symcub.exact.balls import known_sign
from symcub.exact.evaluation.complex_balls import (
    NoNumericalValue,
    accurate_ball,
    complex_ball,
    to_sympy_float,
)
from symcub.exact.number import Expr

_COMPARED_BITS = 64
_SYMPY_SIGN_DIGITS = 2  # Sympy evaluates a constant to so many digits to find its sign.


class AccurateConstant(sympy.Function):
    """A constant that sympy would misjudge. It prints as itself, and is evaluated by balls."""

    precedence = PRECEDENCE["Add"]

    def ball(self, bits: int) -> acb:
        return complex_ball(self.args[0], bits)

    def _eval_evalf(self, prec: int) -> Expr:
        return to_sympy_float(accurate_ball(self.args[0], prec), prec)

    def _sympystr(self, printer: Printer) -> str:
        return printer.doprint(self.args[0])

    _latex = _sympystr


def checked_call(function: Callable[..., Expr], *arguments: Expr) -> Expr:
    """Return function(*arguments), left unevaluated if sympy's simplification of it is wrong."""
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


def protected_call(function: Callable[..., Expr], *arguments: Expr) -> Expr:
    """Return function(*arguments), with both defences. It may hold an `AccurateConstant`."""
    return checked_call(function, *map(protected, arguments))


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


@lru_cache(maxsize=1024)
def protected(expr: Expr) -> Expr:
    """Return `expr` with each constant whose sign sympy gets wrong in an `AccurateConstant`."""
    if isinstance(expr, AccurateConstant) or not expr.has(sympy.Function):
        return expr
    expr = _with_protected_arguments(expr)
    return AccurateConstant(expr) if _is_misjudged(expr) else expr


def _with_protected_arguments(expr: Expr) -> Expr:
    """Return the same sum, product, power or call, with `protected` arguments."""
    arguments = tuple(map(protected, expr.args))
    return expr if arguments == expr.args else expr.func(*arguments)


def unprotected(expr: Expr) -> Expr:
    """Return `expr` without its `AccurateConstant` wrappers, and without simplifying it."""
    if isinstance(expr, AccurateConstant):
        return unprotected(expr.args[0])
    if not expr.has(AccurateConstant):
        return expr
    return expr.func(*map(unprotected, expr.args), evaluate=False)


def _is_misjudged(expr: Expr) -> bool:
    """Whether `expr` is a real constant to which sympy gives a sign that a ball contradicts."""
    if not (isinstance(expr, sympy.Function | sympy.Add) and expr.is_number):
        return False
    try:
        ball = accurate_ball(expr, _COMPARED_BITS)
    except NoNumericalValue:
        return False
    true_sign = known_sign(ball.real)
    if not (true_sign and ball.imag == 0):
        return False
    estimate = expr.evalf(_SYMPY_SIGN_DIGITS)
    if estimate.is_Float and estimate._prec == 1:  # This is how sympy says that it does not know.
        return False
    return not estimate.is_Number or sympy.sign(estimate) != true_sign
