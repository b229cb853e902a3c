"""Points and weights in arrays, as the rows that a file of them would have."""

from __future__ import annotations

from decimal import Decimal

import mpmath
import numpy as np
import sympy

from symcub.errors import InputError, brief
from symcub.exact.reading.reader import NumberReader, as_list, as_rows
from symcub.exact.reading.rounded_input import MPF
from symcub.exact.writing.rounding import to_decimal
from symcub.exact.writing.text import to_text
from symcub.tables.reading.rows import Cell, Row, cell_of
from symcub.tables.reading.table import FLOAT_DIGITS


def read_pair(pair: object) -> tuple[list[Row], list[Row]]:
    """The rows of the points and those of the weights. The points may have a row a variable."""
    if not isinstance(pair, tuple | list) or len(pair) != 2:
        raise InputError(f"{brief(pair)} is no table; give a path, or a pair (points, weights)")
    points, weights = _matrix(pair[0], "the points"), _matrix(pair[1], "the weights")
    weights = [[cell] for row in weights for cell in row]
    if len(points) != len(weights) and len(points[0]) == len(weights):
        points = list(map(list, zip(*points)))
    if len(points) != len(weights):
        raise InputError(f"{len(points)} points and {len(weights)} weights; give one of each a row")
    return _rows(points), _rows(weights)


def _rows(cells: list[list[Cell]]) -> list[Row]:
    return [Row(line, row, "", 0, None) for line, row in enumerate(cells, 1)]


def _matrix(values: object, what: str) -> list[list[Cell]]:
    reader = NumberReader(what, quiet=True)
    given = as_rows(np.asarray(values) if isinstance(values, np.matrix) else values, what)
    rows = [as_list(x, what) if _is_row(x) else [x] for x in given]
    if len(set(map(len, rows))) != 1 or not rows[0]:
        raise InputError(f"{what} are {brief(values)}; give rows of numbers, all of one length")
    return [[_cell(x, reader) for x in row] for row in rows]


def _is_row(value: object) -> bool:
    return hasattr(value, "__len__") and not isinstance(value, str)


def _cell(value: object, reader: NumberReader) -> Cell:
    """A float has the digits that it prints, and one of mpmath those that its bits fill."""
    number = reader(value)
    if isinstance(value, MPF):
        digits = mpmath.libmp.prec_to_dps(value._mpf_[3]) + 1
        return cell_of(to_decimal(number, max(digits, FLOAT_DIGITS + 2)))
    if not isinstance(value, str | float | np.floating | Decimal | sympy.Float):
        return Cell(number, to_text(number))
    return cell_of(str(value).strip())
