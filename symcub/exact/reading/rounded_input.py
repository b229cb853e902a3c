"""A guess at which of a user's numbers were rounded before they were given, and by how much.

Every number is read exactly, but 0.25 was surely meant as it stands, and 0.3333333333333333 was
not. The guess goes by the count of significant digits. It never changes a value. It serves for
warnings, such as the one that rounded moments determine only a few digits of a Gauss rule.
"""

from __future__ import annotations

import math
import numbers
from collections.abc import Sequence
from decimal import Decimal, InvalidOperation
from typing import NamedTuple

import mpmath
import sympy
from gmpy2 import mpq, mpz

from symcub import limits

MPF = mpmath.ctx_mp_python._mpf  # The real numbers of every mpmath context.

_MOST_TYPED_DIGITS = 12  # A number with more was probably computed, not typed.
_MOST_SINGLE_DIGITS = 6  # A float32 cannot keep more.
_SHORT_LIST_DIGITS = 5  # If no number of a list has more, all are meant as they stand.
_ALWAYS_EXACT_DIGITS = 2  # A number with no more is meant as it stands, even beside long ones.
_DOUBLE_DIGITS = 16  # Of the 17 that a float64 may print.


class Rounding(NamedTuple):
    """How a list of numbers seems to have been rounded."""

    errors: list[mpq]
    """For each number, a bound on its relative error; 0 if it looks exact."""
    digits: int
    """The significant digits of the longest number."""
    certain: bool
    """Whether the numbers are too long to have been meant as they stand."""


def is_long(value: object) -> bool:
    """Whether a float prints more digits than people type, or than its type can keep."""
    most = _MOST_SINGLE_DIGITS if _is_below_double(value) else _MOST_TYPED_DIGITS
    return _printed_digits(value) > most


def is_mpmath_constant(value: object) -> bool:
    """Whether a value is one such as `mpmath.pi`, whose digits follow the global precision."""
    return isinstance(value, MPF) and hasattr(value, "name")


def rounding_of(values: Sequence[object]) -> Rounding | None:
    """Return how some numbers that `NumberReader` takes were rounded; None if all look exact."""
    lengths = list(map(_rounded_digits, values))
    longest = max(lengths, default=0)  # One long number shows that the list was rounded.
    if longest <= _SHORT_LIST_DIGITS:
        return None
    were_computed = longest > _MOST_TYPED_DIGITS
    # Beside numbers of 16 digits, 0.1234 is exact. Beside numbers of 6, it is rounded like them.
    exact_up_to = _MOST_TYPED_DIGITS if were_computed else _ALWAYS_EXACT_DIGITS
    # Half a unit in the last of d digits is at most 10^(1 - d)/2 of the number.
    errors = [mpq(10) ** (1 - digits) / 2 if digits > exact_up_to else mpq(0) for digits in lengths]
    has_long_single = any(_is_below_double(x) and is_long(x) for x in values)
    return Rounding(errors, longest, certain=were_computed or has_long_single)


def _is_below_double(value: object) -> bool:
    """Whether a value is one of numpy's numbers of fewer than 8 bytes, such as a float32."""
    return getattr(value, "itemsize", 8) < 8


def _rounded_digits(value: object) -> int:
    """Return the significant digits of a value that may be rounded, and 0 for any other."""
    if is_mpmath_constant(value):
        return 0
    if isinstance(value, MPF):
        _, _, _, mantissa_bits = value._mpf_
        return math.ceil(mantissa_bits * math.log10(2))
    if isinstance(value, sympy.Expr) and not value.is_Float:
        # An expression is only as accurate as the shortest rounded float in it.
        lengths = map(_rounded_digits, value.atoms(sympy.Float))
        return min((digits for digits in lengths if digits), default=0)
    if isinstance(value, numbers.Rational) or not isinstance(value, numbers.Real | Decimal | str):
        return 0
    digits = _printed_digits(value)
    return min(digits, _DOUBLE_DIGITS) if isinstance(value, float) else digits


def _printed_digits(value: object) -> int:
    """Return the significant digits that a decimal prints.

    Return 0 if it is no decimal, or if it is exact in binary, as 0.015625 and 40320.0 are.
    """
    try:
        spelling = str(value).lower().replace("d", "e")  # Fortran writes 1.5D-3 for 1.5e-3.
        _, digits, exponent = Decimal(spelling).as_tuple()
    except InvalidOperation:
        return 0
    if not isinstance(exponent, int) or abs(exponent) > limits.NUMBER_DIGITS.most:
        return 0
    text = "".join(map(str, digits))
    # m/10^k is exact in binary just if 5^k divides m.
    if exponent <= 0 and mpz(text) % mpz(5) ** -exponent == 0:
        return 0
    if isinstance(value, sympy.Float):  # Sympy pads a float with zeros.
        text = text.rstrip("0")
    return len(text)
