"""Proved bounds on a function of d, for all d from 0 to exp(-s).

A function is held as unit·shape. The unit is a ball. The shape is positive and exact:
d^p·L^q·exp(E), where L = -log d, and E is a function of d that need not be bounded.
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
from symcub.marginals.functions.in_balls import compiled, constant, function_of

D, _L = sympy.Dummy("d", positive=True), sympy.Dummy("L", positive=True)

# Bounds on their real values.
_SIZES = {sympy.sin: 1, sympy.cos: 1, sympy.erf: 1, sympy.erfc: 2, sympy.atan: 2}


class Unbounded(Exception):
    """No bound was found. There may be one closer to the end."""


class Germ(NamedTuple):
    unit: RealBall
    shape: Expr = S.One


class Envelope(NamedTuple):
    """At d = exp(-s - t), for every t ≥ 0, a size is at most height·exp(-rate·t)."""

    height: RealBall
    rate: RealBall


class End:
    """The d from 0 to exp(-s), for s ≥ 1. Use it inside `Precision`."""

    def __init__(self, s: int) -> None:
        self._s = RealBall(s)
        self._all = acb(RealBall(0).union((-self._s).exp()))

    def envelope(self, expr: Expr) -> Envelope:
        unit, shape = self.germ(expr)
        height, rate = self._envelope(shape)
        return Envelope(height * unit.abs_upper(), rate)

    def germ(self, expr: Expr) -> Germ:
        if expr == D:
            return Germ(RealBall(1), D)
        if not expr.has(D):
            return Germ(constant(expr))
        if expr.is_Mul:
            units, shapes = zip(*map(self.germ, expr.args))
            return Germ(math.prod(units, start=RealBall(1)), sympy.Mul(*shapes))
        if expr.is_Pow:
            return self._power(*expr.args)
        value = compiled(expr, D)(self._all)
        may_vanish = expr.is_Add or isinstance(expr, sympy.log)
        if value.is_finite() and (known_sign(value.real) or not may_vanish):
            return Germ(value.real)
        if expr.is_Add:
            return self._sum([self.germ(term) for term in expr.args])
        if isinstance(expr, sympy.exp):
            return self._exp(expr.args[0])
        if isinstance(expr, sympy.log):
            return self._log(expr.args[0])
        return self._call(expr)

    def _power(self, base: Expr, exponent: Expr) -> Germ:
        if exponent.has(D):
            return self._exp(exponent * sympy.log(base))
        unit, shape = self.germ(base)
        if exponent.is_Integer:
            unit = power(unit if exponent > 0 else 1 / unit, abs(int(exponent)))
        elif unit > 0:
            unit **= constant(exponent)
        else:
            raise Unbounded
        return _finite(Germ(unit, shape**exponent))

    def _sum(self, terms: Sequence[Germ]) -> Germ:
        """In the shape of a term that outgrows the others."""
        for shape in dict.fromkeys(term.shape for term in terms):
            parts = [self._values(Germ(unit, own / shape)) for unit, own in terms]
            if (unit := sum(parts, RealBall(0))).is_finite():
                return Germ(unit, shape)
        raise Unbounded

    def _exp(self, exponent: Expr) -> Germ:
        values = self._values(self.germ(exponent))
        return Germ(values.exp()) if values.is_finite() else Germ(RealBall(1), sympy.exp(exponent))

    def _log(self, argument: Expr) -> Germ:
        unit, shape = excess = self.germ(argument - 1)
        if (between := 1 + self._values(excess).union(RealBall(0))).is_finite() and between > 0:
            return Germ(unit / between, shape)  # log(1 + u) = u/(1 + θ·u), with 0 < θ < 1.
        unit, shape = self.germ(argument)
        p, q, exponent = _parts(shape)
        if q != 0 or not unit > 0:
            raise Unbounded
        terms = Germ(unit.log()), Germ(-constant(p), _L), self.germ(exponent)
        return self._sum([term for term in terms if not term.unit.is_zero()] or terms[:1])

    def _call(self, expr: Expr) -> Germ:
        if len(expr.args) > 1:
            raise Unbounded
        inner = self.germ(argument := expr.args[0])
        if isinstance(expr, sympy.Abs):
            return Germ(abs(inner.unit), inner.shape)
        if (value := function_of(expr)(acb(self._values(inner)))).is_finite():
            return Germ(value.real)
        if isinstance(expr, sympy.erfc) and inner.unit > 0:
            return Germ(RealBall(0, 1), sympy.exp(-(argument**2)))
        if type(expr) not in _SIZES:
            raise Unbounded
        return Germ(RealBall(0, _SIZES[type(expr)]))

    def _values(self, germ: Germ) -> RealBall:
        """A ball around all of them, which is not finite if none is found."""
        return (
            germ.unit if germ.shape == 1 else germ.unit * RealBall(0).union(self._most(germ.shape))
        )

    def _most(self, shape: Expr) -> RealBall:
        try:
            height, rate = self._envelope(shape)
        except Unbounded:
            return RealBall("inf")
        return height.upper() if rate >= 0 else RealBall("inf")

    def _envelope(self, shape: Expr) -> Envelope:
        p, q, exponent = _parts(shape)
        rate, factor, s = constant(p), RealBall(1), self._s
        if exponent != 0:
            unit, inner = self.germ(exponent)
            if (values := self._values(Germ(unit, inner))).is_finite():
                factor = values.exp()
            elif (slopes := self._values(Germ(unit, inner / _L))).is_finite():
                rate -= slopes.upper()
            elif unit < 0 and (most := self._most(_L / inner)).is_finite():
                rate += (unit.abs_lower() / most).lower()
            else:
                raise Unbounded
        # L = s + t, and (s + t)^q is at most s^q·exp(q·t/s) for q ≥ 0, and s^q for q < 0.
        logs = constant(q)
        return Envelope(factor * (-rate * s).exp() * s**logs, rate - logs.max(RealBall(0)) / s)


def _parts(shape: Expr) -> tuple[Expr, Expr, Expr]:
    """p, q and E."""
    found = {D: S.Zero, _L: S.Zero, S.Exp1: S.Zero}
    for base, exponent in (factor.as_base_exp() for factor in sympy.Mul.make_args(shape)):
        if isinstance(base, sympy.exp):
            base, exponent = S.Exp1, exponent * base.args[0]
        if base in found:
            found[base] += exponent
        elif base != 1:
            raise Unbounded
    exponent = sympy.expand_mul(found[S.Exp1])
    if exponent.is_Add and exponent.is_rational_function(D):
        exponent = exponent.expand()  # The leading terms of (1/d + 1)^4 - (1/d - 1)^4 must cancel.
    return found[D], found[_L], exponent


def _finite(germ: Germ) -> Germ:
    if not germ.unit.is_finite():
        raise Unbounded
    return germ
