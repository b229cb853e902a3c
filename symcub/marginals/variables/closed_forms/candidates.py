"""Candidates for the closed form of a moment of a `sympy.stats` variable.

Moment k is the mean of the variable's k-th power. A `Law` gives the variable as a `function` of X,
with sympy's `distribution` of X. It is made of pieces, each of which adds the integral or sum of
value^k·density over a range of X.

Three methods are tried, the quickest first: a textbook's formula, integration or summation over
the pieces of the variable's `Law`, and sympy's own expectation. Sympy is sometimes wrong, and a
formula may be used where the moment is infinite, so the caller checks each candidate.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

import sympy
from sympy import PoleError, S, stats
from sympy.polys.polyerrors import BasePolynomialError

from symcub.errors import InputError
from symcub.exact.number import Expr
from symcub.exact.reading.from_sympy import from_sympy
from symcub.marginals.functions.order import X
from symcub.marginals.functions.piece import Piece
from symcub.marginals.variables.closed_forms.by_parts import moment_by_parts
from symcub.marginals.variables.closed_forms.series import tail_moment
from symcub.marginals.variables.closed_forms.textbook import MOMENTS
from symcub.marginals.variables.law import Law

_MOST_ATOMS = 100_000  # A discrete piece with no more points is summed point by point.
# The errors by which sympy says that it cannot do something.
SYMPY_FAILURES = (
    ArithmeticError,
    BasePolynomialError,
    NotImplementedError,
    PoleError,
    RecursionError,
    TypeError,
    ValueError,
)


def closed_forms(law: Law, expr: Expr, k: int) -> Iterator[Expr]:
    """Yield candidates for moment k of `expr`, a random expression that has the given law."""
    if law.family in MOMENTS and law.function.is_polynomial(X):
        # The k-th power is a sum of terms c·X^j, and the textbook has the mean of each X^j.
        terms = (sympy.Poly(law.function, X) ** k).terms()
        form = sympy.Add(*(c * _textbook_moment(law, j) for (j,), c in terms))
        yield form
        try:
            from_sympy(form)
        except InputError:
            # Exact numbers cannot hold the textbook's functions. Sympy knows no simpler ones, and
            # may search for ever.
            return
    with suppress(*SYMPY_FAILURES):
        yield _without_catalan(piecewise_moment(law, k))
    with suppress(*SYMPY_FAILURES):
        yield _without_catalan(sympy.simplify(stats.E(expr**k)))


def piecewise_moment(law: Law, k: int) -> Expr:
    """Return moment k as a sum over the law's pieces. It may hold unevaluated integrals or sums."""
    return sympy.Add(*(_moment_of_piece(piece, k) for piece in law.pieces))


def _textbook_moment(law: Law, k: int) -> Expr:
    """Return the mean of X^k."""
    if k == 0:
        return S.One
    return MOMENTS[law.family](sympy.Integer(k), *law.distribution.args)


def _without_catalan(form: Expr) -> Expr:
    """Return the form with Γ in place of `catalan`, sympy's name for some values of beta."""
    return form.rewrite(sympy.catalan, sympy.gamma)


def _moment_of_piece(piece: Piece, k: int) -> Expr:
    if piece.discrete:
        return _sum_over_piece(piece, k)
    form = moment_by_parts(piece, k)
    if form is not None:
        return form
    integrand = piece.value**k * piece.density
    return sympy.simplify(sympy.integrate(integrand, (X, piece.low, piece.high)))


def _sum_over_piece(piece: Piece, k: int) -> Expr:
    points = piece.points(_MOST_ATOMS)
    if points is not None:
        masses = ((x, piece.density.subs(X, x)) for x in points)
        return sympy.Add(*(piece.value.subs(X, x) ** k * mass for x, mass in masses if mass != 0))
    form = tail_moment(piece, k)
    if form is not None:
        return form
    n = sympy.Dummy("n", integer=True)
    summand = (piece.value**k * piece.density).subs(X, n).expand()
    sums = (sympy.summation(t, (n, piece.low, piece.high)) for t in sympy.Add.make_args(summand))
    return sympy.simplify(sympy.Add(*sums))
