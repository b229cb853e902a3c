"""Balls: FLINT's approximations, which carry a proved bound on their own error.

FLINT has one precision for all threads. So arithmetic on balls is done only inside `Precision`,
which takes turns with other threads and puts back what it found. A ball holds its value at any
precision, so a stranger who changes that meanwhile can cost time, but not a digit.
"""

from __future__ import annotations

import io
import threading
from collections.abc import Generator
from typing import Self

from flint import arb, ctx, fmpq
from gmpy2 import mpq, mpz

from symcub import limits

RealBall = arb
FixedPoint = tuple[mpz, mpz, int]  # (m, r, e) stands for (m ± r)·2^e.

_FLINT_LOCK = threading.RLock()


class Precision(io.IOBase):
    """`with Precision(bits):` does ball arithmetic to so many bits.

    Python raises a pending Ctrl-C on entering any function written in Python. An `__exit__` of
    ours would thus be skipped after just those long FLINT calls that people interrupt. The base
    class is here for its `__exit__` alone, which is written in C and calls `close`.
    """

    def __init__(self, bits: int) -> None:
        self._block = _hold_precision(bits)
        self.close = self._block.close  # type: ignore[method-assign]

    def __enter__(self) -> Self:
        try:
            next(self._block)
        except BaseException:
            self.close()
            raise
        return self


def _hold_precision(bits: int) -> Generator[None, None, None]:
    """Hold the lock and the precision, from the first `next` until the generator is closed."""
    with _FLINT_LOCK:
        before = ctx.prec
        try:
            ctx.prec = bits
            yield
        finally:
            ctx.prec = before


def to_flint(q: mpq) -> fmpq:
    return fmpq(int(q.numerator), int(q.denominator))


def from_flint(q: fmpq) -> mpq:
    return mpq(int(q.p), int(q.q))


def ball_of(q: mpq) -> RealBall:
    """A ball around a rational, at the working precision."""
    return RealBall(int(q.numerator)) / int(q.denominator)


def scaled(ball: RealBall, q: mpq) -> RealBall:
    """ball·q. A short q costs linear time, as a ball around it would not."""
    return ball * int(q.numerator) / int(q.denominator)


def power(ball: RealBall, k: int) -> RealBall:
    """ball^k, also where the ball holds zero, at which FLINT's own gives up."""
    if k < 1 or known_sign(ball):
        return ball**k
    return RealBall(0, ball.abs_upper() ** k)


def known_sign(ball: RealBall) -> int:
    """The sign of every point of a ball; 0 if it holds zero, or is not finite."""
    return 1 if ball > 0 else -1 if ball < 0 else 0


def fixed_point(ball: RealBall) -> FixedPoint:
    """A finite ball in integers."""
    (mid, exponent), (rad, lower) = ball.mid().man_exp(), ball.rad().man_exp()
    m, r, e = mpz(int(mid)), mpz(int(rad)), int(exponent)
    limits.EXPONENT.check(abs(e + m.bit_length()) * 3 // 10)
    if not r:
        return m, r, e
    gap = e - int(lower)
    return (m << gap, r, e - gap) if gap >= 0 else (m, r << -gap, e)


def centre(ball: RealBall) -> mpq:
    mid, _, exponent = fixed_point(ball.mid())
    return mid * mpq(2) ** exponent


def shifted(integer: mpz, places: int) -> mpz:
    """The floor of integer·2^places."""
    return integer << places if places >= 0 else integer >> -places
