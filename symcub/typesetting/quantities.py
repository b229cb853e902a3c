"""Named quantities, each written in terms of earlier ones where that is shorter."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, product
from math import prod

import sympy

from symcub.exact.number import ONE, Exact, Expr, is_zero
from symcub.exact.ratio import Ratio
from symcub.functionals.base import Measure
from symcub.typesetting.blocks import Style

_SHORT = 12  # The digits' width of what is best left as it is.
_HOPELESS = 1500  # Characters in a number that is not worth factoring to see if it is short.
_POWERS, _TRIED = (1, 2, -1), 4  # Of a name; and the likeliest multiples, which are measured.
_GAIN = 0.8  # The part of its width that an expression must come down to.


class Quantities:
    def __init__(self, measure: Measure, style: Style) -> None:
        self._show, self._style = measure.show, style
        self._values: dict[Expr, Exact] = {}
        self._forms: dict[Expr, Expr] = {}

    def define(self, name: str, value: Exact, form: Expr | None = None) -> Expr:
        """What stands for the value from now on: its name, or else the whole number that it is."""
        symbol = self._style.name(name)
        self._forms[symbol] = shown = self.written(value, form)
        if shown.is_Integer:
            return shown
        self._values[symbol] = value
        return symbol

    def written(self, value: Exact, form: Expr | None = None) -> Expr:
        """In closed form if that is short; else as `form`, or a multiple of known quantities."""
        if form is not None and len(str(value)) > _HOPELESS:
            return form
        closed = self._show(value)
        if self._size(closed) <= _SHORT:
            return closed
        if form is not None:
            return form
        for names in (1, 2):
            best = min(self._multiples(value, names), key=self._size, default=closed)
            closed = best if self._size(best) < _GAIN * self._size(closed) else closed
        return closed

    def definitions(
        self, names: Sequence[str], used: Iterable[Expr] | None = None
    ) -> list[tuple[Expr, Expr]]:
        """Those of some names; if `used` is given, only of the names that those formulas hold."""
        symbols = map(self._style.name, names)
        formulas = None if used is None else list(used)
        return [
            (x, self._forms[x])
            for x in symbols
            if formulas is None or any(f.has(x) for f in formulas)
        ]

    def _size(self, expr: Expr) -> float:
        return (
            self._style.notation.width(self._style.formula(expr, True)) / self._style.notation.digit
        )

    def _multiples(self, value: Exact, names: int) -> Iterator[Expr]:
        """Only a name that shares a factor with the value can make it shorter."""
        if not isinstance(value, Ratio):
            return
        related = [
            (name, x)
            for name, x in self._values.items()
            if isinstance(x, Ratio) and not is_zero(x) and x.powers.keys() & value.powers.keys()
        ]
        choices = product(combinations(related, names), product(_POWERS, repeat=names))
        rests = {
            sympy.Mul(*(name**p for (name, _), p in zip(items, powers))): value
            / prod((x**p for (_, x), p in zip(items, powers)), start=ONE)
            for items, powers in choices
        }
        for factor in sorted(rests, key=lambda factor: len(str(rests[factor])))[:_TRIED]:
            yield sympy.Mul(*self._show(rests[factor]).as_content_primitive(), factor)
