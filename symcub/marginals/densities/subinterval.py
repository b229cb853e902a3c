"""A part of the support that runs to one end, where the density may be singular."""

from __future__ import annotations

import math
from contextlib import suppress
from functools import cache
from typing import NamedTuple

import sympy
from flint import acb

from symcub.exact.balls import Precision, RealBall
from symcub.exact.cached import cached_property
from symcub.exact.number import Expr
from symcub.marginals.densities.endpoint_bounds import D, End, Envelope, Unbounded
from symcub.marginals.functions.in_balls import Function, Quotient, Z, compiled, constant
from symcub.marginals.functions.order import X, compare

ROUGH = 128  # Bits for bounds and signs.
DEPTHS = [2**k for k in range(12)]  # The s at which a first bound on an end is sought.
DEEPEST = 2**26

_S = sympy.Dummy("s", real=True)
_HIGHEST_ZERO = 12


class Bound(NamedTuple):
    """Something is at most size·reach^k, in moment k."""

    size: RealBall
    reach: RealBall


class Stretch:
    """x runs from `start` to `end` as d falls from 1 to 0. It keeps its sign."""

    def __init__(self, density: Expr, start: Expr, end: Expr) -> None:
        self.start, self.end = start, end
        self.x = start / D if end.is_infinite else end + (start - end) * D
        length = start * (compare(start, sympy.S.Zero) or 0)
        slope = length / D**2 if end.is_infinite else (end - start) * (compare(end, start) or 0)
        self.weight = self.of_d(density) * slope
        self._envelope = cache(self._bound)

    def of_d(self, function: Expr) -> Expr:
        """A function of x as one of d, with the powers of d drawn out of its parts."""
        return _drawn_out(function.xreplace({X: self.x}))

    @cached_property
    def is_regular(self) -> bool:
        """Whether the end is like any other point."""
        return not self.end.is_infinite and _is_analytic_at_zero(self.weight)

    def has_moment(self, k: int) -> bool:
        """Whether its part of moment k is proved to be finite."""
        return self.is_regular or any(self.tail(s, k) for s in DEPTHS)

    def tail(self, s: int, k: int) -> Bound | None:
        """On the parts of the moments up to k where d < exp(-s)."""
        if (envelope := self._envelope(s)) is None:
            return None
        height, rate = envelope
        with Precision(ROUGH):
            if self.end.is_infinite:
                reach, rate = abs(constant(self.start)) * RealBall(s).exp(), rate - k
            else:
                reach = compiled(self.x, D)(acb(RealBall(0).union(RealBall(-s).exp()))).abs_upper()
            size = (height / rate).abs_upper()
            return Bound(size, reach.abs_upper()) if rate > 0 and size.is_finite() else None

    def _bound(self, s: int) -> Envelope | None:
        with Precision(ROUGH), suppress(Unbounded):
            return End(s).envelope(self.weight * D)
        return None

    def integrand(self) -> tuple[Function, Function]:
        """x and the weight, at the working precision: of d if it is regular, and else of s.

        In s = -log d, a singularity or a heavy tail decays exponentially.
        """
        if self.is_regular:
            return compiled(self.x, D), compiled(self.weight, D)
        x, weight = (f.xreplace({D: sympy.exp(-_S)}) for f in (self.x, self.weight * D))
        return compiled(x, _S), compiled(weight, _S)


def _is_analytic_at_zero(expr: Expr) -> bool:
    with Precision(ROUGH):
        return compiled(expr, D)(acb(RealBall(0, math.ldexp(1, -ROUGH)))).is_finite()


def _drawn_out(expr: Expr) -> Expr:
    """sqrt(1 - (1 - d)²) becomes √d·√(2 - d), and exp(d) - 1 becomes d times a Quotient."""
    if expr == D or not expr.has(D):
        return expr
    if expr.is_Add and expr.is_rational_function(D):
        top, bottom = (_drawn_out_of_polynomial(part) for part in expr.as_numer_denom())
        return top / bottom
    if not (expr.is_Mul or expr.is_Pow) and (order := _order_of_zero(expr)):
        return D**order * Quotient(expr.xreplace({D: Z}), order, D)
    rebuilt = expr.func(*map(_drawn_out, expr.args))
    if rebuilt.is_Add and rebuilt.has(sympy.exp) and (growth := _growth(rebuilt)) != 1:
        return growth * sympy.Add(*(sympy.powsimp(term / growth) for term in rebuilt.args))
    if isinstance(rebuilt, sympy.log) or rebuilt.is_Pow:
        return rebuilt.expand(deep=False, multinomial=False, mul=False, power_exp=False)
    return rebuilt


def _growth(expr: Expr) -> Expr:
    """The exponential in the leading term of a sum. A wide ball around the sum would hold 0."""
    with Precision(ROUGH), suppress(Unbounded):
        factors = sympy.Mul.make_args(End(DEPTHS[6]).germ(expr).shape)
        return sympy.Mul(*(factor for factor in factors if isinstance(factor, sympy.exp)))
    return sympy.S.One


def _drawn_out_of_polynomial(expr: Expr) -> Expr:
    (order,), rest = sympy.Poly(expr, D).terms_gcd()
    return D**order * rest.as_expr() if order else expr


def _order_of_zero(expr: Expr) -> int:
    """At d = 0, as far as it can be proved. 0 if the function is not analytic there."""
    order = 0
    if not expr.has(sympy.Abs) and _is_analytic_at_zero(expr):
        while order < _HIGHEST_ZERO and compare(expr.subs(D, 0), sympy.S.Zero) == 0:
            order, expr = order + 1, expr.diff(D)
    return order
