"""Moments by rigorous integration of the density, where no closed form is of use.

That is so in three cases: no closed form is known; the variable is cut to a tail so far out that
its closed forms hold numbers like exp(-5·10^11); or its density has so high a power that they have
thousands of digits. The moments are then enclosed numbers.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple, TypeAlias

import sympy
from sympy import S

from symcub.exact.kinds.sums import total
from symcub.exact.number import Exact, Expr
from symcub.exact.reading.from_sympy import from_sympy
from symcub.exact.reading.parse_function import require_known
from symcub.exact.writing.text import expr_text
from symcub.marginals.densities.density import Weight
from symcub.marginals.densities.integrals import Integrals
from symcub.marginals.functions.in_mpmath import Evaluator, Unchecked
from symcub.marginals.functions.order import X, compare
from symcub.marginals.functions.piece import Piece, kinks
from symcub.marginals.variables.closed_moments import elementary
from symcub.marginals.variables.conditioned import without_constant
from symcub.marginals.variables.law import Law

Moments: TypeAlias = Callable[[int], Exact]

_HIGHEST_DEGREE = 2000  # Of a density whose closed forms are written out.
# A tail is far if its probability is below 2^-bits. Closed forms in erf serve up to the first
# bound, about 92 deviations out. The second keeps an integral within the limit on exponents.
_FAR_BITS = 6144
_FURTHEST_BITS = 10**8
# The quadrature is far quicker if a tail is divided at so many steps from its end.
_MARKS = [S(2**16), S(2**64)]


class _Tail(NamedTuple):
    """The density is largest at `end`. From there it falls by a factor of about e in one `step`."""

    end: Expr
    step: Expr
    bits: float
    """The probability is about 2^-bits."""


def moments_by_density(law: Law) -> Moments | None:
    """The moments of a polynomial in a continuous variable, or None for any other law.

    InputError or MomentError if the density is not one that `Density` can integrate.
    """
    if not all(map(_is_integrable, law.spans)) or len({span.value for span in law.spans}) != 1:
        return None
    weights = [Weight(_without_unknown_factors(s.density), s.low, s.high) for s in law.spans]
    return _means(lambda k: total(weight.moment(k) for weight in weights), law.spans[0].value)


def moments_of_hard_cut(piece: Piece) -> Moments | None:
    """The moments on a far tail or under a high power, or None for any other cut.

    The piece has the density of the whole distribution, so that its integral is its probability.
    """
    if not _is_integrable(piece) or kinks(piece.density):
        return None
    marks = []
    if _degree(piece.density) <= _HIGHEST_DEGREE:
        tail = _tail_of(piece)
        if tail is None or not _is_too_far(piece, tail):
            return None
        piece = _seen_from_end(piece, tail)
        marks = _MARKS
    density = without_constant(piece.density)
    require_known(density)
    text = expr_text(density.xreplace({X: sympy.Symbol("x")}))
    parts = [(text, _end(part.low), _end(part.high)) for part in piece.split(marks)]
    return _means(Integrals(parts).moment, piece.value)


def _end(end: Expr) -> Exact | None:
    return None if end.is_infinite else from_sympy(end)


def _is_integrable(piece: Piece) -> bool:
    """Whether it is continuous, has no symbols, and its value is a polynomial."""
    symbols = sympy.Tuple(piece.low, piece.high, piece.density, piece.value).free_symbols
    return not piece.discrete and symbols == {X} and bool(piece.value.is_polynomial(X))


def _means(integral: Moments, polynomial: Expr) -> Moments:
    """The means of the powers of a polynomial in X, from the integrals of the powers of X."""

    def mean(k: int) -> Exact:
        terms = (sympy.Poly(polynomial, X) ** k).terms()
        return total(from_sympy(c) * integral(j) for (j,), c in terms) / integral(0)

    return mean


def _without_unknown_factors(density: Expr) -> Expr:
    """The density without the constants that exact numbers cannot hold, such as I₀(k)."""
    factors = sympy.Mul.make_args(density)
    return sympy.Mul(*(f for f in factors if f.has(X) or compare(f, S.Zero) is not None))


def _degree(density: Expr) -> Expr:
    """The sum of the positive powers among the factors."""
    powers = (f.as_base_exp()[1] for f in sympy.Mul.make_args(density) if f.has(X))
    return sympy.Add(*(power for power in powers if power.is_Integer and power > 0))


def _tail_of(piece: Piece) -> _Tail | None:
    """The end from which the density falls, if there is one. Floats choose only the method."""
    evaluate = Evaluator()
    mp = evaluate.mp
    for end, inward in ((piece.low, 1), (piece.high, -1)):
        if end.is_infinite:
            continue
        try:
            point = {X: evaluate(end)({})}
            height = evaluate(piece.density)(point)
            decay = -inward * evaluate(_logarithmic_derivative(piece.density))(point)
        except Unchecked:
            return None
        if 0 < decay < mp.inf and 0 <= height < mp.inf:
            return _Tail(end, inward * S(2) ** -mp.mag(decay), -mp.mag(height / decay))
    return None


def _logarithmic_derivative(density: Expr) -> Expr:
    factors = sympy.Mul.make_args(density)
    return sympy.Add(*(factor.diff(X) / factor for factor in factors))


def _is_too_far(piece: Piece, tail: _Tail) -> bool:
    if tail.bits <= _FAR_BITS:
        return False
    forms = [elementary(replace(piece, value=X), k) for k in (0, 1)]
    if None in forms:
        return tail.bits > _FURTHEST_BITS
    # Without erf, the small factor is common to all integrals, and cancels in the moments.
    return sympy.Tuple(*forms).has(sympy.erf)


def _seen_from_end(piece: Piece, tail: _Tail) -> Piece:
    """The piece in the variable u = (x - end)/step, with each exponential scaled to 1 at u = 0."""
    x = tail.end + tail.step * X
    factors = []
    for factor in sympy.Mul.make_args(piece.density):
        if isinstance(factor, sympy.exp):
            exponent = factor.exp.subs(X, x) - factor.exp.subs(X, tail.end)
            factors.append(sympy.exp(exponent.expand() if exponent.is_polynomial(X) else exponent))
        else:
            factors.append(factor.subs(X, x))
    length = (piece.high - piece.low) / abs(tail.step)
    return Piece(S.Zero, length, sympy.Mul(*factors), piece.value.subs(X, x))
