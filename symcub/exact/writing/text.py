"""Exact numbers as plain text, which `parse` reads back."""

from collections.abc import Mapping

import sympy
from gmpy2 import mpq
from sympy.printing.str import StrPrinter

from symcub.exact.kinds.enclosed import Enclosed
from symcub.exact.number import Exact, Expr, Number, is_symbolic
from symcub.exact.parts import enclosed_in
from symcub.exact.writing.rounding import to_decimal
from symcub.exact.writing.to_sympy import to_sympy


def ordered_terms(expr: Expr) -> list[Expr]:
    """The terms of a sum as people write them: falling powers, and square roots last."""

    def place(term: Expr) -> tuple[bool, Expr]:
        powers = [f.as_base_exp() for f in sympy.Mul.make_args(term) if not f.is_Rational]
        radical = any(p == sympy.S.Half and not base.is_NumberSymbol for base, p in powers)
        return radical, -sum(p for _, p in powers if p.is_Rational)

    if not expr.free_symbols:
        return sorted(expr.args, key=place)
    terms = sorted(expr.as_ordered_terms(), key=lambda term: place(term)[0])
    if len(terms) <= 3 and [t.could_extract_minus_sign() for t in terms[:2]] == [True, False]:
        terms[:2] = terms[1], terms[0]  # n - k + 1, not -k + n + 1.
    return terms


class _Printer(StrPrinter):
    def __init__(self, names: Mapping[Expr, str]) -> None:
        super().__init__({"order": "none"})
        self._names = names

    def _print(self, expr: object, **options: object) -> str:
        named = isinstance(expr, Enclosed) and expr in self._names
        return self._names[expr] if named else super()._print(expr, **options)

    def _as_ordered_terms(self, expr: Expr, order: object = None) -> list[Expr]:
        return ordered_terms(expr)

    def _print_Rational(self, expr: Expr) -> str:
        return str(mpq(expr.p, expr.q))  # Python would refuse more than 4,300 digits.

    _print_Integer = _print_Rational


def expr_text(expr: Expr, names: Mapping[Expr, str] | None = None) -> str:
    """`names` are written in place of some enclosed numbers."""
    return _Printer(names or {}).doprint(expr)


def to_text(x: Exact) -> str:
    return expr_text(to_sympy(x)) if isinstance(x, Number) else str(x)


def short_text(x: Exact) -> str:
    """A number for a message: exact if that is short, and otherwise to six digits."""
    if is_symbolic(x):
        return to_text(x)
    short = not isinstance(x, Number) or (len(str(x)) < 200 and not enclosed_in(x))
    text = to_text(x) if short else ""
    return text if 0 < len(text) <= 30 else f"about {to_decimal(x, 6)}"
