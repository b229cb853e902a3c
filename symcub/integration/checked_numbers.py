"""The mpmath numbers that an integrand gets as coordinates, when digits are asked for.

`digits.py` sums weight·f(node) over a rule's nodes several times, each *pass* at a higher
precision, until two passes agree. Agreement proves nothing if f itself rounds, so these numbers
watch what f does. Each pass has one `CheckedContext`, which computes and keeps the record.

They do two things that plain mpmath numbers do not.

- They check what they meet. A float such as `math.pi` has too few digits, and is refused.
- They remove rounding noise. A result that is within rounding error of a multiple of 1/2 becomes
  that multiple, so a node on a step of floor, round or sign falls on the step, and not beside it.
"""

from __future__ import annotations

import math
import numbers
import operator
from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import NoReturn

import mpmath
import numpy as np
import sympy
from mpmath.libmp import to_rational

from symcub.errors import InputError, brief
from symcub.exact.evaluation.complex_balls import NoNumericalValue, accurate_ball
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
from symcub.exact.evaluation.precise import PreciseNumber, accuracy_bits
from symcub.exact.reading.rounded_input import MPF, is_long
from symcub.exact.writing.rounding import bits_for
from symcub.integration.rounding import centre_of

NOISE_BITS = 64  # The last bits of a computed number, which rounding errors may have reached.

_DOUBLE_DIGITS = 15
_DOUBLE_LENGTHS = range(44, 54)  # What is left of 53 bits, once trailing zeros are dropped.
_EXACT_FLOAT_BITS = 20  # A float such as 2**-30 prints many digits, but was not rounded.
_CAN_CANCEL = "add", "sub", "sin", "cos", "tan"  # Their error is relative to their operands.


class CheckedContext:
    """The arithmetic of one pass over the nodes, and a record of what the integrand did in it.

    An integrand sees it as `x[0].context`, where it offers every function of an mpmath context.
    """

    def __init__(self, plain: mpmath.MPContext, digits: int) -> None:
        self.plain = plain
        """The mpmath context that computes, at the precision of the pass."""
        self.digits = digits
        """The digits that the user asked for."""
        self.fewest_bits = math.inf
        """The accuracy of the least accurate operand whose accuracy is known."""
        self.short_operands: dict[mpmath.mpf, int] = {}
        """Plain numbers that look rounded to less than the precision, each with its bits."""
        self.cancelled_size = -math.inf
        """The binary exponent of the largest operand that gave a round result, as in 1 - 1.

        Such a result may hide a term that was rounded away.
        """
        self.has_left_for_floats = False
        """Whether a coordinate was turned into a float, after which no pass sees its rounding."""

    def __getattr__(self, name: str) -> object:
        member = getattr(self.plain, name)
        if isinstance(member, MPF | MPC):
            return self.checked(to_plain(member, self.plain))
        is_other_class = isinstance(member, type) and name not in ("mpf", "mpc")
        if name.startswith("_") or not callable(member) or is_other_class:
            return member
        return partial(self._call, name, member)

    def checked(self, x: mpmath.mpf) -> CheckedNumber:
        """A plain mpmath number, as a checked one of this pass."""
        if isinstance(x, MPF):
            number = object.__new__(CheckedReal)
            number._mpf_ = x._mpf_
        else:
            number = object.__new__(CheckedComplex)
            number._mpc_ = x._mpc_
        number.context = self
        return number

    def operate(self, name: str, *operands: object) -> object:
        """The result of an operator or of a numpy function, such as "add" or "exp"."""
        if mpmath.mp.prec > self.plain.prec:  # A caller such as `mpmath.diff` needs more bits.
            with self.plain.workprec(mpmath.mp.prec):
                return self.operate(name, *operands)
        try:
            plain = [self.accept(x) for x in operands]
        except TypeError:
            return NotImplemented
        return self._without_noise(name, compute(self.plain, name, *plain), plain)

    def accept(self, x: object) -> mpmath.mpf:
        """An operand as a plain number. InputError if it is too rough, TypeError if no number."""
        if isinstance(x, CheckedNumber | int) or is_constant(x):
            return to_plain(x, self.plain)
        if isinstance(x, complex | np.complexfloating):
            return self.plain.mpc(self._accept_float(x.real), self._accept_float(x.imag))
        if isinstance(x, float | np.floating):
            return self._accept_float(x)
        if isinstance(x, sympy.Expr) and x.is_number:
            return self._accept_expression(x)
        if isinstance(x, numbers.Rational):
            return self.plain.fdiv(int(x.numerator), int(x.denominator))
        if isinstance(x, MPF | MPC):
            self._record_accuracy(x)
        return to_plain(bool(x) if isinstance(x, np.bool_) else x, self.plain)

    def refuse(self, x: object = None) -> NoReturn:
        """Raise the error for an integrand that rounds, to the number x if that is known."""
        example = "" if x is None else f", as in {brief(x)}"
        raise InputError(
            f"f rounds to fewer than {self.digits} digits{example}; use the functions of mpmath or "
            "numpy in place of those of math, and compute constants inside f"
        )

    def require_floats_to_suffice(self) -> None:
        """Note that f turns a number into a float. InputError if a float has too few digits."""
        if self.digits > _DOUBLE_DIGITS:
            self.refuse()
        self.has_left_for_floats = True

    def repeated_roundings(self, earlier: CheckedContext) -> float:
        """The fewest bits of a short operand that an earlier pass met too.

        A number that is short through cancellation changes with the precision. One that stays the
        same was rounded elsewhere, as a constant from before the call is.
        """
        fewest = math.inf
        for x in self.short_operands.keys() & earlier.short_operands.keys():
            length = self.short_operands[x]
            if length in _DOUBLE_LENGTHS:
                if self.digits > _DOUBLE_DIGITS:
                    self.refuse(float(x) if isinstance(x, MPF) else complex(x))
                length = DOUBLE_BITS
            fewest = min(fewest, length)
        return fewest

    def _call(
        self, name: str, function: Callable[..., object], *arguments: object, **options: object
    ) -> object:
        """Call a function of the mpmath context, with checked arguments and a checked result."""
        plain = [self._accept_argument(x) for x in arguments]
        result = function(*plain, **options)
        if not isinstance(result, MPF | MPC):
            return result
        operands = [self.plain.convert(x) for x in plain if isinstance(x, MPF | MPC | int)]
        return self._without_noise(name, result, operands)

    def _accept_argument(self, x: object) -> object:
        if isinstance(x, list | tuple):
            return [self._accept_argument(item) for item in x]
        if isinstance(x, numbers.Integral | str):
            return x
        try:
            return self.accept(x)
        except TypeError:
            return x

    def _accept_float(self, x: float | np.floating) -> mpmath.mpf:
        """A short float is the decimal that it prints, as everywhere in symcub."""
        value = self.plain.convert(float(x))
        if not math.isfinite(x) or float(x).as_integer_ratio()[0].bit_length() <= _EXACT_FLOAT_BITS:
            return value
        if not is_long(x):
            return self.plain.mpf(str(x))
        if self.digits > _DOUBLE_DIGITS:
            raise InputError(
                f"f uses the float {x}, which has fewer than {self.digits} digits; write "
                "Fraction(1, 3), mpmath.pi or mpmath.mpf('...') instead"
            )
        self.fewest_bits = min(self.fewest_bits, np.finfo(type(x)).nmant + 1)
        return value

    def _accept_expression(self, x: sympy.Expr) -> mpmath.mpf:
        """A sympy constant as a plain number, once any Floats in it are found long enough."""
        decimals = {}
        for rounded in x.atoms(sympy.Float):
            if rounded._prec >= bits_for(self.digits):
                self.fewest_bits = min(self.fewest_bits, rounded._prec)
            elif rounded._prec >= DOUBLE_BITS:
                decimals[rounded] = sympy.Float(self._accept_float(float(rounded)), self.plain.dps)
            else:
                self.refuse(rounded)
        try:
            ball = accurate_ball(x.xreplace(decimals), self.plain.prec)
        except NoNumericalValue:  # It may be an infinity.
            return to_plain(x, self.plain)
        return self.plain.convert(centre_of(ball, self.plain.prec))

    def _record_accuracy(self, x: mpmath.mpf) -> None:
        """Note how accurate an mpmath number is that checked arithmetic did not make."""
        if not x:  # Unchecked arithmetic may have cancelled.
            self.cancelled_size = max(self.cancelled_size, 0)
        # A large number that was rounded to a double is an integer too, but not a longer one.
        is_longer = (rounded_length(x) or 0) > DOUBLE_BITS
        length = rounded_length(x, self.plain.prec if is_longer else DOUBLE_BITS)
        if length is None:
            return
        if isinstance(x, PreciseNumber):
            if accuracy_bits(x) < bits_for(self.digits):
                self.refuse(x)
            self.fewest_bits = min(self.fewest_bits, accuracy_bits(x))
        elif length < self.plain.prec - NOISE_BITS // 2:
            self.short_operands[to_plain(x, self.plain)] = length

    def _without_noise(
        self, name: str, result: mpmath.mpf, operands: Sequence[mpmath.mpf]
    ) -> CheckedNumber:
        if isinstance(result, MPF):
            return self.checked(self.snapped(result, operands, name in _CAN_CANCEL))
        is_sum = name in ("add", "sub")
        real = self.snapped(result.real, [x.real for x in operands], is_sum)
        imag = self.snapped(result.imag, [x.imag for x in operands], is_sum)
        return self.checked(self.plain.make_mpc((real._mpf_, imag._mpf_)))

    def snapped(
        self, x: mpmath.mpf, operands: Sequence[mpmath.mpf], can_cancel: bool
    ) -> mpmath.mpf:
        """The multiple of 1/2 that x is within rounding error of, or else x itself.

        x was computed from `operands`. If the operation `can_cancel`, its error is relative to the
        largest operand, and otherwise to x. Sizes below are binary exponents: `mag(x)` is about
        log2|x|, and the rounding error is taken to be below 2^noise.
        """
        plain = self.plain
        if not (operands and all(operands) and all(map(plain.isfinite, [x, *operands]))):
            return x
        largest = max(map(plain.mag, operands))
        noise = (largest if can_cancel else plain.mag(x)) + NOISE_BITS - plain.prec
        nearest = plain.ldexp(plain.nint(plain.ldexp(x, 1)), -1)  # That is round(2x)/2.
        if plain.mag(x) < noise:
            nearest = plain.zero
        elif x != nearest and (noise > -16 or plain.mag(x - nearest) >= noise):
            return x  # Where the noise is large, any number would be near a multiple.
        # A result that was moved, is 0, or comes from rounded operands may hide a small term.
        if x != nearest or not x or any(map(rounded_length, operands)):
            self.cancelled_size = max(self.cancelled_size, largest if not nearest else 0)
        return nearest


class CheckedNumber(MpmathSubclass):
    """A number whose arithmetic is done by its `CheckedContext`."""

    _priority = 1  # So an operation with a `PreciseNumber`, of priority 0, is checked too.
    context: CheckedContext

    def _operate(self, name: str, *operands: object) -> object:
        if name == "mod":  # By way of floor, so that it too falls on its steps.
            x, y = (self.context.checked(self.context.accept(part)) for part in operands)
            return x - y * (x // y)
        return self.context.operate(name, *operands)

    def __complex__(self) -> complex:
        self.context.require_floats_to_suffice()
        return complex(to_plain(self, self.context.plain))

    def __copy__(self) -> CheckedNumber:
        return self

    def __deepcopy__(self, memo: object) -> CheckedNumber:
        return self


class CheckedReal(CheckedNumber, mpmath.mpf, BeforeConstants):
    """A checked `mpmath.mpf`. Numbers that differ by rounding alone compare as equal."""

    def __float__(self) -> float:
        self.context.require_floats_to_suffice()
        return float(to_plain(self, self.context.plain))

    def __floor__(self) -> int:
        return int(self.context.plain.floor(self))

    def __ceil__(self) -> int:
        return int(self.context.plain.ceil(self))

    def __trunc__(self) -> int:
        return int(self)

    def __round__(self, places: int | None = None) -> object:
        if places is None:
            return round(Fraction(*map(int, to_rational(self._mpf_))))
        scale = Fraction(10) ** places
        return self.context.checked(self.context.accept(round(self * scale) / scale))

    def __floordiv__(self, other: object) -> object:
        return self.context.checked(self.context.plain.floor(self / other))

    def __rfloordiv__(self, other: object) -> object:
        return self.context.checked(self.context.plain.floor(other / self))

    def __divmod__(self, other: object) -> tuple[object, object]:
        return self // other, self % other

    def _compare(self, relation: Callable[..., bool], other: object) -> bool:
        context, plain = self.context, self.context.plain
        if not isinstance(other, MPF | MPC) or isinstance(other, PreciseNumber):
            with suppress(InputError, TypeError):  # A rough number will do to compare with.
                other = context.accept(other)
        try:
            x, y = to_plain(self, plain), to_plain(other, plain)
        except TypeError:
            return NotImplemented
        if isinstance(y, MPF) and plain.isfinite(x) and plain.isfinite(y):
            return relation(context.snapped(x - y, [x, y], can_cancel=True), 0)
        return relation(x, y)

    def __lt__(self, other: object) -> bool:
        return self._compare(operator.lt, other)

    def __le__(self, other: object) -> bool:
        return self._compare(operator.le, other)

    def __gt__(self, other: object) -> bool:
        return self._compare(operator.gt, other)

    def __ge__(self, other: object) -> bool:
        return self._compare(operator.ge, other)

    def __eq__(self, other: object) -> bool:
        return self._compare(operator.eq, other)

    def __ne__(self, other: object) -> bool:
        return self._compare(operator.ne, other)

    __hash__ = MPF.__hash__


class CheckedComplex(CheckedNumber, mpmath.mpc):
    """A checked `mpmath.mpc`."""

    @property
    def real(self) -> CheckedNumber:
        return self.context.checked(self.context.plain.make_mpf(self._mpc_[0]))

    @property
    def imag(self) -> CheckedNumber:
        return self.context.checked(self.context.plain.make_mpf(self._mpc_[1]))
