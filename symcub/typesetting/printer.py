"""Sympy expressions as formulas."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache

import sympy
from gmpy2 import mpz
from sympy import S

from symcub.exact.number import Expr
from symcub.recipes.formulas import (
    DOTS,
    Composite,
    Equals,
    FunctionCall,
    OrderedProduct,
    PointFormula,
    ProductOver,
    SumOver,
    Verbatim,
)
from symcub.typesetting.notation import Plain
from symcub.typesetting.tidy import (
    Power,
    is_sum,
    over_one_denominator,
    quotient_of,
    terms_of,
    without_sign,
)


@dataclass(frozen=True)
class Printer:
    notation: Plain
    slanted: bool = False
    """Whether fractions take a slash, as they do in exponents and arguments."""

    def __call__(self, expr: Expr) -> str:
        return _formula(self, expr)

    def whole(self, expr: Expr) -> str:
        if is_sum(expr) and (joined := over_one_denominator(expr, self.slanted)):
            return self._over([(joined[0], S.One)], [(S(joined[1]), S.One)])
        return "".join(self.terms(expr))

    def terms(self, expr: Expr) -> list[str]:
        """The terms with their signs. A line may break between any two."""
        pieces: list[str] = []
        for term in terms_of(expr):
            negative, paired, top, bottom = quotient_of(term)
            signs = self.notation.plus_minus, self.notation.minus_plus
            sign = signs[negative] if paired else "+-"[negative]
            if not bottom and len(top) == 1 and (pieces or sign != "+"):
                text = self._power(*top[0])
            else:
                text = self._over(top, bottom)
            lead = f" {sign} " if pieces else f"{sign} " if paired else "-" * negative
            pieces.append(lead + text)
        return pieces

    def _over(self, top: list[Power], bottom: list[Power]) -> str:
        if not bottom:
            return self._product(top)
        inner = replace(self, slanted=True)
        stacked = self.notation.fraction(inner._product(top), inner._product(bottom))
        if stacked and not self.slanted:
            return stacked
        above, below = self._product(top, True), self._product(bottom, True)
        return f"{above}/{self.notation.bracket(below) if bottom[1:] else below}"

    def _product(self, powers: list[Power], enclosed: bool = False) -> str:
        if len(powers) == 1 and is_sum(powers[0][0]) and powers[0][1] == 1 and not enclosed:
            return "".join(self.terms(powers[0][0]))
        return self.notation.product([self._power(*power) for power in powers] or ["1"])

    def _power(self, base: Expr, power: Expr) -> str:
        if power == S.Half or (power.is_Rational and power.p == 1 < power.q and base.is_Rational):
            return self.notation.root(self(without_sign(base)), power.q)
        simple = base.is_Atom and not (base.is_Number and (base < 0 or not base.is_Integer))
        if base.is_Mul or base.is_Pow or is_sum(base) or (base.is_Rational and not simple):
            text = self.notation.bracket(self(base))
        else:
            text = self._atom(base)
            if power != 1 and not (simple or isinstance(base, sympy.Indexed | sympy.gamma)):
                text = self.notation.bracket(text)
        return text if power == 1 else self.notation.power(text, self._small(power))

    def point(self, runs: Iterable[tuple[Expr, Expr | int]]) -> list[str]:
        items: list[str] = []
        runs = list(runs)
        for x, count in runs:
            text = self(sympy.S(x)).replace(r"\frac", r"\tfrac")
            if count in range(6 if len(runs) > 1 else 4):
                items += [text] * int(count)
            elif len(runs) == 1:
                items += [text, self.notation.dots, text]
            else:
                items.append(self.notation.repeated(text, self._small(sympy.S(count))))
        items[0] = "(" + items[0]
        return [*(item + ", " for item in items[:-1]), items[-1] + ")"]

    def _composite(self, expr: Composite) -> str:
        notation = self.notation
        if isinstance(expr, PointFormula):
            return "".join(self.point(expr.args))
        if isinstance(expr, Equals):
            return " = ".join(map(self._small, expr.args))
        if isinstance(expr, OrderedProduct):
            factors = [x for x in expr.args if x != 1]
            texts = [notation.bracket(self(x)) if is_sum(x) else self(x) for x in factors]
            return notation.product(texts or ["1"])
        first, *others = map(self, expr.args)
        if isinstance(expr, FunctionCall):
            return notation.function(first, others)
        if isinstance(expr, SumOver):
            return notation.over("sum", first) + others[0]
        if isinstance(expr, ProductOver):
            return notation.over("prod", first) + notation.bracket(others[0])
        return "".join([first, *others])

    def _small(self, expr: Expr) -> str:
        return replace(self, slanted=True)(expr)

    def _atom(self, expr: Expr) -> str:
        notation = self.notation
        if expr.is_Integer:
            return mpz(expr.p).digits()  # Python would refuse more than 4,300 digits.
        if expr == DOTS:
            return notation.dots
        if isinstance(expr, Composite):
            return Printer(notation)._composite(expr)
        if isinstance(expr, sympy.Symbol):
            return expr.name if isinstance(expr, Verbatim) else notation.symbol(expr.name)
        if expr.is_NumberSymbol:
            return notation.constant(expr)
        if isinstance(expr, sympy.Indexed):
            indices = ",".join(map(self._small, expr.indices))
            return notation.indexed(notation.symbol(expr.base.name), indices)
        if isinstance(expr, sympy.factorial | sympy.factorial2):
            text, marks = self._small(expr.args[0]), 1 + isinstance(expr, sympy.factorial2)
            return (text if expr.args[0].is_Atom else notation.bracket(text)) + "!" * marks
        if expr.is_Function and all(isinstance(part, sympy.Expr) for part in expr.args):
            return notation.function(type(expr).__name__, list(map(self._small, expr.args)))
        text = notation.other(expr)
        return notation.bracket(text) if isinstance(expr, sympy.Sum) else text


_formula = lru_cache(maxsize=1024)(Printer.whole)  # A layout measures each formula many times.
