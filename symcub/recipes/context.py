"""What a recipe may ask of the typesetter."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Protocol

from symcub.exact.number import Expr
from symcub.recipes.phrases import Phrase


class RecipeContext(Protocol):
    """The source of a recipe's symbols, and of the widths by which it chooses among forms."""

    def reserve(self, formulas: Iterable[Expr]) -> None:
        """Leave the names of the symbols in these formulas to the user.

        Call this before `symbol`, with every formula that may hold a symbol of the user's.
        """

    def symbol(self, name: str) -> Expr:
        """Return a symbol of our own, such as "tau" or "M_0". A reserved name gets a prime."""

    def symbols(self, names: str) -> list[Expr]:
        """Return a `symbol` for each of some names, which spaces separate."""

    def description(self, functional: object) -> Phrase:
        """Return the words for a functional's region or measure, such as "the tetrahedron"."""

    def width(self, formula: Expr) -> float:
        """Return the width of a formula within a sentence, in units of one digit."""

    def fits_in_column(self, formula: Expr, columns: int) -> bool:
        """Return whether a formula fits in one of so many equal columns of a line."""

    def rows_to_show(self, count: int) -> list[int | None]:
        """Return the indices of a table's rows, with None where a notebook leaves some out."""

    def rounded_if_long(self, number: Expr) -> Expr:
        """Return the number itself, or its first digits if it is too long for a notebook."""
