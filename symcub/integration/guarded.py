"""A private mpmath context, whose numbers notice when they meet one that has too few digits.

`mpmath.exp` and `math.exp` round to their own precision, whatever they are given, and `math.pi` is
rounded already. Such a number is refused, so that it cannot pass for a precise one.
"""

from __future__ import annotations

import math
import sys
from collections.abc import Callable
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


class Guarded:
    """`weakest` is the fewest bits to which anything that was admitted may have been rounded."""

    def __init__(self, digits: int) -> None:
        self.digits, self.weakest = digits, math.inf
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
            return function(*map(self.admit, arguments), **options)

        return guarded

    def _for_mpmath_only(self, convert: Callable[[object], object]) -> Callable[[object], object]:
        # Its special functions make rough floats for their own estimates, which is harmless.
        return lambda x: convert(x) if _called_by_mpmath() else self._refuse()


def _called_by_mpmath() -> bool:
    return sys._getframe(2).f_globals.get("__name__", "").startswith("mpmath.")
