"""Makes long formulas fit a line, by giving a name to each part that is too wide or that recurs.

A long radicand is named ρ_1, ρ_2, …; a long integer N_1, …; a polynomial Q_1, … and its root
θ_1, …; and anything else q_1, …. The definitions follow the formulas, after the word "where".
All widths in this file are in units of one digit.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

import sympy

from symcub.exact.from_sympy import RealRoot
from symcub.exact.held import Held
from symcub.exact.number import Expr
from symcub.typesetting.blocks import Block, Display, Equation, Style
from symcub.typesetting.notation import digit_pieces
from symcub.typesetting.printer import Printer
from symcub.typesetting.tidy import is_function_of_expressions, is_sum, terms_in_order

_LEFT_SIDE_WIDTH = 13  # Of a left side, an equals sign and a term's sign.
_BRACKETS_WIDTH = 5  # Of the brackets or the root sign around a part.
_WIDEST_REPEATED = 24  # A wider part gets a name if it occurs more than once.
_NAME_WIDTH = 4  # A name would not shorten a part that is as narrow as this.


class Abbreviations:
    """Shortens formulas, and collects the definitions of the names that it introduces.

    Give it all the `formulas` of a display at the start, so that it can see which parts recur.
    """

    def __init__(self, style: Style, formulas: Iterable[Expr] = ()) -> None:
        self._style = style
        self._widest_term = style.digits_per_line - _LEFT_SIDE_WIDTH
        self._uses = _count_uses(formulas)
        self._last_index: Counter[str] = Counter()
        self._names: dict[Expr, Expr] = {}
        self._shortened: dict[Expr, Expr] = {}
        self._remarks: list[str] = []
        self.definitions: list[Equation] = []

    def equation(self, left: str, expr: Expr) -> Equation:
        """Return the equation left = expr, in pieces each of which fits a line."""
        if isinstance(expr, Held):
            expr = expr.doit()
        return Equation(left, self._pieces(expr if expr.is_Integer else self._shorten(expr)))

    def within(self, expr: Expr, width: float) -> Expr:
        """Return an equal expression of at most this width, which may be just a name."""
        short = self._shorten(expr)
        return short if self._style.width_in_digits(short) <= width else self._name(short, "q")

    def definition_blocks(self, end: str = ".", start: str = "where") -> Iterator[Block]:
        """Yield the word `start` and the definitions so far, and say which root each θ is."""
        if self.definitions:
            yield start
            yield Display(self.definitions, end)
        yield from self._remarks

    def _fits(self, expr: Expr) -> bool:
        return self._style.width_in_digits(expr) <= self._widest_term

    def _pieces(self, expr: Expr) -> list[str]:
        """Return a formula, cut between its digits or its terms if it may be too wide."""
        whole = self._style.formula(expr)
        if whole.lstrip("-").isdigit():
            return digit_pieces(whole)
        return [whole] if self._fits(expr) else Printer(self._style.notation).terms(expr)

    def _new_symbol(self, letter: str) -> Expr:
        self._last_index[letter] += 1
        return self._style.symbol(f"{letter}_{self._last_index[letter]}")

    def _name(self, expr: Expr, letter: str) -> Expr:
        """Return the name of an expression, and define it if it has none yet."""
        if expr not in self._names:
            name = self._new_symbol("N" if expr.is_Integer else letter)
            self._names[expr] = name
            self.definitions.append(Equation(self._style.formula(name), self._pieces(expr)))
        return self._names[expr]

    def _shorten(self, expr: Expr) -> Expr:
        """Return an equal expression in which no term is too wide."""
        if expr not in self._shortened:
            self._shortened[expr] = self._shorten_anew(expr)
        return self._shortened[expr]

    def _shorten_anew(self, expr: Expr) -> Expr:
        if isinstance(expr, sympy.CRootOf | RealRoot):
            return self._name_root(expr)
        if isinstance(expr, Held):
            return self._name(self._shorten(expr.doit()), "q")
        if expr.is_Mul or expr.is_Rational:
            return self._shorten_product(expr)
        if expr.is_Pow:
            parts = [self._shorten_part(expr.base, is_radicand=not expr.exp.is_Integer), expr.exp]
        elif is_sum(expr):
            parts = [self._shorten(term) for term in expr.args]
        elif is_function_of_expressions(expr):
            parts = [self._shorten_part(argument) for argument in expr.args]
        else:
            return expr
        return expr if parts == list(expr.args) else expr.func(*parts)

    def _shorten_part(self, expr: Expr, is_radicand: bool = False) -> Expr:
        """Shorten a base, an argument or a factor, inside which no line can break."""
        short = expr if expr.is_Integer else self._shorten(expr)
        if (short.is_Pow or short.is_Mul) and not is_radicand:
            return short  # Its own base or factors have been named as needed.
        widest = self._widest_term - _BRACKETS_WIDTH
        if self._uses[expr] > 1:
            widest = min(widest, _WIDEST_REPEATED)
        if self._style.width_in_digits(short) <= widest:
            return short
        return self._name(short, "rho" if is_radicand else "q")

    def _shorten_product(self, expr: Expr) -> Expr:
        """Name the factors of a product, the widest first, until it fits a line."""
        coefficient, rest = expr.as_coeff_Mul(rational=True)
        factors = list(sympy.Mul.make_args(rest))
        short_factors = [self._shorten_part(factor) for factor in factors]
        if short_factors == factors and self._fits(expr):
            return expr
        powers = [(sympy.Integer(abs(coefficient.p)), 1), (sympy.Integer(coefficient.q), -1)]
        for short in short_factors:
            powers += [x.as_base_exp() if x.is_Pow else (x, 1) for x in sympy.Mul.make_args(short)]
        while True:
            widths = [self._style.width_in_digits(base) for base, _ in powers]
            widest = max(widths)
            if widest <= self._widest_term:
                product = sympy.sign(coefficient) * _product_of(powers)
                cannot_shrink = len(powers) <= 3 and widest <= _NAME_WIDTH
                if cannot_shrink or all(map(self._fits, terms_in_order(product))):
                    return product
            if widest > _NAME_WIDTH:
                i = widths.index(widest)
                base, exponent = powers[i]
                powers[i] = self._name(base, "q" if exponent in (1, -1) else "rho"), exponent
            else:  # There are very many narrow factors, so three of them share a name.
                powers[-3:] = [(self._name(_product_of(powers[-3:]), "q"), 1)]

    def _name_root(self, root: Expr) -> Expr:
        """Return a name for the root of a polynomial, and add a remark on which root it is."""
        style, x = self._style, self._style.symbol("x")
        if isinstance(root, RealRoot):
            index, *coefficients = root.args
            polynomial = sum(coefficient * x**k for k, coefficient in enumerate(coefficients))
        else:
            index, polynomial = root.index, root.poly.as_expr(x)
        polynomial_name = self._name(self._shorten(polynomial), "Q")
        name = self._new_symbol("theta")
        self._remarks.append(
            f"Here {style.inline(name)} is real root {index + 1} of "
            f"{style.inline(polynomial_name)}, from the left."
        )
        return name


def _count_uses(formulas: Iterable[Expr]) -> Counter[Expr]:
    """Count how often each subexpression would be printed, if those that recur were named."""
    uses: Counter[Expr] = Counter()
    pending = list(formulas)
    while pending:
        expr = pending.pop()
        uses[expr] += 1
        if uses[expr] == 1 or expr.is_Pow:  # A power is never named, but its base may be.
            pending += expr.args
    return uses


def _product_of(powers: Iterable[tuple[Expr, Expr | int]]) -> Expr:
    return sympy.Mul(*(base**exponent for base, exponent in powers))


def equation_blocks(
    formulas: Sequence[tuple[Expr, Expr]], style: Style, end: str = "."
) -> Iterator[Block]:
    """Yield a display of pairs (left side, right side), and then any abbreviations it needs."""
    abbreviations = Abbreviations(style, [right for _, right in formulas])
    equations = [
        abbreviations.equation(style.formula(left, slashed=True), right) for left, right in formulas
    ]
    yield Display(equations, "," if abbreviations.definitions else end)
    yield from abbreviations.definition_blocks(end)
