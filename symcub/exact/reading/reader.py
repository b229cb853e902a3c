"""Exact numbers and lists from whatever Python objects a user gives.

A number may be an int, a Fraction, a Decimal, text, or a number of sympy, mpmath or numpy. A float
is read as the decimal that it prints, so 0.1 is 1/10. An mpmath number is read by its bits.
"""

from __future__ import annotations

import numbers
import operator
from collections.abc import Iterable, Mapping, Set
from decimal import Decimal
from itertools import islice
from typing import cast

import mpmath
import sympy
from gmpy2 import mpq

from symcub import limits
from symcub.errors import InputError, brief, warn
from symcub.exact.evaluation.global_precision import run_with_mpmath
from symcub.exact.number import Exact, Expr, Number
from symcub.exact.reading.from_sympy import from_sympy
from symcub.exact.reading.parse_number import parse
from symcub.exact.reading.rounded_input import MPF, is_long, is_mpmath_constant
from symcub.exact.writing.to_sympy import to_sympy

_MPMATH_CONSTANTS = {mpmath.pi.name: sympy.pi, mpmath.e.name: sympy.E}


def as_list(values: object, what: str) -> list[object]:
    """Return the items of an ordered collection. `what` names the argument in an error."""
    try:
        iterator = iter(cast(Iterable[object], values))
    except TypeError:
        iterator = None
    if iterator is None or isinstance(values, str | bytes | Mapping | Set):
        raise InputError(f"{what} must be a list, not {brief(values)}")
    limits.ENTRIES.check(operator.length_hint(values))
    # A generator does not tell its length and may be endless, so stop just past the limit.
    items = list(islice(iterator, limits.ENTRIES.most + 1))
    limits.ENTRIES.check(len(items))
    return items


def as_rows(values: object, what: str) -> list[object]:
    """Return the rows of a matrix, be it sympy's, mpmath's, numpy's or a list of lists."""
    if isinstance(values, sympy.MatrixBase | mpmath.matrices.matrices._matrix):
        values = cast(sympy.Matrix, values).tolist()  # These two iterate over entries, not rows.
    return as_list(values, what)


class NumberReader:
    """A function that returns the exact value of each number in one argument of a user's call.

    `what` names that argument in errors. Unless it is `quiet`, the reader warns at the first float
    that looks like a rounded fraction, such as 0.3333333333333333.
    """

    def __init__(self, what: str, quiet: bool = False) -> None:
        self.what, self._quiet = what, quiet

    def __call__(self, value: object) -> Exact:
        try:
            return self._read(value)
        except InputError as error:
            raise InputError(f"{self.what}: {error}") from None

    def without_floats(self, expr: Expr) -> Expr:
        """Return a sympy object with each float replaced by the decimal that it prints."""
        return expr.xreplace({x: to_sympy(self._read_float(x)) for x in expr.atoms(sympy.Float)})

    def _read(self, value: object) -> Exact:
        if isinstance(value, Number | mpq):  # It is one of our exact numbers already.
            return value
        if isinstance(value, sympy.Rational):
            return from_sympy(value)
        if isinstance(value, sympy.Expr):
            # Sympy changes mpmath's global precision as it works, so threads must take turns.
            return run_with_mpmath(lambda: from_sympy(self.without_floats(value)))
        if isinstance(value, numbers.Rational) and not isinstance(value, bool):
            return mpq(int(value.numerator), int(value.denominator))
        if isinstance(value, str | Decimal):
            return parse(str(value))
        if isinstance(value, MPF) and is_mpmath_constant(value):
            if value.name not in _MPMATH_CONSTANTS:
                raise InputError(f"mpmath's {value.name} is not exact; give sympy's constant")
            return from_sympy(_MPMATH_CONSTANTS[value.name])
        if isinstance(value, MPF) and mpmath.isfinite(value):
            # What it prints depends on the global precision, so its own bits are taken.
            return mpq(*map(int, mpmath.libmp.to_rational(value._mpf_)))
        if isinstance(value, numbers.Real) and not isinstance(value, bool):
            return self._read_float(value)
        raise InputError(
            f"{brief(value)} is not a real number; give an int, a Fraction, a sympy number or a "
            "string such as '93/85'"
        )

    def _read_float(self, value: object) -> Exact:
        text = str(value)
        if not Decimal(text).is_finite():
            raise InputError(f"{text} is not finite; give a finite number")
        # A float with more digits than people type is probably a rounded result, such as 1/3.
        if is_long(value) and not self._quiet:
            self._quiet = True
            warn(
                f"{self.what}: the float {text} is read as exactly that decimal; if it stands "
                "for a fraction, give a string such as '1/3'"
            )
        return parse(text)
