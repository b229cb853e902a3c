"""Pieces of formulas that sympy's expressions lack.

A recipe, the printed text that tells how to compute a cubature rule, holds its formulas as sympy
expressions. Sympy sorts and evaluates what it is given, so the classes here keep a formula as its
author wrote it. Each is an expression itself, and may stand inside a larger one. They are only for
printing: sympy knows nothing of their values.
"""

from __future__ import annotations

from typing import Self

import sympy

from symcub.exact.number import Expr

PLUS_MINUS = sympy.Dummy("pm")
"""A factor that is 1 in one node of a pair, and -1 in the other. It is printed as ± or ∓."""

DOTS = sympy.Dummy("dots")
"""The dots in x_1 + … + x_n."""


class OwnSymbol(sympy.Symbol):
    """A symbol that our text introduces and defines, as opposed to a user's.

    Get one from `RecipeContext.symbol`, which keeps its name apart from the user's names.
    """


class Verbatim(sympy.Symbol):
    """A formula that is printed exactly as it is given, such as `Verbatim("P'(a_i)")`.

    In a recipe it must read right both as LaTeX and as plain text.
    """


def subscripted(letter: str, index: int) -> str:
    """Return a name that reads right both as LaTeX and as plain text.

    >>> subscripted("x", 9), subscripted("x", 10)
    ('x_9', 'x_{10}')
    """
    return f"{letter}_{index}" if index < 10 else f"{letter}_{{{index}}}"


class OrderedSum(sympy.Expr):
    """A sum whose terms keep their order: `OrderedSum(n, -k, S.One)` is n - k + 1."""

    is_commutative = True

    @classmethod
    def of_nonzero(cls, *terms: Expr) -> Self:
        """The sum of those terms that are not 0."""
        return cls(*(term for term in terms if term != 0))


class Composite(sympy.Expr):
    """The base of the formulas below, each of which is printed as a unit and never rearranged.

    An argument may be an expression, a Python integer, or a `str`, which is taken as `Verbatim`.
    """

    is_commutative = True

    def __new__(cls, *parts: Expr | int | str) -> Self:
        arguments = (Verbatim(x) if isinstance(x, str) else sympy.S(x) for x in parts)
        return super().__new__(cls, *arguments)


class Equals(Composite):
    """`Equals(left, right)` is the statement left = right."""


class SideBySide(Composite):
    """Formulas with nothing between them: `SideBySide("1 < ", k, " < ", n)` is 1 < k < n."""


class OrderedProduct(Composite):
    """A product whose factors keep their order. A factor 1 is left out, and a sum is bracketed."""


class FunctionCall(Composite):
    """`FunctionCall("cos", x)` is cos(x), which sympy will neither evaluate nor simplify."""


class SumOver(Composite):
    """`SumOver(i, term)` is Σ_i term."""


class ProductOver(Composite):
    """`ProductOver(i, factor)` is Π_i (factor)."""


class PointFormula(Composite):
    """A point whose coordinates repeat: `PointFormula((a, j), (b, 1))` is (a, …, a, b).

    Each argument is a coordinate and the number of times that it occurs, which may be a symbol.
    """
