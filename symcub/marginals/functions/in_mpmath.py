"""Sympy expressions as numerical functions, in an mpmath context of their own."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import reduce
from typing import TypeAlias

import mpmath
import sympy
from mpmath.libmp import NoConvergence

from symcub.errors import InputError, brief
from symcub.exact.evaluation.precise import to_mpf
from symcub.exact.number import Expr, sign
from symcub.exact.reading.from_sympy import from_sympy

Real: TypeAlias = mpmath.mpf
Point: TypeAlias = Mapping[Expr, Real]
Function: TypeAlias = Callable[[Point], Real]

BITS = 128
_MOST_TERMS = 10_000
_CONSTANTS = {"Pi": "pi", "Exp1": "e", "EulerGamma": "euler", "Catalan": "catalan"}
_CONSTANTS |= {"GoldenRatio": "phi", "Infinity": "inf", "NegativeInfinity": "ninf", "NaN": "nan"}
_ELEMENTARY = """log sin cos tan cot sec csc asin acos atan acot atan2 sinh cosh tanh coth sech csch
    asinh acosh atanh floor frac sign re im"""
_SPECIAL = """erf erfc erfi erfinv gamma loggamma factorial polygamma harmonic zeta polylog expint
    besseli besselj besselk bessely Ei Si Ci LambertW hyper"""
_OPERATIONS: dict[str, Callable[..., Real]] = {
    "Add": lambda *terms: reduce(operator.add, terms),
    "Mul": lambda *factors: reduce(operator.mul, factors),
    "Pow": operator.pow,
    "Mod": operator.mod,
    "Abs": abs,
    "Min": min,
    "Max": max,
    "Heaviside": lambda x, at_zero: at_zero if x == 0 else 0 * x + (x > 0),
    "Equality": operator.eq,
    "Unequality": operator.ne,
    "LessThan": operator.le,
    "StrictLessThan": operator.lt,
    "GreaterThan": operator.ge,
    "StrictGreaterThan": operator.gt,
    "And": lambda *truths: all(truths),
    "Or": lambda *truths: any(truths),
    "Not": operator.not_,
    "ITE": lambda truth, yes, no: yes if truth else no,
    "BooleanTrue": lambda: True,
    "BooleanFalse": lambda: False,
    "Tuple": lambda *items: items,
    "TupleArg": lambda *items: items,
}


class Unchecked(Exception):
    """Numbers cannot settle a value. The text says why."""


class Evaluator:
    """Evaluates at the precision of `mp`, but special functions to no more than `bits` bits.

    Arguments need many bits where they cancel; a special function's value does not.
    """

    def __init__(self, bits: int = BITS) -> None:
        mp = self.mp = mpmath.MPContext()
        mp.prec = self._bits = bits

        def special(function: Callable[..., Real]) -> Callable[..., Real]:
            def rounded(*arguments: Real) -> Real:
                with mp.workprec(bits):
                    return function(*arguments)

            return rounded

        ratio = special(mp.gammaprod)
        self._operations = {
            **_OPERATIONS,
            **{name: getattr(mp, name) for name in _ELEMENTARY.split()},
            **{name: special(getattr(mp, name.lower())) for name in _SPECIAL.split()},
            "exp": self._exp,
            "ceiling": mp.ceil,
            "KroneckerDelta": lambda a, b: mp.mpf(a == b),
            "beta": lambda a, b: ratio([a, b], [a + b]),
            "catalan": lambda n: ratio([2 * n + 1], [n + 1, n + 2]),
            "binomial": lambda n, k: ratio([n + 1], [k + 1, n - k + 1]),
            "RisingFactorial": lambda x, k: ratio([x + k], [x]),
            "FallingFactorial": lambda x, k: ratio([x + 1], [x - k + 1]),
            "lowergamma": special(lambda a, x: mp.gammainc(a, 0, x)),
            "uppergamma": special(mp.gammainc),
        }

    def __call__(self, expr: Expr) -> Function:
        """The function, whose value is nan at a pole."""
        function = self._compile(expr)

        def guarded(point: Point) -> Real:
            try:
                return function(point)
            except NoConvergence:
                raise Unchecked("a series in it converges too slowly") from None
            except (ZeroDivisionError, ValueError):
                return self.mp.nan

        return guarded

    def _compile(self, expr: Expr) -> Function:
        function = self._node(expr)
        if expr.free_symbols:
            return function
        known: dict[int, Real] = {}

        def constant(point: Point) -> Real:
            if self.mp.prec not in known:
                known[self.mp.prec] = function(point)
            return known[self.mp.prec]

        return constant

    def _node(self, expr: Expr) -> Function:
        mp, name = self.mp, type(expr).__name__
        if expr.is_Symbol:
            return operator.itemgetter(expr)
        if isinstance(expr, sympy.Rational):
            return lambda _: mp.mpf(int(expr.p)) / int(expr.q)
        if name in _CONSTANTS:
            return lambda _: +getattr(mp, _CONSTANTS[name])
        if name in ("ComplexRootOf", "RealRoot") and expr.is_real:
            return lambda _: mp.mpf(to_mpf(from_sympy(expr), mp.dps))
        if expr.is_Add and expr.is_number and not expr.has(sympy.oo, -sympy.oo, sympy.Sum):
            # The probability of a far tail is such a sum, and its terms cancel in many digits.
            with suppress(InputError):
                number = from_sympy(expr)
                sign(number)
                return lambda _: mp.mpf(to_mpf(number, mp.dps + 1))
        if isinstance(expr, sympy.Piecewise):
            cases = [(self._compile(case.expr), self._compile(case.cond)) for case in expr.args]
            return lambda point: next((f(point) for f, holds in cases if holds(point)), mp.nan)
        if isinstance(expr, sympy.Sum) and len(expr.limits) == 1:
            return self._sum(expr)
        if name not in self._operations:
            raise Unchecked(f"{brief(expr if expr.is_Atom else expr.func)} cannot be evaluated")
        operation, parts = self._operations[name], [self._compile(part) for part in expr.args]

        def apply(point: Point) -> Real:
            value = operation(*[part(point) for part in parts])
            if isinstance(value, mp.mpc):
                raise Unchecked("the variable or its density is not real everywhere")
            return value

        return apply

    def _sum(self, expr: Expr) -> Function:
        index, *ends = expr.limits[0]
        term, first, last = map(self._compile, (expr.function, *ends))

        def total(point: Point) -> Real:
            if not last(point) - first(point) < _MOST_TERMS:
                raise Unchecked("a sum in it has too many terms")
            indices = range(int(first(point)), int(last(point)) + 1)
            return self.mp.fsum(term({**point, index: self.mp.mpf(i)}) for i in indices)

        return total

    def _exp(self, x: Real) -> Real:
        size = self.mp.mag(x)
        if size > 4 * self.mp.prec:  # The mere exponent of exp(exp(x)) would fill the memory.
            return self.mp.inf if x > 0 else self.mp.zero
        return self.mp.exp(x, prec=self._bits if size > 10 else self.mp.prec)
