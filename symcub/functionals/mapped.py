"""The image of a functional under an affine map. It need not be symmetric."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from symcub.errors import InputError
from symcub.exact.number import ONE, ZERO, Exact, is_zero, sign
from symcub.exact.sums import total
from symcub.exact.surd import sqrt
from symcub.functionals.base import Exponents, Functional, Means, shape
from symcub.functionals.support import Runs

Vector = tuple[Exact, ...]
Matrix = tuple[Vector, ...]


def _apply(matrix: Matrix, vector: Sequence[Exact]) -> list[Exact]:
    return [total(a * x for a, x in zip(row, vector) if a and x) for row in matrix]


def coordinates(point: Runs) -> list[Any]:
    flat = []
    for x, count in point:
        flat += [x] * count
    return flat


@dataclass(frozen=True, repr=False, eq=False)
class Mapped(Functional):
    """`base` carried along x → matrix·x + shift. A volume scales, a probability does not."""

    _base: Functional
    _matrix: Matrix
    _shift: Vector

    def __post_init__(self) -> None:
        super().__post_init__()
        if is_zero(self._inverse[1]):
            raise InputError("the map is singular and flattens the region; give one of full rank")

    def __repr__(self) -> str:
        return f"an affine image of {self._base}"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Mapped) or self._base != other._base:
            return False
        rows = zip((*self._matrix, self._shift), (*other._matrix, other._shift))
        return all(is_zero(a - b) for mine, theirs in rows for a, b in zip(mine, theirs))

    def __hash__(self) -> int:
        return hash(self._base)

    @staticmethod
    def _of(functional: Functional, matrix: Matrix, shift: Vector) -> Mapped:
        """The image of a functional that may itself be an image."""
        if isinstance(functional, Mapped):
            shift = tuple(a + b for a, b in zip(_apply(matrix, functional._shift), shift))
            matrix = tuple(zip(*(_apply(matrix, column) for column in zip(*functional._matrix))))
            functional = functional._base
        return Mapped(functional.n, functional, matrix, shift)

    @cached_property
    def _inverse(self) -> tuple[Matrix, Exact]:
        """The inverse and the determinant, up to its sign, by Gauss-Jordan elimination."""
        n, determinant = self.n, ONE
        rows = [[*row, *(ONE * (i == j) for j in range(n))] for i, row in enumerate(self._matrix)]
        for k in range(n):
            found = next((i for i in range(k, n) if not is_zero(rows[i][k])), None)
            if found is None:
                return (), ZERO
            rows[k], rows[found] = rows[found], rows[k]
            determinant *= (pivot := rows[k][k])
            rows[k] = [x / pivot for x in rows[k]]
            for i, row in enumerate(rows):
                if i != k and row[k]:
                    rows[i] = [x - row[k] * y if y else x for x, y in zip(row, rows[k])]
        return tuple(tuple(row[n:]) for row in rows), determinant

    @cached_property
    def _mass(self) -> Exact:
        if not self._base._is_volume:
            return self._base._mass
        determinant = self._inverse[1]
        known = sign(determinant)
        return self._base._mass * (known * determinant if known else sqrt(determinant**2))

    def _mean_of(self, exponents: Exponents) -> Exact:
        terms: dict[tuple[int, ...], Exact] = {(): ONE}  # By the sorted variables of a monomial.
        for row, shift, power in zip(self._matrix, self._shift, exponents):
            form = [((), shift), *(((j,), a) for j, a in enumerate(row))]
            for _ in range(power):
                product: dict[tuple[int, ...], Exact] = defaultdict(lambda: ZERO)
                for variables, c in terms.items():
                    for variable, a in form:
                        if a:
                            product[tuple(sorted(variables + variable))] += c * a
                terms = product
        return total(c * self._base._mean(shape(Counter(v).values())) for v, c in terms.items())

    @cached_property
    def _means(self) -> Means:
        raise InputError(f"{self} is not symmetric; make a rule for {self._base} and map that")

    def _push(self, point: Runs) -> list[Exact]:
        return [x + b for x, b in zip(_apply(self._matrix, coordinates(point)), self._shift)]

    def _pulled_back(self, points: Sequence[Runs]) -> tuple[Functional, Sequence[Runs]]:
        moved = ([x - b for x, b in zip(coordinates(point), self._shift)] for point in points)
        return self._base, [[(x, 1) for x in _apply(self._inverse[0], row)] for row in moved]
