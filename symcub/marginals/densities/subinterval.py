"""A part of a density's interval, in a variable that suits a singularity at one of its ends.

A density is a weight function w(x) whose sign must be proved, and whose moments, the integrals of
x^k·w(x), must be computed with error bounds. Both are hard near a singular or infinite end.

The interval is cut so that each *subinterval* runs from an ordinary point `start` to a point `end`,
which may be infinite, or a zero or singularity of the density. A new variable d falls from 1 at
`start` to 0 at `end`:

    x = end + (start - end)·d   for a finite end,       x = start/d   for an infinite one.

Every difficulty is then at d = 0. The *depth* s = -log d measures the approach to it. As a function
of s, an integrable power of d decays exponentially, whether it is a singularity or a heavy tail.
`positivity` and `quadrature` work with balls (FLINT's intervals) down to some depth, and use the
bounds of `endpoint_bounds` for all that lies beyond.
"""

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
from symcub.marginals.densities.endpoint_bounds import D, DecayBound, NearZero, NoBound
from symcub.marginals.functions.in_balls import (
    AnalyticFunction,
    RemovableQuotient,
    Z,
    ball_function,
    constant,
)
from symcub.marginals.functions.order import X, compare

BOUND_BITS = 128
"""The precision for bounds and signs, which need few digits."""

DEPTHS = [2**k for k in range(12)]
"""The depths beyond which a bound on the density is sought, in turn."""

_DEPTH = sympy.Dummy("s", real=True)
_DEPTH_FOR_LEADING_TERM = 64  # So deep, the leading term of most sums outweighs the others.
_HIGHEST_ORDER_OF_ZERO = 12


class MomentBound(NamedTuple):
    """A bound on a contribution to all moments: to moment k it is at most size·largest_x^k."""

    size: RealBall
    largest_x: RealBall


class Subinterval:
    """A density from `start` to `end`, between which x does not change its sign.

    Attributes:
        x: The point x, as an expression in `D`.
        weight: The density times |dx/dd|, as an expression in `D`.
    """

    def __init__(self, density: Expr, start: Expr, end: Expr) -> None:
        self.start, self.end = start, end
        if end.is_infinite:
            self.x = start / D
            jacobian = _distance(start, sympy.S.Zero) / D**2
        else:
            self.x = end + (start - end) * D
            jacobian = _distance(end, start)
        self.weight = self.in_terms_of_d(density) * jacobian
        self._decay_beyond = cache(self._find_decay_beyond)

    def in_terms_of_d(self, function: Expr) -> Expr:
        """Return a function of x as one of d, with its zeros at d = 0 factored out."""
        return _factor_out_d(function.xreplace({X: self.x}))

    @cached_property
    def is_regular(self) -> bool:
        """Whether the end is finite and the density is analytic there."""
        return not self.end.is_infinite and _is_analytic_at_zero(self.weight)

    def has_moment(self, k: int) -> bool:
        """Return whether the contribution to moment k is proved to be finite."""
        return self.is_regular or any(self.tail(depth, k) is not None for depth in DEPTHS)

    def tail(self, depth: int, k: int) -> MomentBound | None:
        """Return a bound on what d < exp(-depth) adds to moments 0 to k; None if none is found."""
        decay = self._decay_beyond(depth)
        if decay is None:
            return None
        with Precision(BOUND_BITS):
            if self.end.is_infinite:
                # From this value on, |x|^k grows as exp(k·s), which slows the decay.
                largest_x = abs(constant(self.start)) * RealBall(depth).exp()
                rate = decay.rate - k
            else:
                every_d = acb(RealBall(0).union(RealBall(-depth).exp()))
                largest_x = ball_function(self.x, D)(every_d).abs_upper()
                rate = decay.rate
            # The integral of height·exp(-rate·t) over all t ≥ 0 is height/rate, if rate > 0.
            size = (decay.height / rate).abs_upper()
            if rate > 0 and size.is_finite():
                return MomentBound(size, largest_x.abs_upper())
        return None

    def _find_decay_beyond(self, depth: int) -> DecayBound | None:
        """Return an exponential bound on weight·d, which is the integrand as a function of s."""
        with Precision(BOUND_BITS), suppress(NoBound):
            return NearZero(depth).decay_bound(self.weight * D)
        return None

    def integrand(self) -> tuple[AnalyticFunction, AnalyticFunction]:
        """Return x and the weight as functions of the variable of integration, inside `Precision`.

        That variable is d, from 0 to 1, if the end is regular. Otherwise it is s, from 0 to ∞.
        """
        if self.is_regular:
            return ball_function(self.x, D), ball_function(self.weight, D)
        in_depth = {D: sympy.exp(-_DEPTH)}
        x, weight = self.x.xreplace(in_depth), (self.weight * D).xreplace(in_depth)
        return ball_function(x, _DEPTH), ball_function(weight, _DEPTH)


def _distance(a: Expr, b: Expr) -> Expr:
    """Return |a - b| by the exact sign, where sympy's Abs would go by an estimate."""
    sign = compare(a, b)
    return sympy.S.Zero if sign is None else (a - b) * sign


def _is_analytic_at_zero(expr: Expr) -> bool:
    with Precision(BOUND_BITS):
        around_zero = acb(RealBall(0, math.ldexp(1, -BOUND_BITS)))
        return ball_function(expr, D)(around_zero).is_finite()


def _factor_out_d(expr: Expr) -> Expr:
    """Return the same function, with a power of d factored out of each part that is 0 at d = 0.

    So sqrt(1 - (1 - d)²) becomes √d·√(2 - d), and exp(d) - 1 becomes d times a quotient that is
    1 at d = 0. Without this, balls near 0 would lose their digits and their sign by cancellation.
    """
    if expr == D or not expr.has(D):
        return expr
    if expr.is_Add and expr.is_rational_function(D):
        numerator, denominator = map(_factor_out_d_of_polynomial, expr.as_numer_denom())
        return numerator / denominator
    if not (expr.is_Mul or expr.is_Pow):
        order = _order_of_zero(expr)
        if order > 0:
            # The second factor is expr/d^order, in a form that can be evaluated at d = 0 too.
            return D**order * RemovableQuotient(expr.xreplace({D: Z}), order, D)
    rebuilt = expr.func(*map(_factor_out_d, expr.args))
    if rebuilt.is_Add and rebuilt.has(sympy.exp):
        # A wide ball around a sum of exponentials would hold 0, so the largest is factored out.
        leading = _leading_exponential(rebuilt)
        if leading != 1:
            return leading * sympy.Add(*(sympy.powsimp(term / leading) for term in rebuilt.args))
    if isinstance(rebuilt, sympy.log) or rebuilt.is_Pow:
        # This splits log(d·f) into log(d) + log(f), and (d·f)^p into d^p·f^p.
        return rebuilt.expand(deep=False, multinomial=False, mul=False, power_exp=False)
    return rebuilt


def _leading_exponential(terms: Expr) -> Expr:
    """Return the exponential factor of the term that leads a sum as d goes to 0, or else 1."""
    with Precision(BOUND_BITS), suppress(NoBound):
        shape = NearZero(_DEPTH_FOR_LEADING_TERM).asymptotic_form(terms).shape
        return sympy.Mul(*(f for f in sympy.Mul.make_args(shape) if isinstance(f, sympy.exp)))
    return sympy.S.One


def _factor_out_d_of_polynomial(polynomial: Expr) -> Expr:
    """Return a polynomial with its lowest power of d factored out, as d²·(1 + d) for d² + d³."""
    (order,), rest = sympy.Poly(polynomial, D).terms_gcd()
    return D**order * rest.as_expr() if order else polynomial


def _order_of_zero(expr: Expr) -> int:
    """Return how many derivatives, from the 0th on, are proved to be 0 at d = 0.

    The result is 0 if the function is not analytic there.
    """
    if expr.has(sympy.Abs) or not _is_analytic_at_zero(expr):
        return 0
    order, derivative = 0, expr
    while order < _HIGHEST_ORDER_OF_ZERO and compare(derivative.subs(D, 0), sympy.S.Zero) == 0:
        order += 1
        derivative = derivative.diff(D)
    return order
