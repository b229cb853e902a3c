"""Square matrices of exact numbers. FLINT takes the rational ones."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from flint import fmpq_mat, fmpz_mat
from gmpy2 import mpq

from symcub.exact.balls import from_flint, to_flint
from symcub.exact.cached import cached_property
from symcub.exact.kinds.ratio import Ratio
from symcub.exact.kinds.sums import total
from symcub.exact.kinds.surd import Surd
from symcub.exact.number import ONE, ZERO, Exact, Number, is_zero

Vector = Sequence[Exact]


class Matrix:
    def __init__(self, rows: Iterable[Iterable[Exact]]) -> None:
        self.rows = tuple(map(tuple, rows))

    @cached_property
    def determinant(self) -> Exact:
        """Up to its sign."""
        return self._eliminated[1] if self._rational is None else from_flint(self._rational.det())

    def times(self, vectors: Sequence[Vector]) -> list[Vector]:
        if self._rational is not None:
            return list(_times(self._rational, vectors))
        return [
            [total(a * x for a, x in zip(row, vector) if a and x) for row in self.rows]
            for vector in vectors
        ]

    def solve(self, vectors: Sequence[Vector]) -> list[Vector]:
        """The vectors that `times` takes to these. The determinant must not be zero."""
        if self._rational is not None:
            return list(_times(self._rational.inv(), vectors))
        return self._eliminated[0].times(vectors)

    def __matmul__(self, other: Matrix) -> Matrix:
        return Matrix(zip(*self.times(list(zip(*other.rows)))))

    @cached_property
    def _rational(self) -> fmpq_mat | None:
        n = len(self.rows)
        known = [to_flint(x) for row in self.rows for x in row if not isinstance(x, Number)]
        return fmpq_mat(n, n, known) if len(known) == n * n else None

    @cached_property
    def _eliminated(self) -> tuple[Matrix, Exact]:
        """The inverse and the determinant, by Gauss-Jordan elimination."""
        n = len(self.rows)
        rows = [[*row, *(ONE * (i == j) for j in range(n))] for i, row in enumerate(self.rows)]
        determinant: Exact = ONE
        for k in range(n):
            found = next((i for i in range(k, n) if not is_zero(rows[i][k])), None)
            if found is None:
                return Matrix([]), ZERO
            rows[k], rows[found] = rows[found], rows[k]
            determinant *= (pivot := rows[k][k])
            rows[k] = [x / pivot for x in rows[k]]
            for i, row in enumerate(rows):
                if i != k and row[k]:
                    rows[i] = [x - row[k] * y if y else x for x, y in zip(row, rows[k])]
        return Matrix(row[n:] for row in rows), determinant


def _times(matrix: fmpq_mat, vectors: Sequence[Vector]) -> Iterator[Vector]:
    """Each vector is a sum of a few numbers times rational vectors, and those go to FLINT."""
    whole, divisor = matrix.numer_denom()
    for vector in vectors:
        parts: dict[Exact, list[mpq]] = defaultdict(lambda: [ZERO] * matrix.nrows())
        for i, x in enumerate(vector):
            for unit, multiple in _multiples(x):
                parts[unit][i] = multiple
        terms = []
        for unit, column in parts.items():
            common = math.lcm(*(int(q.denominator) for q in column))
            image = whole * fmpz_mat(len(column), 1, [int(q * common) for q in column])
            terms.append([unit * mpq(int(c), common * int(divisor)) for c in image.entries()])
        yield [sum(rest, first) for first, *rest in zip(*terms)]


def _multiples(x: Exact) -> Iterator[tuple[Exact, mpq]]:
    """x as a sum of rational multiples of distinct numbers."""
    if isinstance(x, Surd):
        yield from _multiples(x.a)
        yield from ((Surd(ZERO, unit, x.root), multiple) for unit, multiple in _multiples(x.b))
    elif isinstance(x, Ratio):
        yield Ratio(ONE, x.powers), x.scale
    else:
        yield (x, ONE) if isinstance(x, Number) else (ONE, x)
