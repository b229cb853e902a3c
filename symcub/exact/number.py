"""What every exact number can do: mix with others, tell its sign, and enclose itself."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeAlias

from gmpy2 import mpq

from symcub.exact.ball import Ball, Imprecise

Exact: TypeAlias = Any  # A gmpy2.mpq or a Number.
Expr: TypeAlias = Any  # A sympy expression.

ZERO, ONE, HALF = mpq(0), mpq(1), mpq(1, 2)


class Number:
    """A number that is not visibly rational.

    Numbers form a tower of fields. Of two operands, the one of higher `rank` does the work and
    treats the other as a coefficient. `==` compares forms; `is_zero(a - b)` compares values.
    """

    __slots__ = ()

    @property
    def rank(self) -> tuple[Any, ...]:
        """The place of this number's field in the tower: a depth, then whatever breaks ties."""
        return (0,)

    @property
    def symbolic(self) -> bool:
        raise NotImplementedError

    def plus(self, other: Exact) -> Exact:
        raise NotImplementedError

    def times(self, other: Exact) -> Exact:
        raise NotImplementedError

    def inverse(self) -> Exact:
        raise NotImplementedError

    def ball(self, bits: int) -> Any:
        """An enclosure from arithmetic at `bits` bits. Cancellation may leave it wide."""
        raise NotImplementedError

    def vanishes(self) -> bool:
        """Whether the value is zero, decided by algebra."""
        raise NotImplementedError

    def sign(self) -> int | None:
        """With symbols, the sign where the form shows it, and otherwise None."""
        return None if self.symbolic else enclose(self, 1).sign()

    def outranks(self, other: Number) -> bool:
        return self.rank > other.rank

    def __add__(self, other: Exact) -> Exact:
        if isinstance(other, Number):
            return other.plus(self) if other.outranks(self) else self.plus(other)
        return self.plus(other) if other else self

    def __mul__(self, other: Exact) -> Exact:
        if isinstance(other, Number):
            return other.times(self) if other.outranks(self) else self.times(other)
        return self.times(other) if other else ZERO

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Exact:
        return self.times(-1)

    def __sub__(self, other: Exact) -> Exact:
        return self + -other

    def __rsub__(self, other: Exact) -> Exact:
        return -self + other

    def __truediv__(self, other: Exact) -> Exact:
        return self * other.inverse() if isinstance(other, Number) else self.times(ONE / other)

    def __rtruediv__(self, other: Exact) -> Exact:
        return self.inverse() * other

    def __pow__(self, power: Any) -> Exact:
        if power < 0:
            return self.inverse() if power == -1 else self.inverse() ** -power
        if power <= 1:
            return self if power else ONE
        half = (self * self) ** (power // 2)
        return half * self if power % 2 else half


def is_symbolic(x: Exact) -> bool:
    return isinstance(x, Number) and x.symbolic


def depth(x: Exact) -> int:
    return x.rank[0] if isinstance(x, Number) else 0


def near(x: Exact, bits: int) -> Any:
    """A ball around x, or x itself if it is rational."""
    return x.ball(bits) if isinstance(x, Number) else x


def remembered(method: Callable[[Any, int], Any]) -> Callable[[Any, int], Any]:
    """Keep the last result of a `ball` method: a part that numbers share is evaluated once."""

    def ball(self: Any, bits: int) -> Any:
        last = self.__dict__.get("_last")
        if last is None or last[0] != bits:
            last = self.__dict__["_last"] = bits, method(self, bits)
        return last[1]

    return ball


def enclose(x: Exact, accuracy: int) -> Ball:
    """A ball around x of relative radius below 2^-accuracy. Zero gives the ball 0 ± 0."""
    bits, nonzero = accuracy + 32 if accuracy > 64 else 96, False
    if not isinstance(x, Number):
        return Ball.of(x, bits)
    while True:
        try:
            ball = Ball.of(x.ball(bits), bits)
        except Imprecise:
            bits *= 2
            continue
        if ball.accuracy() >= accuracy:
            return ball
        if ball.sign():
            bits += accuracy - ball.accuracy() + 32
            continue
        # No precision can show that a number is zero, so algebra is asked, once.
        if not nonzero and bits > 300:
            if x.vanishes():
                return Ball.of(ZERO, bits)
            nonzero = True
        bits *= 2


def sign(x: Exact) -> int | None:
    """-1, 0 or 1, exactly. None if it depends on symbols."""
    if not isinstance(x, Number):
        return 1 if x > 0 else -1 if x else 0
    return x.sign()


def is_zero(x: Exact) -> bool:
    """Whether x is zero; with symbols, whether it is zero for all their values."""
    return sign(x) == 0


def is_positive(x: Exact) -> bool:
    return sign(x) == 1


def is_negative(x: Exact) -> bool:
    return sign(x) == -1
