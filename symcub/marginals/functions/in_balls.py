"""Sympy expressions as functions of a complex ball.

A value is finite only if the function is analytic on the whole ball, which is what rigorous
integration needs. On a real ball a finite value is therefore real.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import reduce
from typing import TypeAlias

import sympy
from flint import acb, ctx

from symcub.errors import InputError, brief
from symcub.exact.balls import RealBall
from symcub.exact.number import Expr, ball_around
from symcub.exact.reading.from_sympy import from_sympy

Function: TypeAlias = Callable[[acb], acb]

Z = sympy.Dummy("z")  # The variable of a Quotient's own function.

_NOT_ANALYTIC = acb("nan")
_MEROMORPHIC = "exp", "sin", "cos", "erf", "erfc", "gamma"
_CLEAR_OF_CUTS: dict[str, Callable[[acb], bool]] = {
    "log": lambda z: z.real > 0 or abs(z.imag) > 0,
    "atan": lambda z: abs(z.imag) < 1 or abs(z.real) > 0,
}


class Quotient(sympy.Function):
    """Quotient(g, j, d) is g(d)/d^j, for a function g of Z that has a zero of order j at 0."""


def constant(expr: Expr) -> RealBall:
    """A ball around a number, at the working precision."""
    return ball_around(from_sympy(expr), ctx.prec)


def value_at(function: Expr, variable: Expr, point: Expr) -> RealBall:
    """A ball around one value, inside `Precision`. It is finite only where that is analytic."""
    value = compiled(function, variable)(acb(constant(point)))
    return value.real if value.is_finite() else RealBall("nan")


def compiled(expr: Expr, variable: Expr) -> Function:
    """Call this, and the function, inside `Precision`."""
    if expr == variable:
        return lambda z: z
    if not expr.has(variable):
        value = acb(constant(expr))
        return lambda z: value
    if isinstance(expr, Quotient):
        quotient, inner = _quotient(*expr.args[:2]), compiled(expr.args[2], variable)
        return lambda z: quotient(inner(z))
    if expr.is_Pow and expr.exp.is_Integer:
        base, k = compiled(expr.base, variable), int(expr.exp)
        return (lambda z: base(z) ** k) if k > 0 else (lambda z: (1 / base(z)) ** -k)
    if not (expr.is_Add or expr.is_Mul or expr.is_Pow):
        outer, inner = function_of(expr), compiled(expr.args[0], variable)
        return lambda z: outer(inner(z))
    parts = [compiled(part, variable) for part in expr.args]
    combine = operator.add if expr.is_Add else operator.mul if expr.is_Mul else _power
    return lambda z: reduce(combine, [part(z) for part in parts])


def function_of(call: Expr) -> Function:
    """The function that an expression such as sin(x²) applies last."""
    name = type(call).__name__
    if name == "Abs":
        return lambda z: z if z.real > 0 else -z if z.real < 0 else _NOT_ANALYTIC
    if name not in (*_MEROMORPHIC, *_CLEAR_OF_CUTS):
        raise InputError(f"{brief(call.func)} has no error bounds here; write it another way")
    method, is_clear = getattr(acb, name), _CLEAR_OF_CUTS.get(name)
    return method if is_clear is None else lambda z: method(z) if is_clear(z) else _NOT_ANALYTIC


def _power(base: acb, exponent: acb) -> acb:
    return base**exponent if _CLEAR_OF_CUTS["log"](base) else _NOT_ANALYTIC


def _quotient(g: Expr, order: Expr) -> Function:
    """Near 0 the quotient cancels, but it is then a mean of g^(j)/j! between 0 and d."""
    direct = compiled(g / Z**order, Z)
    derivative = compiled(g.diff(Z, order) / sympy.factorial(order), Z)

    def value(d: acb) -> acb:
        first = direct(d)
        if first.rel_accuracy_bits() > ctx.prec // 2:
            return first
        second = derivative(d.union(acb(0)))
        return first if first.is_finite() and not second.rad() < first.rad() else second

    return value
