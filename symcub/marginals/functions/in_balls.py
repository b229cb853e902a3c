"""Turn a sympy expression in one variable into a Python function of a complex ball.

This is how a user's density is evaluated with proved error bounds, to find its sign and its
integrals.

A *ball* is FLINT's interval, centre ± radius. The function returns a ball that holds all values of
the expression on the given one. That result is finite only if the expression is analytic on the
whole ball, which is what rigorous integration needs. On a real ball a finite result is therefore
real.

Everything here works at FLINT's current precision, so call it inside `Precision`. FLINT's type
for a complex ball is `acb`.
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
from symcub.exact.evaluation.expression_walk import ExpressionWalk
from symcub.exact.evaluation.flint_functions import AVOIDS_BRANCH_CUTS, FUNCTIONS, MEROMORPHIC
from symcub.exact.number import Expr, ball_around
from symcub.exact.reading.from_sympy import from_sympy

AnalyticFunction: TypeAlias = Callable[[acb], acb]

Z = sympy.Dummy("z")
"""The variable in which the numerator of a `RemovableQuotient` is written."""

_NOT_ANALYTIC = acb("nan")


class RemovableQuotient(sympy.Function):
    """RemovableQuotient(g, j, d) stands for g(d)/d^j, where g(Z) has a zero of order j at 0.

    An example is sin(d)/d. It is analytic at 0, though a plain division of balls fails there.
    """


def constant(expr: Expr) -> RealBall:
    """Return a ball around a real number."""
    return ball_around(from_sympy(expr), ctx.prec)


def value_at(function: Expr, variable: Expr, point: Expr) -> RealBall:
    """Return a ball around the value at a real point; nan unless the function is analytic there."""
    value = ball_function(function, variable)(acb(constant(point)))
    return value.real if value.is_finite() else RealBall("nan")


def ball_function(expr: Expr, variable: Expr) -> AnalyticFunction:
    """Return an expression as a function of its variable. InputError if it has no error bounds."""
    return _AnalyticWalk(variable).visit(expr)


def outer_function(call: Expr) -> AnalyticFunction:
    """Return the function that a call applies last: for sin(x²), that is sin."""
    if call.func is sympy.Abs:
        return _analytic_abs
    if call.func in MEROMORPHIC:
        return FUNCTIONS[call.func]
    if call.func in AVOIDS_BRANCH_CUTS:
        function, avoids_cuts = FUNCTIONS[call.func], AVOIDS_BRANCH_CUTS[call.func]
        return lambda z: function(z) if avoids_cuts(z) else _NOT_ANALYTIC
    raise InputError(f"{brief(call.func)} has no error bounds here; write it another way")


class _AnalyticWalk(ExpressionWalk[AnalyticFunction]):
    """The translation of an expression into a Python function. Constants are evaluated at once."""

    def __init__(self, variable: Expr) -> None:
        super().__init__()
        self._variable = variable

    def leaf(self, expr: Expr) -> AnalyticFunction | None:
        if expr == self._variable:
            return lambda z: z
        if not expr.has(self._variable):
            value = acb(constant(expr))
            return lambda z: value
        return None

    def add(self, terms: list[AnalyticFunction]) -> AnalyticFunction:
        return lambda z: reduce(operator.add, [term(z) for term in terms])

    def multiply(self, factors: list[AnalyticFunction]) -> AnalyticFunction:
        return lambda z: reduce(operator.mul, [factor(z) for factor in factors])

    def power(self, base: AnalyticFunction, exponent: Expr) -> AnalyticFunction:
        if not exponent.is_Integer:
            exponent_at = self.visit(exponent)
            return lambda z: _principal_power(base(z), exponent_at(z))
        k = int(exponent)
        if k > 0:
            return lambda z: base(z) ** k
        return lambda z: (1 / base(z)) ** -k

    def call(self, expr: Expr) -> AnalyticFunction:
        if isinstance(expr, RemovableQuotient):
            numerator, order, argument = expr.args
            outer = _removable_quotient(numerator, order)
        else:
            outer, argument = outer_function(expr), expr.args[0]
        inner = self.visit(argument)
        return lambda z: outer(inner(z))


def _analytic_abs(z: acb) -> acb:
    """Return the analytic continuation of |x| from either half of the real line."""
    if z.real > 0:
        return z
    if z.real < 0:
        return -z
    return _NOT_ANALYTIC


def _principal_power(base: acb, exponent: acb) -> acb:
    return base**exponent if AVOIDS_BRANCH_CUTS[sympy.log](base) else _NOT_ANALYTIC


def _removable_quotient(g: Expr, order: Expr) -> AnalyticFunction:
    """Return the function g(d)/d^j, where j is the order of the zero of g at 0.

    Near 0 the division loses its digits. But by Taylor's theorem the quotient is a mean of the
    j-th derivative of g, over j!, between 0 and d. The narrower of the two balls is returned.
    """
    quotient = ball_function(g / Z**order, Z)
    derivative = ball_function(g.diff(Z, order) / sympy.factorial(order), Z)

    def value(d: acb) -> acb:
        by_division = quotient(d)
        if by_division.rel_accuracy_bits() > ctx.prec // 2:
            return by_division
        by_taylor = derivative(d.union(acb(0)))
        if not by_division.is_finite() or by_taylor.rad() < by_division.rad():
            return by_taylor
        return by_division

    return value
