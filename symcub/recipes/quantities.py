"""Named quantities, each written in terms of earlier ones where that is shorter."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations, product
from math import prod

import sympy

from symcub.exact.number import ONE, Exact, Expr, is_zero
from symcub.exact.ratio import Ratio
from symcub.recipes.context import RecipeContext

_SHORT_WIDTH = 12  # A formula up to this many digits wide is left as it is.
_TOO_LONG_TO_FACTOR = 1500  # In characters.
_EXPONENTS = 1, 2, -1  # The powers of an earlier quantity that are tried as factors.
_MOST_CANDIDATES = 4  # Measuring a formula is slow, so only the likeliest are measured.
_REQUIRED_SHRINKAGE = 0.8  # A new form is taken if it has less than this part of the old width.


class Quantities:
    """The constants of a recipe, in the order in which it defines them.

    Call `define` for each, and use the results in later formulas. Then put the `definitions` in a
    display. `show` turns an exact number into a sympy expression in the user's symbols.
    """

    def __init__(self, show: Callable[[Exact], Expr], context: RecipeContext) -> None:
        self._show, self._context = show, context
        self._values: dict[Expr, Exact] = {}
        self._formulas: dict[Expr, Expr] = {}

    def define(self, name: str, value: Exact, formula: Expr | None = None) -> Expr:
        """Name a value, and return what stands for it: its symbol, or itself if it is an integer.

        `formula` is as for `short_form`.
        """
        symbol = self._context.symbol(name)
        shown = self.short_form(value, formula)
        self._formulas[symbol] = shown
        if shown.is_Integer:
            return shown
        self._values[symbol] = value
        return symbol

    def short_form(self, value: Exact, formula: Expr | None = None) -> Expr:
        """Return a value in closed form if that is short.

        Otherwise return `formula`, which gives the value in terms of earlier quantities. Without
        one, try to write the value as a multiple of one or two earlier quantities.
        """
        if formula is not None and len(str(value)) > _TOO_LONG_TO_FACTOR:
            return formula
        best, width = self._show(value), self._context.width
        if width(best) <= _SHORT_WIDTH:
            return best
        if formula is not None:
            return formula
        for count in (1, 2):
            candidate = min(self._as_multiples(value, count), key=width, default=best)
            if width(candidate) < _REQUIRED_SHRINKAGE * width(best):
                best = candidate
        return best

    def definitions(
        self, names: Sequence[str], used_in: Iterable[Expr] | None = None
    ) -> list[tuple[Expr, Expr]]:
        """Return (symbol, formula) for some names, or only for those `used_in` some formulas."""
        symbols = [self._context.symbol(name) for name in names]
        if used_in is not None:
            formulas = list(used_in)
            symbols = [x for x in symbols if any(formula.has(x) for formula in formulas)]
        return [(symbol, self._formulas[symbol]) for symbol in symbols]

    def _as_multiples(self, value: Exact, count: int) -> Iterator[Expr]:
        """Yield the likeliest ways to write a value as a multiple of `count` earlier quantities."""
        if not isinstance(value, Ratio):
            return
        # Only a quantity that shares a factor with the value can make it shorter.
        related = [
            symbol
            for symbol, x in self._values.items()
            if isinstance(x, Ratio) and not is_zero(x) and x.powers.keys() & value.powers.keys()
        ]
        cofactors: dict[Expr, Exact] = {}
        for symbols in combinations(related, count):
            for exponents in product(_EXPONENTS, repeat=count):
                powers = list(zip(symbols, exponents))
                factor = sympy.Mul(*(symbol**p for symbol, p in powers))
                divisor = prod((self._values[symbol] ** p for symbol, p in powers), start=ONE)
                cofactors[factor] = value / divisor
        likeliest = sorted(cofactors, key=lambda factor: len(str(cofactors[factor])))
        for factor in likeliest[:_MOST_CANDIDATES]:
            yield sympy.Mul(*self._show(cofactors[factor]).as_content_primitive(), factor)
