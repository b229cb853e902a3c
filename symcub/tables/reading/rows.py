"""Rows of numbers, read as people save, type and paste them."""

from __future__ import annotations

import re
import statistics
from typing import NamedTuple

from symcub.errors import InputError, brief
from symcub.exact.number import Exact, sign
from symcub.exact.reading.grammar import DECIMAL
from symcub.exact.reading.parse_number import decimal, parse
from symcub.exact.writing.to_sympy import to_sympy
from symcub.rules.scheme import plural
from symcub.tables.reading.fields import (
    COMMA_DECIMAL,
    LABEL,
    NO_NUMBER,
    NUMERIC,
    Line,
    list_lines,
    table_lines,
)
from symcub.tables.reading.printouts import is_list_name

GAP, TITLE = 1, 2  # What may stand before a row: a blank line, or words.


class Cell(NamedTuple):
    """A number as printed. A decimal ends at the place 10^`place`, and has `digits` digits."""

    value: Exact
    text: str
    place: int | None = None
    digits: int = 0

    @property
    def bracketed(self) -> bool:
        """Whether it stands in parentheses, as accountants write a negative number."""
        return self.text[0] == "(" and bool(re.fullmatch(r"\([\d.,]+([eE][+-]?\d+)?\)", self.text))

    def negated(self) -> Cell:
        if self.place is None:
            return self._replace(value=-self.value, text=str(to_sympy(-self.value)))
        minus = "-" * (sign(self.value) == 1)
        return self._replace(value=-self.value, text=minus + self.text.strip("+-() "))


class Row(NamedTuple):
    line: int
    cells: list[Cell]
    label: str
    after: int
    """GAP, TITLE or 0."""
    header: list[str] | None
    """The names, in lower case, of the nearest line before it that has one for each cell."""


def read_rows(text: str) -> list[Row]:
    """The rows of numbers in a table, of whatever lengths. Words around them are passed over."""
    return _without_margin(_rows(table_lines(text), titles_among=True))


def _without_margin(rows: list[Row]) -> list[Row]:
    """Whole numbers that stand only before the first row of each rule are its title."""
    width = min(len(row.cells) for row in rows)
    longer = [row.cells for row in rows if len(row.cells) > width]
    keyed = all(re.fullmatch(r"[1-9]\d*", c.text) for cells in longer for c in cells[:-width])
    counts = all(cell.text.isdecimal() for cells in longer for cell in cells)
    if width < 2 or len(rows[0].cells) == width or counts or not keyed:
        return rows
    return [
        row._replace(cells=row.cells[-width:], after=TITLE * (row.line != before), header=None)
        if len(row.cells) > width
        else row
        for before, row in zip([0, *(row.line for row in rows)], rows)
    ]


def require_equal(rows: list[Row]) -> None:
    size = statistics.mode(len(row.cells) for row in rows)
    for row in rows:
        if len(row.cells) != size:
            raise InputError(
                f"line {row.line} has {plural(len(row.cells), 'number')} where the others have "
                f"{size}; complete it, or begin it with # if it is not a row"
            )


def _rows(lines: list[Line], titles_among: bool) -> list[Row]:
    rows: list[Row] = []
    numeric: list[Line] = []
    others: list[tuple[Line, InputError, int]] = []
    headers: dict[int, list[str]] = {}
    after = 0
    for line in lines:
        words = line.comment
        if rows and re.fullmatch(r"[\s,;]*((⋮|\.\.\.)[\s,;]*)+", line.content):
            raise InputError(
                f"line {line.number} stands for rows that were left out; print them all"
            )
        if any(map(str.isalnum, "".join(line.fields))):
            try:
                cells = list(map(cell_of, line.fields))
                rows.append(Row(line.number, cells, line.label, after, headers.get(len(cells))))
                numeric.append(line)
                after = 0
                continue
            except InputError as error:
                others.append((line, error, len(rows)))
                words = line.fields
        after = max(after, TITLE if words and not is_list_name(line.content) else GAP)
        headers[len(words)] = [re.sub(r"[\W_]", "", name).lower() for name in words]
    _require_clear_commas(numeric)
    size = statistics.mode(len(row.cells) for row in rows) if rows else 0
    top = [line.fields for line, _, before in others if not before]
    for line, problem, before in others:
        among = 0 < before < len(rows) and line.fields not in top
        if (among and not titles_among) or line.label or _is_spoilt_row(line.fields, size, among):
            raise InputError(f"line {line.number}: {problem}")
    if not rows:
        raise InputError("it holds no row of numbers; give one row a line")
    return rows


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


def cell_of(field: str) -> Cell:
    if not field:
        raise InputError("a cell is empty; fill it in")
    if NO_NUMBER.match(field):
        raise InputError(f"a cell holds {brief(field)} in place of a number; fill it in")
    text = field.replace(",", ".") if COMMA_DECIMAL.fullmatch(field) else field
    match = DECIMAL.fullmatch(text.lstrip("+-( ").removesuffix(")"))
    plain = match and match[0] == text.removeprefix("-")
    value = (
        (-decimal(match) if text[0] == "-" else decimal(match)) if match and plain else parse(text)
    )
    if not match or (match[2] is None and match[3] is None):
        return Cell(value, text)
    places = match[2] or ""
    return Cell(value, text, int(match[3] or 0) - len(places), len((match[1] + places).lstrip("0")))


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


def _is_spoilt_row(fields: list[str], size: int, among: bool) -> bool:
    """Whether a line that is not all numbers is a mistyped row, and not a title."""
    numeric = [field for field in fields if NUMERIC.match(field)]
    counts = all(re.fullmatch(r"[\d:()-]+\.?|\d+[- ][A-Za-z]{3,}.*", field) for field in numeric)
    worded = re.search(r"[A-Za-z]{3}", " ".join(fields))
    if NUMERIC.match(fields[0]):
        title = counts and worded and not (among and len(fields) == size > 2)
    else:
        title = counts or (worded and len(fields) != size)
    return (
        not title
        and 2 * len(numeric) >= max(len(fields), size)
        and not re.search(r"[A-Za-z]{3,} [A-Za-z]{3,}", " ".join(set(fields) - set(numeric)))
    )


def read_moment_list(text: str) -> tuple[list[str] | None, list[object]]:
    """Moments from a row or a column, with their names ("21" for m21) if they have any.

    A decimal is given as its text, which shows how it may have been rounded.
    """
    rows = _rows(list_lines(text), titles_among=False)
    require_equal(rows)
    for row in rows:
        if doubtful := [cell.text for cell in row.cells if cell.bracketed]:
            raise InputError(
                f"line {row.line}: {doubtful[0]} may be negative; write it with its sign, and "
                "without parentheses"
            )
    names, cells = [row.label for row in rows], [row.cells[0] for row in rows]
    if len(rows) == 1 and not rows[0].label:
        names, cells = rows[0].header or [], rows[0].cells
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
    values: list[object] = [cell.value if cell.place is None else cell.text for cell in cells]
    return [match[1] for match in found if match] or None, values
