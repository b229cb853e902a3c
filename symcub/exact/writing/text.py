"""Exact numbers as plain text, which `parse_number.parse` reads back.

The text is sympy's, but for the order of the terms in a sum, which is the one that people use.
"""

from collections.abc import Mapping

import sympy
from gmpy2 import mpq
from sympy.printing.str import StrPrinter

from symcub.exact.evaluation.global_precision import run_with_mpmath
from symcub.exact.kinds.enclosed import Enclosed
from symcub.exact.number import Exact, Expr, Number, is_symbolic
from symcub.exact.parts import enclosed_in
from symcub.exact.writing.rounding import to_decimal
from symcub.exact.writing.to_sympy import to_sympy

_LONGEST_IN_A_MESSAGE = 30  # Characters.
_LONGEST_INTERNAL_FORM = 200  # Characters of `str(x)`. Past that, the text is not even tried.


def to_text(x: Exact) -> str:
    """Return the exact text of a number, such as "1/2 + sqrt(3)/6"."""
    return expr_text(to_sympy(x)) if isinstance(x, Number) else str(x)


def expr_text(expr: Expr, names: Mapping[Expr, str] | None = None) -> str:
    """Return the text of a sympy expression.

    `names` are written in place of some *enclosed* numbers: those known only through intervals.
    """
    return _NumberPrinter(names or {}).doprint(expr)


def short_text(x: Exact) -> str:
    """Return a number for a message: exact if that is short, and otherwise to six digits."""
    if is_symbolic(x):
        return to_text(x)
    if not isinstance(x, Number) or (len(str(x)) < _LONGEST_INTERNAL_FORM and not enclosed_in(x)):
        text = to_text(x)
        if len(text) <= _LONGEST_IN_A_MESSAGE:
            return text
    return f"about {to_decimal(x, 6)}"


def ordered_terms(expr: Expr) -> list[Expr]:
    """Return the terms of a sum as people write them: falling powers, and square roots last."""
    if not expr.free_symbols:
        return sorted(expr.args, key=lambda term: (_has_square_root(term), -_total_degree(term)))
    # Sympy evaluates the constant factors to order the terms, and so sets the global precision.
    terms = sorted(run_with_mpmath(expr.as_ordered_terms), key=_has_square_root)
    if len(terms) <= 3 and [t.could_extract_minus_sign() for t in terms[:2]] == [True, False]:
        terms[0], terms[1] = terms[1], terms[0]  # n - k + 1, not -k + n + 1.
    return terms


def _powers(term: Expr) -> list[tuple[Expr, Expr]]:
    """Return the base and the exponent of each factor that is not rational."""
    return [factor.as_base_exp() for factor in sympy.Mul.make_args(term) if not factor.is_Rational]


def _has_square_root(term: Expr) -> bool:
    """Whether a term has a square root as a factor. √π counts as a power of π, not as a root."""
    return any(power == sympy.S.Half and not base.is_NumberSymbol for base, power in _powers(term))


def _total_degree(term: Expr) -> Expr:
    return sum(power for _, power in _powers(term) if power.is_Rational)


class _NumberPrinter(StrPrinter):
    """Sympy's printer, with our order of terms, our names, and integers of any length."""

    def __init__(self, names: Mapping[Expr, str]) -> None:
        super().__init__({"order": "none"})
        self._names = names

    def _print(self, expr: object, **options: object) -> str:
        if isinstance(expr, Enclosed) and expr in self._names:
            return self._names[expr]
        return super()._print(expr, **options)

    def _as_ordered_terms(self, expr: Expr, order: object = None) -> list[Expr]:
        return ordered_terms(expr)

    def _print_Rational(self, expr: Expr) -> str:
        return str(mpq(expr.p, expr.q))  # Python would refuse more than 4,300 digits.

    _print_Integer = _print_Rational
