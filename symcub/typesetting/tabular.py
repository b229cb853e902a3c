"""Tables that fit their room: in smaller type, or else a few columns at a time."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from symcub.typesetting.blocks import Table
from symcub.typesetting.widths import width

_PAGE, _PIECE = 33, 20  # Lines in a table that is kept whole, and in each piece of a longer one.
_TALL = 2.3  # The lines that a row of fractions takes.


class Size(NamedTuple):
    """Of type: its command, its points if the text has 10, its scale, and a column's padding."""

    command: str
    points: int
    scale: float
    padding: int


NORMAL, SMALL = Size("", 10, 1, 6), Size(r"\small", 9, 0.935, 4)
SMALLER, _SMALLEST = Size(r"\footnotesize", 8, 0.86, 3), Size(r"\scriptsize", 7, 0.805, 3)


def cell_width(cell: str) -> float:
    return max(map(width, cell.split("\n")))


def _columns(table: Table) -> list[float]:
    return [max(map(cell_width, set(column))) for column in zip(table.header, *table.rows)]


def _span(columns: Sequence[float], size: Size) -> float:
    return sum(columns) * size.scale + 2 * size.padding * (len(columns) - 1)


def fits(table: Table, room: float, size: Size = NORMAL) -> bool:
    return _span(_columns(table), size) <= room


def fitted(table: Table, room: float) -> tuple[list[Table], Size]:
    """The table in the largest type that fits, or else the fewest tables that hold its columns."""
    for size in (NORMAL, SMALL, SMALLER, _SMALLEST):
        if fits(table, room, size):
            return [table], size
    if not table.keyed:
        rows = [[str(i), *row] for i, row in enumerate(table.rows, 1)]
        table = Table(["$i$", *table.header], rows, True, table.centred)
    columns, groups = _columns(table), [[0]]
    for j in range(1, len(columns)):
        if groups[-1][1:] and _span([columns[i] for i in (*groups[-1], j)], SMALLER) > room:
            groups.append([0])
        groups[-1].append(j)
    parts = (
        ([table.header[j] for j in g], [[r[j] for j in g] for r in table.rows]) for g in groups
    )
    return [table._replace(header=header, rows=rows) for header, rows in parts], SMALLER


def is_tall(table: Table) -> bool:
    return any(r"\frac" in cell or r"\underbrace" in cell for row in table.rows for cell in row)


def height(table: Table) -> float:
    """In lines."""
    lines = sum(1 + max(cell.count("\n") for cell in row) for row in table.rows)
    return (lines + 1) * (_TALL if is_tall(table) else 1)


def is_short(tables: Sequence[Table]) -> bool:
    return sum(height(table) + 1 for table in tables) <= _PAGE + 1


def pieces(table: Table) -> Iterator[Table]:
    """A long table is cut, as no environment breaks across pages in every kind of document."""
    step = len(table.rows)
    if not is_short([table]):
        step = max(1, int(_PIECE * (step + 1) / height(table)))
    return (table._replace(rows=table.rows[i : i + step]) for i in range(0, len(table.rows), step))


def tabular(table: Table, size: Size, absolute: bool, overhangs: bool) -> Iterator[str]:
    def cell(text: str) -> str:
        if "\n" in text:
            text = r"\begin{array}[t]{@{}l@{}}" + text.replace("\n", r" \\ ") + r"\end{array}"
        return text and "$" + r"\displaystyle " * (r"\frac" in text) + text + "$"

    yield r"\begin{center}"
    if size != NORMAL:
        font = type_size(size.points) if absolute else size.command
        yield rf"{font}\setlength{{\tabcolsep}}{{{size.padding}pt}}"
    if is_tall(table):
        yield rf"\renewcommand{{\arraystretch}}{{{_TALL}}}"
    yield from [r"\makebox[\linewidth]{%"] * overhangs
    yield rf"\begin{{tabular}}{{@{{}}{'lc'[table.centred] * len(table.header)}@{{}}}}"
    # The rows are stretched for their fractions, and the header has none.
    above, below = (rf"\noalign{{\vskip-{x}ex}}" * is_tall(table) for x in (1.6, 1))
    yield from (r"\toprule" + above, " & ".join(table.header) + r" \\", below + r"\midrule")
    yield from (" & ".join(map(cell, row)) + r" \\" for row in table.rows)
    yield from (r"\bottomrule", r"\end{tabular}" + "}" * overhangs, r"\end{center}")


def type_size(points: int) -> str:
    return rf"\fontsize{{{points}}}{{{points + 2}}}\selectfont"
