"""Whatever a user gives as a number, read exactly."""

from __future__ import annotations

import numbers
import operator
from collections.abc import Iterable, Mapping, Set
from decimal import Decimal
from typing import cast

import mpmath
import sympy
from gmpy2 import mpq

from symcub import limits
from symcub.errors import InputError, brief, warn
from symcub.exact.number import Exact, Expr, Number
from symcub.exact.reading.from_sympy import from_sympy
from symcub.exact.reading.parse_number import parse
from symcub.exact.reading.rounded_input import MPF, is_long
from symcub.exact.writing.to_sympy import to_sympy

_MPMATH_CONSTANTS = {mpmath.pi.name: sympy.pi, mpmath.e.name: sympy.E}


def as_list(values: object, what: str) -> list[object]:
    """The items of an ordered collection."""
    try:
        if not isinstance(values, str | bytes | Mapping | Set):
            limits.ENTRIES.check(operator.length_hint(values))
            return list(cast(Iterable[object], values))
    except TypeError:
        pass
    raise InputError(f"{what} must be a list, not {brief(values)}")


def as_rows(values: object, what: str) -> list[object]:
    """The rows of a matrix, be it sympy's, mpmath's, numpy's or a list of lists."""
    is_matrix = isinstance(values, sympy.MatrixBase | mpmath.matrices.matrices._matrix)
    return as_list(cast(sympy.Matrix, values).tolist() if is_matrix else values, what)


class NumberReader:
    """Reads the numbers of one argument. Unless `quiet`, it warns once of a rounded float."""

    def __init__(self, what: str, quiet: bool = False) -> None:
        self.what, self._quiet = what, quiet

    def __call__(self, value: object) -> Exact:
        try:
            return self._read(value)
        except InputError as error:
            raise InputError(f"{self.what}: {error}") from None

    def without_floats(self, expr: Expr) -> Expr:
        """A sympy object with each float replaced by the decimal that it prints."""
        return expr.xreplace({f: to_sympy(self._float(f)) for f in expr.atoms(sympy.Float)})

    def _read(self, value: object) -> Exact:
        if isinstance(value, Number | mpq):
            return value
        if isinstance(value, sympy.Expr):
            return from_sympy(self.without_floats(value))
        if isinstance(value, numbers.Rational) and not isinstance(value, bool):
            return mpq(int(value.numerator), int(value.denominator))
        if isinstance(value, str | Decimal):
            return parse(str(value))
        if isinstance(value, MPF) and hasattr(value, "name"):  # Its value follows the precision.
            if value.name not in _MPMATH_CONSTANTS:
                raise InputError(f"mpmath's {value.name} is not exact; give sympy's constant")
            return from_sympy(_MPMATH_CONSTANTS[value.name])
        if isinstance(value, MPF) and mpmath.isfinite(value):
            # What it prints depends on a precision, so its own bits are taken.
            return mpq(*map(int, mpmath.libmp.to_rational(value._mpf_)))
        if isinstance(value, numbers.Real) and not isinstance(value, bool):
            return self._float(value)
        raise InputError(
            f"{brief(value)} is not a real number; give an int, a Fraction, a sympy number or a "
            "string such as '93/85'"
        )

    def _float(self, value: object) -> Exact:
        text = str(value)
        if not Decimal(text).is_finite():
            raise InputError(f"{text} is not finite; give a finite number")
        if is_long(value) and not self._quiet:
            self._quiet = True
            warn(
                f"{self.what}: the float {text} is read as exactly that decimal; if it stands "
                "for a fraction, give a string such as '1/3'"
            )
        return parse(text)
