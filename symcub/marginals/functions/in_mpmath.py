"""Turn a sympy expression into a Python function of real floating-point numbers.

This serves the numerical check of the formulas for a random variable's moments (the means of its
powers), and proves nothing. Unlike `in_balls`, which computes with intervals, it takes jumps,
conditions, finite sums and infinite values. That is why its numbers are mpmath's floats. They have
a context of their own, so that mpmath's global precision plays no part.

The functions that it knows are those of the table in `flint_functions`. FLINT evaluates the special
functions. Mpmath steps in where FLINT lacks one or gives no accurate real value, as at a pole or at
infinity. It also evaluates the elementary functions, which cost less than a conversion to FLINT.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import reduce
from typing import TypeAlias

import mpmath
import sympy
from flint import acb
from mpmath.libmp import NoConvergence
from sympy.functions.special.hyper import TupleArg
from sympy.logic.boolalg import BooleanFalse, BooleanTrue
from sympy.utilities.lambdify import MPMATH_TRANSLATIONS

from symcub.errors import InputError, brief
from symcub.exact.balls import Precision, RealBall
from symcub.exact.evaluation.complex_balls import ball_of_float, has_accuracy
from symcub.exact.evaluation.expression_walk import ExpressionWalk
from symcub.exact.evaluation.flint_functions import CONSTANTS, FUNCTIONS
from symcub.exact.evaluation.precise import to_mpf
from symcub.exact.number import Expr, sign
from symcub.exact.reading.from_sympy import RealRoot, from_sympy

Mpf: TypeAlias = mpmath.mpf
FloatFunction: TypeAlias = Callable[[Mapping[Expr, Mpf]], Mpf]
"""A function that is given the value of each symbol, as in `function({X: x})`."""

BITS = 128
"""The least accuracy of a function's value, unless another is asked for."""

_GUARD_BITS = 32
_MOST_TERMS = 10_000  # Of a sympy Sum.
_LARGE_EXPONENT_BITS = 10  # Beyond e^1024, an exponential is computed to the least accuracy only.

# Comparisons, logic and the like, which need no numerical library.
_PLAIN_OPERATIONS: dict[type, Callable[..., Mpf]] = {
    sympy.Mod: operator.mod,
    sympy.Abs: abs,
    sympy.Min: min,
    sympy.Max: max,
    sympy.Heaviside: lambda x, at_zero: at_zero if x == 0 else 0 * x + int(x > 0),  # 0·nan is nan.
    sympy.Eq: operator.eq,
    sympy.Ne: operator.ne,
    sympy.Le: operator.le,
    sympy.Lt: operator.lt,
    sympy.Ge: operator.ge,
    sympy.Gt: operator.gt,
    sympy.And: lambda *truths: all(truths),
    sympy.Or: lambda *truths: any(truths),
    sympy.Not: operator.not_,
    sympy.ITE: lambda truth, yes, no: yes if truth else no,
    BooleanTrue: lambda: True,
    BooleanFalse: lambda: False,
    sympy.Tuple: lambda *items: items,
    TupleArg: lambda *items: items,
}
_ONLY_IN_MPMATH = {sympy.harmonic, sympy.catalan, sympy.FallingFactorial, sympy.KroneckerDelta}
# FLINT has these, but a variable that holds one is refused at once. If it passed the check, sympy
# would search for closed forms of its moments, in vain and perhaps for ever.
_REFUSED_NAMES = """asec acsc acoth asech acsch sinc arg conjugate digamma li Li Shi Chi lerchphi
    erfcinv fresnels fresnelc elliptic_k elliptic_f elliptic_e elliptic_pi hankel1 hankel2
    airyai airybi airyaiprime airybiprime"""
_ACCEPTED = {f for f in (*FUNCTIONS, *_ONLY_IN_MPMATH) if f.__name__ not in _REFUSED_NAMES.split()}
_NOT_FINITE = {sympy.oo: "inf", -sympy.oo: "-inf", sympy.nan: "nan"}


class Unchecked(Exception):
    """A numerical check cannot be carried out. The message says why, for the user."""


class Evaluator(ExpressionWalk[FloatFunction]):
    """A maker of functions that compute at the precision of its context `mp`.

    That precision starts at `bits`, and a caller raises it where sums cancel. The value of a
    function such as gamma is sure to have only `bits` right bits.

    >>> x = sympy.Symbol("x")
    >>> evaluate = Evaluator()
    >>> float(evaluate(sympy.gamma(x) + 1)({x: evaluate.mp.mpf(5)}))
    25.0
    """

    def __init__(self, bits: int = BITS) -> None:
        super().__init__()
        self.mp = mpmath.MPContext()
        self.mp.prec = self._bits = bits

    def __call__(self, expr: Expr) -> FloatFunction:
        """Return an expression as a function, whose value is nan at a pole."""
        function = self.visit(expr)

        def guarded(point: Mapping[Expr, Mpf]) -> Mpf:
            try:
                return function(point)
            except NoConvergence:
                raise Unchecked("a series in it converges too slowly") from None
            except (ZeroDivisionError, ValueError):
                return self.mp.nan

        return guarded

    def visit(self, expr: Expr) -> FloatFunction:
        """Return the function for one part. A constant is computed once for each precision."""
        function = super().visit(expr)
        if expr.free_symbols:
            return function
        known: dict[int, Mpf] = {}

        def constant(point: Mapping[Expr, Mpf]) -> Mpf:
            if self.mp.prec not in known:
                known[self.mp.prec] = function(point)
            return known[self.mp.prec]

        return constant

    def leaf(self, expr: Expr) -> FloatFunction | None:
        mp = self.mp
        if expr.is_Symbol:
            return operator.itemgetter(expr)
        if isinstance(expr, sympy.Rational):
            return lambda _: mp.mpf(int(expr.p)) / int(expr.q)
        if expr in _NOT_FINITE:
            return lambda _: mp.mpf(_NOT_FINITE[expr])
        if expr in CONSTANTS and expr.is_real:
            return lambda _: self._by_flint(CONSTANTS[expr], ())
        if isinstance(expr, sympy.CRootOf | RealRoot) and expr.is_real:
            return lambda _: mp.mpf(to_mpf(from_sympy(expr), mp.dps))
        if expr.is_Add and expr.is_number and not expr.has(sympy.oo, -sympy.oo, sympy.Sum):
            # The probability of a far tail is such a sum, and its terms cancel in many digits.
            with suppress(InputError):
                number = from_sympy(expr)
                sign(number)  # This raises InputError if the sum cannot be told from zero.
                return lambda _: mp.mpf(to_mpf(number, mp.dps + 1))
        return None

    def add(self, terms: list[FloatFunction]) -> FloatFunction:
        return lambda point: reduce(operator.add, [term(point) for term in terms])

    def multiply(self, factors: list[FloatFunction]) -> FloatFunction:
        return lambda point: reduce(operator.mul, [factor(point) for factor in factors])

    def power(self, base: FloatFunction, exponent: Expr) -> FloatFunction:
        exponent_at = self.visit(exponent)
        return lambda point: self._require_real(base(point) ** exponent_at(point))

    def call(self, expr: Expr) -> FloatFunction:
        if isinstance(expr, sympy.Piecewise):
            return self._piecewise(expr)
        if isinstance(expr, sympy.Sum) and len(expr.limits) == 1:
            return self._finite_sum(expr)
        operation = self._operation(expr)
        arguments = [self.visit(argument) for argument in expr.args]
        return lambda point: operation(*[argument(point) for argument in arguments])

    def _piecewise(self, expr: Expr) -> FloatFunction:
        cases = [(self.visit(case.expr), self.visit(case.cond)) for case in expr.args]

        def first_that_holds(point: Mapping[Expr, Mpf]) -> Mpf:
            for formula, condition in cases:
                if condition(point):
                    return formula(point)
            return self.mp.nan

        return first_that_holds

    def _finite_sum(self, expr: Expr) -> FloatFunction:
        index, *ends = expr.limits[0]
        term, first, last = map(self.visit, (expr.function, *ends))

        def total(point: Mapping[Expr, Mpf]) -> Mpf:
            if not last(point) - first(point) < _MOST_TERMS:
                raise Unchecked("a sum in it has too many terms")
            indices = range(int(first(point)), int(last(point)) + 1)
            return self.mp.fsum(term({**point, index: self.mp.mpf(i)}) for i in indices)

        return total

    def _operation(self, call: Expr) -> Callable[..., Mpf]:
        """Return the function of floats that a call applies last: for sin(x²), that is sin."""
        function = type(call)
        if function in _PLAIN_OPERATIONS:
            return _PLAIN_OPERATIONS[function]
        if function is sympy.exp:
            return self._exp
        if function not in _ACCEPTED:
            raise Unchecked(f"{brief(call if call.is_Atom else call.func)} cannot be evaluated")
        in_flint, in_mpmath = FUNCTIONS.get(function), _mpmath_function(self.mp, function)
        if function.__module__.startswith("sympy.functions.elementary"):
            return lambda *arguments: self._require_real(in_mpmath(*arguments))

        def value(*arguments: Mpf) -> Mpf:
            result = None if in_flint is None else self._by_flint(in_flint, arguments)
            if result is None:
                with self.mp.workprec(self._bits):  # Mpmath's special functions are slow.
                    result = self._require_real(in_mpmath(*arguments))
            return result

        return value

    def _by_flint(
        self, function: Callable[..., acb | RealBall], arguments: tuple[Mpf, ...]
    ) -> Mpf | None:
        """Return FLINT's value of a function, or None unless that is real and accurate."""
        with Precision(self.mp.prec + _GUARD_BITS), suppress(NotImplementedError):
            ball = acb(function(*map(self._to_ball, arguments)))
            if ball.imag == 0 and has_accuracy(ball.real, self._bits):
                mantissa, exponent = ball.real.mid().man_exp()
                return self.mp.mpf((int(mantissa), int(exponent)))
        return None

    def _to_ball(self, argument: Mpf | tuple[Mpf, ...]) -> acb | list[object]:
        if isinstance(argument, tuple):  # The parameters of `hyper`.
            return list(map(self._to_ball, argument))
        if not self.mp.isfinite(argument):
            raise NotImplementedError
        return acb(ball_of_float(argument))

    def _exp(self, x: Mpf) -> Mpf:
        """Return exp(x), which overflows to infinity or 0 for a huge x."""
        size = self.mp.mag(x)
        if size > 4 * self.mp.prec:  # The mere exponent of exp(exp(x)) would fill the memory.
            return self.mp.inf if x > 0 else self.mp.zero
        return self.mp.exp(x, prec=self._bits if size > _LARGE_EXPONENT_BITS else self.mp.prec)

    def _require_real(self, value: Mpf) -> Mpf:
        if isinstance(value, self.mp.mpc):
            raise Unchecked("the variable or its density is not real everywhere")
        return value


def _mpmath_function(mp: mpmath.MPContext, function: type) -> Callable[..., Mpf]:
    """Return mpmath's version of a sympy function."""
    written_out: dict[type, Callable[..., Mpf]] = {
        sympy.KroneckerDelta: lambda a, b: mp.mpf(a == b),
        sympy.catalan: lambda n: mp.gammaprod([2 * n + 1], [n + 1, n + 2]),
        sympy.lowergamma: lambda a, x: mp.gammainc(a, 0, x),
        sympy.uppergamma: mp.gammainc,
    }
    if function in written_out:
        return written_out[function]
    name = MPMATH_TRANSLATIONS.get(function.__name__, function.__name__)
    return getattr(mp, name)
