"""Exact numbers as floats and decimal text, by proved bounds."""

import math
import sys
from functools import lru_cache

from gmpy2 import f_mod_2exp, mpq, mpz

from symcub.exact.balls import shifted
from symcub.exact.kinds.enclosed import Undecided
from symcub.exact.number import Exact, approximate, bounds, sign

GUARD_DIGITS = 10
_LEAST_FLOAT = -1074  # The exponent of the least subnormal float64.
_TIE = 700  # Bits after the point.


def bits_for(digits: int) -> int:
    return math.ceil(digits * math.log2(10))


def to_float(x: Exact) -> float:
    """The nearest float64, ties to even. OverflowError if that is not a normal number or 0."""
    mantissa, exponent = round_binary(x, 53)
    if mantissa and mantissa.bit_length() + exponent < sys.float_info.min_exp:
        raise OverflowError
    return math.ldexp(int(mantissa), exponent)


def to_small_float(x: Exact) -> float:
    """As `to_float`, but what underflows goes to a subnormal number or 0, as in IEEE 754."""
    if binary_exponent(x) > sys.float_info.min_exp:
        return to_float(x)
    units = nearest_integer(x * mpq(2) ** -_LEAST_FLOAT)
    return math.copysign(math.ldexp(int(units), _LEAST_FLOAT), sign(x) or 1)


def binary_exponent(x: Exact) -> float:
    """The e for which 2^(e-1) ≤ |x| < 2^e, to within a rounding in the 64th bit; -∞ for 0."""
    mid, _, exp = bounds(x, 64)
    return mid.bit_length() + exp if mid else -math.inf


def round_binary(x: Exact, bits: int) -> tuple[mpz, int]:
    """(m, e) such that m·2^e is x rounded to so many bits, ties to even."""
    mid, rad, exp = bounds(x, bits + 8)
    if (cut := mid.bit_length() - bits) <= 0:  # The ball is a point.
        return mid, exp
    beyond_half = f_mod_2exp(mid, cut) - (1 << cut - 1)
    if abs(beyond_half) > rad:
        return (mid >> cut) + (beyond_half > 0), exp + cut
    if sign(x * (sign(x) or 0) - mpq(2) ** (exp + cut + bits - 1)) == -1:  # Below a power of 2.
        cut -= 1
    return nearest_integer(x / mpq(2) ** (exp + cut)), exp + cut


def nearest_integer(x: Exact) -> mpz:
    """x rounded, ties to even.

    No ball can show that an enclosed number is a tie, so one within 10^-200 of a tie may be rounded
    as one. The result is then still within 1/2 + 10^-200 of it.
    """
    size = int(max(0, binary_exponent(x)))
    mid, _, exp = bounds(x, size + 8)
    below = shifted(mid, exp)
    try:
        side = sign(x - below - mpq(1, 2))
    except Undecided:
        beyond = approximate(x, size + _TIE + 8) - below - mpq(1, 2)
        side = sign(beyond) if abs(beyond) * 2**_TIE > 1 else 0
    return below + 1 if side == 1 or (side == 0 and below % 2) else below


@lru_cache(maxsize=32)
def _ten_to(power: int) -> mpz:
    return mpz(10) ** power


def round_decimal(x: Exact, digits: int) -> tuple[mpz, int]:
    """(m, e) such that m·10^e is x rounded to `digits` significant digits, ties to even."""
    mid, rad, exp = bounds(x, bits_for(digits + GUARD_DIGITS))
    if not mid:
        return mpz(0), 0
    # This is never too high, and the loop raises it until the digits fit.
    exponent = math.floor((mid.bit_length() + exp - 2) * math.log10(2)) - digits + 1
    while True:
        up, down = _ten_to(max(0, -exponent)), _ten_to(max(0, exponent))
        twice, error = 2 * mid * up, 2 * rad * up + 1
        low, high = ((shifted(twice + r, exp) // down + 1) // 2 for r in (-error, error))
        rounded = low if low == high else nearest_integer(x * mpq(up, down))
        if abs(rounded) < _ten_to(digits):
            return rounded, exponent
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


def simplest_between(low: mpq, high: mpq) -> mpq:
    """The rational of least denominator from `low` to `high`, two rationals in order."""
    if low <= 0:
        return mpq(0) if high >= 0 else -simplest_between(-high, -low)
    whole = mpq(low // 1)
    if whole == low or whole + 1 <= high:
        return whole if whole == low else whole + 1
    return whole + 1 / simplest_between(1 / (high - whole), 1 / (low - whole))
