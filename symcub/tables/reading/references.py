"""The reference cells on which tables are published, and the way from each to our own."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from symcub.errors import InputError, brief
from symcub.exact.arrays import Array, array_of
from symcub.exact.cached import cached_property
from symcub.exact.matrices import Matrix, Vector
from symcub.exact.number import ONE, ZERO, Exact, is_zero, sign
from symcub.exact.reading.reader import as_rows
from symcub.functionals.functional import Functional, measure_of
from symcub.functionals.geometry.cells import ReferenceCell, diagonal, simplex_cell
from symcub.functionals.geometry.moment_bases import MonomialBasis
from symcub.functionals.geometry.support import UNIT_SIMPLEX
from symcub.rules.maps import onto_simplex

CELLS = "unit", "biunit", "hermite"


class Reference:
    """A functional on one of its reference cells, with the bases in which a table is judged."""

    def __init__(self, functional: Functional, cell: ReferenceCell) -> None:
        self.functional, self.cell, self.measure = functional, cell, measure_of(functional)
        self.name, self.note, self.scale, n = cell.name, cell.note, cell.scale, functional.n
        self.origin = cell.origin if isinstance(cell.origin, Sequence) else [cell.origin] * n
        self.basis, self.monomials = self.measure.basis(), MonomialBasis(n, self.measure.mean)

    @cached_property
    def masses(self) -> list[tuple[Exact, str]]:
        """What the weights may add up to, the proper sum first, each with what that assumes."""
        own = self.measure.mass
        candidates = [(self._proper_mass(), ""), *self.cell.other_masses]
        candidates.append((ONE, "the weights add up to 1, in place of L(1)"))
        if self.measure.is_volume:
            candidates.append((own, "the weights add up to the volume of the unit cell"))
        found: list[tuple[Exact, str]] = []
        for mass, note in candidates:
            if not any(is_zero(mass - known) for known, _ in found):
                found.append((mass, note))
        return found

    def _proper_mass(self) -> Exact:
        if self.cell.mass is not None:
            return self.cell.mass
        if not self.measure.is_volume:
            return self.measure.mass
        scale = self.scale
        ratio = scale.determinant if isinstance(scale, Matrix) else scale**self.measure.n
        return self.measure.mass / ratio * (sign(ratio) or 1)

    def pull(self, points: Sequence[Vector]) -> Sequence[Vector]:
        """Our nodes, exactly."""
        if self.cell.is_own:
            return points
        moved = [[y - b for y, b in zip(point, self.origin)] for point in points]
        if isinstance(self.scale, Matrix):
            return self.scale.times(moved)
        return [[y * self.scale for y in point] for point in moved]

    def pull_array(self, points: Array, bits: int | None) -> Array:
        """The same for an array with a row for each variable."""
        if self.cell.is_own:
            return points
        return self.stretch(points - array_of(self.origin, bits)[:, None], bits)

    def stretch(self, steps: Array, bits: int | None, sizes: bool = False) -> Array:
        """The image of some steps; or a bound on it, from their `sizes`."""
        if not isinstance(self.scale, Matrix):
            return steps * array_of([self.scale], bits)
        matrix = np.array([array_of(row, bits) for row in self.scale.rows])
        return (abs(matrix) if sizes else matrix) @ steps


def read_cell(cell: object) -> str | None:
    name = cell.lower().replace("-", "") if isinstance(cell, str) else cell
    if name is not None and name not in CELLS:
        raise InputError(f"unknown cell {brief(cell)}; choose from {', '.join(CELLS)}")
    return None if name is None else str(name)


def read_vertices(vertices: object) -> list[object]:
    """From rows of numbers, or from text such as "0,0; 2,0; 0,1"."""
    if isinstance(vertices, str):
        rows = filter(str.strip, vertices.split(";"))
        return [[x.strip() for x in row.split(",")] for row in rows]
    return as_rows(vertices, "the vertices")


def with_vertices(functional: Functional, vertices: object, note: str) -> Reference:
    if measure_of(functional).support != UNIT_SIMPLEX:
        raise InputError(f"vertices describe a simplex, not {functional}; leave them out")
    onto = onto_simplex(functional, read_vertices(vertices))
    corners = onto.push([[ZERO] * functional.n, *diagonal([ONE] * functional.n).rows])
    return Reference(functional, simplex_cell(corners, note))


def references(functional: Functional) -> list[Reference]:
    """Return the functional on each cell that is in use for it, our own first."""
    return [Reference(functional, cell) for cell in measure_of(functional).cells()]
