"""The parts of a typeset result, and the style in which they are made."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import sympy

from symcub.exact.number import Expr
from symcub.recipes.formulas import OwnSymbol
from symcub.typesetting.notation import Plain
from symcub.typesetting.printer import Printer

GAP = r"\vdots"


class Title(str):
    """It starts a paragraph, in bold. An empty one only starts it."""


class Equation(NamedTuple):
    """`pieces` make up the right side. A line may break between any two."""

    left: str
    pieces: Sequence[str]
    relation: str = "="


class Display(NamedTuple):
    """Equations with commas between them, and the sentence's next mark at the `end`."""

    equations: Sequence[Equation]
    end: str = "."
    aligned: bool = False
    """One to a line, even where more would fit."""


class Table(NamedTuple):
    """The header holds sentences, and the rows formulas. If `keyed`, column 1 names the rows."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    keyed: bool = True
    centred: bool = False


Block = str | Display | Table  # A str is a sentence, or a part of one.


@dataclass(frozen=True)
class Style:
    notation: Plain
    room: float
    """The width of a line, as the notation measures it."""
    layout: str | None = None
    abridged: bool = False
    """Whether it is for a glance, so that what is large may be left out."""
    taken: frozenset[str] = frozenset()
    """The names of the user's own symbols."""

    def beside(self, formulas: Iterable[Expr]) -> Style:
        symbols = (s for x in formulas for s in sympy.S(x).atoms(sympy.Symbol))
        names = {s.name for s in symbols if type(s) is not OwnSymbol}
        return replace(self, taken=self.taken | names)

    def name(self, name: str) -> OwnSymbol:
        """A symbol of our own, with a prime if the user has one of that name."""
        return self.name(name + "'") if name in self.taken else OwnSymbol(name)

    def formula(self, expr: Expr, slanted: bool = False) -> str:
        return Printer(self.notation, slanted)(sympy.S(expr))

    def inline(self, expr: Expr, equal_to: Expr | None = None) -> str:
        sides = [expr] if equal_to is None else [expr, equal_to]
        return self.notation.math(" = ".join(self.formula(side, True) for side in sides))

    def size(self, expr: Expr) -> float:
        """The width of an expression, in digits."""
        return self.notation.width(self.formula(expr)) / self.notation.digit

    def point(self, runs: Iterable[tuple[Expr, Expr | int]]) -> list[str]:
        """(α, …, α, β, γ, …, γ), in pieces."""
        return Printer(self.notation).point(runs)

    def rows_to_show(self, count: int) -> list[int | None]:
        return with_gap(count, 20 if self.abridged else count, (5, 3))


def lines_of(pieces: Iterable[str], notation: Plain, room: float) -> list[str]:
    lines, used = [""], 0.0
    for piece in pieces:
        size = notation.width(piece) + notation.digit * piece.startswith(" ")
        if used and used + size > room:
            lines, used = [*lines, ""], 0
        lines[-1] += piece
        used += size
    return lines


def with_gap(count: int, most: int, kept: tuple[int, int]) -> list[int | None]:
    """Indices, with None for those left out between the first few and the last few."""
    if count <= most:
        return list(range(count))
    return [*range(kept[0]), None, *range(count - kept[1], count)]
