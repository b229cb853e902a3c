"""Read a list of moments."""

from __future__ import annotations

import math
from collections.abc import Sequence

import sympy

from symcub.errors import MomentError
from symcub.exact.number import Exact
from symcub.exact.reading.reader import NumberReader
from symcub.marginals.marginal import require_mass

_NOT_FINITE = (sympy.oo, -sympy.oo, sympy.zoo, sympy.nan)


def read_moment(value: object, name: str, reader: NumberReader) -> Exact:
    if (isinstance(value, sympy.Expr) and value.has(*_NOT_FINITE)) or (
        isinstance(value, float) and not math.isfinite(value)
    ):
        raise MomentError(f"{name} is infinite or undefined; a rule needs finite moments")
    return reader(value)


def read_moments(given: Sequence[object]) -> list[Exact]:
    """Moments whose first is a mass. The caller warns of any rounding."""
    reader = NumberReader("a moment", quiet=True)
    moments = [read_moment(value, f"moment {k}", reader) for k, value in enumerate(given)]
    if not moments:
        raise MomentError("the moments are missing; give m0, m1, ..., where m0 is the mass")
    require_mass(moments[0])
    return moments
