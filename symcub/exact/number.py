"""What every exact number can do: mix with others, tell its sign, and enclose itself."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias, TypeVar

import sympy
from gmpy2 import mpq, mpz

from symcub.exact.balls import (
    FixedPoint,
    Precision,
    RealBall,
    ball_of,
    centre,
    fixed_point,
    known_sign,
)

Exact: TypeAlias = "mpq | Number"
Operand: TypeAlias = "Exact | int | mpz"
Expr: TypeAlias = sympy.Expr
Rank: TypeAlias = tuple[int, bool, str, int]  # A field's depth in the tower, and what breaks ties.

ZERO, ONE, HALF = mpq(0), mpq(1), mpq(1, 2)

_Owner = TypeVar("_Owner")
_Found = TypeVar("_Found")


class Number:
    """A number that is not visibly rational.

    Numbers form a tower of fields. Of two operands, the one of higher `rank` does the work and
    treats the other as a coefficient. `==` compares forms; `is_zero(a - b)` compares values.
    """

    __slots__ = ()

    @property
    def rank(self) -> Rank:
        return 0, False, "", 0

    @property
    def symbolic(self) -> bool:
        raise NotImplementedError

    def plus(self, other: Operand) -> Exact:
        raise NotImplementedError

    def times(self, other: Operand) -> Exact:
        raise NotImplementedError

    def inverse(self) -> Exact:
        raise NotImplementedError

    def ball(self, bits: int) -> RealBall:
        """An enclosure, inside `Precision(bits)`. Cancellation may leave it wide, or not finite."""
        raise NotImplementedError

    def quick_bounds(self, bits: int) -> FixedPoint | None:
        """An enclosure in integers, if that costs less than a ball and its conversion."""
        return None

    def vanishes(self) -> bool:
        """Whether the value is zero, decided by algebra."""
        raise NotImplementedError

    def sign(self) -> int | None:
        """With symbols, the sign where the form shows it, and otherwise None."""
        return None if self.symbolic else known_sign(enclose(self, 1))

    def outranks(self, other: Number) -> bool:
        return self.rank > other.rank

    def __add__(self, other: Operand) -> Exact:
        if isinstance(other, Number):
            return other.plus(self) if other.outranks(self) else self.plus(other)
        return self.plus(other) if other else self

    def __mul__(self, other: Operand) -> Exact:
        if isinstance(other, Number):
            return other.times(self) if other.outranks(self) else self.times(other)
        return self.times(other) if other else ZERO

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Exact:
        return self.times(-1)

    def __sub__(self, other: Operand) -> Exact:
        return self + -other

    def __rsub__(self, other: Operand) -> Exact:
        return -self + other

    def __truediv__(self, other: Operand) -> Exact:
        return self * other.inverse() if isinstance(other, Number) else self.times(ONE / other)

    def __rtruediv__(self, other: Operand) -> Exact:
        return self.inverse() * other

    def __pow__(self, power: int) -> Exact:
        if power < 0:
            return self.inverse() if power == -1 else self.inverse() ** -power
        if power <= 1:
            return self if power else ONE
        half = (self * self) ** (power // 2)
        return half * self if power % 2 else half


def exact(x: Operand) -> Exact:
    return x if isinstance(x, Number) else mpq(x)


def is_symbolic(x: object) -> bool:
    return isinstance(x, Number) and x.symbolic


def depth(x: Exact) -> int:
    return x.rank[0] if isinstance(x, Number) else 0


def ball_around(x: Exact, bits: int) -> RealBall:
    """A ball around x, inside `Precision(bits)`."""
    return x.ball(bits) if isinstance(x, Number) else ball_of(x)


def remembered(method: Callable[[_Owner, int], _Found]) -> Callable[[_Owner, int], _Found]:
    """Keep the last enclosure that a method gave: a part that numbers share is evaluated once."""
    key = f"_last_{method.__name__}"

    def recall(self: _Owner, bits: int) -> _Found:
        last = self.__dict__.get(key)
        if last is None or last[0] != bits:
            last = self.__dict__[key] = bits, method(self, bits)
        return last[1]

    return recall


def enclose(x: Exact, accuracy: int) -> RealBall:
    """A ball around x of relative radius below 2^-accuracy. Zero gives the ball 0 ± 0."""
    bits, nonzero = accuracy + 32 if accuracy > 64 else 96, False
    while True:
        with Precision(bits):
            ball = ball_around(x, bits)
        if (lacking := accuracy + 1 - ball.rel_accuracy_bits()) <= 0:
            return ball
        if known_sign(ball):
            bits += min(lacking, accuracy) + 32
            continue
        # No precision can show that a number is zero, so algebra is asked, once.
        if not nonzero and bits > 300:
            if isinstance(x, Number) and x.vanishes():
                return RealBall(0)
            nonzero = True
        bits *= 2 if bits > 300 else 4


def bounds(x: Exact, accuracy: int) -> FixedPoint:
    """What `enclose` gives, in integers."""
    quick = x.quick_bounds(accuracy + 32) if isinstance(x, Number) else None
    if quick and quick[0].bit_length() > quick[1].bit_length() + accuracy + 1:
        return quick
    return fixed_point(enclose(x, accuracy))


def approximate(x: Exact, accuracy: int) -> mpq:
    """A short rational within a relative 2^-accuracy of x."""
    return centre(enclose(x, accuracy))


def sign(x: Operand | float) -> int | None:
    """-1, 0 or 1, exactly. None if it depends on symbols."""
    if not isinstance(x, Number):
        return 1 if x > 0 else -1 if x else 0
    return x.sign()


def is_zero(x: Operand | float) -> bool:
    """Whether x is zero; with symbols, whether it is zero for all their values."""
    return sign(x) == 0


def are_equal(a: Exact, b: Exact) -> bool:
    """Whether two numbers have the same value, however they are written."""
    return a == b or is_zero(a - b)


def is_positive(x: Operand | float) -> bool:
    return sign(x) == 1


def is_negative(x: Operand | float) -> bool:
    return sign(x) == -1
