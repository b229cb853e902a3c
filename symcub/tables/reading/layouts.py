"""The ways in which a file's numbers may be arranged into rules, and into nodes and weights."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate, pairwise, takewhile
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from symcub.errors import InputError
from symcub.exact.arrays import Floats, rough_float
from symcub.exact.cached import cached_property
from symcub.tables.reading.printouts import WEIGHT
from symcub.tables.reading.rows import GAP, TITLE, Row, require_equal

Grid = NDArray[np.int_]

_COORDINATE = re.compile(r"x\d+|[xyz]")
_INDEX = re.compile(r"[ik]?|n[or]?|id|idx|index|node|point|row|rule|order|deg(ree)?")
_COUNT = re.compile(r"([2-9]|[1-9]\d+)(\.0*(e\+00)?)?")
_WIDEST = 12  # Numbers of a node that are tried, where the file itself suggests no count.
_COUNT_LINES = 3
_KEYS = 3  # Columns that may number a rule and its rows.


class Numbers:
    """The numbers of some rows, in the order of the file."""

    def __init__(self, rows: list[Row], negate: bool = False) -> None:
        self.rows = rows
        self.cells = [
            cell._replace(value=-cell.value) if negate and cell.bracketed else cell
            for row in rows
            for cell in row.cells
        ]
        self.lines = [row.line for row in rows for _ in row.cells]

    @cached_property
    def floats(self) -> Floats:
        return np.array([rough_float(cell.value) for cell in self.cells])


class Layout(NamedTuple):
    numbers: Numbers
    grid: Grid
    """Indices of `numbers`, with a row for each node and the columns in the file's order."""
    order: tuple[int, ...]
    """The columns of x1, ..., xn and the weight."""
    assumed: tuple[str, ...]
    evident: bool
    """Whether the shape of the file suggests it. Any other is taken only if it is a rule."""

    @property
    def floats(self) -> Floats:
        return self.numbers.floats[self.grid[:, self.order]]


def partings(rows: list[Row]) -> Iterator[list[list[Row]]]:
    """The ways to part a file into several rules, from the coarsest."""
    breaks = [i for i, row in enumerate(rows) if i and row.after >= GAP]
    counts = [
        i
        for i, (before, row, following) in enumerate(zip(rows, rows[1:], rows[2:]), 1)
        if _is_whole(row) and not _is_whole(before) and _counts(row, following)
    ]
    titles = [i for i in breaks if rows[i].after == TITLE]
    keys = [row.cells[0].text for row in rows]
    runs = [i for i in range(1, len(rows)) if keys[i] != keys[i - 1]]
    keyed = all(map(str.isdecimal, keys)) and len(runs) < len(rows) - 1
    for cuts in dict.fromkeys(map(tuple, (titles, counts, breaks, breaks[1::2], runs * keyed))):
        if cuts:
            yield [rows[start:end] for start, end in pairwise((0, *cuts, len(rows)))]


def layouts(rows: list[Row], weights: list[Row] | None) -> Iterator[Layout]:
    """Every arrangement of one rule, the most usual first."""
    doubtful = next(
        (cell.text for row in rows + (weights or []) for cell in row.cells if cell.bracketed), ""
    )
    for negate in (True, False) if doubtful else (False,):
        sign = "negative" if negate else "positive"
        signs = (f"a number in parentheses, such as {doubtful}, is {sign}",) if doubtful else ()
        for body, counted, evident in _bodies(rows):
            if weights is None:
                found = _of_one_file(Numbers(body, negate))
            else:
                found = _of_two_files(body, weights, negate)
            for layout in found:
                assumed = signs + counted + layout.assumed
                yield layout._replace(assumed=assumed, evident=evident and layout.evident)


def shapeless(rows: list[Row], weights: list[Row] | None) -> InputError:
    """Why no layout is evident."""
    body = next(body for body, _, evident in _bodies(rows) if evident)
    if weights is not None:
        count = sum(len(row.cells) for row in weights)
        return InputError(f"it has {len(body)} rows, but there are {count} weights; give one a row")
    require_equal(body)
    header = body[0].header or []
    if header and all(map(_COORDINATE.fullmatch, header)):
        return weights_missing(f"the header {', '.join(header)} names no weights")
    return weights_missing("each line has one number")


def weights_missing(reason: str) -> InputError:
    return InputError(
        f"{reason}, so the weights seem to be missing; add a column of them, or give their file "
        "with --weights"
    )


def _is_whole(row: Row) -> bool:
    return all(cell.text.isdecimal() for cell in row.cells)


def _may_count(row: Row) -> bool:
    return _is_whole(row) or bool(_COUNT.fullmatch(row.cells[0].text))


def _counts(row: Row, following: Row) -> bool:
    """Whether a row of whole numbers may give the size of a rule."""
    return len(row.cells) != len(following.cells) or any(int(c.text) > 1 for c in row.cells)


def _bodies(rows: list[Row]) -> Iterator[tuple[list[Row], tuple[str, ...], bool]]:
    """The rows less any count lines or footer, what that assumes, and whether it is evident."""
    most = len(list(takewhile(_may_count, rows[:-1][:_COUNT_LINES])))
    width = Counter(len(row.cells) for row in rows[most:]).most_common(1)[0][0]

    def is_count(i: int) -> bool:
        cells = rows[i].cells
        sizes = [str(len(rows) - i - 1)] * (len(rows) > i + 3 and rows[i + 1].cells[0].text != "2")
        return len(cells) != width or any(cell.text in sizes for cell in cells)

    usual = max((i + 1 for i in range(most) if is_count(i)), default=0)
    heads = [set(range(count)) for count in dict.fromkeys([usual, *range(most + 1)])]
    among = {
        i for i, row in enumerate(rows) if i >= usual and _is_whole(row) and row.cells[0].text > "1"
    }
    ends = range(max(usual + 1, len(rows) - _COUNT_LINES), len(rows))
    footer = next((set(range(i, len(rows))) for i in ends if rows[i].after), set())
    others = [x for x in (among, footer) if 0 < len(x) <= min(_COUNT_LINES, len(rows) - usual - 1)]
    for left in [*heads, *(heads[0] | x for x in others)]:
        kind = "counts" if all(_may_count(rows[i]) for i in left) else "a remark"
        notes = (f"line {rows[i].line} holds {kind}, and no node" for i in sorted(left))
        body = [row for i, row in enumerate(rows) if i not in left]
        yield body, tuple(notes), left is heads[0]


def _of_one_file(numbers: Numbers) -> Iterator[Layout]:
    """Each count of numbers to a node, in rows or in blocks."""
    rows, size = numbers.rows, len(numbers.cells)
    starts = list(accumulate(len(row.cells) for row in rows))
    widths = {len(row.cells) for row in rows}
    gaps = {start for start, row in zip(starts, rows[1:]) if row.after}
    changes = {at for at, (a, b) in zip(starts, pairwise(rows)) if len(a.cells) != len(b.cells)}
    seams = gaps | (changes if len(changes) == 1 and min(widths) == 1 else set())
    if len(widths) > 1:  # As in (x, y), w on each line.
        lengths = set(Counter(numbers.lines).values())
    elif widths == {1} and len(gaps) > 1:
        lengths = {end - start for start, end in pairwise([0, *sorted(gaps), size])}
    else:
        lengths = widths
    beside = sorted(width + 1 for width in widths)
    for width in dict.fromkeys([*lengths, *beside, *range(2, _WIDEST + 1), len(rows)]):
        if width < 2 or size % width:
            continue
        count, natural = size // width, widths == {width}
        notes = () if natural else (f"each {width} numbers in turn make a row",)
        plain = Layout(numbers, np.arange(size).reshape(-1, width), (), notes, lengths == {width})
        yield from _by_columns(plain, rows[0].header if natural else None)
        if count > 1:
            in_rows = len(widths) == 1 and not widths <= {1, count}  # So gaps only part orbits.
            yield from _in_blocks(numbers, count, set() if in_rows else seams)


def _in_blocks(numbers: Numbers, count: int, seams: set[int]) -> Iterator[Layout]:
    """`seams` are the places at which the file itself shows a break."""
    index = np.arange(size := len(numbers.cells))
    for first, cut in ((False, size - count), (True, count)):
        nodes, weights = (index[cut:], index[:cut]) if first else (index[:cut], index[cut:])
        blocks = "the weights, and then the nodes" if first else "the nodes, and then the weights"
        for grid, manner in _blocks(nodes, count):
            evident = seams == (set(range(count, size, count)) if manner else {cut})
            columns = np.column_stack([weights, grid] if first else [grid, weights])
            order = tuple(np.roll(range(size // count), -first).tolist())
            yield Layout(numbers, columns, order, (f"the file gives {blocks}{manner}",), evident)


def _of_two_files(nodes: list[Row], weights: list[Row], negate: bool) -> Iterator[Layout]:
    size = sum(len(row.cells) for row in nodes)
    for body, _, usual in _bodies(weights):
        numbers = Numbers(nodes + body, negate)
        count = len(numbers.cells) - size
        for grid, manner in _blocks(np.arange(size), count) if size % count == 0 else ():
            columns = np.column_stack([grid, np.arange(count) + size])
            evident = usual and len(nodes) == (grid.shape[1] if manner else count)
            notes = (f"the file gives the nodes{manner}",) if manner else ()
            yield Layout(numbers, columns, tuple(range(columns.shape[1])), notes, evident)


def _blocks(nodes: Grid, count: int) -> Iterator[tuple[Grid, str]]:
    yield nodes.reshape(count, -1), ""
    if len(nodes) > count:
        yield nodes.reshape(-1, count).T, ", one variable after another"


def _by_columns(layout: Layout, header: list[str] | None) -> Iterator[Layout]:
    """With and without columns that number the rows, and with each place for the weights."""
    count, width = layout.grid.shape
    names = header or ["?"] * width

    def is_key(j: int) -> bool:
        texts = [layout.numbers.cells[i].text.rstrip(".") for i in layout.grid[:, j]]
        if not texts[0].isdecimal():
            return False
        start = int(texts[0])
        return texts in ([str(start + step * i) for i in range(count)] for step in (0, 1))

    def is_plainly_key(j: int) -> bool:
        zeros = not layout.numbers.floats[layout.grid[:, j]].any()
        return bool(_INDEX.fullmatch(names[j])) or (count > 2 and not zeros and is_key(j))

    usual, most = (len(list(takewhile(f, range(width - 2)))) for f in (is_plainly_key, is_key))
    for skip in dict.fromkeys([usual, *range(min(most, _KEYS), -1, -1)]):
        keys = "the first column numbers" if skip == 1 else f"the first {skip} columns number"
        notes = layout.assumed + (f"{keys} the rows",) * (skip > 0)
        evident = layout.evident and skip == usual
        yield from _with_weights(
            Layout(layout.numbers, layout.grid[:, skip:], (), notes, evident), names[skip:]
        )


def _with_weights(layout: Layout, names: list[str]) -> Iterator[Layout]:
    if all(map(_COORDINATE.fullmatch, names)):
        return
    named = [i for i, name in enumerate(names) if WEIGHT.fullmatch(name)]
    if len(named) > 1:  # As in u, v, w, weight.
        named = [i for i in named if len(names[i]) > 2] or named
    last = len(names) - 1
    for place in dict.fromkeys([*named, last, 0]):
        others = [
            i
            for i in range(len(names))
            if i != place and (i not in named or len(named) < 2 or place not in named)
        ]
        if all(_COORDINATE.fullmatch(names[i]) for i in others):
            others.sort(key=lambda i: (len(names[i]), names[i]))
        side = "last" if place == last else "first"
        note = (
            f"column {place + 1} holds the weights"
            if place in named
            else f"the {side} column holds the weights"
        )
        notes = layout.assumed + (() if named == [place] else (note,))
        evident = layout.evident and (place in named or not named)
        if others:
            yield layout._replace(order=(*others, place), assumed=notes, evident=evident)
