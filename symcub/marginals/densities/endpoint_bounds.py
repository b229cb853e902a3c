"""Proved bounds on a function of d that hold for all small d > 0, however singular it is at 0.

Numerical integration of a density (a weight function w(x)) must stop short of a singular or
infinite end of its interval. These bounds cover the part that is left out.

Here d is the distance from an end of a density's interval, or 1/x for an infinite end. A *ball*
(FLINT's interval) around all values of 1/√d or exp(-1/d) near 0 is infinite or useless. So the
function is written in the *asymptotic form*

    coefficient · shape,    where    shape = d^p · L^q · exp(E)    and    L = -log d.

The shape is an exact, positive expression that carries the growth or decay. Its E is any function
of d, which need not be bounded. The coefficient is a ball that holds function/shape for every d
from 0 to exp(-depth). The form of an expression is built from those of its parts, as in ordinary
asymptotics, but with every remainder enclosed in the coefficient.

The sign of the coefficient proves the sign of a density near an end, and the shape gives a bound on
the tail of its integrals. In the code, d is the symbol `D`. `RealBall(m, r)` is the ball m ± r,
`acb` is a complex ball, and a comparison of balls is true only if it holds for all their values.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import sympy
from flint import acb
from sympy import S

from symcub.exact.balls import RealBall, known_sign, power
from symcub.exact.number import Expr
from symcub.marginals.functions.in_balls import ball_function, constant, outer_function

D = sympy.Dummy("d", positive=True)
_L = sympy.Dummy("L", positive=True)

# Bounds on the absolute values of these functions, over the whole real line.
_GLOBAL_BOUNDS = {sympy.sin: 1, sympy.cos: 1, sympy.erf: 1, sympy.erfc: 2, sympy.atan: 2}


class NoBound(Exception):
    """No bound was found. There may be one at a greater depth."""


class AsymptoticForm(NamedTuple):
    """A function that is `shape` times some value within the ball `coefficient`, at each d."""

    coefficient: RealBall
    shape: Expr = S.One


class DecayBound(NamedTuple):
    """The bound |f| ≤ height·exp(-rate·t) at d = exp(-depth - t), for every t ≥ 0."""

    height: RealBall
    rate: RealBall


class _ShapeExponents(NamedTuple):
    """The p, q and E of the shape d^p·L^q·exp(E)."""

    of_d: Expr
    of_log: Expr
    of_e: Expr


class NearZero:
    """The range 0 < d ≤ exp(-depth), for a depth of at least 1. Use it inside `Precision`."""

    def __init__(self, depth: int) -> None:
        self._depth = RealBall(depth)
        self._every_d = acb(RealBall(0).union((-self._depth).exp()))

    def decay_bound(self, expr: Expr) -> DecayBound:
        """Return an exponential bound on a function of `D`, or raise NoBound."""
        coefficient, shape = self.asymptotic_form(expr)
        height, rate = self._decay_of_shape(shape)
        return DecayBound(height * coefficient.abs_upper(), rate)

    def asymptotic_form(self, expr: Expr) -> AsymptoticForm:
        """Return the asymptotic form of a function of `D`, or raise NoBound."""
        if expr == D:
            return AsymptoticForm(RealBall(1), D)
        if not expr.has(D):
            return AsymptoticForm(constant(expr))
        if expr.is_Mul:
            coefficients, shapes = zip(*map(self.asymptotic_form, expr.args))
            return AsymptoticForm(math.prod(coefficients, start=RealBall(1)), sympy.Mul(*shapes))
        if expr.is_Pow:
            return self._power(*expr.args)
        # One ball will do for a bounded function, unless a closer look may show how it goes to 0.
        value = ball_function(expr, D)(self._every_d)
        may_vanish = expr.is_Add or isinstance(expr, sympy.log)
        if value.is_finite() and (known_sign(value.real) or not may_vanish):
            return AsymptoticForm(value.real)
        if expr.is_Add:
            return self._sum([self.asymptotic_form(term) for term in expr.args])
        if isinstance(expr, sympy.exp):
            return self._exp(expr.args[0])
        if isinstance(expr, sympy.log):
            return self._log(expr.args[0])
        return self._other_function(expr)

    def _power(self, base: Expr, exponent: Expr) -> AsymptoticForm:
        if exponent.has(D):
            return self._exp(exponent * sympy.log(base))
        coefficient, shape = self.asymptotic_form(base)
        if exponent.is_Integer:
            coefficient = power(
                coefficient if exponent > 0 else 1 / coefficient, abs(int(exponent))
            )
        elif coefficient > 0:
            coefficient **= constant(exponent)
        else:
            raise NoBound
        if not coefficient.is_finite():
            raise NoBound
        return AsymptoticForm(coefficient, shape**exponent)

    def _sum(self, terms: Sequence[AsymptoticForm]) -> AsymptoticForm:
        """Return the form of a sum, in the shape of a term that no other term outgrows."""
        for shape in dict.fromkeys(term.shape for term in terms):
            ratios = [self._range(term.coefficient, term.shape / shape) for term in terms]
            coefficient = sum(ratios, RealBall(0))
            if coefficient.is_finite():
                return AsymptoticForm(coefficient, shape)
        raise NoBound

    def _exp(self, exponent: Expr) -> AsymptoticForm:
        """Return the form of exp(exponent). It goes into the shape unless it can be bounded."""
        values = self._range(*self.asymptotic_form(exponent))
        if values.is_finite():
            return AsymptoticForm(values.exp())
        return AsymptoticForm(RealBall(1), sympy.exp(exponent))

    def _log(self, argument: Expr) -> AsymptoticForm:
        # By the mean value theorem, log(1 + u) = u/(1 + θ·u) for some θ between 0 and 1.
        u = self.asymptotic_form(argument - 1)
        denominator = 1 + self._range(*u).union(RealBall(0))
        if denominator.is_finite() and denominator > 0:
            return AsymptoticForm(u.coefficient / denominator, u.shape)
        # Otherwise use log(c·d^p·exp(E)) = log(c) - p·L + E.
        coefficient, shape = self.asymptotic_form(argument)
        exponents = _exponents_of(shape)
        if exponents.of_log != 0 or not coefficient > 0:
            raise NoBound
        terms = [
            AsymptoticForm(coefficient.log()),
            AsymptoticForm(-constant(exponents.of_d), _L),
            self.asymptotic_form(exponents.of_e),
        ]
        nonzero_terms = [term for term in terms if not term.coefficient.is_zero()]
        return self._sum(nonzero_terms) if nonzero_terms else terms[0]

    def _other_function(self, call: Expr) -> AsymptoticForm:
        """Return the form of a call such as sin(1/d), from the form of its argument."""
        if len(call.args) > 1:
            raise NoBound
        (argument,) = call.args
        inner = self.asymptotic_form(argument)
        if isinstance(call, sympy.Abs):
            return AsymptoticForm(abs(inner.coefficient), inner.shape)
        value = outer_function(call)(acb(self._range(*inner)))
        if value.is_finite():
            return AsymptoticForm(value.real)
        if isinstance(call, sympy.erfc) and inner.coefficient > 0:  # Then erfc(z) ≤ exp(-z²).
            return AsymptoticForm(RealBall(0, 1), sympy.exp(-(argument**2)))
        if type(call) not in _GLOBAL_BOUNDS:
            raise NoBound
        return AsymptoticForm(RealBall(0, _GLOBAL_BOUNDS[type(call)]))

    def _range(self, coefficient: RealBall, shape: Expr) -> RealBall:
        """Return a ball around all values of coefficient·shape. It may not be finite."""
        if shape == 1:
            return coefficient
        return coefficient * RealBall(0).union(self._upper_bound(shape))

    def _upper_bound(self, shape: Expr) -> RealBall:
        """Return an upper bound on a shape, which is infinite if no other is found."""
        try:
            height, rate = self._decay_of_shape(shape)
        except NoBound:
            return RealBall("inf")
        return height.upper() if rate >= 0 else RealBall("inf")

    def _decay_of_shape(self, shape: Expr) -> DecayBound:
        """Return an exponential bound on a shape. Below, s is the depth, and L = s + t."""
        exponents, s = _exponents_of(shape), self._depth
        # First d^p·exp(E) is bounded by factor·exp(-rate·L).
        factor, rate = RealBall(1), constant(exponents.of_d)
        if exponents.of_e != 0:
            factor, rate = self._with_exponential(exponents.of_e, rate)
        # Then (s + t)^q is at most s^q·exp(q·t/s) for q ≥ 0, and s^q for q < 0.
        q = constant(exponents.of_log)
        return DecayBound(factor * (-rate * s).exp() * s**q, rate - q.max(RealBall(0)) / s)

    def _with_exponential(self, exponent: Expr, p: RealBall) -> tuple[RealBall, RealBall]:
        """Return a factor and a rate such that d^p·exp(exponent) ≤ factor·exp(-rate·L)."""
        coefficient, shape = self.asymptotic_form(exponent)  # The exponent is called E below.
        values = self._range(coefficient, shape)
        if values.is_finite():  # E is bounded.
            return values.exp(), p
        slopes = self._range(coefficient, shape / _L)
        if slopes.is_finite():  # E/L is bounded.
            return RealBall(1), p - slopes.upper()
        if coefficient < 0:
            largest_ratio = self._upper_bound(_L / shape)
            if largest_ratio.is_finite():  # E goes to -∞, and at least as fast as a multiple of L.
                return RealBall(1), p + (coefficient.abs_lower() / largest_ratio).lower()
        raise NoBound


def _exponents_of(shape: Expr) -> _ShapeExponents:
    """Return the p, q and E of d^p·L^q·exp(E). NoBound if the shape has any other factor."""
    exponents = {D: S.Zero, _L: S.Zero, S.Exp1: S.Zero}
    for factor in sympy.Mul.make_args(shape):
        base, exponent = factor.as_base_exp()
        if isinstance(base, sympy.exp):
            base, exponent = S.Exp1, exponent * base.args[0]
        if base in exponents:
            exponents[base] += exponent
        elif base != 1:
            raise NoBound
    of_e = sympy.expand_mul(exponents[S.Exp1])
    if of_e.is_Add and of_e.is_rational_function(D):
        of_e = of_e.expand()  # The leading terms of (1/d + 1)^4 - (1/d - 1)^4 must cancel.
    return _ShapeExponents(exponents[D], exponents[_L], of_e)
