"""What a recipe is made of: sentences, displayed formulas and tables.

The items read on from one to the next, as in a paper. So a sentence may stop before a display,
and go on after it.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from symcub.exact.number import Expr
from symcub.recipes.phrases import Phrase, PhrasePart


class Sentence:
    """Words and formulas in running text: `Sentence("Level ", k, " has two nodes.")`."""

    def __init__(self, *parts: PhrasePart) -> None:
        self.parts: Phrase = parts


@dataclass(frozen=True)
class NamedFormulas:
    """A display of equations, each of which is a pair (left side, right side)."""

    formulas: Sequence[tuple[Expr, Expr]]
    end: str = "."
    """The punctuation after the last equation."""
    abbreviate: bool = True
    """Whether the typesetter may break a long right side, and give names to its parts."""


@dataclass(frozen=True)
class FormulaRow:
    """One row of a `FormulaTable`."""

    key: Expr
    """The entry in the first column, such as a level's number."""
    introduction: Phrase
    """What stands before the row's formulas if the table is set as a list, as in "For level 1,"."""
    formulas: Mapping[Expr, Expr]
    """The row's entries by their columns. A row need not fill every column."""


@dataclass(frozen=True)
class FormulaTable:
    """A table of formulas. If it is too wide, each row is set as a display of its own."""

    key_title: Phrase
    """The heading of the first column."""
    rows: Sequence[FormulaRow | None]
    """None marks the place where rows are left out."""
    titles: Mapping[Expr, str] = field(default_factory=dict)
    """Words to head a column, in place of its symbol."""


@dataclass(frozen=True)
class SignMatrix:
    """A display of a matrix whose entries are + and -."""

    name: Expr
    is_positive: Sequence[Sequence[bool]]
    """The entries, row by row."""


RecipeItem: TypeAlias = "str | Sentence | NamedFormulas | FormulaTable | SignMatrix"
"""A `str` is a sentence that has only words."""
