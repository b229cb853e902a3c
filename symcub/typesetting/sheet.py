"""Rows of named formulas: a table if that fits, and otherwise a sentence and a display for each."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import sympy

from symcub.exact.held import Held
from symcub.exact.number import Expr
from symcub.progress import track
from symcub.recipes.formulas import OwnSymbol
from symcub.typesetting.abbreviate import Abbreviations, equations, where
from symcub.typesetting.blocks import GAP, Block, Style, Table, Title
from symcub.typesetting.notation import LATEX
from symcub.typesetting.tabular import NORMAL, SMALL, fits

_NOTABLE = 5  # The digits' width from which a radicand that recurs may get a column.
_REPEATABLE = 14  # That up to which it is rather written out, where there is room.


class Row(NamedTuple):
    key: str
    """The formula that names it in a table."""
    lead: Sequence[Block]
    """What brings in its formulas in a list."""
    formulas: Mapping[Expr, Expr]


GAP_ROW = Row(GAP, [Title(), f"${GAP}$"], {})


def sheet(
    corner: str | None,
    rows: Sequence[Row],
    style: Style,
    titles: Mapping[Expr, str] | None = None,
    slanted: bool = False,
) -> Iterator[Block]:
    """`corner` heads the keys, if there are any. A column has its left side, or its title."""

    def table(rows: Sequence[Row]) -> Table:
        columns = _in_order([list(row.formulas) for row in rows])
        header = [(titles or {}).get(x) or style.inline(x) for x in columns]
        cells = [
            [style.formula(row.formulas[x], slanted) if x in row.formulas else "" for x in columns]
            for row in rows
        ]
        if corner is None:
            return Table(header, cells, keyed=False)
        return Table([corner, *header], [[row.key, *line] for row, line in zip(rows, cells)])

    plain = not any(x.has(sympy.CRootOf, Held) for row in rows for x in row.formulas.values())
    for least in (_REPEATABLE, _NOTABLE) if style.layout != "list" and plain else ():
        named = [_with_radicand(row, style, least) for row in rows]
        if _fits(found := table(named), style):
            yield found
            return
    if style.layout == "table":
        names, room = Abbreviations(style), style.room / style.notation.digit / 2
        short = (_with_radicand(row, style, _NOTABLE) for row in rows)
        yield table(
            [
                row._replace(formulas={x: names.within(y, room) for x, y in row.formulas.items()})
                for row in short
            ]
        )
        yield from where(names, lead="Here")
        return
    for row in track(rows, "typesetting"):
        yield from row.lead
        if row.formulas:
            yield from equations(
                list(_with_radicand(row, style, _REPEATABLE).formulas.items()), style
            )


def _fits(table: Table, style: Style) -> bool:
    if style.notation is not LATEX:
        widths = (max(map(len, column)) + 2 for column in zip(table.header, *table.rows))
        return sum(widths) <= style.room
    return fits(table, style.room, NORMAL if style.abridged else SMALL)


def _in_order(lists: Sequence[list[Expr]]) -> list[Expr]:
    """Every item, in an order that each list keeps."""
    found: list[Expr] = []
    for items in lists:
        for i, item in enumerate(items):
            if item not in found:
                later = (found.index(x) for x in items[i + 1 :] if x in found)
                found.insert(min(later, default=len(found)), item)
    return found


def _with_radicand(row: Row, style: Style, least: int) -> Row:
    """With ρ for its longest radicand, if that is long and in more than one formula."""
    roots = [
        {p.base for p in x.atoms(sympy.Pow) if abs(p.exp) == sympy.S.Half}
        for x in row.formulas.values()
    ]
    shared = [base for base in set().union(*roots) if sum(base in found for found in roots) > 1]
    base = max(sympy.ordered(shared), key=style.size, default=None)
    if base is None or isinstance(base, OwnSymbol) or style.size(base) < least:
        return row
    rho = style.name("rho")
    formulas = {left: x.xreplace({base: rho}) for left, x in row.formulas.items()}
    return row._replace(formulas={**formulas, rho: base})
