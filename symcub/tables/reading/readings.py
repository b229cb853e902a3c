"""Every reading of a table, ranked by how well it integrates to degree 2.

A reading is a layout, a region with a reference cell, and a sum for the weights.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from symcub.errors import InputError, MomentError, SymcubError
from symcub.exact.arrays import Floats, rough_float
from symcub.exact.number import Exact
from symcub.functionals.functional import Functional
from symcub.functionals.geometry.support import UNIT_SIMPLEX
from symcub.tables.judging.places import slack
from symcub.tables.reading.layouts import Layout, layouts, partings, shapeless, weights_missing
from symcub.tables.reading.orbits import completions
from symcub.tables.reading.references import Reference, references, with_vertices
from symcub.tables.reading.rows import Row
from symcub.tables.reading.table import Table

Region = Callable[[int], Functional]

_FINE = 1e-5  # Errors below this do not rank readings: the usual one wins.
_ROUGH = 0.02  # The error that a rule printed to two or three digits may have.
_GROSS = 0.03
_CLOSE = 1e-3  # A mean and a covariance so near the true ones are no accident.
_WIDEST = 40  # Variables of a layout that the file does not suggest.


class Reading(NamedTuple):
    layout: Layout
    reference: Reference
    mass: tuple[Exact, str]
    barycentric: bool
    errors: tuple[float, float, float]
    """In the sum of the weights, and in the mean and the covariance that they give."""
    outside: float
    """The share of the nodes that lie outside."""

    @property
    def is_rule(self) -> bool:
        """Whether it has degree 1 too nearly for chance."""
        loose = self.layout.evident or self.errors[2] < _ROUGH
        return max(self.errors[:2]) < (_ROUGH if loose else _FINE)

    @property
    def is_scaled_rule(self) -> bool:
        """Whether it has degree 2, but for a common factor on its weights."""
        return max(self.errors[1:]) < _CLOSE

    @property
    def misfit(self) -> float:
        """The lower the better. Gross errors count alike, and then the usual reading wins."""
        logs = (math.log10(min(_GROSS, max(_FINE, error))) for error in self.errors)
        return round(sum(logs) + self.outside + (not self.layout.evident), 1)

    def table(self, trusted: int | None) -> Table:
        numbers, grid, order, assumed, _ = self.layout
        spare = f"the {len(order) - 1} coordinates are barycentric, so the first is dropped"
        cell = self.reference.note
        if self.barycentric and cell:
            cell = f"the weights are for a simplex of another size: {cell}"
        notes = (*assumed, cell, self.mass[1], spare * self.barycentric)
        return Table(
            [[numbers.cells[i] for i in row] for row in grid[:, order].tolist()],
            self.reference,
            self.mass[0],
            0 if self.barycentric else None,
            order,
            [numbers.lines[i] for i in grid[:, order[0]].tolist()],
            tuple(filter(None, notes)),
            trusted,
        )


@dataclass
class TableReader:
    """What is known of a table beforehand. `n` is its dimension, if the region has one."""

    regions: Sequence[Region]
    n: int | None
    cell: str | None
    vertices: list[object] | None

    def __post_init__(self) -> None:
        self._references, self._moments = cache(self._find_references), cache(_moments)

    def rules(self, rows: list[Row]) -> list[list[Row]]:
        """The rows of each rule in a file."""
        whole = None
        for parts in partings(rows):
            samples = parts[0], parts[len(parts) // 2], parts[-1]
            fits = [self._best(part, any_factor=True) for part in samples]
            if sum(fit < math.inf for fit in fits[len(parts) == 2 :]) >= min(2, len(parts) - 1):
                # Several rules together look like one whose weights have a common factor.
                whole = self._best(rows, any_factor=False) if whole is None else whole
                if min(fits) < whole + 1 and (whole == math.inf or max(fits) < math.inf):
                    return parts
        return [rows]

    def readings(self, rows: list[Row], weights: list[Row] | None = None) -> list[Reading]:
        """Those that are rules or that the file's shape suggests, the best first."""
        every = list(layouts(rows, weights))
        evident = [layout for layout in every if layout.evident]
        found = [reading for layout in evident for reading in self._of(layout)]
        if not any(max(reading.errors) < _FINE for reading in found):
            others = (x for x in every if not x.evident and len(x.order) <= _WIDEST)
            readings = (reading for layout in others for reading in self._of(layout))
            found += [x for x in readings if x.is_rule or x.is_scaled_rule]
        fits = any(x.is_rule or x.is_scaled_rule for x in found)
        if not (fits or evident):
            raise shapeless(rows, weights)
        doubtful = weights is None and evident and (not fits or _is_grid(evident[0]))
        if doubtful and self._is_nodes(evident[0]):
            raise weights_missing("its columns all look like coordinates")
        if not found:
            raise self._mismatch(len(evident[0].order) - 1)
        return sorted(found, key=lambda x: (x.misfit, bool(x.reference.note)))

    def completed(self, rows: list[Row]) -> list[Reading]:
        """Those near degree 2 in which each row stands for its orbit, the best first."""
        found = [
            reading
            for whole, note in completions(rows)
            for layout in layouts(whole, None)
            if layout.evident
            for reading in self._of(layout._replace(assumed=(note, *layout.assumed)))
            if max(reading.errors) < _ROUGH or reading.is_scaled_rule
        ]
        return sorted(found, key=lambda x: (x.misfit, bool(x.reference.note)))

    def _best(self, rows: list[Row], any_factor: bool) -> float:
        """The least misfit of a reading that is a rule, or infinity if there is none."""

        def rules_among(readings: list[Reading]) -> list[Reading]:
            return [x for x in readings if x.is_rule or (any_factor and x.is_scaled_rule)]

        try:
            found = rules_among(self.readings(rows)) or rules_among(self.completed(rows))
            return min((x.misfit for x in found), default=math.inf)
        except InputError:
            return math.inf

    def _of(self, layout: Layout) -> Iterator[Reading]:
        *columns, weights = layout.floats.T
        points, whole = np.array(columns), weights.sum()
        on_plane = len(points) > 1 and 2 * (abs(points.sum(axis=0) - 1) < _ROUGH / 4).sum() >= len(
            weights
        )
        for barycentric in (True, False) if on_plane else (False,):
            for reference in self._references(len(points) - barycentric):
                if barycentric and reference.measure.support != UNIT_SIMPLEX:
                    continue
                nodes = points[1:] if barycentric else reference.pull_array(points, None)
                mean, covariance = self._moments(reference)
                scale = np.sqrt(np.diag(covariance))[:, None]
                steps, shares = (nodes - mean[:, None]) / scale, weights / (whole or 1)
                second = steps * shares @ steps.T - covariance / scale / scale.T
                errors = [
                    float(np.nan_to_num(abs(x).max(), nan=1)) for x in (steps @ shares, second)
                ]
                outside = float(np.mean(slack(reference.measure, nodes) < -_ROUGH))
                for mass in reference.masses:
                    miss = float(
                        np.nan_to_num(abs(whole / np.float64(rough_float(mass[0])) - 1), nan=1)
                    )
                    yield Reading(
                        layout, reference, mass, barycentric, (miss, errors[0], errors[1]), outside
                    )

    def _find_references(self, n: int) -> list[Reference]:
        if self.n not in (None, n):
            return []
        functionals = []
        for region in self.regions:
            with suppress(SymcubError):  # The region, or its moments, suit another dimension.
                functionals.append(region(n))
        if not functionals:
            return []
        if self.vertices is not None:
            note = "the cell is the simplex with the vertices given"
            return [with_vertices(functionals[0], self.vertices, note)]
        found = [reference for functional in functionals for reference in references(functional)]
        if self.cell and self.cell not in (names := [reference.name for reference in found]):
            raise InputError(
                f"the region has no cell {self.cell}; choose from {', '.join(filter(None, names))}"
            )
        return [reference for reference in found if self.cell in (None, reference.name)]

    def _is_nodes(self, layout: Layout) -> bool:
        """Whether the supposed weights are spread like the first coordinate, inside some cell."""
        points = layout.floats.T
        first, last = points[0], points[-1]
        if len(last) < 3 or not last.std():
            return False
        if abs(points.sum(axis=0) - 1).max() < _FINE:
            return True
        alike = (
            abs(first.mean() - last.mean()) < last.std() / 2
            and 0.7 < first.std() / last.std() < 1.4
        )
        return alike and any(
            slack(reference.measure, reference.pull_array(points, None)).min() > -_ROUGH
            for reference in self._references(len(points))
        )

    def _mismatch(self, columns: int) -> InputError:
        functional = self.regions[0](self.n or columns)
        cure = "; if the weights are missing, give them with --weights" * (columns + 1 == self.n)
        return InputError(
            f"the table has {columns} columns of coordinates, but {functional} needs {self.n}{cure}"
        )


def _is_grid(layout: Layout) -> bool:
    """Whether its nodes repeat, as those of a grid do when one coordinate is taken for weights."""
    return 2 * len(np.unique(layout.floats[:, :-1], axis=0)) <= len(layout.grid)


def _moments(reference: Reference) -> tuple[Floats, Floats]:
    """The mean and the covariance."""
    basis, n = reference.monomials, reference.measure.n
    few = (
        min(n, 2) if reference.measure.permutation_symmetric else n
    )  # Two variables stand for all.
    mean, second = np.resize(basis.means(1, None, few), n), np.zeros((n, n))
    try:
        found = basis.means(2, None, few)
    except MomentError:  # A one-node Gauss rule knows only two moments.
        return mean, np.eye(n)
    rows, columns = np.triu_indices(n)
    second[rows, columns] = found if few == n else np.where(rows == columns, found[0], found[1])
    return mean, second + np.triu(second, 1).T - np.outer(mean, mean)
