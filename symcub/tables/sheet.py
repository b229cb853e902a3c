"""Tables of numbers, read as people save, type and paste them."""

from __future__ import annotations

import re
import statistics
from typing import NamedTuple

from gmpy2 import mpq

from symcub.errors import InputError, brief
from symcub.exact.number import Exact
from symcub.exact.parse import DECIMAL, parse
from symcub.rules.scheme import plural
from symcub.tables.fields import COMMA_DECIMAL, LABEL, NUMERIC, Line, split_lines


class Cell(NamedTuple):
    """A number. A decimal also has its `text`, its `digits`, and its last place's `unit`."""

    value: Exact
    unit: mpq = mpq(0)
    digits: int = 0
    text: str = ""


class Row(NamedTuple):
    line: int
    cells: list[Cell]
    label: str


class Sheet(NamedTuple):
    """Rows of equal length, and the lower-case names of the columns if there is a header."""

    header: list[str] | None
    rows: list[Row]


def read_sheet(text: str, may_be_one_column: bool = False) -> Sheet:
    """The rows of numbers in a text. Titles, comments and rules around them are passed over."""
    rows: list[Row] = []
    others: list[tuple[Line, InputError]] = []
    headers: list[list[str]] = []
    lines = split_lines(text, may_be_one_column)
    for line in lines:
        if not any(map(str.isalnum, "".join(line.fields))):
            headers += [] if rows else [line.comment]
            continue
        try:
            rows.append(Row(line.number, list(map(_cell, line.fields)), line.label))
        except InputError as error:
            others.append((line, error))
            headers += [] if rows else [line.fields]
    _require_clear_commas([lines[row.line - 1] for row in rows])
    size = statistics.mode(len(row.cells) for row in rows) if rows else 0
    for line, problem in others:
        among = rows and rows[0].line < line.number < rows[-1].line and line.fields not in headers
        if among or line.label or _is_spoilt_row(line.fields, size):
            raise InputError(f"line {line.number}: {problem}")
    if not rows:
        raise InputError("it holds no row of numbers; give one row a line")
    for row in rows:
        if len(row.cells) != size:
            raise InputError(
                f"line {row.line} has {plural(len(row.cells), 'number')} where the others have "
                f"{size}; complete it, or begin it with # if it is not a row"
            )
    names = [[re.sub(r"[\W_]", "", name).lower() for name in h] for h in headers if len(h) == size]
    return Sheet(names[-1] if names else None, rows)


def _require_clear_commas(lines: list[Line]) -> None:
    marks: dict[str, int] = {}
    for line in lines:
        marks |= {mark: line.number for mark in ".," if mark in "".join(line.fields)}
        if "," in line.content and len(line.fields) > 1 and _is_split_decimals(line.fields):
            raise InputError(
                f"line {line.number}: {brief(line.content)} may hold decimal commas; separate the "
                "columns with semicolons, or write decimal points"
            )
    if len(marks) == 2:
        raise InputError(
            f"line {marks[',']} has a decimal comma and line {marks['.']} a decimal point; use one "
            "of them, and no thousands separators"
        )


def _cell(field: str) -> Cell:
    if not field:
        raise InputError("a cell is empty; fill it in")
    text = field.replace(",", ".") if COMMA_DECIMAL.fullmatch(field) else field
    value, match = parse(text), DECIMAL.fullmatch(text.lstrip("+- "))
    if not match or (match[2] is None and match[3] is None):
        return Cell(value)
    unit = mpq(10) ** (int(match[3] or 0) - len(match[2] or ""))
    return Cell(value, unit, len((match[1] + (match[2] or "")).lstrip("0")), text)


def _is_split_decimals(fields: list[str]) -> bool:
    """Whether 0,25,0,125 was more likely meant as two numbers than as four."""
    if not all(re.fullmatch(r"-?\d+", field) for field in fields):
        return False
    pairs = (
        len(fields) >= 4
        and all(f in ("0", "-0") for f in fields[::2])
        and any(len(f) > 1 for f in fields[1::2])
    )
    return pairs or any(re.fullmatch(r"0\d+|-0", field) for field in fields)


def _is_spoilt_row(fields: list[str], size: int) -> bool:
    """Whether a line that is not all numbers is a mistyped row, and not a title."""
    numeric = [field for field in fields if NUMERIC.match(field)]
    title = not NUMERIC.match(fields[0]) and all(re.fullmatch(r"[\d:()-]+\.?", f) for f in numeric)
    return (
        not title
        and 2 * len(numeric) >= max(len(fields), size)
        and not re.search(r"[A-Za-z]{3,} [A-Za-z]{3,}", " ".join(set(fields) - set(numeric)))
    )


def read_moment_list(text: str) -> tuple[list[str] | None, list[object]]:
    """Moments from a row or a column, with their names ("21" for m21) if they have any.

    A decimal is given as its text, which shows how it may have been rounded.
    """
    header, rows = read_sheet(text, may_be_one_column=True)
    names, cells = [row.label for row in rows], [row.cells[0] for row in rows]
    if len(rows) == 1 and not rows[0].label:
        names, cells = header or [], rows[0].cells
    elif len(rows[0].cells) > 1:
        columns = list(zip(*(row.cells for row in rows)))
        orders = [[cell.value for cell in column] == list(range(len(rows))) for column in columns]
        if len(columns) != 2 or not any(orders):
            raise InputError(
                f"line {rows[0].line}: moments go in one row or one column, which may stand "
                "beside a column of their orders 0, 1, 2, ..."
            )
        cells = list(columns[orders[0]])
    found = [LABEL.fullmatch(name) for name in names]
    if any(found) and not all(found):
        raise InputError("some moments have names such as m2 and some have none; name all or none")
    return [match[1] for match in found if match] or None, [c.text or c.value for c in cells]
