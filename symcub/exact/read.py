"""Whatever a user gives as a number, read exactly."""

from __future__ import annotations

import inspect
import numbers
import operator
import warnings
from collections.abc import Mapping, Set
from decimal import Decimal
from typing import Any

import mpmath
import sympy
from gmpy2 import mpq

from symcub import limits
from symcub.errors import InputError, brief
from symcub.exact.from_sympy import from_sympy
from symcub.exact.number import Exact, Number
from symcub.exact.parse import parse
from symcub.exact.to_sympy import to_sympy

_TYPED_DIGITS = 12  # A float with more was probably rounded, not typed.


def as_list(values: Any, what: str) -> list[Any]:
    """The items of an ordered collection."""
    try:
        if not isinstance(values, str | bytes | Mapping | Set):
            limits.ENTRIES.check(operator.length_hint(values))
            return list(values)
    except TypeError:
        pass
    raise InputError(f"{what} must be a list, not {brief(values)}")


def as_rows(values: Any, what: str) -> list[Any]:
    """The rows of a matrix, be it sympy's, numpy's or a list of lists."""
    return as_list(values.tolist() if isinstance(values, sympy.MatrixBase) else values, what)


class Reader:
    """Reads the numbers of one argument, and warns of a rounded float at most once."""

    def __init__(self, what: str) -> None:
        self.what, self.warned = what, False

    def __call__(self, value: Any) -> Exact:
        try:
            return self._read(value)
        except InputError as error:
            raise InputError(f"{self.what}: {error}") from None

    def all(self, values: Any) -> list[Exact]:
        return [self(value) for value in as_list(values, self.what)]

    def without_floats(self, expr: Any) -> Any:
        """A sympy object with each float replaced by the decimal that it prints."""
        return expr.xreplace({f: to_sympy(self._float(f)) for f in expr.atoms(sympy.Float)})

    def _read(self, value: Any) -> Exact:
        if isinstance(value, Number):
            return value
        if isinstance(value, sympy.Expr):
            return from_sympy(self.without_floats(value))
        if isinstance(value, numbers.Rational) and not isinstance(value, bool):
            return mpq(int(value.numerator), int(value.denominator))
        if isinstance(value, str | Decimal):
            return parse(str(value))
        if isinstance(value, mpmath.mpf) and mpmath.isfinite(value):
            # What it prints depends on the global precision, so its own bits are taken.
            return mpq(*mpmath.libmp.to_rational(value._mpf_))
        if isinstance(value, numbers.Real) and not isinstance(value, bool):
            return self._float(value)
        raise InputError(
            f"{brief(value)} is not a real number; give an int, a Fraction, a sympy number or a "
            "string such as '93/85'"
        )

    def _float(self, value: Any) -> Exact:
        text = str(value)
        if not Decimal(text).is_finite():
            raise InputError(f"{text} is not finite; give a finite number")
        if len(text.lower().split("e")[0].replace(".", "").strip("-0")) > _TYPED_DIGITS:
            if not self.warned:
                _warn(
                    f"{self.what}: the float {text} is read as exactly that decimal; if it stands "
                    "for a fraction, give a string such as '1/3'"
                )
            self.warned = True
        return parse(text)


def _warn(message: str) -> None:
    """Warn at the user's own line."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("symcub."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
