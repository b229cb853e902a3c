"""The mpmath numbers that symcub returns, which know their own number of digits.

They print those digits and keep them through arithmetic, whatever mpmath's global precision is. A
result has the digits of its least accurate operand, be that one of ours, a float or a plain mpf.

`to_mpf` makes one from an exact number, as `Rule.evaluate` does for each node and weight. It is
computed with a few more digits than it prints, the *guard digits*, to absorb later rounding errors.
"""

from __future__ import annotations

import math
import numbers
import threading
import warnings
from decimal import Decimal
from fractions import Fraction

import mpmath
import sympy
from mpmath.libmp import MPZ, from_man_exp, prec_to_dps, to_rational, to_str
from sympy.core.sympify import converter

from symcub.errors import warn
from symcub.exact.evaluation.global_precision import global_bits
from symcub.exact.evaluation.mpmath_subclass import (
    DOUBLE_BITS,
    MPC,
    BeforeConstants,
    MpmathSubclass,
    compute,
    is_constant,
    rounded_length,
    to_plain,
)
from symcub.exact.number import Exact
from symcub.exact.reading.rounded_input import MPF
from symcub.exact.writing.rounding import GUARD_DIGITS, bits_for, round_binary
from symcub.pickling import stable_name

_SINGLE_BITS = 24
_TRAILING_ZERO_BITS = 24  # Mpmath drops these from a mantissa. One number in 16 million has more.

_this_thread = threading.local()
_filters_at_last_warning: object = None


@stable_name("PreciseNumber")
class PreciseNumber(MpmathSubclass):
    """A number that prints `_digits` digits, and has at most `_bits` right bits."""

    _digits: int
    _bits: int

    def _operate(self, name: str, *operands: object) -> object:
        ours = [x for x in operands if isinstance(x, PreciseNumber)]
        digits, bits = min(x._digits for x in ours), min(x._bits for x in ours)
        precision = global_bits()
        context = _context(max(precision, *(x._working_bits() for x in ours)))
        try:
            plain = [to_plain(x, context) for x in operands]
        except TypeError:
            return NotImplemented
        for operand, value in zip(operands, plain):
            rounded_to = _rounded_bits(operand, value, precision)
            if rounded_to is not None:
                bits = min(bits, rounded_to)
                if (fewer := _digits_in(rounded_to, precision)) < digits:
                    _warn_of_lost_digits(digits, fewer)
                    digits = fewer
        return with_digits(compute(context, name, *plain), digits, bits)

    def _working_bits(self) -> int:
        return max(self._bits, bits_for(self._digits + GUARD_DIGITS))

    def __reduce__(self) -> tuple[object, tuple[object, ...]]:
        # Mpmath 1.4 would round a plain number to the global precision as it loads it.
        parts = [self._mpf_] if isinstance(self, MPF) else self._mpc_
        return _from_parts, ([tuple(map(int, part)) for part in parts], self._digits, self._bits)


class PreciseReal(PreciseNumber, mpmath.mpf, BeforeConstants):
    """An `mpmath.mpf` that knows its digits."""

    def __str__(self) -> str:
        return to_str(self._mpf_, self._digits)

    def __repr__(self) -> str:
        return f"mpf('{self}')"

    def __format__(self, spec: str) -> str:
        if not spec:
            return str(self)
        # If the format sets its own length, enough is supplied that it need not pad with zeros.
        digits = self._working_bits() if "." in spec else self._digits
        return format(Decimal(to_str(self._mpf_, digits)), spec)

    def __round__(self, places: int | None = None) -> int | PreciseReal:
        value = Fraction(*map(int, to_rational(self._mpf_)))
        if places is None:
            return round(value)
        rounded = _context(self._working_bits()).convert(round(value, places))
        return with_digits(rounded, self._digits, self._bits)


class PreciseComplex(PreciseNumber, mpmath.mpc):
    """An `mpmath.mpc` that knows its digits."""

    @property
    def real(self) -> PreciseReal:
        return with_digits(mpmath.mp.make_mpf(self._mpc_[0]), self._digits, self._bits)

    @property
    def imag(self) -> PreciseReal:
        return with_digits(mpmath.mp.make_mpf(self._mpc_[1]), self._digits, self._bits)

    def __str__(self) -> str:
        return mpmath.nstr(self, self._digits)

    def __repr__(self) -> str:
        return f"mpc(real='{self.real}', imag='{self.imag}')"


@stable_name("carrying")
def with_digits(x: mpmath.mpf, digits: int, bits: int | None = None) -> mpmath.mpf:
    """Return a real or complex mpmath number as one that prints and keeps so many digits.

    `bits` is its accuracy, which by default includes the guard digits.

    >>> with_digits(mpmath.mpf(1), 20) / 3
    mpf('0.33333333333333333333')
    """
    if isinstance(x, MPF):
        number = object.__new__(PreciseReal)
        number._mpf_ = x._mpf_
    else:
        number = object.__new__(PreciseComplex)
        number._mpc_ = x._mpc_
    number._digits, number._bits = digits, bits or bits_for(digits + GUARD_DIGITS)
    return number


def to_mpf(x: Exact, digits: int) -> PreciseReal:
    """Return an exact number as an mpf, with a relative error below 10^-(digits + 9).

    >>> from gmpy2 import mpq
    >>> to_mpf(mpq(2, 3), 20)
    mpf('0.66666666666666666667')
    """
    bits = bits_for(digits + GUARD_DIGITS)
    mantissa, exponent = round_binary(x, bits)
    return with_digits(mpmath.mp.make_mpf(from_man_exp(MPZ(mantissa), exponent)), digits, bits)


def accuracy_bits(x: PreciseNumber) -> int:
    """Return the most bits of x that can be right."""
    return x._bits


@stable_name("precise_of_parts")
def _from_parts(parts: list[tuple[int, ...]], digits: int, bits: int) -> mpmath.mpf:
    """Return the number that a pickle holds."""
    raw = tuple(
        (sign, MPZ(mantissa), exponent, length) for sign, mantissa, exponent, length in parts
    )
    plain = mpmath.mp.make_mpf(raw[0]) if len(raw) == 1 else mpmath.mp.make_mpc(raw)
    return with_digits(plain, digits, bits)


def _context(bits: int) -> mpmath.MPContext:
    """Return this thread's own context, set to so many bits. A new one costs a millisecond."""
    if not hasattr(_this_thread, "context"):
        _this_thread.context = mpmath.MPContext()
    _this_thread.context.prec = bits
    return _this_thread.context


def _rounded_bits(operand: object, value: mpmath.mpf, precision: int) -> int | None:
    """Return the bits to which a float or a plain mpmath number was rounded; None for any other.

    `value` is the operand as an mpmath number, and `precision` is the global one.
    """
    if isinstance(operand, PreciseNumber | numbers.Rational) or is_constant(operand):
        return None
    if isinstance(operand, sympy.Float):
        return operand._prec if rounded_length(value, operand._prec) else None
    if isinstance(operand, MPF | MPC):
        length = rounded_length(value, precision)
        if length is None:
            return None
        if precision - _TRAILING_ZERO_BITS <= length <= precision:
            return precision
        return max(length, min(precision, DOUBLE_BITS))  # It was made at another precision.
    if isinstance(operand, numbers.Complex):
        is_single = getattr(operand.real, "itemsize", 8) < 8
        bits = _SINGLE_BITS if is_single else DOUBLE_BITS
        return bits if rounded_length(value, bits) else None
    return None


def _digits_in(bits: int, precision: int) -> int:
    """Return the digits that so many bits hold: `mpmath.mp.dps` for the global precision."""
    return prec_to_dps(bits) if bits == precision else math.floor(bits * math.log10(2))


def _warn_of_lost_digits(digits: int, fewer: int) -> None:
    """Warn once, and not for each term of a sum. In `warnings.catch_warnings`, warn once more."""
    global _filters_at_last_warning
    # `catch_warnings` puts a new list in `warnings.filters`, so a new block is seen by `is`.
    if _filters_at_last_warning is warnings.filters:
        return
    warn(
        f"a number of {digits} digits met a float or an mpmath number of only {fewer}, so the "
        f"result prints {fewer}; use mpmath's functions inside "
        f"`with mpmath.workdps({digits + GUARD_DIGITS}):`, and fractions in place of floats",
        RuntimeWarning,
    )
    _filters_at_last_warning = warnings.filters


# Left to itself, sympy would round these numbers to the global precision.
converter[PreciseReal] = lambda x: sympy.Float(x, x._digits)
converter[PreciseComplex] = lambda x: sympy.I * x.imag + x.real
