"""Numbers that were probably rounded before they were given, and by how much."""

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

_TYPED_DIGITS = 12  # A number with more was probably computed, not typed.
_PLAIN_DIGITS = 5  # One with no more is surely meant as it stands.
_DOUBLE_DIGITS = 16  # Of the 17 that a float64 may print.


class Rounding(NamedTuple):
    """The relative error that each of some numbers may have."""

    errors: list[mpq]
    digits: int
    """Those of the longest."""
    certain: bool
    """Whether the numbers are too long to have been meant as they stand."""


def is_long(value: object) -> bool:
    """Whether a float prints more digits than people type, or than its type can keep."""
    single = getattr(value, "itemsize", 8) < 8
    return _decimal_digits(value) > (_PLAIN_DIGITS + 1 if single else _TYPED_DIGITS)


def rounding_of(values: Sequence[object]) -> Rounding | None:
    """None if every value looks exact. The values must be numbers that `Reader` takes."""
    lengths = list(map(_digits, values))
    longest = max(lengths, default=0)
    if longest <= _PLAIN_DIGITS:
        return None
    least = _TYPED_DIGITS if longest > _TYPED_DIGITS else 0  # Beside long ones, 0.1 is exact.
    units = (mpq(10) ** (1 - d) / 2 if d > max(least, 2) else mpq(0) for d in lengths)
    short = (x for x in values if getattr(x, "itemsize", 8) < 8)
    return Rounding(list(units), longest, longest > _TYPED_DIGITS or any(map(is_long, short)))


def _digits(value: object) -> int:
    """The significant digits of a value that may be rounded, and 0 for any other."""
    if isinstance(value, MPF):
        return 0 if hasattr(value, "name") else math.ceil(value._mpf_[3] * math.log10(2))
    if isinstance(value, sympy.Expr) and not value.is_Float:
        return min(filter(None, map(_digits, value.atoms(sympy.Float))), default=0)
    if isinstance(value, numbers.Rational) or not isinstance(value, numbers.Real | Decimal | str):
        return 0
    digits = _decimal_digits(value)
    return min(digits, _DOUBLE_DIGITS) if isinstance(value, float) else digits


def _decimal_digits(value: object) -> int:
    """Those that a decimal prints. One such as 0.015625 or 40320.0 is whole in binary, so has 0."""
    try:
        _, digits, exponent = Decimal(str(value).lower().replace("d", "e")).as_tuple()
    except InvalidOperation:
        return 0
    if not isinstance(exponent, int) or abs(exponent) > limits.NUMBER_DIGITS.most:
        return 0
    text = "".join(map(str, digits))
    if exponent <= 0 and mpz(text) % mpz(5) ** -exponent == 0:
        return 0
    return len(text.rstrip("0") if isinstance(value, sympy.Float) else text)
