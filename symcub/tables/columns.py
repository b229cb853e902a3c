"""What the columns of somebody's table mean, and how precise its entries are."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from gmpy2 import mpq

from symcub.errors import InputError
from symcub.exact.number import Exact, Number, approximate, is_positive
from symcub.exact.sums import total
from symcub.functionals.base import Functional, measure_of
from symcub.functionals.regions import SIMPLEX
from symcub.tables.sheet import Cell, Sheet

_WEIGHT = re.compile(r"(w|wt|wts|wgt|omega|ω)[ijkq]?|.*(weight|gewicht|poids|peso).*")
_COORDINATE = re.compile(r"x\d+|[xyz]")
_INDEX = re.compile(r"[ik]?|n[or]?|id|idx|index|node|point|row")
_SHORT = 4  # Beside long decimals, one of so few digits has only lost its trailing zeros.
_DOUBLE = range(16, 20)  # Decimals of these lengths are taken to be printed float64.
_CLOSE = mpq(1, 20)


class Columns(NamedTuple):
    functional: Functional
    nodes: list[list[Cell]]
    shares: list[Cell]
    assumed: list[str]


def interpret(
    sheet: Sheet, on: Callable[[int], Functional], n: int | None, digits: int | None
) -> Columns:
    """`on` makes the functional of a dimension, and `n` is the dimension if that is known."""
    columns = [list(column) for column in zip(*(row.cells for row in sheet.rows))]
    names, assumed, count = list(sheet.header or ["?"] * len(columns)), [], len(sheet.rows)
    first = [cell.value for cell in columns[0]]
    counting = first in (list(range(count)), list(range(1, count + 1))) and not columns[0][0].unit
    if len(columns) > 2 and (_INDEX.fullmatch(names[0]) or (counting and count > 2)):
        del columns[0], names[0]
        assumed.append("the first column numbers the rows")
    if len(columns) < 2:
        raise InputError(f"line {sheet.rows[0].line} has one number; a row is x1, ..., xn, weight")
    named = [i for i, name in enumerate(names) if _WEIGHT.fullmatch(name)]
    if len(named) > 1:  # As in u, v, w, weight.
        named = [i for i in named if len(names[i]) > 2]
        if len(named) != 1:
            raise InputError("the header names several columns of weights; keep one")
    if all(map(_COORDINATE.fullmatch, names)):
        raise InputError(f"the header {', '.join(names)} names no weights; add a column, weight")
    place = named[0] if named else -1
    weights, _ = columns.pop(place), names.pop(place)
    if all(map(_COORDINATE.fullmatch, names)):
        order = sorted(range(len(names)), key=lambda i: (len(names[i]), names[i]))
        columns = [columns[i] for i in order]
    assumed += [] if named else ["the last column holds the weights"]

    rows = list(zip(*columns))
    on_plane = sum(_is_close(_total(row), 1, _CLOSE / 10) for row in rows)
    if len(columns) > 1 and n in (None, len(columns) - 1) and 2 * on_plane > count:
        barycentric = measure_of(on(len(columns) - 1)).support == SIMPLEX
    else:
        barycentric = False
    if n is not None and len(columns) - barycentric != n:
        raise InputError(
            f"the table has {len(columns)} columns of coordinates, but {on(n)} needs {n}"
        )
    functional = on(len(columns) - barycentric)

    whole, mass = _total(weights), approximate(measure_of(functional).mass, 64)
    normalized = _is_close(whole, 1, _CLOSE) and abs(whole - 1) < abs(whole / mass - 1)
    if normalized:
        assumed.append("the weights add up to 1, in place of L(1)")
    elif (
        not named
        and not _is_close(whole, mass, _CLOSE)
        and any(_is_close(_total(columns[0]), x, _CLOSE / 50) for x in (mass, 1))
    ):
        raise InputError(
            f"line {sheet.rows[0].line}: the first column adds up like weights and the last does "
            "not; add a header, such as weight,x1,x2"
        )
    longest = max(cell.digits for column in (*columns, weights) for cell in column)
    if digits is None and longest in _DOUBLE:
        assumed.append("the decimals are printed float64, good to 15 digits")
    least = mpq(10) ** -(digits or 15) if digits or longest in _DOUBLE else mpq(0)
    flat = _with_units([cell for row in rows for cell in row], longest, least)
    nodes = [flat[i : i + len(columns)] for i in range(0, len(flat), len(columns))]
    if barycentric:
        assumed.append(f"the {len(columns)} coordinates are barycentric, so the first is dropped")
        for row, node in zip(sheet.rows, nodes):
            miss, allowed = total(cell.value for cell in node) - 1, sum(cell.unit for cell in node)
            if is_positive(miss - allowed) or is_positive(-miss - allowed):
                raise InputError(
                    f"line {row.line}: the barycentric coordinates do not add up to 1; correct them"
                )
    scale, rough = (1, 1) if normalized else (measure_of(functional).mass, mass)
    shares = [
        Cell(w.value / scale, w.unit / rough, w.digits)
        for w in _with_units(weights, longest, least)
    ]
    return Columns(functional, [node[barycentric:] for node in nodes], shares, assumed)


def _total(cells: Sequence[Cell]) -> mpq:
    return sum((_rough(cell.value) for cell in cells), mpq(0))


def _rough(x: Exact) -> mpq:
    return approximate(x, 256) if isinstance(x, Number) else x


def _is_close(x: mpq, y: mpq | int, tolerance: mpq) -> bool:
    return abs(x - y) <= tolerance * y


def _with_units(cells: Sequence[Cell], longest: int, least: mpq) -> list[Cell]:
    """Coordinates or weights, each with the error that its printing allows.

    A table is printed to so many places or so many digits, and may drop trailing zeros. So 0.25
    among 0.333333 is good to six places, not two.
    """
    decimals = [cell for cell in cells if cell.unit]
    if not decimals:
        return list(cells)
    digits, finest = max(cell.digits for cell in decimals), min(cell.unit for cell in decimals)
    if digits <= _SHORT and longest > 2 * _SHORT:
        digits, finest = longest, finest / 10 ** (longest - digits)
    largest = max(abs(_rough(cell.value)) for cell in cells)

    def unit(cell: Cell) -> mpq:
        padded = cell.unit / 10 ** (digits - cell.digits) if cell.value else mpq(0)
        return max(padded, finest, least * largest)

    return [cell._replace(unit=unit(cell)) if cell.unit else cell for cell in cells]
