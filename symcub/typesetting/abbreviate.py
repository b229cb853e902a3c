"""Expressions as equations that fit a line: a part that is too wide, or recurs, is named once."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

import sympy

from symcub.exact.from_sympy import RealRoot
from symcub.exact.held import Held
from symcub.exact.number import Expr
from symcub.typesetting.blocks import Block, Display, Equation, Style
from symcub.typesetting.notation import digit_pieces
from symcub.typesetting.printer import Printer
from symcub.typesetting.tidy import is_sum, terms_of

_NOTABLE = 24  # The digits' width from which a part that recurs gets a name.
_BESIDE = 13  # That of a left side, a relation and a sign.


class Abbreviations:
    """Sets equations, and collects the `definitions` of the names that it brings in."""

    def __init__(self, style: Style, everything: Iterable[Expr] = ()) -> None:
        self._style, self._widest = style, style.room / style.notation.digit - _BESIDE
        self._uses: Counter[Expr] = Counter()
        self._letters: Counter[str] = Counter()
        self._names: dict[Expr, Expr] = {}
        self._short: dict[Expr, Expr] = {}
        self.definitions: list[Equation] = []
        self.remarks: list[str] = []
        pending = list(everything)
        while pending:
            expr = pending.pop()
            self._uses[expr] += 1
            pending += expr.args if self._uses[expr] == 1 or expr.is_Pow else ()

    def equation(self, left: str, expr: Expr) -> Equation:
        expr = expr.doit() if isinstance(expr, Held) else expr
        return Equation(left, self._pieces(expr if expr.is_Integer else self._shorten(expr)))

    def within(self, expr: Expr, digits: float) -> Expr:
        """An equal expression of at most this width, which may be a name."""
        short = self._shorten(expr)
        return short if self._style.size(short) <= digits else self._name(short, "q")

    def _pieces(self, expr: Expr) -> list[str]:
        whole = self._style.formula(expr)
        if whole.lstrip("-").isdigit():
            return digit_pieces(whole)
        if self._style.size(expr) <= self._widest:
            return [whole]
        return Printer(self._style.notation).terms(expr)

    def _fresh(self, letter: str) -> Expr:
        self._letters[letter] += 1
        return self._style.name(f"{letter}_{self._letters[letter]}")

    def _name(self, expr: Expr, letter: str) -> Expr:
        if expr not in self._names:
            self._names[expr] = name = self._fresh("N" if expr.is_Integer else letter)
            self.definitions.append(Equation(self._style.formula(name), self._pieces(expr)))
        return self._names[expr]

    def _shorten(self, expr: Expr) -> Expr:
        """An equal expression in which no term is too wide."""
        if expr not in self._short:
            self._short[expr] = self._rebuild(expr)
        return self._short[expr]

    def _rebuild(self, expr: Expr) -> Expr:
        if isinstance(expr, sympy.CRootOf | RealRoot):
            return self._root(expr)
        if isinstance(expr, Held):
            return self._name(self._shorten(expr.doit()), "q")
        if expr.is_Mul or expr.is_Rational:
            return self._product(expr)
        if expr.is_Pow:
            parts = [self._part(expr.base, "q" if expr.exp.is_Integer else "rho"), expr.exp]
        elif is_sum(expr):
            parts = list(map(self._shorten, expr.args))
        elif isinstance(expr, sympy.Function):
            parts = [self._part(argument, "q") for argument in expr.args]
        else:
            return expr
        return expr if parts == list(expr.args) else expr.func(*parts)

    def _part(self, expr: Expr, letter: str) -> Expr:
        """A base, an argument or a factor, which no line may break."""
        short = expr if expr.is_Integer else self._shorten(expr)
        room = min(self._widest - 5, _NOTABLE if self._uses[expr] > 1 else self._widest)
        if (letter == "rho" or not (short.is_Pow or short.is_Mul)) and self._style.size(
            short
        ) > room:
            return self._name(short, letter)
        return short

    def _product(self, expr: Expr) -> Expr:
        scale, rest = expr.as_coeff_Mul(rational=True)
        parts = [self._part(factor, "q") for factor in sympy.Mul.make_args(rest)]
        if parts == list(sympy.Mul.make_args(rest)) and self._style.size(expr) <= self._widest:
            return expr
        factors = [(sympy.Integer(abs(scale.p)), 1), (sympy.Integer(scale.q), -1)]
        flat = (factor for part in parts for factor in sympy.Mul.make_args(part))
        factors += [factor.as_base_exp() if factor.is_Pow else (factor, 1) for factor in flat]
        while True:
            sizes = [self._style.size(base) for base, _ in factors]
            if max(sizes) <= self._widest:
                product = sympy.sign(scale) * sympy.Mul(*(base**power for base, power in factors))
                fits = max(map(self._style.size, terms_of(product))) <= self._widest
                if fits or (len(factors) < 4 and max(sizes) <= 4):
                    return product
            base, power = factors[i := sizes.index(max(sizes))]
            if sizes[i] > 4:
                factors[i] = self._name(base, "q" if power in (1, -1) else "rho"), power
            else:  # Very many short factors.
                factors[-3:] = [(self._name(sympy.Mul(*(b**p for b, p in factors[-3:])), "q"), 1)]

    def _root(self, root: Expr) -> Expr:
        x, style = self._style.name("x"), self._style
        if isinstance(root, RealRoot):
            index, polynomial = root.args[0], sum(c * x**k for k, c in enumerate(root.args[1:]))
        else:
            index, polynomial = root.index, root.poly.as_expr(x)
        polynomial, name = self._name(self._shorten(polynomial), "Q"), self._fresh("theta")
        self.remarks.append(
            f"Here {style.inline(name)} is real root {index + 1} of {style.inline(polynomial)}, "
            "from the left."
        )
        return name


def equations(
    formulas: Sequence[tuple[Expr | str, Expr]], style: Style, end: str = "."
) -> Iterator[Block]:
    """Each left side equal to its expression, and then the names that they use."""
    names = Abbreviations(style, [expr for _, expr in formulas])
    shown = [
        names.equation(x if isinstance(x, str) else style.formula(x, True), y) for x, y in formulas
    ]
    yield Display(shown, "," if names.definitions else end)
    yield from where(names, end)


def where(names: Abbreviations, end: str = ".", lead: str = "where") -> Iterator[Block]:
    if names.definitions:
        yield from (lead, Display(names.definitions, end))
    yield from names.remarks
