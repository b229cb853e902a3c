"""Evaluate any sympy constant, real or complex, as a ball: FLINT's interval, centre ± radius.

The package uses such balls for the digits and the signs of constants, such as an integrand's value
at a node. `acb` is FLINT's complex ball, and `RealBall` its real one.

Sympy's `evalf` is no guarantee, even with `strict=True`: it rounds a function's argument without
regard to the function's condition, and so gives 0 for acosh(1 + 10^-40). Here FLINT encloses every
function that it has, so that the true value is proved to lie in the ball. For any other function
the radius is an estimate, from two passes of `evalf` that differ both in precision and by the
uncertainty of the arguments.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import suppress

import mpmath
import sympy
from flint import acb
from mpmath.libmp import NoConvergence

from symcub.exact.balls import Precision, RealBall, power
from symcub.exact.evaluation.expression_walk import ExpressionWalk
from symcub.exact.evaluation.flint_functions import CONSTANTS, FUNCTIONS
from symcub.exact.kinds.enclosed import Enclosed
from symcub.exact.number import Expr
from symcub.exact.writing.rounding import bits_for

_MOST_CANCELLED_DIGITS = 1000
_GUARD_BITS = 64
_FIRST_RISE_BITS = 128  # The first rise of the precision. Each later one is three times the last.
_SAFETY_FACTOR = 2**8  # An estimated radius is so many times the difference between two passes.
_FLOAT64_BITS = 53
_SHORT_BITS = 20  # A value of no more bits, such as 3/4, is taken to be exact and not rounded.


class NoNumericalValue(Exception):
    """An expression has no value that could be computed, as an undefined function has none."""


def complex_ball(expr: Expr, bits: int) -> acb:
    """Return a ball around a constant. With too few bits it is wide, or not finite."""
    with Precision(bits):
        return _ConstantWalk(bits).visit(expr)


def narrowing_balls(expr: Expr, bits: int) -> Iterator[acb]:
    """Yield balls around a constant at rising precision, from `bits` up to a limit of effort.

    The limit allows for 1,000 cancelled digits, and for more if the constant holds long numbers.
    """
    lengths = [max(abs(q.p), q.q).bit_length() for q in expr.atoms(sympy.Rational)]
    most_bits = bits + bits_for(_MOST_CANCELLED_DIGITS) + 4 * max(lengths, default=0)
    rise = _FIRST_RISE_BITS
    while bits < most_bits:
        yield complex_ball(expr, bits)
        bits += rise
        rise *= 3
    yield complex_ball(expr, most_bits)


def accurate_ball(expr: Expr, accuracy: int) -> acb:
    """Return a ball whose real and imaginary parts each have `accuracy` right bits.

    If the limit of effort is reached first, return the narrowest ball that was found.
    """
    for ball in narrowing_balls(expr, accuracy + _GUARD_BITS):
        if has_accuracy(ball.real, accuracy) and has_accuracy(ball.imag, accuracy):
            break
    return ball


def has_accuracy(ball: RealBall | acb, bits: int) -> bool:
    """Return whether the radius is below 2^-bits of the value. An exact 0 has every accuracy."""
    return ball.is_finite() and ball.rel_accuracy_bits() >= bits


def to_sympy_float(ball: acb, bits: int) -> Expr:
    """Return the centre of a ball in sympy's floats of so many bits, or nan if it is not finite."""
    if not ball.is_finite():
        return sympy.nan
    parts = []
    for part in ball.real, ball.imag:
        mantissa, exponent = map(int, part.mid().man_exp())
        raw = int(mantissa < 0), abs(mantissa), exponent  # The first entry is the sign bit.
        parts.append(sympy.Float(raw, precision=bits) if mantissa else sympy.S.Zero)
    return parts[0] + sympy.I * parts[1]


def ball_of_float(x: sympy.Float | mpmath.mpf) -> RealBall:
    """Return a finite float of sympy or mpmath as a ball of radius 0."""
    negative, mantissa, exponent, _ = x._mpf_
    return RealBall((int(-mantissa if negative else mantissa), int(exponent)))


class _ConstantWalk(ExpressionWalk[acb]):
    """One evaluation of a constant. Use it inside `Precision(bits)`."""

    def __init__(self, bits: int) -> None:
        super().__init__()
        self._bits = bits

    def leaf(self, expr: Expr) -> acb | None:
        if expr.is_Rational:
            return acb(RealBall(expr.p) / expr.q)
        if expr.is_Float:
            return acb(ball_of_float(expr))
        if expr in CONSTANTS:
            return acb(CONSTANTS[expr]())
        if isinstance(expr, Enclosed):  # Equations or integrals, its `system`, define this number.
            return acb(expr.system.ball(expr.index, self._bits))
        if hasattr(expr, "ball"):  # Our own functions, such as `RealRoot`, enclose themselves.
            return acb(expr.ball(self._bits))
        return None

    def add(self, terms: list[acb]) -> acb:
        return sum(terms, acb(0))

    def multiply(self, factors: list[acb]) -> acb:
        return math.prod(factors, start=acb(1))

    def power(self, base: acb, exponent: Expr) -> acb:
        if not exponent.is_Rational or exponent.q > 2:
            return base ** self.visit(exponent)
        if exponent.q == 2:  # Unlike exp(log(base)/2), this keeps a zero part exactly zero.
            base = base.sqrt()
        return acb(power(base.real, exponent.p)) if base.imag == 0 else base**exponent.p

    def call(self, expr: Expr) -> acb:
        if expr.func in FUNCTIONS:
            # An entry may cover only some arguments, and a limit at infinity is left to sympy.
            with suppress(NotImplementedError, NoNumericalValue):
                return acb(FUNCTIONS[expr.func](*map(self._argument, expr.args)))
        return self._estimate(expr)

    def _argument(self, expr: Expr) -> acb | list[acb]:
        """Return the ball of an argument; or a list, for the parameters of `hyper`."""
        return list(map(self.visit, expr)) if isinstance(expr, sympy.Tuple) else self.visit(expr)

    def _estimate(self, expr: Expr) -> acb:
        """Return a ball that two passes of sympy's `evalf` suggest. It is not proved."""
        rough = _evalf(self._with_float_arguments(expr, RealBall.mid), self._bits)
        fine = _evalf(self._with_float_arguments(expr, _point_outside), self._bits + _GUARD_BITS)
        # A function made by `implemented_function` may compute in float64, alike in both passes.
        in_float64 = hasattr(expr, "_imp_") and _SHORT_BITS < fine.bits() <= _FLOAT64_BITS
        epsilon = RealBall(2) ** -(_FLOAT64_BITS - 1 if in_float64 else self._bits)

        def widened(first: RealBall, second: RealBall) -> RealBall:
            return RealBall(second, _SAFETY_FACTOR * abs(first - second) + epsilon * abs(second))

        return acb(widened(rough.real, fine.real), widened(rough.imag, fine.imag))

    def _with_float_arguments(self, expr: Expr, choose: Callable[[RealBall], RealBall]) -> Expr:
        """Return a function call, with each argument replaced by a point chosen from its ball."""
        if not isinstance(expr, sympy.Function | sympy.Tuple):
            return expr  # The arguments of an integral, say, are not numbers.
        arguments = []
        for argument in expr.args:
            if isinstance(argument, sympy.Tuple):
                argument = self._with_float_arguments(argument, choose)
            elif isinstance(argument, sympy.Expr) and not argument.is_Integer:
                with suppress(NoNumericalValue):
                    ball = self.visit(argument)
                    point = acb(choose(ball.real), choose(ball.imag))
                    argument = to_sympy_float(point, self._bits + _GUARD_BITS)
            arguments.append(argument)
        return expr.func(*arguments)


def _point_outside(ball: RealBall) -> RealBall:
    """Return a point so far from the centre of a ball that rounding cannot take it back there."""
    return (ball.mid() + 4 * ball.rad()).mid() if ball.is_finite() else ball


def _evalf(expr: Expr, bits: int) -> acb:
    """Return sympy's value of a constant as a ball of radius 0; nan if sympy's methods fail."""
    try:
        value = expr.evalf(math.ceil(bits * math.log10(2)))
    except NoConvergence:
        return acb(RealBall.nan())
    if value is sympy.nan:
        return acb(RealBall.nan())
    real, rest = value.as_coeff_Add()
    imag, unit = rest.as_coeff_Mul() if rest != 0 else (rest, sympy.I)
    if unit != sympy.I or not (real.is_finite and imag.is_finite):
        raise NoNumericalValue
    # Sympy marks a part that has no right digit by a precision of 1 bit.
    if any(part.is_Float and part._prec == 1 for part in (real, imag)):
        return acb(RealBall.nan())
    return acb(*(ball_of_float(x) if x.is_Float else RealBall(x.p) / x.q for x in (real, imag)))
