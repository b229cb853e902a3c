"""Exact numbers as floats, mpmath numbers and decimal text, by proved bounds."""

import math
import sys
from functools import lru_cache
from typing import Any

import mpmath
from gmpy2 import mpq, mpz
from mpmath.libmp import from_man_exp

from symcub.exact.ball import shifted
from symcub.exact.number import Exact, enclose, sign

_GUARD_DIGITS = 10


def _bits(digits: int) -> int:
    return math.ceil(digits * math.log2(10))


def to_float(x: Exact) -> float:
    """The nearest float64, ties to even. OverflowError if that is not a normal number or 0."""
    ball = enclose(x, 56)
    mid, rad, exp = int(ball.mid), int(ball.rad), ball.exp
    if not mid:
        return 0.0
    if (cut := mid.bit_length() - 512) > 0:
        mid, rad, exp = mid >> cut, (rad >> cut) + 2, exp + cut
    low, high = math.ldexp(mid - rad, exp), math.ldexp(mid + rad, exp)  # Each rounds correctly.
    if abs(low) < sys.float_info.min:
        raise OverflowError
    if low == high:
        return low
    tie = (mpq(low) + mpq(high)) / 2
    side = sign(x - tie)
    return high if side == 1 else low if side == -1 else int(tie.numerator) / int(tie.denominator)


def to_mpf(x: Exact, digits: int) -> Any:
    """An mpmath number with a relative error below 10^-(digits + 9)."""
    bits = _bits(digits + _GUARD_DIGITS)
    ball = enclose(x, bits)
    return mpmath.mp.make_mpf(from_man_exp(ball.mid, ball.exp, bits, "n"))


@lru_cache(maxsize=32)
def _ten_to(power: int) -> Any:
    return mpz(10) ** power


def round_decimal(x: Exact, digits: int) -> tuple[Any, int]:
    """(m, e) such that m·10^e is x rounded to `digits` significant digits, ties to even."""
    ball = enclose(x, _bits(digits + _GUARD_DIGITS))
    side = ball.sign()
    if not side:
        return mpz(0), 0
    # This is never too high, and the loop raises it until the digits fit.
    exponent = math.floor((ball.mid.bit_length() + ball.exp - 2) * math.log10(2)) - digits + 1
    while True:
        up, down = _ten_to(max(0, -exponent)), _ten_to(max(0, exponent))
        mid, rad = abs(ball.mid) * up, ball.rad * up + 1
        low, high = ((shifted(mid + r, ball.exp + 1) // down + 1) // 2 for r in (-rad, rad))
        if low != high:
            beyond = sign(x - side * mpq((low + high) * down, 2 * up))
            low = high if beyond == side or (beyond == 0 and low % 2) else low
        if low < _ten_to(digits):
            return side * low, exponent
        exponent += 1


def to_decimal(x: Exact, digits: int) -> str:
    """Correctly rounded text with `digits` significant digits. An exact zero is "0".

    >>> to_decimal(mpq(2, 3), 5), to_decimal(mpq(-1, 8 * 10**9), 2)
    ('0.66667', '-1.2e-10')
    """
    mantissa, exponent = round_decimal(x, digits)
    if not mantissa:
        return "0"
    minus, text, point = "-" * (mantissa < 0), abs(mantissa).digits(), exponent + digits
    if not -5 < point < digits:
        return f"{minus}{text[0]}.{text[1:]}e{point - 1:+03d}".replace(".e", "e")
    if point <= 0:
        return f"{minus}0.{'0' * -point}{text}"
    return f"{minus}{text[:point]}.{text[point:]}"


def simplest_between(low: Any, high: Any) -> Any:
    """The rational of least denominator from `low` to `high`, two rationals in order."""
    if low <= 0:
        return mpq(0) if high >= 0 else -simplest_between(-high, -low)
    whole = low // 1
    if whole == low or whole + 1 <= high:
        return mpq(whole if whole == low else whole + 1)
    return whole + 1 / simplest_between(1 / (high - whole), 1 / (low - whole))
