"""Exact numbers as correctly rounded floats and decimal text.

The method is the same throughout. `bounds` gives integers (mid, radius, exponent) such that x lies
within (mid ± radius)·2^exponent, with some bits to spare. If both ends round alike, that is the
answer. If not, x is at or near a tie, and an exact sign decides. Ties go to the even neighbour.

`simplest_between` is a rounding of another sort: it picks the simplest fraction in an interval.
"""

import math
import sys
from functools import lru_cache

from gmpy2 import f_mod_2exp, mpq, mpz

from symcub.exact.balls import shifted
from symcub.exact.kinds.enclosed import Undecided
from symcub.exact.number import Exact, approximate, bounds, sign

GUARD_DIGITS = 10
"""The digits that are computed beyond those that were asked for."""

_GUARD_BITS = 8
_SUBNORMAL_EXPONENT = -1074  # The least positive float64 is 2 to this power.
_TIE_BITS = 700  # See `nearest_integer`: 2^-700 is below 10^-200.
_MOST_LEADING_ZEROS = 4  # After the point. A smaller number is written with an exponent.


def bits_for(digits: int) -> int:
    """Return the bits that hold so many decimal digits."""
    return math.ceil(digits * math.log2(10))


def to_float(x: Exact) -> float:
    """Return the nearest float64, with all its 53 bits.

    OverflowError means that x is out of range at either end: too large, or not zero but so small
    that a float would lose bits. `to_small_float` accepts such small numbers.
    """
    mantissa, exponent = round_binary(x, sys.float_info.mant_dig)
    if mantissa and mantissa.bit_length() + exponent < sys.float_info.min_exp:
        raise OverflowError
    return math.ldexp(int(mantissa), exponent)


def to_small_float(x: Exact) -> float:
    """Return the nearest float64, which may be subnormal or a signed 0, as in IEEE 754."""
    if binary_exponent(x) > sys.float_info.min_exp:
        return to_float(x)
    units = nearest_integer(x * mpq(2) ** -_SUBNORMAL_EXPONENT)
    return math.copysign(math.ldexp(int(units), _SUBNORMAL_EXPONENT), sign(x) or 1)


def binary_exponent(x: Exact) -> float:
    """Return the e with 2^(e-1) ≤ |x| < 2^e, to within a rounding in the 64th bit; -∞ for 0."""
    mid, _, exponent = bounds(x, 64)
    return mid.bit_length() + exponent if mid else -math.inf


def round_binary(x: Exact, bits: int) -> tuple[mpz, int]:
    """Return (m, e) such that m·2^e is x rounded to so many bits."""
    mid, radius, exponent = bounds(x, bits + _GUARD_BITS)
    dropped_bits = mid.bit_length() - bits
    if dropped_bits <= 0:  # Bounds can be so short only if they are exact.
        return mid, exponent
    exponent += dropped_bits
    # The dropped bits, less half a unit of the last bit that is kept.
    above_tie = f_mod_2exp(mid, dropped_bits) - (1 << (dropped_bits - 1))
    if above_tie > radius:
        return (mid >> dropped_bits) + 1, exponent
    if above_tie < -radius:
        return mid >> dropped_bits, exponent
    # If |x| is just below a power of 2 that `mid` has reached, its last bit is worth half as much.
    magnitude = -x if mid < 0 else x
    if sign(magnitude - mpq(2) ** (exponent + bits - 1)) == -1:
        exponent -= 1
    return nearest_integer(x / mpq(2) ** exponent), exponent


def nearest_integer(x: Exact) -> mpz:
    """Return x rounded to an integer.

    If x is known only through intervals, nothing can show that it is a tie. So such a number within
    10^-200 of a tie may be rounded as one. The result is then still within 1/2 + 10^-200 of it.
    """
    bits = int(max(0, binary_exponent(x))) + _GUARD_BITS
    mid, _, exponent = bounds(x, bits)
    below = shifted(mid, exponent)  # ⌊mid·2^exponent⌋
    try:
        side_of_tie = sign(x - below - mpq(1, 2))
    except Undecided:
        above_tie = approximate(x, bits + _TIE_BITS) - below - mpq(1, 2)
        side_of_tie = sign(above_tie) if abs(above_tie) * 2**_TIE_BITS > 1 else 0
    rounds_up = side_of_tie == 1 or (side_of_tie == 0 and below % 2 == 1)
    return below + 1 if rounds_up else below


def round_decimal(x: Exact, digits: int) -> tuple[mpz, int]:
    """Return (m, e) such that m·10^e is x rounded to `digits` significant digits."""
    mid, radius, power_of_2 = bounds(x, bits_for(digits + GUARD_DIGITS))
    if not mid:
        return mpz(0), 0
    # This guess is never too high, and the loop raises it until the digits fit.
    exponent = math.floor((mid.bit_length() + power_of_2 - 2) * math.log10(2)) - digits + 1
    while True:
        # x/10^exponent = x·multiplier/divisor. A number y rounds to ⌊(⌊2y⌋ + 1)/2⌋.
        multiplier, divisor = _ten_to(max(0, -exponent)), _ten_to(max(0, exponent))
        # The + 1 widens even an exact interval, so that at a tie `low` and `high` differ, and
        # `nearest_integer` picks the even one. `shifted(a, e)` is ⌊a·2^e⌋.
        twice, error = 2 * mid * multiplier, 2 * radius * multiplier + 1
        low = (shifted(twice - error, power_of_2) // divisor + 1) // 2
        high = (shifted(twice + error, power_of_2) // divisor + 1) // 2
        rounded = low if low == high else nearest_integer(x * mpq(multiplier, divisor))
        if abs(rounded) < _ten_to(digits):
            return rounded, exponent
        exponent += 1


@lru_cache(maxsize=32)
def _ten_to(power: int) -> mpz:
    return mpz(10) ** power


def to_decimal(x: Exact, digits: int) -> str:
    """Return correctly rounded text with `digits` significant digits. An exact zero is "0".

    >>> to_decimal(mpq(2, 3), 5), to_decimal(mpq(-1, 8 * 10**9), 2)
    ('0.66667', '-1.2e-10')
    """
    mantissa, exponent = round_decimal(x, digits)
    if not mantissa:
        return "0"
    minus = "-" if mantissa < 0 else ""
    text = abs(mantissa).digits()
    before_point = exponent + digits  # If this is negative, so many zeros follow the point.
    if 0 < before_point < digits:
        return f"{minus}{text[:before_point]}.{text[before_point:]}"
    if -_MOST_LEADING_ZEROS <= before_point <= 0:
        return f"{minus}0.{'0' * -before_point}{text}"
    fraction = f".{text[1:]}" if digits > 1 else ""
    return f"{minus}{text[0]}{fraction}e{before_point - 1:+03d}"


def simplest_between(low: mpq, high: mpq) -> mpq:
    """Return the rational of least denominator in [low, high], by continued fractions."""
    if high < 0:
        return -simplest_between(-high, -low)
    if low <= 0:
        return mpq(0)
    whole = mpq(low // 1)
    if whole == low:
        return whole
    if whole + 1 <= high:
        return whole + 1
    return whole + 1 / simplest_between(1 / (high - whole), 1 / (low - whole))
