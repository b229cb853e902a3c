"""Ball arithmetic: approximations that carry a proved bound on their own error."""

from __future__ import annotations

from typing import Any

from gmpy2 import isqrt, mpq, mpz


class Imprecise(ArithmeticError):
    """A ball is too wide for the operation. More bits will help."""


def shifted(integer: Any, places: int) -> Any:
    """The floor of integer·2^places."""
    return integer << places if places >= 0 else integer >> -places


class Ball:
    """The interval (mid ± rad)·2^exp, kept to `bits` bits. Operands are balls or rationals.

    Each ball has its own precision, so threads share no state.
    """

    __slots__ = ("bits", "exp", "mid", "rad")

    def __init__(self, mid: Any, rad: Any, exp: int, bits: int) -> None:
        excess = (abs(mid) + rad).bit_length() - bits
        if excess > 0:
            mid, rad, exp = mid >> excess, (rad >> excess) + 2, exp + excess
        self.mid, self.rad, self.exp, self.bits = mid, rad, exp, bits

    @staticmethod
    def of(value: Any, bits: int) -> Ball:
        if isinstance(value, Ball):
            return value
        top, bottom = mpz(value.numerator), value.denominator
        places = bits - 1 - top.bit_length() + bottom.bit_length()
        return Ball(shifted(top, places) // bottom, 1 if top else 0, -places, bits)

    @staticmethod
    def between(low: Any, high: Any, bits: int) -> Ball:
        """A ball that holds two rationals."""
        size = Ball.of(max(abs(low), abs(high)), bits)
        unit = mpq(2) ** size.exp
        return Ball((low + high) // (2 * unit), (high - low) // (2 * unit) + 2, size.exp, bits)

    def ends(self) -> tuple[Any, Any]:
        unit = mpq(2) ** self.exp
        return (self.mid - self.rad) * unit, (self.mid + self.rad) * unit

    def centre(self) -> Any:
        return self.mid * mpq(2) ** self.exp

    def sign(self) -> int:
        """The sign of every point of the ball, or 0 if it holds zero."""
        return 1 if self.mid > self.rad else -1 if -self.mid > self.rad else 0

    def accuracy(self) -> int:
        """A number of bits b such that the radius is below |mid|·2^-b."""
        return self.mid.bit_length() - self.rad.bit_length() - 1

    def __add__(self, other: Any) -> Ball:
        if not isinstance(other, Ball):
            if not other:
                return self
            other = Ball.of(other, self.bits)
        coarse, fine = (self, other) if self.exp >= other.exp else (other, self)
        gap = coarse.exp - fine.exp
        mid, rad = coarse.mid + (fine.mid >> gap), coarse.rad + (fine.rad >> gap) + 2
        return Ball(mid, rad, coarse.exp, self.bits)

    def __mul__(self, other: Any) -> Any:
        if isinstance(other, Ball):
            rad = abs(self.mid) * other.rad + (abs(other.mid) + other.rad) * self.rad
            return Ball(self.mid * other.mid, rad, self.exp + other.exp, self.bits)
        return self.affine(other, 0) if other else other

    def affine(self, factor: Any, shift: Any) -> Ball:
        """self·factor + shift, for rationals. Short ones cost linear time, as balls would not."""
        top, bottom = factor.numerator, factor.denominator
        places = bottom.bit_length() - top.bit_length()
        if places > 0:
            top <<= places
        else:
            places = 0
        mid, exp = self.mid * top // bottom, self.exp - places
        if shift:
            mid += shifted(shift.numerator, -exp) // shift.denominator
        return Ball(mid, self.rad * abs(top) // bottom + 4, exp, self.bits)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Ball:
        return Ball(-self.mid, self.rad, self.exp, self.bits)

    def __sub__(self, other: Any) -> Ball:
        return self + -other

    def __rsub__(self, other: Any) -> Ball:
        return -self + other

    def __pow__(self, power: int) -> Ball:
        if power < 0:
            return self.inverse() ** -power
        if power <= 1:
            return self if power else Ball.of(1, self.bits)
        half = (self * self) ** (power // 2)
        return half * self if power % 2 else half

    def inverse(self) -> Ball:
        if not self.sign():
            raise Imprecise
        places = self.bits + self.mid.bit_length()
        mid = (mpz(1) << places) // self.mid
        rad = (abs(mid) + 1) * self.rad // (abs(self.mid) - self.rad) + 2
        return Ball(mid, rad, -places - self.exp, self.bits)

    def sqrt(self) -> Ball:
        if self.sign() <= 0:
            raise Imprecise
        places = 2 * self.bits - self.mid.bit_length()
        places -= (self.exp - places) % 2
        mid = isqrt(self.mid << places)
        rad = (self.rad << places) // mid + 2
        return Ball(mid, rad, (self.exp - places) // 2, self.bits)
