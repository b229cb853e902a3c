"""A covariance matrix as A·Aᵀ, with as many columns in A as its rank."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

import numpy as np
import sympy
from gmpy2 import mpq

from symcub.errors import MomentError
from symcub.exact.kinds.surd import sqrt
from symcub.exact.matrices import Vector
from symcub.exact.number import ZERO, Exact, is_negative, is_positive, is_symbolic, is_zero, sign
from symcub.exact.writing.text import short_text

Rows = list[list[Exact]]


class Covariance:
    """`unit` is the relative rounding of the entries, which is 0 if they are exact.

    Rounding may have moved an entry by unit^(2/3) of the two deviations, which allows for some
    cancellation, and by n·unit of the largest variance.
    """

    def __init__(self, rows: Sequence[Vector], unit: float, name: str) -> None:
        self._name, self._n = name, len(rows)
        self._rows: Rows = [list(row) for row in rows]
        self._variances = [row[i] for i, row in enumerate(rows)]
        unit = 0 if any(is_symbolic(x) for row in rows for x in row) else unit
        self._relative = mpq(unit ** (2 / 3))
        self._floor: Exact = ZERO
        for variance in self._variances if unit else ():
            floor = variance * self._n * mpq(unit)
            self._floor = floor if is_positive(floor - self._floor) else self._floor
        for i, j in self._pairs():
            if not self._is_rounding(rows[i][j] - rows[j][i], i, j):
                raise MomentError(
                    f"the covariance {name} is not symmetric: row {i + 1} has "
                    f"{short_text(rows[i][j])} where column {i + 1} has {short_text(rows[j][i])}; "
                    "check it"
                )
            self._rows[i][j] = self._rows[j][i] = (rows[i][j] + rows[j][i]) / 2

    def columns(self) -> dict[int, Vector]:
        """Those of A, by their pivots: Cholesky's, of a semidefinite matrix or of one near it."""
        columns, rest = self._eliminate(self._in_order)
        if all(is_zero(rest[i][j]) for i, j in self._pairs()):
            return columns
        if self._relative:
            columns, rest = self._eliminate(self._largest)
        for i, j in self._pairs():
            if not self._is_rounding(rest[i][j], i, j):
                fault = (
                    f"pivot {i + 1} is {short_text(rest[i][i])}"
                    if i == j
                    else f"variables {j + 1} and {i + 1} have a correlation beyond 1"
                )
                raise MomentError(
                    f"the covariance {self._name} is not positive definite or semidefinite: "
                    f"{fault}; check it"
                )
        return columns

    def _pairs(self) -> Iterator[tuple[int, int]]:
        return ((i, j) for i in range(self._n) for j in range(i, -1, -1))

    def _is_rounding(self, x: Exact, i: int, j: int) -> bool:
        if is_zero(x) or not self._relative:
            return is_zero(x)
        scale = self._variances[i] * self._variances[j] * self._relative**2
        return not (is_positive(x * x - self._floor**2) and is_positive(x * x - scale))

    def _in_order(self, rest: Rows) -> int | None:
        return next((i for i in range(self._n) if sign(rest[i][i]) not in (0, -1)), None)

    def _largest(self, rest: Rows) -> int | None:
        """Large pivots first keep the rounding from growing."""
        best = None
        for i, variance in enumerate(self._variances):
            left = rest[i][i]
            significant = is_positive(left) and is_positive(left - variance * self._relative)
            if significant and (best is None or is_negative(rest[best][best] - left)):
                best = i
        return best

    def _eliminate(self, choose: Callable[[Rows], int | None]) -> tuple[dict[int, Vector], Rows]:
        """The columns, found as L·√D so that the elimination meets no root, and what is left."""
        columns: dict[int, Vector] = {}
        rest = self._rows
        while (k := choose(rest)) is not None:
            ratios, root = [x / rest[k][k] for x in rest[k]], sqrt(rest[k][k])
            columns[k] = [ratio * root for ratio in ratios]
            rest = [
                [x - ratio * y if y else x for x, y in zip(row, rest[k])] if ratio else row
                for ratio, row in zip(ratios, rest)
            ]
        return dict(sorted(columns.items())), rest


def rounding_unit(entries: Sequence[object]) -> float:
    """That of the coarsest float among some entries, or 0 if there is none."""
    kinds = {type(x) for x in entries}
    floats = [float if kind is sympy.Float else kind for kind in kinds]
    return max(
        (float(np.finfo(kind).eps) for kind in floats if issubclass(kind, float | np.floating)),
        default=0.0,
    )
