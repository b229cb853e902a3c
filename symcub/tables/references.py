"""The reference cells on which tables are published, and the way from each to our own."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
import sympy

from symcub.errors import InputError, brief
from symcub.exact.from_sympy import from_sympy
from symcub.exact.matrices import Matrix, Vector
from symcub.exact.number import HALF, ONE, ZERO, Exact, is_zero, sign
from symcub.exact.read import as_rows
from symcub.exact.surd import sqrt
from symcub.functionals.affine import AffineMap
from symcub.functionals.base import Functional, measure_of
from symcub.functionals.measures import Dirichlet, Gaussian
from symcub.functionals.regions import Cube, Simplex
from symcub.rules.maps import onto_simplex
from symcub.solve.arrays import Array, array_of
from symcub.solve.bases import Monomials, basis_of

CELLS = "unit", "biunit", "hermite"

_REGULAR = {  # As in Xiao and Gimbutas's tables.
    2: "-1,-1/sqrt(3); 1,-1/sqrt(3); 0,2/sqrt(3)",
    3: "-1,-1/sqrt(3),-1/sqrt(6); 0,2/sqrt(3),-1/sqrt(6); 1,-1/sqrt(3),-1/sqrt(6); 0,0,3/sqrt(6)",
}


class Reference:
    """A cell whose point y is our x = scale·(y - origin), where `scale` is a number or a matrix.

    `masses` are what its weights may add up to, the proper one first, each with what that assumes.
    """

    def __init__(
        self,
        functional: Functional,
        name: str,
        note: str = "",
        scale: Exact | Matrix = ONE,
        origin: Exact | Vector = ZERO,
        masses: Sequence[tuple[Exact, str]] = (),
    ) -> None:
        self.functional, self.name, self.note, self.scale = functional, name, note, scale
        self.measure, n = measure_of(functional), functional.n
        self.origin = origin if isinstance(origin, Sequence) else [origin] * n
        self.basis, self.monomials = basis_of(self.measure), Monomials(self.measure)
        self._masses = masses

    @cached_property
    def masses(self) -> list[tuple[Exact, str]]:
        own = self.measure.mass
        if self.measure.is_volume:
            scale = self.scale
            ratio = scale.determinant if isinstance(scale, Matrix) else scale**self.measure.n
            proper = [(own / ratio * (sign(ratio) or 1), "")]
        else:
            proper = [] if self.name == "hermite" else [(own, "")]
        others: list[tuple[Exact, str]] = [(ONE, "the weights add up to 1, in place of L(1)")]
        others += [
            (own, "the weights add up to the volume of the unit cell")
        ] * self.measure.is_volume
        found: list[tuple[Exact, str]] = []
        for mass, note in [*proper, *self._masses, *others]:
            found += [(mass, note)] * (not any(is_zero(mass - known) for known, _ in found))
        return found

    def pull(self, points: Sequence[Vector]) -> Sequence[Vector]:
        """Our nodes, exactly."""
        if not self.note:
            return points
        moved = [[y - b for y, b in zip(point, self.origin)] for point in points]
        if isinstance(self.scale, Matrix):
            return self.scale.times(moved)
        return [[y * self.scale for y in point] for point in moved]

    def pull_array(self, points: Array, bits: int | None) -> Array:
        """The same for an array with a row for each variable."""
        if not self.note:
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
    if not isinstance(functional, Simplex | Dirichlet):
        raise InputError(f"vertices describe a simplex, not {functional}; leave them out")
    onto: AffineMap = onto_simplex(functional, read_vertices(vertices))
    if is_zero(onto.matrix.determinant):
        raise InputError("the vertices lie in one plane; give those of a simplex")
    axes = [[ONE * (i == j) for j in range(functional.n)] for i in range(functional.n)]
    return Reference(functional, "", note, Matrix(zip(*onto.matrix.solve(axes))), onto.shift)


def references(functional: Functional) -> Iterator[Reference]:
    """Those in use for a functional, our own first."""
    n = functional.n
    if isinstance(functional, Cube):
        yield Reference(functional, "biunit")
        yield Reference(functional, "unit", "the cell is the unit cube, from 0 to 1", 2 * ONE, HALF)
        yield Reference(functional, "", "the cell is the cube from -1/2 to 1/2", 2 * ONE)
    elif isinstance(functional, Gaussian):
        hermite = from_sympy(sympy.pi ** sympy.Rational(n, 2))
        unscaled = hermite * sqrt(2 * ONE) ** n, "the weight is exp(-|x|^2/2), of mass (2 pi)^(n/2)"
        yield Reference(functional, "unit", masses=[unscaled])
        note = "the weight is Hermite's, exp(-|x|^2)"
        yield Reference(functional, "hermite", note, sqrt(2 * ONE), masses=[(hermite, "")])
    else:
        yield Reference(functional, "unit")
    if isinstance(functional, Simplex | Dirichlet):
        note = "the cell is the bi-unit simplex, with vertices at -1 and 1"
        yield Reference(functional, "biunit", note, HALF, -ONE)
        if n in _REGULAR:
            note = f"the cell is the regular simplex with the vertices {_REGULAR[n]}"
            yield with_vertices(functional, _REGULAR[n], note)
