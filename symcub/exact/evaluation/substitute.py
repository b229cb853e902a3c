"""Substitution of constants into a sympy expression, with care for the signs that matter.

One use is to evaluate an integrand at the exact nodes of a rule. A *step function* here is one
whose formula depends on a sign, such as Abs, floor or Max.

Sympy's own `subs` decides Abs, floor, Max or the conditions of a Piecewise by a rough evaluation,
which can be wrong. Here *balls*, which are FLINT's intervals, decide a sign that is not zero, and
algebra one that is.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress

import sympy
from sympy.core.relational import Relational
from sympy.logic.boolalg import BooleanFunction

from symcub.errors import InputError, brief
from symcub.exact.balls import known_sign
from symcub.exact.evaluation.complex_balls import (
    NoNumericalValue,
    complex_ball,
    narrowing_balls,
)
from symcub.exact.number import Expr, sign
from symcub.exact.reading.checked_call import AccurateConstant, checked_call
from symcub.exact.reading.from_sympy import from_sympy

_FIRST_BITS = 128
_COMPARISONS = sympy.Eq, sympy.Ne, sympy.Lt, sympy.Le, sympy.Gt, sympy.Ge
_CALLS = sympy.Function | sympy.Pow | sympy.Max | sympy.Min | Relational


class _UnknownSign(Exception):
    """Neither balls nor algebra tell a number from zero."""


def substitute(expr: Expr, values: Mapping[Expr, Expr]) -> Expr:
    """Return the expression with these values in place of its variables.

    >>> x = sympy.Symbol("x")
    >>> substitute(sympy.sign(sympy.acos(x)), {x: 1 - sympy.Rational(1, 10**40)})
    1
    """
    if expr in values:
        return values[expr]
    if expr.free_symbols.isdisjoint(values):
        return expr
    if isinstance(expr, sympy.Piecewise):
        return _piecewise(expr, values)
    if isinstance(expr, sympy.Add | sympy.Mul | BooleanFunction):
        return expr.func(*(substitute(part, values) for part in expr.args))
    if isinstance(expr, _CALLS):
        return apply_function(expr.func, *(substitute(part, values) for part in expr.args))
    return expr.subs(values, simultaneous=True)  # It may bind variables, as an integral does.


def apply_function(function: Callable[..., Expr], *arguments: Expr) -> Expr:
    """Return function(*arguments), where the function may also be a power or a comparison.

    A step function stays unevaluated if it is unknown on which side its argument lies. A comparison
    then raises InputError.
    """
    is_comparison = function in _COMPARISONS
    if not (is_comparison or function in _STEP_FUNCTIONS):
        # `checked_call` guards against sympy's wrong simplifications of a call on constants.
        value = checked_call(function, *arguments)
        if value == function(*arguments):
            return value
        # Sympy would repeat its wrong simplification in the next product that holds this call.
        return function(*(x if x.is_Rational else AccurateConstant(x) for x in arguments))
    if all(x.is_Rational for x in arguments) or not all(map(_may_be_real_constant, arguments)):
        return function(*arguments)
    try:
        if is_comparison:
            return function(_sign(arguments[0] - arguments[1]), 0)
        return _STEP_FUNCTIONS[function](*arguments)
    except _UnknownSign:
        if not is_comparison:
            return function(*arguments, evaluate=False)
        raise InputError(
            f"cannot decide whether {brief(arguments[0])} and {brief(arguments[1])} are equal; "
            "simplify the condition, or move the step away from this point"
        ) from None


def _piecewise(expr: sympy.Piecewise, values: Mapping[Expr, Expr]) -> Expr:
    pieces = []
    for value, condition in expr.args:
        condition = substitute(condition, values)
        if condition is not sympy.false:
            pieces.append((substitute(value, values), condition))
        if condition is sympy.true:
            break
    return sympy.Piecewise(*pieces) if pieces else sympy.nan


def _may_be_real_constant(expr: Expr) -> bool:
    if not expr.is_number or expr.has(sympy.nan):
        return False
    try:
        return not known_sign(complex_ball(expr, _FIRST_BITS).imag)
    except NoNumericalValue:
        return False


def _sign(expr: Expr) -> int:
    """Return the sign of a real constant, or raise _UnknownSign."""
    for attempt, ball in enumerate(narrowing_balls(expr, _FIRST_BITS)):
        if ball.imag == 0 and (known_sign(ball.real) or ball.real == 0):
            return known_sign(ball.real)
        if attempt == 0:  # The constant may be exactly 0, so algebra is tried before finer balls.
            with suppress(InputError):  # Exact numbers do not hold every function.
                if (found := sign(from_sympy(expr))) is not None:
                    return found
    if ball.imag.contains(0) and known_sign(ball.real):
        return known_sign(ball.real)  # It was computed by way of complex numbers.
    raise _UnknownSign


def _floor(expr: Expr) -> Expr:
    """Return the floor of a real constant: a ball gives the nearest integer, a sign the side."""
    for ball in narrowing_balls(expr, _FIRST_BITS):
        if ball.is_finite() and ball.rad() < 0.25:
            mantissa, exponent = map(int, ball.real.mid().man_exp())
            if exponent + mantissa.bit_length() < -1:
                nearest = sympy.S.Zero  # The exponent may be too large to raise 2 to.
            else:
                nearest = sympy.floor(mantissa * sympy.Integer(2) ** exponent + sympy.S.Half)
            return nearest - 1 if _sign(expr - nearest) < 0 else nearest
    raise _UnknownSign


def _heaviside(expr: Expr, at_zero: Expr = sympy.S.Half) -> Expr:
    return sympy.Heaviside(_sign(expr), at_zero)


def _extreme(direction: int, *candidates: Expr) -> Expr:
    """Return the greatest candidate for the direction 1, and the least for -1."""
    best = candidates[0]
    for candidate in candidates[1:]:
        if _sign(candidate - best) == direction:
            best = candidate
    return best


_STEP_FUNCTIONS: dict[object, Callable[..., Expr]] = {
    sympy.sign: lambda x: sympy.Integer(_sign(x)),
    sympy.Abs: lambda x: _sign(x) * x,
    sympy.Heaviside: _heaviside,
    sympy.floor: _floor,
    sympy.ceiling: lambda x: -_floor(-x),
    sympy.frac: lambda x: x - _floor(x),
    sympy.Mod: lambda x, y: x - y * _floor(x / y),
    sympy.Max: lambda *x: _extreme(1, *x),
    sympy.Min: lambda *x: _extreme(-1, *x),
}
