"""The ways to a closed form for a moment, the quickest first. None is taken on trust."""

from __future__ import annotations

from collections.abc import Iterator

import sympy
from sympy import PoleError, stats
from sympy.polys.polyerrors import BasePolynomialError

from symcub.errors import InputError
from symcub.exact.number import Expr
from symcub.exact.reading.from_sympy import from_sympy
from symcub.marginals.functions.order import X, compare
from symcub.marginals.functions.piece import Piece
from symcub.marginals.variables.law import Law
from symcub.marginals.variables.series import tail_moment
from symcub.marginals.variables.textbook import MOMENTS

_MOST_ATOMS = 100_000
# How sympy says that it cannot do something.
GIVING_UP = (
    ArithmeticError,
    BasePolynomialError,
    NotImplementedError,
    PoleError,
    RecursionError,
    TypeError,
    ValueError,
)


def closed_forms(law: Law, expr: Expr, k: int) -> Iterator[Expr]:
    """Candidates for moment k of `expr`, a random expression with the given law."""
    if law.family in MOMENTS and law.function.is_polynomial(X):
        terms = (sympy.Poly(law.function, X) ** k).terms()
        form = sympy.Add(*(c * _textbook(law, j) for (j,), c in terms))
        yield form
        try:
            from_sympy(form)
        except InputError:
            return  # Sympy knows no simpler functions for it, and may search for ever.
    for route in (
        lambda: piecewise_moment(law, k),
        lambda: sympy.simplify(stats.E(expr**k)),
    ):
        try:
            form = route()
        except GIVING_UP:
            continue
        yield form.rewrite(sympy.catalan, sympy.gamma)  # Sympy's name for some values of beta.


def piecewise_moment(law: Law, k: int) -> Expr:
    return sympy.Add(*(_over(piece, k) for piece in law.pieces))


def _textbook(law: Law, k: int) -> Expr:
    return MOMENTS[law.family](sympy.Integer(k), *law.distribution.args) if k else sympy.S.One


def _over(piece: Piece, k: int) -> Expr:
    term = piece.value**k * piece.density
    if (points := piece.points(_MOST_ATOMS)) is not None:
        masses = ((x, piece.density.subs(X, x)) for x in points)
        return sympy.Add(*(piece.value.subs(X, x) ** k * mass for x, mass in masses if mass != 0))
    if piece.discrete:
        if (form := tail_moment(piece, k)) is not None:
            return form
        n = sympy.Dummy("n", integer=True)
        terms = sympy.Add.make_args(term.subs(X, n).expand())
        sums = (sympy.summation(t, (n, piece.low, piece.high)) for t in terms)
        return sympy.simplify(sympy.Add(*sums))
    if (form := elementary(piece, k)) is not None:
        return form
    return sympy.simplify(sympy.integrate(term, (X, piece.low, piece.high)))


def elementary(piece: Piece, k: int) -> Expr | None:
    """Moment k of a continuous piece, if integration by parts gives it."""
    term = piece.value**k * piece.density
    if not term.has(sympy.exp, sympy.sinh, sympy.cosh):
        return None  # A high power would be multiplied out in vain.
    factor, rest = term.as_independent(X, as_Add=False)  # Multiplied out, it would hide the form.
    forms = [(rest, piece.low, piece.high)]
    if term.has(sympy.log(X)) and compare(piece.low, sympy.S.Zero) in (0, 1):  # A lognormal's.
        ends = (-sympy.oo if end == 0 else sympy.log(end) for end in (piece.low, piece.high))
        forms.append(((rest * X).xreplace({X: sympy.exp(X)}), next(ends), next(ends)))
    for form, low, high in forms:
        parts = [_by_parts(t, low, high) for t in sympy.Add.make_args(_spelt_out(form))]
        if None not in parts:
            return factor * sympy.Add(*parts)
    return None


def _spelt_out(term: Expr) -> Expr:
    return term.rewrite([sympy.sinh, sympy.cosh], sympy.exp).expand(power_exp=False)


def _by_parts(term: Expr, low: Expr, high: Expr) -> Expr | None:
    """The integral of x^n·exp(-ax² + bx + c), over which sympy takes minutes. None of any other."""
    factor, rest = term.as_independent(X, as_Add=False)
    parts = [part.as_base_exp() for part in sympy.Mul.make_args(rest)]
    n = sympy.Add(*(power for base, power in parts if base == X))
    exponent = sympy.Add(*(power for base, power in parts if base == sympy.E)).expand()
    if not ({base for base, _ in parts} <= {X, sympy.E} and n.is_Integer and n >= 0):
        return None
    if not exponent.is_polynomial(X) or sympy.degree(exponent, X) not in (1, 2):
        return None
    a, b, c = (sympy.Poly(exponent, X).nth(i) * side for i, side in ((2, -1), (1, 1), (0, 1)))
    decays = low.is_finite and compare(b, sympy.S.Zero) == -1
    if not (decays if a == 0 else compare(a, sympy.S.Zero) == 1):
        return None

    def change(function: Expr, at_infinity: int) -> Expr:
        ends = ((high, 1), (low, -1))
        return sum(at_infinity if x.is_infinite else side * function.subs(X, x) for x, side in ends)

    if a == 0:
        now = sympy.S.Zero
        for x, side in ((high, 1), (low, -1)):
            if not x.is_infinite:
                polynomial, power = sympy.S.Zero, sympy.S.One
                for j in range(n + 1):
                    polynomial, power = ((power - j * polynomial) / b).expand(), power * x
                now += (side * polynomial * sympy.exp(exponent.subs(X, x))).expand()
        return factor * now
    area = sympy.sqrt(sympy.pi / a) / 2 * sympy.exp((c + b**2 / (4 * a)).expand())
    before, now = 0, area * change(sympy.erf(sympy.sqrt(a) * (X - b / (2 * a))), 1)
    for j in range(n):
        edges = change(X**j * sympy.exp(exponent), 0)
        before, now = now, ((j * before + b * now - edges) / (2 * a)).expand()
    return factor * now
