"""Sets rows of named formulas: as a table if that fits, and otherwise as a list of displays."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import sympy

from symcub.exact.held import Held
from symcub.exact.number import Expr
from symcub.progress import track
from symcub.recipes.formulas import OwnSymbol
from symcub.typesetting.abbreviate import Abbreviations, equation_blocks
from symcub.typesetting.blocks import VERTICAL_DOTS, Block, Style, TableBlock, Title
from symcub.typesetting.notation import LATEX
from symcub.typesetting.tabular import NORMAL_SIZE, SMALL_SIZE, table_fits

# A radicand that recurs in a row is named ρ from one of these widths on, in units of one digit.
_WIDE_RADICAND = 14  # Always.
_NARROW_RADICAND = 5  # Only if the table would not fit otherwise.


class KeyedFormulas(NamedTuple):
    """The formulas that belong to one thing, such as a node or a level."""

    key: str
    """The formula that names the thing in a table."""
    introduction: Sequence[Block]
    """What stands before its formulas in a list."""
    formulas: Mapping[Expr, Expr]
    """The right sides by their left sides, which head the columns of a table."""


OMITTED_ROWS = KeyedFormulas(VERTICAL_DOTS, [Title(), f"${VERTICAL_DOTS}$"], {})
"""The row that marks where others are left out."""


def table_or_list(
    key_title: str | None,
    rows: Sequence[KeyedFormulas],
    style: Style,
    titles: Mapping[Expr, str] | None = None,
    slashed: bool = False,
) -> Iterator[Block]:
    """Yield the rows in the layout that the style asks for, or else in the one that fits.

    `key_title` heads the column of keys; with None there is no such column. `titles` has words to
    head some other columns. If `slashed`, the fractions in a table read a/b.
    """

    def as_table(rows: Sequence[KeyedFormulas]) -> TableBlock:
        return _table(key_title, rows, style, titles or {}, slashed)

    formulas = (x for row in rows for x in row.formulas.values())
    needs_abbreviations = any(x.has(sympy.CRootOf, Held) for x in formulas)
    if style.layout != "list" and not needs_abbreviations:
        for least_width in (_WIDE_RADICAND, _NARROW_RADICAND):
            table = as_table([_with_radicand_named(row, style, least_width) for row in rows])
            if _fits(table, style):
                yield table
                return

    if style.layout == "table":
        abbreviations, widest = Abbreviations(style), style.digits_per_line / 2
        short_rows = []
        for row in rows:
            named = _with_radicand_named(row, style, _NARROW_RADICAND).formulas
            short = {left: abbreviations.within(right, widest) for left, right in named.items()}
            short_rows.append(row._replace(formulas=short))
        yield as_table(short_rows)
        yield from abbreviations.definition_blocks(start="Here")
        return

    for row in track(rows, "typesetting"):
        yield from row.introduction
        if row.formulas:
            named = _with_radicand_named(row, style, _WIDE_RADICAND).formulas
            yield from equation_blocks(list(named.items()), style)


def _table(
    key_title: str | None,
    rows: Sequence[KeyedFormulas],
    style: Style,
    titles: Mapping[Expr, str],
    slashed: bool,
) -> TableBlock:
    columns = _merged_in_order([list(row.formulas) for row in rows])
    header = [titles.get(column) or style.inline(column) for column in columns]
    cells = [
        [style.formula(row.formulas[x], slashed) if x in row.formulas else "" for x in columns]
        for row in rows
    ]
    if key_title is None:
        return TableBlock(header, cells, has_keys=False)
    return TableBlock([key_title, *header], [[row.key, *line] for row, line in zip(rows, cells)])


def _fits(table: TableBlock, style: Style) -> bool:
    if style.notation is LATEX:
        # A notebook has only one size of type.
        return table_fits(table, style.line_width, NORMAL_SIZE if style.abridged else SMALL_SIZE)
    widths = [max(map(len, column)) + 2 for column in zip(table.header, *table.rows)]
    return sum(widths) <= style.line_width


def _merged_in_order(lists: Sequence[list[Expr]]) -> list[Expr]:
    """Return every item of some lists once, in an order that agrees with each list."""
    merged: list[Expr] = []
    for items in lists:
        for i, item in enumerate(items):
            if item not in merged:
                successors = [merged.index(x) for x in items[i + 1 :] if x in merged]
                merged.insert(min(successors, default=len(merged)), item)
    return merged


def _with_radicand_named(row: KeyedFormulas, style: Style, least_width: int) -> KeyedFormulas:
    """Return a row with the name ρ for the widest radicand that several of its formulas share."""
    uses: Counter[Expr] = Counter()
    for formula in row.formulas.values():
        powers = formula.atoms(sympy.Pow)
        uses.update({power.base for power in powers if abs(power.exp) == sympy.S.Half})
    shared = [radicand for radicand, count in uses.items() if count > 1]
    if not shared:
        return row
    radicand = max(sympy.ordered(shared), key=style.width_in_digits)
    if isinstance(radicand, OwnSymbol) or style.width_in_digits(radicand) < least_width:
        return row
    rho = style.symbol("rho")
    formulas = {left: right.xreplace({radicand: rho}) for left, right in row.formulas.items()}
    return row._replace(formulas={**formulas, rho: radicand})
