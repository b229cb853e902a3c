"""A private mpmath context, whose numbers notice when they meet one that has too few digits.

`mpmath.exp` and `math.exp` round to their own precision, whatever they are given, and `math.pi` is
rounded already. Such a number is refused, so that it cannot pass for a precise one.
"""

from __future__ import annotations

import math
import numbers
import operator
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import NoReturn

import mpmath
import numpy as np
import sympy
from mpmath.libmp import from_float

from symcub.errors import InputError, brief
from symcub.exact.precise import OPERATORS, UFUNCS, Leading, at_precision, carried_bits
from symcub.exact.rounded import MPF, is_long
from symcub.exact.rounding import bits_for

_DOUBLE_DIGITS = 15
_DOUBLE_BITS = range(44, 54)  # What is left of 53 bits, once trailing zeros are dropped.
_SURELY_EXACT = 20  # Bits in a float such as 2**-30, which prints long but was not rounded.
_BY_CHANCE = 24  # Trailing zero bits, which one number in 16 million has.
_NOISE = 24  # The last bits of a computed number, which rounding may have reached.


class Guarded:
    """The context, and what it has seen of the work.

    `weakest` is the fewest bits to which anything that was admitted may have been rounded.
    `vanished` is the binary exponent of the largest number that has given a 0, as in 1 − 1 or
    log(1). Such a 0 may stand for whatever was rounded away before.
    """

    def __init__(self, digits: int) -> None:
        self.digits, self.weakest, self.vanished = digits, math.inf, -math.inf
        self.context = context = mpmath.MPContext()
        context.mpf = context.types[0] = type("mpf", (context.mpf, Leading), {})
        context.mpf._ctxdata[0] = context.constant._ctxdata[0] = context.mpf  # That of results.
        for name in dir(context):
            function = getattr(context, name)
            if name[0] != "_" and callable(function) and not isinstance(function, type | MPF):
                setattr(context, name, self._guard(function))
        for kind in (context.mpf, context.mpc):  # These classes belong to this context alone.
            for name in set(OPERATORS) & set(dir(kind)):
                setattr(kind, name, self._guard(getattr(kind, name)))
            kind.__new__ = staticmethod(self._guard(kind.__new__))
            for name, apply in UFUNCS.items():
                setattr(kind, name, lambda *operands, apply=apply: apply(context, *operands))
        for name in ("lt", "le", "eq", "ne", "ge", "gt"):
            setattr(context.mpf, f"__{name}__", self._comparison(f"__{name}__"))
        context.mpf.__floor__ = lambda x: int(context.floor(x))
        context.mpf.__ceil__ = lambda x: int(context.ceil(x))
        context.mpf.__floordiv__ = lambda x, y: context.floor(x / y)
        context.mpf.__rfloordiv__ = lambda x, y: context.floor(y / x)
        if digits > _DOUBLE_DIGITS:
            context.mpf.__float__ = self._for_mpmath_only(context.mpf.__float__)
            for kind in (context.mpf, context.mpc):
                kind.__complex__ = self._for_mpmath_only(kind.__complex__)

    def admit(self, x: object) -> object:
        """x, as a number that may join the context's. Anything else passes."""
        context = self.context
        if type(x) in context.types:
            return x
        if isinstance(x, list | tuple):
            return type(x)(map(self.admit, x)) if type(x) in (list, tuple) else x
        if isinstance(x, complex | np.complexfloating):
            return context.mpc(x.real, x.imag)
        if isinstance(x, float | np.floating):
            return self._float(x)
        if isinstance(x, sympy.Expr) and x.is_number:
            return self._expression(x)
        if isinstance(x, numbers.Rational) and not isinstance(x, numbers.Integral):
            return context.fdiv(int(x.numerator), int(x.denominator))
        if (constant := at_precision(x, context)) is not x:
            return constant
        if isinstance(x, MPF | mpmath.ctx_mp_python._mpc):
            self._require_bits(x)
        return x

    def _float(self, x: float | np.floating) -> object:
        """As everywhere in symcub, a float is the decimal that it prints."""
        if not math.isfinite(x) or float(x).as_integer_ratio()[0].bit_length() <= _SURELY_EXACT:
            return self.context.make_mpf(from_float(float(x)))
        if not is_long(x):
            return self.context.mpf(str(x))
        if self.digits > _DOUBLE_DIGITS:
            raise InputError(
                f"f uses the float {x}, which has fewer than {self.digits} digits; write "
                "Fraction(1, 3), mpmath.pi or, for a coordinate c, c.context.mpf('...') instead"
            )
        self.weakest = min(self.weakest, 53)
        return self.context.make_mpf(from_float(float(x)))

    def _expression(self, x: sympy.Expr) -> object:
        exact = {}
        for rounded in x.atoms(sympy.Float):
            if rounded._prec < bits_for(self.digits):
                rounded_once = float(rounded) if rounded._prec >= 53 else self._refuse()
                exact[rounded] = sympy.Float(self.admit(rounded_once), self.context.dps)
        return self.context.convert(x.xreplace(exact)._to_mpmath(self.context.prec))

    def _require_bits(self, x: mpmath.mpf) -> None:
        needed, working = bits_for(self.digits), carried_bits(x) or x.context.prec
        parts = [x._mpf_] if isinstance(x, MPF) else x._mpc_
        for _, mantissa, exponent, length in parts:
            if mantissa and length < needed - _BY_CHANCE * (working >= needed or length > working):
                # A constant from before the precision was raised still has the default's length.
                stale = length in _DOUBLE_BITS and exponent < 0
                if working < needed or stale:
                    self._refuse(x)
        self.weakest = min(self.weakest, max(working, *(part[3] for part in parts)))

    def _refuse(self, x: object = None) -> NoReturn:
        what = "" if x is None else f", as in {brief(x)}"
        raise InputError(
            f"f rounds to fewer than {self.digits} digits{what}; use numpy's functions or "
            "c.context.exp and its kin, for a coordinate c, or call integrate inside "
            f"`with mpmath.workdps({self.digits + 10}):` to use mpmath's own"
        )

    def _guard(self, function: Callable[..., object]) -> Callable[..., object]:
        def guarded(*arguments: object, **options: object) -> object:
            if _called_by_mpmath():
                return function(*arguments, **options)
            operands = list(map(self.admit, arguments))
            result = function(*operands, **options)
            if type(result) in self.context.types and not result:
                self._note_zero(operands)
            return result

        return guarded

    def _note_zero(self, operands: list[object]) -> None:
        sizes = [self.context.mag(x) for x in operands if isinstance(x, (int, *self.context.types))]
        if sizes and all(isinstance(size, numbers.Integral) for size in sizes):  # None is 0 or ∞.
            self.vanished = max(self.vanished, *map(int, sizes))

    def _comparison(self, name: str) -> Callable[[mpmath.mpf, object], bool]:
        """Numbers that differ by rounding alone are equal, so that a node on a step is on it."""
        context, plain = self.context, getattr(self.context.mpf, name)

        def compare(x: mpmath.mpf, y: object) -> bool:
            if _called_by_mpmath():
                return plain(x, y)
            with suppress(InputError):  # A rounded number will do to compare with.
                y = self.admit(y)
            plain_numbers = type(y) in (int, context.mpf) and x and context.isfinite(x)
            if plain_numbers and context.mag(x - y) < context.mag(x) + _NOISE - context.prec:
                self._note_zero([x])
                return getattr(operator, name)(0, 0)
            return plain(x, y)

        return compare

    def _for_mpmath_only(self, convert: Callable[[object], object]) -> Callable[[object], object]:
        # Its special functions make rough floats for their own estimates, which is harmless.
        return lambda x: convert(x) if _called_by_mpmath() else self._refuse()


def _called_by_mpmath() -> bool:
    return sys._getframe(2).f_globals.get("__name__", "").startswith("mpmath.")
