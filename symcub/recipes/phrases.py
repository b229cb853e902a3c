"""Words with formulas among them, such as "the cube [-1, 1]^n"."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from symcub.exact.number import Expr


@dataclass(frozen=True)
class UserText:
    """Text that came from a user or a file. It is escaped, and never read as markup."""

    text: str


@dataclass(frozen=True)
class UserFormula:
    """A user's own formula, which is printed as sympy prints it and is not rearranged."""

    formula: Expr


@dataclass(frozen=True)
class IntervalPower:
    """The set [lower, upper]^dimension. An infinite end is printed with a round bracket."""

    lower: Expr
    upper: Expr
    dimension: Expr | int = 1


Phrase: TypeAlias = Sequence["str | UserText | UserFormula | IntervalPower | Expr"]
"""Parts that are joined as they stand. A `str` is our own words, and an `Expr` is a formula."""
