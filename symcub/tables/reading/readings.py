"""Rank the possible readings of a table by how well they integrate up to degree 2.

The table lists nodes and weights that should give the integral of every polynomial up to some
degree, and if they do they are a *rule*. `TableReader` takes the rows of numbers in the file.

A *reading* is one complete guess at what a file means. It consists of

- a layout, which says which numbers are coordinates and which are weights (see `layouts`);
- a region, and the *reference cell*: which copy of it is meant, such as [0, 1] or [-1, 1];
- a convention for the sum of the weights;
- whether the coordinates are barycentric: n + 1 numbers with the sum 1, for a point of a simplex.

Each reading is scored in float64, by comparing the sum, the mean and the covariance of its nodes
and weights with those of the region. That is cheap, and a wrong guess almost always fails it. The
score only orders the readings: `tables.judging` finds the degree, at the precision of the table.

A layout is *evident* if the look of the file suggests it. A reading with an evident layout is kept
even if it integrates badly, since the table may have a misprint that the user wants found.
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
from symcub.functionals.functional import Functional
from symcub.functionals.geometry.support import UNIT_SIMPLEX
from symcub.tables.reading.layouts import Layout, layouts, missing_weights_error, no_layout_error
from symcub.tables.reading.orbits import completions
from symcub.tables.reading.references import (
    Reference,
    WeightSum,
    reference_with_vertices,
    references,
)
from symcub.tables.reading.rows import TableRow
from symcub.tables.reading.sections import divisions_into_rules
from symcub.tables.reading.slack import slack
from symcub.tables.reading.table import Table

Region = Callable[[int], Functional]
"""A function from a dimension to the integral over one kind of region, such as `Simplex`."""

_NEGLIGIBLE_ERROR = 1e-5  # Smaller errors count alike, so that the more usual reading wins.
_SMALL_ERROR = 1e-3  # A mean and a covariance so near the true ones are no accident.
_ROUNDING_ERROR = 0.02  # The error that a rule printed to two or three digits may have.
_GROSS_ERROR = 0.03  # Larger errors count alike, so that again the more usual reading wins.
_BARYCENTRIC_TOLERANCE = 5e-3  # How far from 1 the sum of coordinates with three places may be.
_MOST_GUESSED_COLUMNS = 40  # A wider layout is costly to score, and is tried only if evident.


class LowMomentErrors(NamedTuple):
    """The errors of a reading at degrees 0, 1 and 2.

    The last two are the largest of any entry, in units of the region's standard deviations. They
    use the weights divided by their own sum, so a wrong sum does not affect them.
    """

    weight_sum: float
    """The relative error in the sum of the weights."""
    mean: float
    covariance: float


class Reading(NamedTuple):
    """One guess at what a table means, with how well the table then integrates."""

    layout: Layout
    reference: Reference
    weight_sum: WeightSum
    barycentric: bool
    errors: LowMomentErrors
    outside: float
    """The fraction of the nodes that lie outside the region."""

    @property
    def is_rule(self) -> bool:
        """Whether it comes too near to degree 1 for chance.

        Many layouts are tried, so one that neither the file nor the covariance supports must come
        much nearer.
        """
        supported = self.layout.evident or self.errors.covariance < _ROUNDING_ERROR
        tolerance = _ROUNDING_ERROR if supported else _NEGLIGIBLE_ERROR
        return max(self.errors.weight_sum, self.errors.mean) < tolerance

    @property
    def is_scaled_rule(self) -> bool:
        """Whether it has degree 2, perhaps but for a common factor on its weights."""
        return max(self.errors.mean, self.errors.covariance) < _SMALL_ERROR

    @property
    def misfit(self) -> float:
        """The score, of which lower is better: the sum of log10 of the errors, plus penalties.

        A layout that is not evident costs as much as one digit, and so does having all the nodes
        outside. The score is rounded so that readings which fit about equally well tie.
        """
        clipped = (min(_GROSS_ERROR, max(_NEGLIGIBLE_ERROR, error)) for error in self.errors)
        score = sum(map(math.log10, clipped)) + self.outside
        if not self.layout.evident:
            score += 1
        return round(score, 1)

    def table(self, trusted: int | None) -> Table:
        """Return the table that it gives. `trusted` is the digits to judge by, or None for all."""
        sequence, column_order = self.layout.sequence, self.layout.column_order
        indices = self.layout.indices[:, column_order].tolist()
        return Table(
            rows=[[sequence.numbers[i] for i in row] for row in indices],
            reference=self.reference,
            mass=self.weight_sum.value,
            dropped_column=0 if self.barycentric else None,
            columns=column_order,
            lines=[sequence.lines[row[0]] for row in indices],
            assumed=self._assumed(),
            trusted_digits=trusted,
        )

    def _assumed(self) -> tuple[str, ...]:
        """Return the sentences in which a certificate states this reading."""
        cell = self.reference.cell
        sentences = list(self.layout.assumed)
        if self.barycentric and not cell.is_own:
            # Barycentric coordinates are the same on every simplex, so only the weights differ.
            sentences.append(f"the weights are for a simplex of another size: {cell.note}")
        else:
            sentences.append(cell.note)
        sentences.append(self.weight_sum.assumed)
        if self.barycentric:
            count = len(self.layout.column_order) - 1
            sentences.append(f"the {count} coordinates are barycentric, so the first is dropped")
        return tuple(sentence for sentence in sentences if sentence)


@dataclass
class TableReader:
    """Finds the readings of a table that agree with what the user has said about it."""

    regions: Sequence[Region]
    """The region that the user named, or else all that can be recognised."""
    n: int | None
    """The dimension, or None if it is to be taken from the table."""
    cell: str | None
    """The name of the reference cell, or None to try them all."""
    vertices: list[object] | None
    """The vertices of the simplex on which the table is given, if the user gave them."""

    def __post_init__(self) -> None:
        # The many layouts of a file ask for the same few cells and moments.
        self._references = cache(self._find_references)
        self._mean_and_covariance = cache(_mean_and_covariance)

    def rules(self, rows: list[TableRow]) -> list[list[TableRow]]:
        """Return the rows of each rule in a file.

        A blank line may separate two rules, or only two orbits of one rule. So a division is
        accepted only if its parts are rules, and the file as a whole is not a clearly better one.
        To save time, only the first, the middle and the last part are tried.
        """
        whole_misfit = None
        for parts in divisions_into_rules(rows):
            samples = parts[0], parts[len(parts) // 2], parts[-1]
            misfits = [self._least_misfit(part, any_weight_sum=True) for part in samples]
            are_rules = [misfit < math.inf for misfit in misfits]
            # One part may be spoilt by a misprint. Of two parts the second must be a rule, and it
            # is then both the middle and the last sample.
            if sum(are_rules) < 2:
                continue
            if whole_misfit is None:
                # With any sum allowed, several rules together would pass for one.
                whole_misfit = self._least_misfit(rows, any_weight_sum=False)
            if whole_misfit == math.inf or (all(are_rules) and min(misfits) < whole_misfit + 1):
                return parts
        return [rows]

    def readings(
        self, rows: list[TableRow], weights: list[TableRow] | None = None
    ) -> list[Reading]:
        """Return the readings of one rule, the best first, or raise InputError if there are none.

        They are those with an evident layout; and, unless one of these fits very well, any others
        that give a rule. `weights` are the rows of a second file, if the weights have their own.
        """
        all_layouts = list(layouts(rows, weights))
        evident = [layout for layout in all_layouts if layout.evident]
        found = [reading for layout in evident for reading in self._readings_of(layout)]
        if not any(max(reading.errors) < _NEGLIGIBLE_ERROR for reading in found):
            for layout in all_layouts:
                if not layout.evident and len(layout.column_order) <= _MOST_GUESSED_COLUMNS:
                    found += [x for x in self._readings_of(layout) if x.is_rule or x.is_scaled_rule]

        has_rule = any(reading.is_rule or reading.is_scaled_rule for reading in found)
        if not has_rule and not evident:
            raise no_layout_error(rows, weights)
        if evident and weights is None:
            doubtful = not has_rule or _has_repeated_nodes(evident[0])
            if doubtful and self._has_only_coordinates(evident[0]):
                raise missing_weights_error("its columns all look like coordinates")
        if not found:
            raise self._dimension_error(len(evident[0].column_order) - 1)
        return _best_first(found)

    def completed(self, rows: list[TableRow]) -> list[Reading]:
        """Return the readings in which each row stands for a whole orbit, the best first.

        Symmetry alone gives the right mean, so only those that come near degree 2 are returned.

        An orbit is the set of the images of a node under the symmetries of the region.
        """
        found = []
        for completion in completions(rows):
            for layout in layouts(completion.rows, None):
                if layout.evident:
                    stated = layout._replace(assumed=(completion.assumed, *layout.assumed))
                    found += [
                        reading
                        for reading in self._readings_of(stated)
                        if max(reading.errors) < _ROUNDING_ERROR or reading.is_scaled_rule
                    ]
        return _best_first(found)

    def _least_misfit(self, rows: list[TableRow], any_weight_sum: bool) -> float:
        """Return the least misfit of a reading that is a rule, or infinity if there is none."""

        def rules_among(readings: list[Reading]) -> list[Reading]:
            return [x for x in readings if x.is_rule or (any_weight_sum and x.is_scaled_rule)]

        try:
            found = rules_among(self.readings(rows))
            if not found:
                found = rules_among(self.completed(rows))
        except InputError:
            return math.inf
        return min((reading.misfit for reading in found), default=math.inf)

    def _readings_of(self, layout: Layout) -> Iterator[Reading]:
        """Yield a scored reading of one layout for each reference cell and each sum of weights."""
        *coordinate_columns, weights = layout.floats.T
        points = np.array(coordinate_columns)
        if _may_be_barycentric(points):
            for reference in self._references(len(points) - 1):
                if reference.measure.support == UNIT_SIMPLEX:
                    yield from self._scored(layout, reference, points[1:], weights, True)
        for reference in self._references(len(points)):
            nodes = reference.array_to_own_cell(points, None)
            yield from self._scored(layout, reference, nodes, weights, False)

    def _scored(
        self,
        layout: Layout,
        reference: Reference,
        nodes: Floats,
        weights: Floats,
        barycentric: bool,
    ) -> Iterator[Reading]:
        """Yield a reading for each sum of weights. The `nodes` are columns, on our own cell."""
        mean, covariance = self._mean_and_covariance(reference)
        deviations = np.sqrt(np.diag(covariance))[:, None]
        standardized = (nodes - mean[:, None]) / deviations
        correlation = covariance / deviations / deviations.T
        actual_sum = weights.sum()
        normalized_weights = weights / actual_sum if actual_sum else weights
        mean_error = _largest(standardized @ normalized_weights)
        covariance_error = _largest(
            (standardized * normalized_weights) @ standardized.T - correlation
        )
        outside = float(np.mean(slack(reference.measure, nodes) < -_ROUNDING_ERROR))
        for weight_sum in reference.weight_sums:
            sum_error = _largest(actual_sum / np.float64(rough_float(weight_sum.value)) - 1)
            errors = LowMomentErrors(sum_error, mean_error, covariance_error)
            yield Reading(layout, reference, weight_sum, barycentric, errors, outside)

    def _find_references(self, n: int) -> list[Reference]:
        """Return each region in n variables on each of its cells, as far as the user allows."""
        if self.n not in (None, n):
            return []
        functionals = []
        for region in self.regions:
            with suppress(SymcubError):  # The region, or its moments, suit another dimension.
                functionals.append(region(n))
        if not functionals:
            return []
        if self.vertices is not None:
            return [reference_with_vertices(functionals[0], self.vertices)]
        found = [reference for functional in functionals for reference in references(functional)]
        if self.cell is None:
            return found
        chosen = [reference for reference in found if reference.cell.name == self.cell]
        if not chosen:
            names = [reference.cell.name for reference in found if reference.cell.name]
            raise InputError(f"the region has no cell {self.cell}; choose from {', '.join(names)}")
        return chosen

    def _has_only_coordinates(self, layout: Layout) -> bool:
        """Whether the column that is taken for the weights looks like one more coordinate.

        Some authors publish nodes and weights in two files, and a user may give only the first.
        Then each row adds up to 1, if it is barycentric. Or else the last column is spread like the
        first, and the whole rows are points inside some cell.
        """
        points = layout.floats.T
        first, last = points[0], points[-1]
        if len(last) < 3 or last.std() == 0:
            return False
        if abs(points.sum(axis=0) - 1).max() < _NEGLIGIBLE_ERROR:
            return True
        similar_mean = abs(first.mean() - last.mean()) < last.std() / 2
        similar_spread = 0.7 < first.std() / last.std() < 1.4  # Variances within a factor of 2.
        if not (similar_mean and similar_spread):
            return False
        for reference in self._references(len(points)):
            nodes = reference.array_to_own_cell(points, None)
            if slack(reference.measure, nodes).min() > -_ROUNDING_ERROR:
                return True
        return False

    def _dimension_error(self, columns: int) -> InputError:
        """Return the error for a table whose count of coordinates does not suit the region."""
        functional = self.regions[0](self.n or columns)
        message = f"the table has {columns} columns of coordinates, but {functional} needs {self.n}"
        if columns + 1 == self.n:
            message += "; if the weights are missing, give them with --weights"
        return InputError(message)


def _best_first(readings: list[Reading]) -> list[Reading]:
    """Return the readings by misfit. In a tie our own cell wins, and then the earlier reading."""
    return sorted(readings, key=lambda reading: (reading.misfit, not reading.reference.cell.is_own))


def _largest(errors: Floats) -> float:
    """Return the largest absolute value. A NaN, as from a variance of 0, counts as 1."""
    return float(np.nan_to_num(abs(errors).max(), nan=1))


def _may_be_barycentric(points: Floats) -> bool:
    """Whether the coordinates add up to 1 for at least half the nodes. Others may be misprinted."""
    coordinate_count, node_count = points.shape
    if coordinate_count < 2:
        return False
    adds_up_to_one = abs(points.sum(axis=0) - 1) < _BARYCENTRIC_TOLERANCE
    return bool(2 * adds_up_to_one.sum() >= node_count)


def _has_repeated_nodes(layout: Layout) -> bool:
    """Whether at most half the nodes are distinct.

    That happens when the points (x, y) of a grid are read as nodes x with weights y. By symmetry
    such a reading may even pass for a rule.
    """
    distinct_nodes = np.unique(layout.floats[:, :-1], axis=0)
    return 2 * len(distinct_nodes) <= len(layout.indices)


def _mean_and_covariance(reference: Reference) -> tuple[Floats, Floats]:
    """Return the mean vector and the covariance matrix of a region, on our own cell."""
    monomials, n = reference.monomials, reference.measure.n
    # If the variables may be permuted, the moments of the first two give those of all.
    variables = min(n, 2) if reference.measure.permutation_symmetric else n
    mean = np.resize(monomials.means(1, None, variables), n)
    try:
        quadratic_means = monomials.means(2, None, variables)
    except MomentError:  # The moments given for a Gauss rule of one node end at degree 1.
        return mean, np.eye(n)
    upper = np.zeros((n, n))  # The means of x_i·x_j for i ≤ j.
    i, j = np.triu_indices(n)
    if variables == n:
        upper[i, j] = quadratic_means
    else:
        square, mixed = quadratic_means[:2]
        upper[i, j] = np.where(i == j, square, mixed)
    return mean, upper + np.triu(upper, 1).T - np.outer(mean, mean)
