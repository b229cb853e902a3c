"""What every exact number can do: arithmetic, its sign, and an interval of any width around it.

An `Exact` is a gmpy2 rational, or an instance of one of the subclasses of `Number` in `kinds`.
It may hold symbols, such as the dimension n.

Signs and digits come from *balls*, which are FLINT's intervals. We raise the precision until the
ball around a number is narrow enough. That would never end for a zero in disguise, such as
√(3 + 2√2) - 1 - √2, so a number whose ball keeps containing zero is asked to decide by algebra.
"""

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

Rank: TypeAlias = tuple[int, bool, str, int]
"""A key that orders the fields of the tower (see `Number`). It begins with the field's depth. The
rest only breaks ties: a flag, the text of what was adjoined, and the index of a root."""

ZERO, ONE, HALF = mpq(0), mpq(1), mpq(1, 2)

FIRST_BITS = 96
"""The precision that is tried first. It is enough for most signs, and for a float."""

_SPARE_BITS = 32  # What rounding errors may use up, beyond the accuracy that is asked for.
_BITS_BEFORE_ALGEBRA = 300  # A ball of more bits that contains zero is probably around a zero.

_Owner = TypeVar("_Owner")
_Found = TypeVar("_Found")


class Number:
    """The base class of the exact numbers that are not plain rationals.

    Numbers form a tower of *fields*, which are sets closed under + - * and /. Each is made by
    *adjoining* new numbers, such as a root, to the field below it.

    For instance, π + 3√2 lies in the field that adjoins √2 to the rational functions of π, and has
    the coefficients π and 3 from that lower field. Of two operands, the one of higher `rank` does
    the work, and treats the other as a coefficient.

    One value can have several forms. `==` compares forms, and `are_equal` compares values.
    Likewise `if x:` is false only for the rational 0, while `is_zero(x)` finds any zero.
    """

    __slots__ = ()

    @property
    def rank(self) -> Rank:
        """The place of its field in the tower. The default is the lowest."""
        return 0, False, "", 0

    @property
    def symbolic(self) -> bool:
        """Whether it holds a symbol."""
        raise NotImplementedError

    def plus(self, other: Operand) -> Exact:
        """Return self + other, where `other` does not outrank this number."""
        raise NotImplementedError

    def times(self, other: Operand) -> Exact:
        """Return self·other, where `other` does not outrank this number."""
        raise NotImplementedError

    def inverse(self) -> Exact:
        """Return 1/self, or raise ZeroDivisionError."""
        raise NotImplementedError

    def ball(self, bits: int) -> RealBall:
        """Return a ball around the value. Call this inside `with Precision(bits)`.

        Cancellation may leave the ball wide, or not finite. `enclose` guarantees an accuracy.
        """
        raise NotImplementedError

    def quick_bounds(self, bits: int) -> FixedPoint | None:
        """Return an interval in integers, or None if that would be no faster than a ball."""
        return None

    def vanishes(self) -> bool:
        """Return whether the value is zero, decided by algebra. This may be slow."""
        raise NotImplementedError

    def sign(self) -> int | None:
        """Return -1, 0 or 1; or None if it holds symbols, and its form does not show the sign."""
        return None if self.symbolic else known_sign(enclose(self, 1))

    def outranks(self, other: Number) -> bool:
        """Return whether its field lies above that of the other number in the tower."""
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
        """Return an integer power, by repeated squaring."""
        if power < 0:
            return self.inverse() if power == -1 else self.inverse() ** -power
        if power == 0:
            return ONE
        if power == 1:
            return self
        even_power = (self * self) ** (power // 2)
        return even_power * self if power % 2 else even_power


def exact(x: Operand) -> Exact:
    """Return x as an exact number: an integer becomes a rational."""
    return x if isinstance(x, Number) else mpq(x)


def is_symbolic(x: object) -> bool:
    """Return whether x is an exact number that holds a symbol."""
    return isinstance(x, Number) and x.symbolic


def depth(x: Exact) -> int:
    """Return how high the field of x lies in the tower: 0 if x holds no root."""
    return x.rank[0] if isinstance(x, Number) else 0


def ball_around(x: Exact, bits: int) -> RealBall:
    """Return a ball around x, which may be wide. Call this inside `with Precision(bits)`."""
    return x.ball(bits) if isinstance(x, Number) else ball_of(x)


def cache_last_precision(
    method: Callable[[_Owner, int], _Found],
) -> Callable[[_Owner, int], _Found]:
    """Decorate a method of `bits`, so that each instance keeps the last result that it gave.

    The numbers of a rule share parts, such as one square root. Each part is then evaluated once.
    """
    key = f"_last_{method.__name__}"

    def cached_method(self: _Owner, bits: int) -> _Found:
        last_bits, result = self.__dict__.get(key, (None, None))
        if last_bits != bits:
            result = method(self, bits)
            self.__dict__[key] = bits, result
        return result

    return cached_method


def enclose(x: Exact, accuracy: int) -> RealBall:
    """Return a ball around x of relative radius below 2^-accuracy. Zero gives the ball 0 ± 0."""
    bits = max(accuracy + _SPARE_BITS, FIRST_BITS)
    is_proved_nonzero = False
    while True:
        with Precision(bits):
            ball = ball_around(x, bits)
        lacking = accuracy + 1 - ball.rel_accuracy_bits()
        if lacking <= 0:
            return ball
        if known_sign(ball):
            bits += min(lacking, accuracy) + _SPARE_BITS
        elif bits <= _BITS_BEFORE_ALGEBRA:
            bits *= 4
        else:
            # No precision can show that a number is zero, so algebra is asked, once.
            if not is_proved_nonzero and isinstance(x, Number) and x.vanishes():
                return RealBall(0)
            is_proved_nonzero = True
            bits *= 2


def bounds(x: Exact, accuracy: int) -> FixedPoint:
    """Return an interval around x in integers, of relative radius below 2^-accuracy."""
    quick = x.quick_bounds(accuracy + _SPARE_BITS) if isinstance(x, Number) else None
    if quick is not None:
        midpoint, radius, _ = quick
        if midpoint.bit_length() > radius.bit_length() + accuracy + 1:
            return quick
    return fixed_point(enclose(x, accuracy))


def approximate(x: Exact, accuracy: int) -> mpq:
    """Return a short rational that differs from x by less than |x|·2^-accuracy."""
    return centre(enclose(x, accuracy))


def sign(x: Operand | float) -> int | None:
    """Return the proved sign of x, which is -1, 0 or 1; or None if it depends on symbols."""
    if isinstance(x, Number):
        return x.sign()
    if x > 0:
        return 1
    return -1 if x else 0


def is_zero(x: Operand | float) -> bool:
    """Return whether x is zero; with symbols, whether it is zero for all their values."""
    return sign(x) == 0


def are_equal(a: Exact, b: Exact) -> bool:
    """Return whether two numbers have the same value, however they are written."""
    return a == b or is_zero(a - b)


def is_positive(x: Operand | float) -> bool:
    """Return whether x > 0 is proved. False if that depends on symbols."""
    return sign(x) == 1


def is_negative(x: Operand | float) -> bool:
    """Return whether x < 0 is proved. False if that depends on symbols."""
    return sign(x) == -1
