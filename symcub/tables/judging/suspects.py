"""The wrong entries of a table, each with its right value to the digits that the others imply."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

import numpy as np
import sympy
from gmpy2 import mpq

from symcub.exact.arrays import Floats, log_size, rough_float
from symcub.exact.kinds.sums import total
from symcub.exact.number import Exact, Expr, sign
from symcub.exact.writing.rounding import nearest_integer
from symcub.exact.writing.to_sympy import to_sympy
from symcub.tables.judging.causes import Cause
from symcub.tables.reading.rows import Cell
from symcub.tables.reading.table import FLOAT_DIGITS, Table


class Misprint(NamedTuple):
    """The row and the column count from 0 among the numbers of the rule, in the file's order."""

    row: int
    column: int
    line: int
    printed: Cell
    right: Cell

    @property
    def value(self) -> Expr:
        if self.right.place is None:
            return to_sympy(self.right.value)
        digits = max(FLOAT_DIGITS, self.right.digits)
        return sympy.Float(to_sympy(self.right.value), digits)

    @property
    def size(self) -> float:
        return abs(rough_float(self.right.value - self.printed.value))


def misprints(table: Table, mended: Table, cause: Cause, doubts: Floats) -> tuple[Misprint, ...]:
    """`doubts` has log10 of the uncertainty of each unknown."""
    found = {
        (row, column): doubt for unknown, doubt in zip(cause, doubts) for row, column, _ in unknown
    }
    fitted = {place: mended.rows[place[0]][place[1]].value for place in found}
    if table.spare is not None:  # The column that was left out may share the misprint.
        for row, miss in unbalanced(mended, max(doubts) + 1):
            found[row, table.spare] = max(doubts)
            fitted[row, table.spare] = table.rows[row][table.spare].value - miss
    return tuple(
        sorted(
            Misprint(
                i,
                table.columns[j],
                table.lines[i],
                table.rows[i][j],
                _right(table, i, j, fitted[i, j], doubt),
            )
            for (i, j), doubt in found.items()
        )
    )


def corrected(table: Table, found: tuple[Misprint, ...]) -> Table:
    """With the right values as they are reported, which may be closer than the fit."""
    right = {(x.row, x.column): x.right for x in found}
    rows = [
        [right.get((i, j), cell) for j, cell in zip(table.columns, row)]
        for i, row in enumerate(table.rows)
    ]
    return replace(table, rows=rows)


def unbalanced(table: Table, least: float) -> Iterator[tuple[int, Exact]]:
    """Rows whose barycentric coordinates miss 1 by more than their rounding and 10^`least`."""
    allowed = np.maximum(table.places[:-1].max(axis=0) + math.log10(len(table.floats) - 1), least)
    for i, row in enumerate(table.rows):
        miss = total(cell.value for cell in row[:-1]) - 1
        if log_size(miss) > allowed[i] + 1e-9:
            yield i, miss


def _right(table: Table, row: int, column: int, fitted: Exact, doubt: float) -> Cell:
    """Another entry, up to its sign, if the fit cannot tell them apart; or the fit, rounded."""
    own, last = table.rows[row][column], len(table.floats) - 1
    places = table.places[column][np.isfinite(table.places[column])]
    unit = (
        table.places[column, row] if own.place is not None else max(places, default=-FLOAT_DIGITS)
    )
    columns = [last] if column == last else list(range(last))
    gaps = abs(abs(table.floats[columns]) - abs(rough_float(fitted)))
    twins = [table.rows[i][columns[j]] for j, i in np.argwhere(gaps <= gaps.min() + 1e-15)]
    for twin in sorted(twins, key=lambda cell: cell is not own):
        flip = (sign(twin.value) or 0) * (sign(fitted) or 0) < 0
        right = twin.negated() if flip else twin
        if right.value != own.value and log_size(right.value - fitted) < max(doubt, unit) + 0.5:
            return right
    place = math.floor(max(doubt, unit))
    whole = nearest_integer(fitted / mpq(10) ** place)
    text = format(Decimal(f"{whole}e{place}"), "g")
    return Cell(whole * mpq(10) ** place, text, place, len(str(abs(whole))))
