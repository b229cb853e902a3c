"""The value of any sympy constant, real or complex, as a ball.

Sympy's `evalf` is no guarantee, even with `strict=True`: it rounds a function's argument without
regard to the function's condition, and so gives 0 for acosh(1 + 10^-40). Here FLINT encloses every
function that it has. For any other, the radius is an estimate, from two passes of `evalf` that
differ both in precision and by the uncertainty of the arguments.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import suppress

import sympy
from flint import acb
from mpmath.libmp import NoConvergence

from symcub.exact.balls import Precision, RealBall, power
from symcub.exact.evaluation.flint_functions import CONSTANTS, FUNCTIONS
from symcub.exact.kinds.enclosed import Enclosed
from symcub.exact.number import Expr
from symcub.exact.writing.rounding import bits_for

_MOST_CANCELLED_DIGITS = 1000
_SAFETY_FACTOR = 2**8  # An estimated radius is so many times the difference between two passes.


class NoNumericalValue(Exception):
    """An expression has no value that could be computed, as an undefined function has none."""


def complex_ball(expr: Expr, bits: int) -> acb:
    """A ball around a constant. With too few bits it is wide, or not finite."""
    with Precision(bits):
        return _Evaluation(bits).ball(expr)


def narrowing_balls(expr: Expr, bits: int) -> Iterator[acb]:
    """Balls around a constant at rising precision, from `bits` up to a limit of effort.

    The limit allows for 1,000 cancelled digits, and for more if the constant holds long numbers.
    """
    lengths = [max(abs(q.p), q.q).bit_length() for q in expr.atoms(sympy.Rational)]
    most_bits = bits + bits_for(_MOST_CANCELLED_DIGITS) + 4 * max(lengths, default=0)
    step = 128
    while bits < most_bits:
        yield complex_ball(expr, bits)
        bits, step = bits + step, 3 * step
    yield complex_ball(expr, most_bits)


def accurate_ball(expr: Expr, accuracy: int) -> acb:
    """A ball whose real and imaginary parts each have so many right bits, or else the narrowest."""
    for ball in narrowing_balls(expr, accuracy + 64):
        if all(has_accuracy(part, accuracy) for part in (ball.real, ball.imag)):
            break
    return ball


def has_accuracy(ball: RealBall | acb, bits: int) -> bool:
    """Whether the radius is below 2^-bits of the value. An exact 0 has every accuracy."""
    return ball.is_finite() and ball.rel_accuracy_bits() >= bits


def to_sympy_float(ball: acb, bits: int) -> Expr:
    """The centre of a ball, in sympy's floats of so many bits; nan if the ball is not finite."""
    if not ball.is_finite():
        return sympy.nan
    parts = []
    for part in ball.real, ball.imag:
        mantissa, exponent = map(int, part.mid().man_exp())
        raw = int(mantissa < 0), abs(mantissa), exponent
        parts.append(sympy.Float(raw, precision=bits) if mantissa else sympy.S.Zero)
    return parts[0] + sympy.I * parts[1]


class _Evaluation:
    """One walk over an expression, inside `Precision(bits)`. Shared parts are evaluated once."""

    def __init__(self, bits: int) -> None:
        self._bits = bits
        self._known: dict[Expr, acb] = {}

    def ball(self, expr: Expr) -> acb:
        if expr not in self._known:
            self._known[expr] = acb(self._compute(expr))
        return self._known[expr]

    def _compute(self, expr: Expr) -> RealBall | acb:
        if expr.is_Rational:
            return RealBall(expr.p) / expr.q
        if expr.is_Float:
            return _exact_ball(expr)
        if expr in CONSTANTS:
            return CONSTANTS[expr]()
        if isinstance(expr, Enclosed):
            return expr.system.ball(expr.index, self._bits)
        if hasattr(expr, "ball"):  # Our own functions, such as `RealRoot`, enclose themselves.
            return expr.ball(self._bits)
        if expr.is_Add:
            return sum(map(self.ball, expr.args), acb(0))
        if expr.is_Mul:
            return math.prod(map(self.ball, expr.args), start=acb(1))
        if expr.is_Pow:
            return self._power(self.ball(expr.base), expr.exp)
        if expr.func in FUNCTIONS:
            # An entry may cover only some arguments, and a limit at infinity is left to sympy.
            with suppress(NotImplementedError, NoNumericalValue):
                return FUNCTIONS[expr.func](*map(self._argument, expr.args))
        return self._estimate(expr)

    def _argument(self, expr: Expr) -> acb | list[acb]:
        return list(map(self.ball, expr)) if isinstance(expr, sympy.Tuple) else self.ball(expr)

    def _power(self, base: acb, exponent: Expr) -> RealBall | acb:
        if not exponent.is_Rational or exponent.q > 2:
            return base ** self.ball(exponent)
        if exponent.q == 2:  # Unlike exp(log(base)/2), this keeps a zero part exactly zero.
            base = base.sqrt()
        return power(base.real, exponent.p) if base.imag == 0 else base**exponent.p

    def _estimate(self, expr: Expr) -> acb:
        """A ball that two passes of sympy's `evalf` suggest. It is not proved."""
        rough = _evalf(self._with_float_arguments(expr, RealBall.mid), self._bits)
        fine = _evalf(self._with_float_arguments(expr, _beyond_the_edge), self._bits + 64)
        # A function made by `implemented_function` may compute in float64, alike in both passes.
        in_floats = hasattr(expr, "_imp_") and 20 < fine.bits() <= 53
        unit = RealBall(2) ** -(52 if in_floats else self._bits)
        real, imag = (
            RealBall(b, _SAFETY_FACTOR * abs(a - b) + unit * abs(b))
            for a, b in ((rough.real, fine.real), (rough.imag, fine.imag))
        )
        return acb(real, imag)

    def _with_float_arguments(self, expr: Expr, choose: Callable[[RealBall], RealBall]) -> Expr:
        """A function call, with a chosen point of each argument's ball in the argument's place."""
        if not isinstance(expr, sympy.Function | sympy.Tuple):
            return expr  # The arguments of an integral, say, are not numbers.
        arguments = []
        for argument in expr.args:
            if isinstance(argument, sympy.Tuple):
                argument = self._with_float_arguments(argument, choose)
            elif isinstance(argument, sympy.Expr) and not argument.is_Integer:
                with suppress(NoNumericalValue):
                    ball = self.ball(argument)
                    point = acb(choose(ball.real), choose(ball.imag))
                    argument = to_sympy_float(point, self._bits + 64)
            arguments.append(argument)
        return expr.func(*arguments)


def _beyond_the_edge(ball: RealBall) -> RealBall:
    """A point so far from the centre that rounding cannot take it back there."""
    return (ball.mid() + 4 * ball.rad()).mid() if ball.is_finite() else ball


def _exact_ball(x: sympy.Float) -> RealBall:
    negative, mantissa, exponent, _ = x._mpf_
    return RealBall((int(-mantissa if negative else mantissa), int(exponent)))


def _evalf(expr: Expr, bits: int) -> acb:
    """Sympy's value of a constant, as a ball of radius 0; not finite if sympy finds none."""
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
    return acb(*(_exact_ball(x) if x.is_Float else RealBall(x.p) / x.q for x in (real, imag)))
