"""A functional's symbols, as users write them and as the library holds them."""

from __future__ import annotations

from collections.abc import Iterable

import sympy

from symcub.exact.kinds.unexpanded import as_one_number
from symcub.exact.number import Exact, Expr, is_symbolic
from symcub.exact.parts import has_closed_form
from symcub.exact.reading.reader import NumberReader
from symcub.exact.writing.to_sympy import to_sympy


class Symbols:
    """A root sheds its square factors only if their signs are known. So inside the library, each
    symbol that must be positive is replaced by a twin that says so."""

    def __init__(self, positive: Iterable[object]) -> None:
        symbols = (s for s in positive if isinstance(s, sympy.Symbol))
        self._twins = {s: sympy.Symbol(s.name, positive=True) for s in symbols}

    def inner(self, expr: Expr | int) -> Expr:
        return (sympy.Integer(expr) if isinstance(expr, int) else expr).xreplace(self._twins)

    def outer(self, expr: Expr) -> Expr:
        return expr.xreplace({twin: symbol for symbol, twin in self._twins.items()})

    def read(self, value: object, reader: NumberReader) -> Exact:
        """A user's number."""
        return reader(self.inner(value) if isinstance(value, sympy.Expr) else value)

    def show(self, x: Exact) -> Expr:
        """A number for a user. A formula in numbers without closed forms is one such number."""
        if is_symbolic(x):
            return self.outer(to_sympy(x))
        whole = None if has_closed_form(x) else as_one_number(x)
        return to_sympy(x) if whole is None else whole
