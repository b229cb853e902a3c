"""Writes a sympy expression as a formula, in either notation.

Sympy's own printers show an expression as sympy stores it: √2·√n/√(n + 1), where a person writes
√(2n/(n + 1)). Here each sum and product is first arranged as a person would write it.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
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
from symcub.typesetting.notation import Notation
from symcub.typesetting.tidy import (
    BaseAndExponent,
    SignedFraction,
    as_signed_fraction,
    is_function_of_expressions,
    is_sum,
    over_one_denominator,
    terms_in_order,
    without_leading_minus,
)

# How many equal coordinates in a row are written out: among others, and if they are the only ones.
_MOST_REPEATS, _MOST_REPEATS_ALONE = 5, 3


@dataclass(frozen=True)
class Printer:
    """Writes expressions in a notation."""

    notation: Notation
    slashed: bool = False
    """Whether a fraction reads a/b, as it does in a sentence, an exponent or an argument."""

    def formula(self, expr: Expr) -> str:
        """Return a whole expression."""
        return _cached_formula(self, expr)

    def terms(self, expr: Expr) -> list[str]:
        """Return the terms of a sum, with their signs. A line may break between any two."""
        pieces: list[str] = []
        for term in terms_in_order(expr):
            fraction = as_signed_fraction(term)
            sign = self._sign(fraction, is_first=not pieces)
            if sign and not fraction.denominator and len(fraction.numerator) == 1:
                text = self._power(*fraction.numerator[0])  # After a sign, a sum needs brackets.
            else:
                text = self._fraction(fraction.numerator, fraction.denominator)
            pieces.append(sign + text)
        return pieces

    def point(self, runs: Iterable[tuple[Expr, Expr | int]]) -> list[str]:
        """Return the pieces of a point, from pairs of a coordinate and how often it repeats."""
        runs = list(runs)
        most_repeats = _MOST_REPEATS if len(runs) > 1 else _MOST_REPEATS_ALONE
        entries: list[str] = []
        for coordinate, count in runs:
            text = self.formula(S(coordinate)).replace(r"\frac", r"\tfrac")
            if count in range(most_repeats + 1):
                entries += [text] * int(count)
            elif len(runs) == 1:
                entries += [text, self.notation.dots, text]
            else:
                entries.append(self.notation.repeated(text, self._with_slashes(S(count))))
        entries[0] = "(" + entries[0]
        return [*(entry + ", " for entry in entries[:-1]), entries[-1] + ")"]

    def _uncached_formula(self, expr: Expr) -> str:
        if is_sum(expr):
            # With a slash the numerator needs brackets, so the fraction must save a digit.
            joined = over_one_denominator(expr, least_saving=1 if self.slashed else 0)
            if joined is not None:
                numerator, denominator = joined
                return self._fraction([(numerator, S.One)], [(S(denominator), S.One)])
        return "".join(self.terms(expr))

    def _with_slashes(self, expr: Expr) -> str:
        return Printer(self.notation, slashed=True).formula(expr)

    def _sign(self, term: SignedFraction, is_first: bool) -> str:
        """Return what stands before a term, with its spaces."""
        if term.has_plus_minus:
            sign = self.notation.minus_plus if term.is_negative else self.notation.plus_minus
            return f"{sign} " if is_first else f" {sign} "
        if is_first:
            return "-" if term.is_negative else ""
        return " - " if term.is_negative else " + "

    def _fraction(
        self, numerator: list[BaseAndExponent], denominator: list[BaseAndExponent]
    ) -> str:
        if not denominator:
            return self._product(numerator)
        if not self.slashed:
            inner = Printer(self.notation, slashed=True)  # Fractions are not stacked in fractions.
            stacked = self.notation.fraction(inner._product(numerator), inner._product(denominator))
            if stacked is not None:
                return stacked
        above = self._product(numerator, bracket_lone_sum=True)
        below = self._product(denominator, bracket_lone_sum=True)
        if len(denominator) > 1:
            below = self.notation.bracket(below)
        return f"{above}/{below}"

    def _product(self, powers: list[BaseAndExponent], bracket_lone_sum: bool = False) -> str:
        if len(powers) == 1 and not bracket_lone_sum:
            base, exponent = powers[0]
            if is_sum(base) and exponent == 1:
                return "".join(self.terms(base))
        return self.notation.product([self._power(*power) for power in powers] or ["1"])

    def _power(self, base: Expr, exponent: Expr) -> str:
        """Return one factor of a product, with any brackets that its base needs."""
        is_root = exponent.is_Rational and exponent.p == 1 and exponent.q > 1
        if exponent == S.Half or (is_root and base.is_Rational):
            return self.notation.root(self.formula(without_leading_minus(base)), exponent.q)
        is_natural = base.is_Integer and base >= 0
        if base.is_Mul or base.is_Pow or is_sum(base) or (base.is_Rational and not is_natural):
            text = self.notation.bracket(self.formula(base))
        else:
            text = self._atom(base)
            is_symbol = base.is_Atom and not base.is_Number
            is_compact = is_natural or is_symbol or isinstance(base, sympy.Indexed | sympy.gamma)
            if exponent != 1 and not is_compact:
                text = self.notation.bracket(text)
        return text if exponent == 1 else self.notation.power(text, self._with_slashes(exponent))

    def _atom(self, expr: Expr) -> str:
        """Return an expression that is not a sum, a product or a power."""
        notation = self.notation
        if expr.is_Integer:
            return mpz(expr.p).digits()  # Python would refuse more than 4,300 digits.
        if expr == DOTS:
            return notation.dots
        if isinstance(expr, Composite):
            return Printer(notation)._composite(expr)
        if isinstance(expr, Verbatim):
            return expr.name
        if isinstance(expr, sympy.Symbol):
            return notation.symbol(expr.name)
        if expr.is_NumberSymbol:
            return notation.constant(expr)
        if isinstance(expr, sympy.Indexed):
            indices = ",".join(map(self._with_slashes, expr.indices))
            return notation.indexed(notation.symbol(expr.base.name), indices)
        if isinstance(expr, sympy.factorial | sympy.factorial2):
            argument = self._with_slashes(expr.args[0])
            if not expr.args[0].is_Atom:
                argument = notation.bracket(argument)
            return argument + ("!!" if isinstance(expr, sympy.factorial2) else "!")
        if is_function_of_expressions(expr):
            return notation.function(type(expr).__name__, list(map(self._with_slashes, expr.args)))
        text = notation.other(expr)
        return notation.bracket(text) if isinstance(expr, sympy.Sum) else text

    def _composite(self, expr: Composite) -> str:
        """Return one of the formulas that `symcub.recipes.formulas` adds to sympy's."""
        notation = self.notation
        if isinstance(expr, PointFormula):
            return "".join(self.point(expr.args))
        if isinstance(expr, Equals):
            return " = ".join(map(self._with_slashes, expr.args))
        if isinstance(expr, OrderedProduct):
            factors = [
                notation.bracket(self.formula(x)) if is_sum(x) else self.formula(x)
                for x in expr.args
                if x != 1
            ]
            return notation.product(factors or ["1"])
        parts = list(map(self.formula, expr.args))
        if isinstance(expr, FunctionCall):
            name, *arguments = parts
            return notation.function(name, arguments)
        if isinstance(expr, SumOver):
            index, term = parts
            return notation.big_operator("sum", index) + term
        if isinstance(expr, ProductOver):
            index, factor = parts
            return notation.big_operator("prod", index) + notation.bracket(factor)
        return "".join(parts)


# Choosing a layout measures each formula many times.
_cached_formula = lru_cache(maxsize=1024)(Printer._uncached_formula)
