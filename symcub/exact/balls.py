"""Interval arithmetic, by the library FLINT.

A *ball* is FLINT's interval: a midpoint and a radius. Each operation on balls gives a ball that is
proved to contain the true result, so a ball that does not contain zero proves a sign.

FLINT has one working precision for the whole process. We therefore compute with balls only inside
`with Precision(bits)`, which makes other threads wait and restores the old precision afterwards.
If a user's code changes the precision meanwhile, our balls may get wider, but never wrong.
"""

from __future__ import annotations

import io
import threading
from collections.abc import Generator
from typing import Self, TypeAlias

from flint import arb, ctx, fmpq
from gmpy2 import mpq, mpz

from symcub import limits

RealBall = arb

FixedPoint: TypeAlias = tuple[mpz, mpz, int]
"""An interval in integers: (midpoint, radius, exponent) means (midpoint ± radius)·2^exponent."""

_FLINT_LOCK = threading.RLock()


class Precision(io.IOBase):
    """A context manager: within `with Precision(bits):`, ball arithmetic works to so many bits.

    It has nothing to do with files. Python raises a pending Ctrl-C on entering any function that
    is written in Python, so an `__exit__` of ours would be skipped after just those long FLINT
    calls that people interrupt. `IOBase` has an `__exit__` that is written in C and calls `close`.
    """

    def __init__(self, bits: int) -> None:
        self._block = _locked_precision(bits)
        self.close = self._block.close  # type: ignore[method-assign]

    def __enter__(self) -> Self:
        try:
            next(self._block)
        except BaseException:
            self.close()
            raise
        return self


def _locked_precision(bits: int) -> Generator[None, None, None]:
    """Take the lock and set the precision at the first `next`, and undo both on `close`."""
    with _FLINT_LOCK:
        before = ctx.prec
        try:
            ctx.prec = bits
            yield
        finally:
            ctx.prec = before


def to_flint(q: mpq) -> fmpq:
    """Return one of gmpy2's rationals as one of FLINT's."""
    return fmpq(int(q.numerator), int(q.denominator))


def from_flint(q: fmpq) -> mpq:
    """Return one of FLINT's rationals as one of gmpy2's."""
    return mpq(int(q.p), int(q.q))


def ball_of(q: mpq) -> RealBall:
    """Return a ball around a rational, at the working precision."""
    return RealBall(int(q.numerator)) / int(q.denominator)


def scaled(ball: RealBall, q: mpq) -> RealBall:
    """Return ball·q. If q has few digits, this is much faster than `ball * ball_of(q)`."""
    return ball * int(q.numerator) / int(q.denominator)


def power(ball: RealBall, k: int) -> RealBall:
    """Return ball^k, even if the ball contains zero, where FLINT's own power gives no bound."""
    if k < 1 or known_sign(ball):
        return ball**k
    return RealBall(0, ball.abs_upper() ** k)


def known_sign(ball: RealBall) -> int:
    """Return the sign that all points of a ball share; 0 if it contains zero or is not finite."""
    if ball > 0:
        return 1
    return -1 if ball < 0 else 0


def fixed_point(ball: RealBall) -> FixedPoint:
    """Return a finite ball in integers, with one exponent for its midpoint and its radius."""
    mid_mantissa, mid_exponent = ball.mid().man_exp()
    rad_mantissa, rad_exponent = ball.rad().man_exp()
    midpoint, radius, exponent = mpz(int(mid_mantissa)), mpz(int(rad_mantissa)), int(mid_exponent)
    limits.EXPONENT.check(digits_in(abs(exponent + midpoint.bit_length())))
    if not radius:
        return midpoint, radius, exponent
    gap = exponent - int(rad_exponent)
    if gap >= 0:
        return midpoint << gap, radius, exponent - gap
    return midpoint, radius << -gap, exponent


def digits_in(bits: int) -> int:
    """Return roughly how many decimal digits so many bits hold."""
    return bits * 3 // 10


def centre(ball: RealBall) -> mpq:
    """Return the midpoint of a ball as a rational."""
    midpoint, _, exponent = fixed_point(ball.mid())
    return midpoint * mpq(2) ** exponent


def shifted(integer: mpz, places: int) -> mpz:
    """Return the floor of integer·2^places. `places` may be negative."""
    return integer << places if places >= 0 else integer >> -places
