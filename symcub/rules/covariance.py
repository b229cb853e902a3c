"""Factor a covariance matrix exactly as A·Aᵀ, with as many columns in A as its rank.

The map x → A·x then carries a rule for the standard normal distribution to this covariance.

This is Cholesky's factorisation, for a matrix that may be singular. A matrix of floats that was
computed, as in a Kalman filter, is often symmetric and semidefinite only up to its rounding. It is
accepted, and what the rounding explains is dropped.
"""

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

_SquareMatrix = list[list[Exact]]


class Covariance:
    """A covariance matrix. Making one raises MomentError unless it is symmetric.

    `epsilon` is the relative rounding of the entries, which is 0 if they are exact. An entry may
    be off by epsilon^(2/3) times its two standard deviations, which allows for some cancellation,
    or by n·epsilon times the largest variance. `name` is what errors call the matrix.
    """

    def __init__(self, rows: Sequence[Vector], epsilon: float, name: str) -> None:
        self._name, self._n = name, len(rows)
        self._rows: _SquareMatrix = [list(row) for row in rows]
        self._variances = [row[i] for i, row in enumerate(rows)]
        if any(is_symbolic(x) for row in rows for x in row):
            epsilon = 0
        self._relative_error = mpq(epsilon ** (2 / 3))
        self._absolute_error: Exact = ZERO
        if epsilon:
            for variance in self._variances:
                error = variance * self._n * mpq(epsilon)
                if is_positive(error - self._absolute_error):
                    self._absolute_error = error
        for i, j in self._lower_triangle():
            if not self._is_negligible(rows[i][j] - rows[j][i], i, j):
                raise MomentError(
                    f"the covariance {name} is not symmetric: row {i + 1} has "
                    f"{short_text(rows[i][j])} where column {i + 1} has {short_text(rows[j][i])}; "
                    "check it"
                )
            self._rows[i][j] = self._rows[j][i] = (rows[i][j] + rows[j][i]) / 2

    def columns(self) -> dict[int, Vector]:
        """Return the columns of A, each under the index of the diagonal entry that was its pivot.

        Raises MomentError if the matrix is not semidefinite.
        """
        columns, rest = self._eliminate(self._first_positive_pivot)
        if all(is_zero(rest[i][j]) for i, j in self._lower_triangle()):
            return columns
        if self._relative_error:
            columns, rest = self._eliminate(self._largest_pivot)
        for i, j in self._lower_triangle():
            if self._is_negligible(rest[i][j], i, j):
                continue
            if i == j:
                fault = f"pivot {i + 1} is {short_text(rest[i][i])}"
            else:
                fault = f"variables {j + 1} and {i + 1} have a correlation beyond 1"
            raise MomentError(
                f"the covariance {self._name} is not positive definite or semidefinite: "
                f"{fault}; check it"
            )
        return columns

    def _lower_triangle(self) -> Iterator[tuple[int, int]]:
        return ((i, j) for i in range(self._n) for j in range(i, -1, -1))

    def _is_negligible(self, x: Exact, i: int, j: int) -> bool:
        """Whether a number in place (i, j) is zero, or so small that rounding explains it."""
        if is_zero(x) or not self._relative_error:
            return is_zero(x)
        relative_bound = self._variances[i] * self._variances[j] * self._relative_error**2
        exceeds_absolute = is_positive(x * x - self._absolute_error**2)
        return not (exceeds_absolute and is_positive(x * x - relative_bound))

    def _first_positive_pivot(self, rest: _SquareMatrix) -> int | None:
        return next((i for i in range(self._n) if sign(rest[i][i]) not in (0, -1)), None)

    def _largest_pivot(self, rest: _SquareMatrix) -> int | None:
        """Return the largest pivot that is more than rounding. That keeps rounding from growing."""
        best = None
        for i, variance in enumerate(self._variances):
            pivot = rest[i][i]
            if not (is_positive(pivot) and is_positive(pivot - variance * self._relative_error)):
                continue
            if best is None or is_negative(rest[best][best] - pivot):
                best = i
        return best

    def _eliminate(
        self, choose_pivot: Callable[[_SquareMatrix], int | None]
    ) -> tuple[dict[int, Vector], _SquareMatrix]:
        """Return the columns of A, and what is left of the matrix when no pivot remains.

        Each column is a row over its pivot, times the pivot's square root. Only the first of those
        factors enters the elimination, which so meets no square root.
        """
        columns: dict[int, Vector] = {}
        rest = self._rows
        while (k := choose_pivot(rest)) is not None:
            ratios, root = [x / rest[k][k] for x in rest[k]], sqrt(rest[k][k])
            columns[k] = [ratio * root for ratio in ratios]
            rest = [
                [x - ratio * y if y else x for x, y in zip(row, rest[k])] if ratio else row
                for ratio, row in zip(ratios, rest)
            ]
        return dict(sorted(columns.items())), rest


def machine_epsilon(entries: Sequence[object]) -> float:
    """Return the relative rounding of the coarsest float among some entries, or 0 if none is."""
    types = {float if type(x) is sympy.Float else type(x) for x in entries}
    return max(
        (float(np.finfo(kind).eps) for kind in types if issubclass(kind, float | np.floating)),
        default=0.0,
    )
