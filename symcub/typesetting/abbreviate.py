"""Sympy expressions as equations that fit a line: long and repeated parts are named once."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

import sympy
from gmpy2 import mpz
from sympy.printing.latex import LatexPrinter

from symcub.exact.from_sympy import RealRoot, from_sympy
from symcub.exact.number import Exact, Expr
from symcub.exact.rounding import to_decimal
from symcub.exact.text import expr_text, ordered_terms
from symcub.progress import track
from symcub.typesetting.typeset import LINE, Block, Equation, digit_pieces, width

_NOTABLE = 10  # The width from which a radicand, or a sum that recurs, gets a name.
_TERM = LINE - 3  # The widest term, which a sign may precede.
_VERY_LONG = 400  # Characters.
_X = sympy.Symbol("x")


class _Printer(LatexPrinter):
    def _as_ordered_terms(self, expr: Expr, order: object = None) -> list[Expr]:
        return ordered_terms(expr)

    def _print_factorial(self, expr: Expr, exp: str | None = None) -> str:
        return r"\," + super()._print_factorial(expr, exp)  # So that n·n! is not nn!.


def tex(expr: Expr) -> str:
    return _Printer().doprint(expr)


def decimal(left: str, x: Exact, digits: int) -> Equation:
    return Equation(left, digit_pieces(to_decimal(x, digits)), r"\approx")


class Abbreviations:
    """Sets equations, and collects the `definitions` of the names that it brings in.

    If `abridged`, a very long number is given as a decimal instead.
    """

    def __init__(self, everything: Iterable[Expr], abridged: bool = False) -> None:
        self._abridged = abridged
        self._uses: Counter[Expr] = Counter()
        self._letters: Counter[str] = Counter()
        self._names: dict[Expr, Expr] = {}
        self._short: dict[Expr, Expr] = {}
        self._definitions: list[Block] = []
        self._remarks: list[Block] = []
        pending = list(everything)
        while pending:
            expr = pending.pop()
            self._uses[expr] += 1
            pending += expr.args if self._uses[expr] == 1 or expr.is_Pow else ()

    def equation(self, left: str, expr: Expr) -> Equation:
        if self._abridged and expr.is_number and len(expr_text(expr)) > _VERY_LONG:
            return decimal(left, from_sympy(expr), 10)
        return Equation(left, _pieces(expr if expr.is_Integer else self._shorten(expr)))

    def definitions(self) -> list[Block]:
        """The names brought in since the last call."""
        blocks = ["where", *self._definitions] if self._definitions else []
        blocks += self._remarks
        self._definitions, self._remarks = [], []
        return blocks

    def _fresh(self, letter: str) -> Expr:
        self._letters[letter] += 1
        return sympy.Symbol(f"{letter}_{{{self._letters[letter]}}}")

    def _name(self, expr: Expr, letter: str) -> Expr:
        if expr not in self._names:
            self._names[expr] = name = self._fresh(letter)
            self._definitions.append(Equation(name.name, _pieces(expr)))
        return self._names[expr]

    def _shorten(self, expr: Expr) -> Expr:
        """An equal expression in which no term is too wide."""
        if expr not in self._short:
            self._short[expr] = self._rebuild(expr)
        return self._short[expr]

    def _rebuild(self, expr: Expr) -> Expr:
        if isinstance(expr, sympy.CRootOf | RealRoot):
            return self._root(expr)
        if expr.is_Add:
            return sympy.Add(*map(self._shorten, expr.args))
        if expr.is_Mul or expr.is_Rational:
            return self._product(expr)
        if expr.is_Pow:
            radical = expr.exp.is_Rational and not expr.exp.is_Integer
            # Without its content, a radicand is the polynomial that weights are divided by.
            long = radical and expr.base.is_Add and len(expr.base.args) > 3
            content, base = expr.base.primitive() if long else (sympy.S.One, expr.base)
            parts = self._part(content, radical), self._part(base, radical)
            return sympy.Mul(*(part**expr.exp for part in parts))
        if isinstance(expr, sympy.Function):
            return expr.func(*(self._part(argument, False) for argument in expr.args))
        return expr

    def _part(self, expr: Expr, radicand: bool) -> Expr:
        """A base, an argument or a factor, which no line may break."""
        short = expr if expr.is_Integer else self._shorten(expr)
        recurs = expr.is_Add and self._uses[expr] > 1
        room = _NOTABLE if radicand else 1.6 * _NOTABLE if recurs else _TERM - 10
        if (radicand or not (short.is_Pow or short.is_Mul)) and _width(short) > room:
            return self._name(short, r"\rho" if radicand else "N" if short.is_Integer else "p")
        return short

    def _product(self, expr: Expr) -> Expr:
        scale, rest = expr.as_coeff_Mul()
        sign = -1 if scale.p < 0 else 1
        factors = [(sympy.Integer(abs(scale.p)), 1), (sympy.Integer(scale.q), -1)]
        for factor in sympy.Mul.make_args(rest):
            factors += [
                f.as_base_exp() if f.is_Pow else (f, 1)
                for f in sympy.Mul.make_args(self._part(factor, False))
            ]
        while True:
            sizes = [_width(base) for base, _ in factors]
            if max(sizes) <= _TERM:
                product = sign * sympy.Mul(*(base**power for base, power in factors))
                if all(_width(term) <= _TERM for term in sympy.Add.make_args(product)):
                    return product
            i = sizes.index(max(sizes))
            base, power = factors[i]
            if sizes[i] > 6:
                factors[i] = self._name(base, "N" if base.is_Integer else "p"), power
            else:  # Very many short factors.
                factors[-4:] = [(self._name(sympy.Mul(*(b**p for b, p in factors[-4:])), "p"), 1)]

    def _root(self, root: Expr) -> Expr:
        if isinstance(root, RealRoot):
            index, polynomial = root.args[0], sum(c * _X**k for k, c in enumerate(root.args[1:]))
        else:
            index, polynomial = root.index, root.poly.as_expr(_X)
        polynomial, name = self._name(self._shorten(polynomial), "Q"), self._fresh(r"\theta")
        self._remarks.append(f"${name}$ is real root {index + 1} of ${polynomial}$, from the left.")
        return name


def equations(formulas: Sequence[tuple[str, Expr]], abridged: bool = False) -> Iterator[Block]:
    """Each left side equal to its expression, and then the names that they use."""
    names = Abbreviations([expr for _, expr in formulas], abridged)
    yield from (names.equation(left, expr) for left, expr in track(formulas, "typesetting"))
    yield from names.definitions()


def _width(expr: Expr) -> float:
    return len(mpz(expr.p).digits()) if expr.is_Integer else width(tex(expr))


def _pieces(expr: Expr) -> list[str]:
    if expr.is_Integer:
        return digit_pieces(mpz(expr.p).digits())
    first, *rest = map(tex, ordered_terms(expr) if expr.is_Add else [expr])
    return [first, *(f" {term}" if term.startswith("-") else f" + {term}" for term in rest)]
