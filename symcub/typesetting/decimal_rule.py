"""A rule in decimals: one row a node, or a list of its distinct numbers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from symcub.functionals.support import Runs, coordinates
from symcub.recipes.formulas import Verbatim
from symcub.typesetting.blocks import (
    GAP,
    Block,
    Display,
    Equation,
    Style,
    Table,
    lines_of,
    with_gap,
)
from symcub.typesetting.notation import LATEX, digit_pieces
from symcub.typesetting.tabular import SMALLER, fitted
from symcub.typesetting.widths import width

_LETTERS = r"\alpha", r"\beta", r"\gamma"
_MOST_PARTS = 2  # Tables into which the columns are dealt, before a list is preferred.
_KEY = 28  # Points for the column of node numbers.
ON_SCREEN = 20  # Nodes that a glance takes in.


def decimal_rule(
    rows: Sequence[Runs[int]], values: Sequence[str], weights: Sequence[str], style: Style
) -> Iterator[Block]:
    """The nodes are `rows` of indices into `values`. Either may be missing, as may the weights."""
    n = sum(count for _, count in rows[0]) if rows else 0
    widest = max(map(len, (*values, *weights))) * LATEX.digit
    if style.layout == "table" or (
        style.layout is None
        and widest + _KEY < style.room / SMALLER.scale
        and (style.abridged or n * widest < (_MOST_PARTS + 1) * style.room)
    ):
        table = _table(rows, values, weights, n, style)
        if style.layout or style.abridged or len(fitted(table, style.room)[0]) <= _MOST_PARTS:
            yield table
            return
    yield Display(list(_listed(rows, values, weights, style)), aligned=True)


def _table(
    rows: Sequence[Runs[int]], values: Sequence[str], weights: Sequence[str], n: int, style: Style
) -> Table:
    count = len(rows or weights)
    shown, columns = with_gap(count, count, (0, 0)), with_gap(n, n, (0, 0))
    if style.abridged:
        most = max(1, int(style.room / (width(max(values or weights, key=len)) + 14)) - 1)
        most = max(most, 4 * (len(max(values or weights, key=len)) < 20))  # A cell can scroll.
        shown, columns = (
            with_gap(count, ON_SCREEN, (5, 3)),
            with_gap(n, most, (max(1, most - 2), int(most > 2))),
        )
    nodes = {i: coordinates(rows[i]) for i in shown if i is not None and rows}
    header = [r"$\cdots$" if j is None else f"$x_{{{j + 1}}}$" if n > 1 else "$x$" for j in columns]
    cells = [
        [r"\cdots" if j is None else values[node[j]] for node in nodes.values()] for j in columns
    ]
    if weights:
        header, cells = [*header, "weight"], [*cells, [weights[i] for i in shown if i is not None]]
    cells = [_aligned(column, style.room / SMALLER.scale - _KEY) for column in cells]
    even = all(len(set(map(width, column))) == 1 for column in cells)
    body = list(map(list, zip(*cells)))
    if None not in shown:
        return Table(header, body, keyed=False, centred=even)
    body.insert(shown.index(None), [GAP] * len(header))
    keys = [GAP if i is None else str(i + 1) for i in shown]
    return Table(["node", *header], [[key, *row] for key, row in zip(keys, body)], centred=even)


def _aligned(column: Sequence[str], room: float) -> list[str]:
    """With the points in line. A number that is too wide takes several lines."""
    if column[0] == r"\cdots":
        return list(column)
    wholes = [x.lstrip("-").partition("e")[0].partition(".")[0] for x in column]
    signed, most = any(x[0] == "-" for x in column), max(map(len, wholes))
    cells = []
    for x, whole in zip(column, wholes):
        pad = "-" * (signed and x[0] != "-") + "0" * (most - len(whole))
        lines = lines_of(digit_pieces(x), LATEX, room - width(pad))
        cells.append(
            rf"\phantom{{{pad}}}" * bool(pad)
            + ("{-}" if pad and x[0] == "-" else x[0])
            + "\n".join(lines)[1:]
        )
    return cells


def _listed(
    rows: Sequence[Runs[int]], values: Sequence[str], weights: Sequence[str], style: Style
) -> Iterator[Equation]:
    names: dict[int, str] = {}
    count = len(rows or weights)
    for k in with_gap(count, 6 if style.abridged else count, (2, 1)):
        if k is None:
            yield Equation("", [GAP], "")
            continue
        if rows:
            fresh = {i: name for i, name in _letters(k, rows[k], names).items() if i not in names}
            names |= fresh
            if len(rows[k]) > 1 or rows[k][0][1] > 1:
                point = style.point([(Verbatim(names[i]), count) for i, count in rows[k]])
                yield Equation(f"P_{{{k + 1}}}", point)
            elif not fresh:
                fresh = {rows[k][0][0]: f"x_{{{k + 1}}}"}
            yield from (
                Equation(name, digit_pieces(values[i]), r"\approx") for i, name in fresh.items()
            )
        if weights:
            yield Equation(f"w_{{{k + 1}}}", digit_pieces(weights[k]), r"\approx")


def _letters(k: int, row: Runs[int], names: dict[int, str]) -> dict[int, str]:
    """A name for each value of node k. The first γ has no index, as later nodes share it."""
    distinct = list(dict(row))
    if len(row) == 1 == row[0][1]:
        return {distinct[0]: f"x_{{{k + 1}}}"}
    if len(distinct) > len(_LETTERS):
        return {i: f"x_{{{k + 1},{coordinates(row).index(i) + 1}}}" for i in distinct}
    indexed = [f"{letter}_{{{k + 1}}}" for letter in _LETTERS]
    return dict(
        zip(distinct, indexed if _LETTERS[2] in names.values() else [*indexed[:2], _LETTERS[2]])
    )
