"""Rules and derivations as plain text, a line at a time."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from symcub.decomposition.axis_derivation import AxisDerivation
from symcub.decomposition.derivation import Derivation
from symcub.exact.writing.text import to_text
from symcub.functionals.geometry.points import coordinates
from symcub.progress import track
from symcub.proving import verify
from symcub.rule import Rule, rule_of, scheme_of
from symcub.rules.scheme import Scheme, plural
from symcub.typesetting.blocks import Block, Display, Style, Table, lines_of, with_gap
from symcub.typesetting.derivation import derivation_blocks
from symcub.typesetting.exact_rule import exact_rule
from symcub.typesetting.notation import PLAIN
from symcub.typesetting.options import Decimals, is_long, require_exact_room, sample
from symcub.typesetting.refinement import refinement_lines

_WIDEST = 120  # Characters in a row. A wider table is set node by node.
_PROSE = 100
_ROWS, _COLUMNS = 40, 5  # Those that `print` shows.


def entries(
    scheme: Scheme, decimals: Decimals | None, normalize: bool
) -> tuple[list[str], list[str]]:
    if decimals:
        return decimals.of(scheme, normalize)
    require_exact_room(sample(scheme), len(scheme), len(scheme.values))
    texts = list(map(to_text, track([*scheme.values, *scheme.weights(normalize)], "writing")))
    return texts[: len(scheme.values)], texts[len(scheme.values) :]


def header(scheme: Scheme) -> list[str]:
    return [*(f"x{i + 1}" for i in range(scheme.measure.n)), "weight"]


def table(
    scheme: Scheme, decimals: Decimals | None, normalize: bool, layout: str | None = None
) -> Iterator[str]:
    """The rule and what `verify` proves of it. A long exact one is given as LaTeX would have it."""
    in_short = not (decimals or layout) and (
        is_long(scheme) or scheme.construction.always_by_recipe_in_text
    )
    values, weights = ([], []) if in_short else entries(scheme, decimals, normalize)
    found = verify(rule_of(scheme))
    yield from (_title(scheme), *["The weights are divided by L(1)."] * normalize, "")
    if in_short:
        yield from _plain(exact_rule(scheme, Style(PLAIN, _PROSE), normalize, scheme.measure.show))
        more = "The layout list, or the format csv, has every number in full."
        yield from () if scheme.unwieldy else ("", more)
    else:
        wide = scheme.measure.n * (max(map(len, values)) + 2) + max(map(len, weights)) + 6 > _WIDEST
        if layout == "list" or (wide and not layout):
            yield from _node_by_node(scheme, values, weights, _notes(scheme))
        else:
            yield from _grid(scheme, values, weights, len(scheme), scheme.measure.n)
    yield from ("", str(found), *refinement_lines(scheme))


def for_print(rule: Rule) -> str:
    """The table, abridged if it is large."""
    scheme = scheme_of(rule)
    if scheme.symbolic or (len(scheme) <= _ROWS and scheme.measure.n < _COLUMNS):
        return "\n".join(table(scheme, None if scheme.symbolic else Decimals(15, False), False))
    grid = _grid(scheme, *Decimals(10, False).of(scheme, False), _ROWS, _COLUMNS + 1)
    account = list(refinement_lines(scheme))
    account = ["", str(verify(rule)), *account] if account else []
    return "\n".join([_title(scheme), "", *grid, *account])


def _title(scheme: Scheme) -> str:
    split = ", ".join(map(to_text, scheme.parameters.get("split", ())))
    how = f" with the split {split}" if 0 < len(split) <= 60 else ""
    return f"{scheme.measure}: {plural(len(scheme), 'node')}, {scheme.construction.name}{how}"


def _notes(scheme: Scheme) -> list[str]:
    negative = [i for i, known in enumerate(scheme.signs) if known == -1]
    groups = zip(
        ("outside", "on the boundary", "negative"), (*scheme.outside_and_boundary, negative)
    )
    sets = {mark: set(indices or ()) for mark, indices in groups}
    notes = (", ".join(mark for mark in sets if k in sets[mark]) for k in range(len(scheme)))
    return [f"  # {note}" if note else "" for note in notes]


def _grid(
    scheme: Scheme, values: list[str], weights: list[str], height: int, span: int
) -> Iterator[str]:
    shown, columns = with_gap(len(scheme), height, (6, 4)), with_gap(scheme.measure.n, span, (3, 2))
    rows = [["node", *("..." if j is None else f"x{j + 1}" for j in columns), "weight"]]
    for k in shown:
        if k is None:
            rows.append(["   ⋮", *("" if j is None else "⋮" for j in columns), "⋮"])
        else:
            node = coordinates(scheme.rows[k])
            cells = ("..." if j is None else values[node[j]] for j in columns)
            rows.append([f"{k + 1:4}", *cells, weights[k]])
    for j in range(1, len(rows[0])):  # A minus sign hangs to the left of its column.
        if any(row[j].startswith("-") for row in rows):
            for row in rows:
                row[j] = row[j] if row[j].startswith("-") else " " + row[j]
    notes = _notes(scheme)
    for line, k in zip(_in_columns(rows), [None, *shown]):
        yield (line + ("" if k is None else notes[k])).rstrip()


def _in_columns(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows)]
    return ("  ".join(map(str.ljust, row, widths)) for row in rows)


def _node_by_node(
    scheme: Scheme, values: list[str], weights: list[str], notes: list[str]
) -> Iterator[str]:
    room = max(6, 2 * len(str(scheme.measure.n)) + 4)
    for k, (row, weight, note) in enumerate(zip(scheme.rows, weights, notes), 1):
        yield f"node {k}{note}"
        start = 1
        for i, count in row:
            label = f"x{start}" + (f"..x{start + count - 1}" if count > 1 else "")
            yield f"  {label:{room}} = {values[i]}"
            start += count
        yield f"  {'weight':{room}} = {weight}"


def derivation_text(
    derivation: Derivation | AxisDerivation, layout: str | None = None
) -> Iterator[str]:
    _, *blocks = derivation_blocks(derivation, Style(PLAIN, _PROSE, layout))
    yield from (f"Decomposition of {derivation.functional}", "", *_plain(blocks))


def _plain(blocks: Iterable[Block]) -> Iterator[str]:
    for is_text, group in groupby(blocks, lambda block: isinstance(block, str)):
        if is_text:
            text = " ".join(filter(None, map(str, group)))
            yield from textwrap.wrap(text, _PROSE, break_on_hyphens=False, break_long_words=False)
        for block in () if is_text else group:
            if isinstance(block, Table):
                yield from ("  " + x.rstrip() for x in _in_columns([block.header, *block.rows]))
            elif isinstance(block, Display):
                room = max(len(equation.left) for equation in block.equations)
                for left, pieces, relation in block.equations:
                    first, *rest = lines_of(pieces, PLAIN, _PROSE - room - 5)
                    yield f"  {left:{room}} {relation} {first}"
                    yield from (" " * (room + 4) + line for line in rest)
