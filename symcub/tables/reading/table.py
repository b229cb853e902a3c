"""One reading of a table: its numbers, what they mean, and how precise they are."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from gmpy2 import mpq

from symcub.exact.arrays import Array, Floats, array_of, log_size, rough_float
from symcub.exact.cached import cached_property
from symcub.exact.kinds.sums import total
from symcub.exact.matrices import Vector
from symcub.exact.number import ONE, Exact
from symcub.exact.writing.rounding import bits_for
from symcub.functionals.geometry.bases import Basis
from symcub.functionals.geometry.cells import ReferenceCell
from symcub.rules.scheme import Scheme
from symcub.tables.reading.references import Reference
from symcub.tables.reading.rows import Cell

FLOAT_DIGITS = 15
_FLOAT_PRINTED = 19  # The most digits with which programs commonly print a float64.
_SHORT = 4  # Beside long decimals, one of so few digits has only lost its trailing zeros.


@dataclass(frozen=True, eq=False)
class Table:
    """Each row is a node's coordinates on the `reference` cell, and then its weight."""

    rows: Sequence[Sequence[Cell]]
    reference: Reference
    mass: Exact
    """What the weights should add up to."""
    spare: int | None
    """Of barycentric coordinates, the column that is left out."""
    columns: Sequence[int]
    """Where each column stands in the file, among the numbers of the rule."""
    lines: Sequence[int]
    """The line of the file on which each row begins."""
    assumed: tuple[str, ...]
    trusted: int | None
    """The digits to judge by, if they are fewer than those printed."""

    @classmethod
    def of(cls, rule: Scheme) -> Table:
        """Of exact numbers, on our own cell."""
        nodes = rule.nodes_from(rule.values)
        rows = [[Cell(x, "") for x in (*node, w)] for node, w in zip(nodes, rule.shares)]
        reference = Reference(rule.measure.functional, ReferenceCell(""))
        return cls(rows, reference, ONE, None, range(len(rows[0])), range(len(rows)), (), None)

    @property
    def basis(self) -> Basis:
        return self.reference.basis

    @cached_property
    def printed(self) -> int:
        """The digits of the longest decimal, or 0 if every entry is exact."""
        return max(
            (c.digits or 1 for row in self.rows for c in row if c.place is not None), default=0
        )

    @cached_property
    def bits(self) -> int | None:
        """The precision that its digits call for, or None if float64 serves."""
        few = self.trusted is not None and self.trusted <= FLOAT_DIGITS
        if few or self.printed <= FLOAT_DIGITS or self.is_float64:
            return None
        return bits_for(self.printed) + 96

    @cached_property
    def is_float64(self) -> bool:
        """Whether it has the length of printed floats, or prints floats at greater length."""
        if self.printed <= _FLOAT_PRINTED:
            return self.printed > FLOAT_DIGITS
        cells = (pair for row, x in zip(self.rows, self.floats.T.tolist()) for pair in zip(row, x))
        return all(
            log_size(cell.value - mpq(x)) < cell.place
            for cell, x in cells
            if cell.place is not None and cell.digits > _FLOAT_PRINTED
        )

    @cached_property
    def floats(self) -> Floats:
        """The entries, with a row for each column of the table."""
        return np.array(
            [[rough_float(cell.value) for cell in column] for column in zip(*self.rows)]
        )

    @cached_property
    def weight(self) -> Exact:
        """What the weights do add up to."""
        return total(row[-1].value for row in self.rows)

    def entries(self, bits: int | None) -> Array:
        if bits is None:
            return self.floats
        return np.array([array_of((c.value for c in column), bits) for column in zip(*self.rows)])

    def as_rule(self, entries: Array, bits: int | None = None) -> tuple[Array, Array]:
        """The nodes on our own cell, and the weights over their proper sum."""
        shares = entries[-1] / array_of([self.mass], bits)
        if self.spare is not None:
            return np.delete(entries[:-1], self.spare, axis=0), shares
        return self.reference.pull_array(entries[:-1], bits), shares

    def exact_nodes(self) -> Sequence[Vector]:
        """On our own cell."""
        points = [[c.value for j, c in enumerate(row[:-1]) if j != self.spare] for row in self.rows]
        return points if self.spare is not None else self.reference.pull(points)

    @cached_property
    def places(self) -> Floats:
        """log10 of the error that printing allows each entry; -∞ for an exact one."""
        *coordinates, weights = zip(*self.rows)
        nodes = _places([cell for column in coordinates for cell in column], self.printed)
        places = np.append(nodes, _places(weights, self.printed)).reshape(self.floats.shape)
        if self.trusted or self.bits is None:
            sizes = abs(self.floats)
            sizes[:-1] = sizes[:-1].max()
            with np.errstate(divide="ignore"):
                least = np.log10(sizes) - (self.trusted or FLOAT_DIGITS)
            if self.trusted:
                least[-1] = least[-1].max()
            places = np.where(np.isfinite(places), np.maximum(places, least), places)
        return places

    @cached_property
    def units(self) -> tuple[float, Floats, Floats]:
        """(e, u, v): nodes may be off by u·10^e and shares by v·10^e, arithmetic included."""
        with np.errstate(divide="ignore"):
            sizes = np.log10(abs(self.floats))
        sizes[:-1] = max(sizes[:-1].max(), -100)
        arithmetic = sizes - (FLOAT_DIGITS if self.bits is None else self.printed + 10)
        places = np.maximum(self.places, arithmetic)
        units = 10 ** (places - places.max())
        if self.spare is None:
            nodes = self.reference.stretch(units[:-1], None, sizes=True)
        else:
            nodes = np.delete(units[:-1], self.spare, axis=0)
        return places.max(), nodes, units[-1] / rough_float(self.mass)


def _places(cells: Sequence[Cell], longest: int) -> list[float]:
    """A table is printed to so many places or so many digits, and may drop trailing zeros.

    So 0.25 among 0.333333 is good to six places, not two. No table is rounded to one place.
    """
    decimals = [(cell.digits, cell.place) for cell in cells if cell.place is not None]
    digits = max((digits for digits, _ in decimals), default=0)
    finest = min((place for _, place in decimals), default=0)
    if finest >= -1:
        longest = max(longest, 2 * _SHORT + 1)
    if digits <= _SHORT and longest > 2 * _SHORT:
        digits, finest = longest, finest - (longest - digits)
    return [
        -math.inf
        if cell.place is None
        else max(finest, cell.place - digits + cell.digits if cell.digits else finest)
        for cell in cells
    ]
