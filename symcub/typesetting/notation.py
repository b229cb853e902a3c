"""The signs in which formulas are written: LaTeX's, or those of plain text."""

import re
from collections.abc import Sequence

import sympy

from symcub.exact.number import Expr
from symcub.functionals.moments import monomial_text
from symcub.typesetting.escape import escape
from symcub.typesetting.widths import width


class Plain:
    plus_minus, minus_plus, dots, about = "+/-", "-/+", "...", "~"
    digit = 1.0
    """The width of one."""

    def width(self, formula: str) -> float:
        return len(formula)

    def math(self, formula: str) -> str:
        """A formula within a sentence."""
        return formula

    def words(self, text: str) -> str:
        """Any text within a sentence."""
        return text

    def numeral(self, text: str) -> str:
        return text

    def monomial(self, exponents: Sequence[int]) -> str:
        return monomial_text(exponents)

    def symbol(self, name: str) -> str:
        return name

    def constant(self, expr: Expr) -> str:
        return "e" if expr is sympy.E else str(expr)

    def bracket(self, formula: str) -> str:
        return f"({formula})"

    def fraction(self, top: str, bottom: str) -> str | None:
        """None where a fraction takes a slash."""
        return None

    def root(self, formula: str, index: int = 2) -> str:
        return f"sqrt({formula})" if index == 2 else f"({formula})^(1/{index})"

    def power(self, base: str, exponent: str) -> str:
        return f"{base}^{exponent if exponent.isalnum() else self.bracket(exponent)}"

    def indexed(self, base: str, index: str) -> str:
        return f"{base}_{index if index.isalnum() else self.bracket(index)}"

    def function(self, name: str, arguments: Sequence[str]) -> str:
        return name + self.bracket(", ".join(arguments))

    def product(self, factors: Sequence[str]) -> str:
        return "*".join(factors)

    def over(self, operation: str, index: str) -> str:
        """The sign of a sum or a prod."""
        return f"{operation}_{index} "

    def repeated(self, item: str, count: str) -> str:
        return f"{item} [{count} times]"

    def remark(self, text: str) -> str:
        """Words within a formula."""
        return text

    def other(self, expr: Expr) -> str:
        return str(expr)


class Latex(Plain):
    plus_minus, minus_plus, dots, about = r"\pm", r"\mp", r"\dots", r"\approx"
    digit = 5.0

    def width(self, formula: str) -> float:
        return width(formula)

    def math(self, formula: str) -> str:
        return f"${formula}$"

    def words(self, text: str) -> str:
        return escape(text)

    def numeral(self, text: str) -> str:
        if "e" in text:
            return self.math("".join(digit_pieces(text)))
        return text.replace("-", self.math("-"))

    def monomial(self, exponents: Sequence[int]) -> str:
        factors = [
            f"x_{{{i}}}" if power == 1 else f"x_{{{i}}}^{{{power}}}"
            for i, power in enumerate(exponents, 1)
            if power
        ]
        return self.math("".join(factors)) if factors else "1"

    def symbol(self, name: str) -> str:
        if re.fullmatch(r"[A-Za-z]+[0-9]*(_[A-Za-z0-9]+)?", stem := name.rstrip("'")):
            return sympy.latex(sympy.Symbol(stem)) + name[len(stem) :]
        return rf"\text{{{escape(name)}}}"

    def constant(self, expr: Expr) -> str:
        return r"\gamma_{\mathrm{E}}" if expr is sympy.EulerGamma else sympy.latex(expr)

    def bracket(self, formula: str) -> str:
        if r"\frac" in formula or r"\sum" in formula:
            return rf"\left({formula}\right)"
        return f"({formula})"

    def fraction(self, top: str, bottom: str) -> str | None:
        return rf"\frac{{{top}}}{{{bottom}}}"

    def root(self, formula: str, index: int = 2) -> str:
        return rf"\sqrt{f'[{index}]' * (index != 2)}{{{formula}}}"

    def power(self, base: str, exponent: str) -> str:
        return f"{{{base}}}^{{{exponent}}}" if base.endswith("'") else f"{base}^{{{exponent}}}"

    def indexed(self, base: str, index: str) -> str:
        return f"{{{base}}}_{{{index}}}" if "_" in base else f"{base}_{{{index}}}"

    def function(self, name: str, arguments: Sequence[str]) -> str:
        if name == "Abs":
            return rf"\left|{arguments[0]}\right|"
        own = {"gamma": "Gamma", "atan": "arctan", "asin": "arcsin", "acos": "arccos"}.get(name)
        known = own or name in ("sin", "cos", "tan", "log", "zeta", "sinh", "cosh", "tanh")
        head = f"\\{own or name}" if known else rf"\operatorname{{{escape(name)}}}"
        return head + self.bracket(", ".join(arguments))

    def product(self, factors: Sequence[str]) -> str:
        text = factors[0]
        for factor in factors[1:]:
            if factor[0].isdigit() or re.fullmatch(r"\w+!+", factor):  # n·n! is not nn!.
                text += r" \cdot "
            elif factor.startswith((r"\Gamma", r"\operatorname")) or text.endswith("!"):
                text += r"\,"
            elif factor[0].isalpha() and text[-1].isalpha():
                text += " "
            text += factor
        return text

    def over(self, operation: str, index: str) -> str:
        return rf"\{operation}_{{{index}}} "

    def repeated(self, item: str, count: str) -> str:
        return rf"\underbrace{{{item}, \dots, {item}}}_{{{count}}}"

    def remark(self, text: str) -> str:
        return rf"\text{{{text}}}"

    def other(self, expr: Expr) -> str:
        return sympy.latex(
            expr, symbol_names={s: self.symbol(s.name) for s in expr.atoms(sympy.Symbol)}
        )


def digit_pieces(number: str) -> list[str]:
    """An integer or a decimal in LaTeX, cut where a line may break."""
    mantissa, _, exponent = number.partition("e")
    power = [rf"\times 10^{{{int(exponent)}}}"] if exponent else []
    start = (mantissa.index(".") + 1 if "." in mantissa else len(mantissa)) % 5 + 5
    return [
        mantissa[:start],
        *(mantissa[i : i + 5] for i in range(start, len(mantissa), 5)),
        *power,
    ]


PLAIN, LATEX = Plain(), Latex()
