"""The moments of a `sympy.stats` variable by rigorous integration, where no closed form is of use.

Moment k is the mean of the variable's k-th power. The variable comes as a `Law` or as one `Piece`
of it: a symbol X has a `density` from `low` to `high`, and the variable is a function, `value`, of
X.

There are three cases. A variable that is conditioned to lie in an interval is said to be *cut* to
it, and the last two cases are called *extreme cuts*.

- No closed form is known.
- The variable is cut to a tail so far out that its closed forms hold numbers like exp(-5·10^11).
- It is cut, and its density has so high a power that they have thousands of digits.

The moments are then *enclosed* numbers, which are known only through intervals of any precision.
A far tail is first moved and scaled, so that its density starts near 1 and falls about like e^-u,
where u is the new variable.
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
from symcub.marginals.functions.order import X, compare, extreme, slope
from symcub.marginals.functions.piece import Piece, kinks
from symcub.marginals.variables.closed_forms.by_parts import moment_by_parts
from symcub.marginals.variables.conditioned import without_constant
from symcub.marginals.variables.law import Law

MomentFunction: TypeAlias = Callable[[int], Exact]
"""A function from k to moment k."""

_HIGHEST_DEGREE = 2000  # The closed forms of a density of a higher degree are too long.
# A tail is too far out if its probability is below 2^-bits. Closed forms in erf serve up to the
# first bound, which is about 92 standard deviations out. Without closed forms, the second bound
# keeps the integral of the unscaled density within the limit on exponents.
_FAR_BITS_WITH_ERF = 6144
_FAR_BITS_WITHOUT_CLOSED_FORM = 10**8
# The quadrature of a scaled tail is far quicker if it is divided at these values of u.
_TAIL_DIVISIONS = [S(2**16), S(2**64)]


class _FallingEnd(NamedTuple):
    """The density is largest at `end`. From there it falls by a factor of about e in one `step`."""

    end: Expr
    step: Expr
    """The step points into the interval, so it is negative at an upper end."""
    bits: float
    """The probability of the interval is about 2^-bits."""


def moments_by_density(law: Law) -> MomentFunction | None:
    """Return the moments of a polynomial in a continuous variable, or None for any other law.

    Raises InputError or MomentError if the density is not one that `Density` can integrate.
    """
    spans = law.spans
    if not all(map(_is_integrable, spans)) or len({span.value for span in spans}) != 1:
        return None
    weights = [Weight(_without_unknown_factors(s.density), s.low, s.high) for s in spans]
    return _moments_of_polynomial(spans[0].value, lambda k: total(w.moment(k) for w in weights))


def moments_of_extreme_cut(piece: Piece) -> MomentFunction | None:
    """Return the moments on a far tail or under a high power, or None for any other cut.

    The piece has the density of the whole distribution, so that its integral is its probability.
    """
    if not _is_integrable(piece) or kinks(piece.density):
        return None
    divisions = []
    if _degree(piece.density) <= _HIGHEST_DEGREE:
        tail = _falling_end(piece)
        if tail is None or not _is_too_far(piece, tail):
            return None
        piece = _scaled_tail(piece, tail)
        divisions = _divisions(piece.density)
    density = without_constant(piece.density)
    require_known(density)
    text = expr_text(density.xreplace({X: sympy.Symbol("x")}))
    parts = [(text, _exact_end(part.low), _exact_end(part.high)) for part in piece.split(divisions)]
    return _moments_of_polynomial(piece.value, Integrals(parts).moment)


def _exact_end(end: Expr) -> Exact | None:
    return None if end.is_infinite else from_sympy(end)


def _is_integrable(piece: Piece) -> bool:
    """Whether a piece is continuous, has no symbols, and has a polynomial as its value."""
    symbols = sympy.Tuple(piece.low, piece.high, piece.density, piece.value).free_symbols
    return not piece.discrete and symbols == {X} and bool(piece.value.is_polynomial(X))


def _moments_of_polynomial(polynomial: Expr, integral: MomentFunction) -> MomentFunction:
    """Return the means of the powers of a polynomial in X. `integral(j)` is that of X^j."""

    def mean(k: int) -> Exact:
        terms = (sympy.Poly(polynomial, X) ** k).terms()
        return total(from_sympy(c) * integral(j) for (j,), c in terms) / integral(0)

    return mean


def _without_unknown_factors(density: Expr) -> Expr:
    """Return the density without the constants that exact numbers cannot hold, such as I₀(2)."""
    factors = sympy.Mul.make_args(density)
    return sympy.Mul(*(f for f in factors if f.has(X) or compare(f, S.Zero) is not None))


def _degree(density: Expr) -> Expr:
    """Return the sum of the positive whole powers among the factors of a density."""
    powers = (f.as_base_exp()[1] for f in sympy.Mul.make_args(density) if f.has(X))
    return sympy.Add(*(power for power in powers if power.is_Integer and power > 0))


def _falling_end(piece: Piece) -> _FallingEnd | None:
    """Return the end from which the density falls, or None if there is no such end.

    Floating point is good enough here, since it only chooses the method and a scale.
    """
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
            # The density is about height·exp(-decay·distance), whose integral is height/decay.
            # `mag` is about the logarithm to base 2.
            step = inward * S(2) ** -mp.mag(decay)
            return _FallingEnd(end, step, bits=-mp.mag(height / decay))
    return None


def _logarithmic_derivative(density: Expr) -> Expr:
    factors = sympy.Mul.make_args(density)
    return sympy.Add(*(factor.diff(X) / factor for factor in factors))


def _is_too_far(piece: Piece, tail: _FallingEnd) -> bool:
    """Whether a tail has too small a probability for the usual methods."""
    if tail.bits <= _FAR_BITS_WITH_ERF:
        return False
    forms = [moment_by_parts(replace(piece, value=X), k) for k in (0, 1)]
    if None in forms:
        return tail.bits > _FAR_BITS_WITHOUT_CLOSED_FORM
    # Without erf, the small factor is common to all integrals, and cancels in the moments.
    return sympy.Tuple(*forms).has(sympy.erf)


def _scaled_tail(piece: Piece, tail: _FallingEnd) -> Piece:
    """Return the piece in the variable u = (x - end)/step, which is again written as X.

    Each exponential factor of the density is divided by its value at u = 0.
    """
    x = tail.end + tail.step * X
    factors = []
    for factor in sympy.Mul.make_args(piece.density):
        if isinstance(factor, sympy.exp):
            factors.append(sympy.exp(_change_from_zero(factor.exp.subs(X, x))))
        else:
            factors.append(factor.subs(X, x))
    length = (piece.high - piece.low) / abs(tail.step)
    return Piece(S.Zero, length, sympy.Mul(*factors), piece.value.subs(X, x))


def _change_from_zero(exponent: Expr) -> Expr:
    """Return exponent(X) - exponent(0), in a form that interval arithmetic can bound."""
    change = exponent - exponent.subs(X, 0)
    if change.is_polynomial(X):
        return change.expand()
    rates = _growth_rates(exponent)
    if not rates:
        return change
    # The density is doubly exponential, as a Gumbel's is. Its bound at infinity is found only if
    # the change of each exp(r·X + c) is written as exp(c)·(exp(r·X) - 1).
    terms = []
    for term in sympy.Add.make_args(exponent):
        _, varying = term.as_independent(X, as_Add=False)
        at_zero = term.subs(X, 0)
        if varying in rates:
            terms.append(at_zero * (sympy.exp(rates[varying] * X) - 1))
        else:
            terms.append(term - at_zero)
    return sympy.Add(*terms)


def _growth_rates(exponent: Expr) -> dict[Expr, Expr]:
    """Return the rate r of each exp(r·X + c) with r > 0 that is a part of the exponent."""
    rates = {part: slope(part.exp) for part in exponent.atoms(sympy.exp)}
    return {part: r for part, r in rates.items() if r is not None and compare(r, S.Zero) == 1}


def _divisions(density: Expr) -> list[Expr]:
    """Return the points at which to divide a scaled tail for the quadrature."""
    exponents = [f.exp for f in sympy.Mul.make_args(density) if isinstance(f, sympy.exp)]
    rates = [rate for exponent in exponents for rate in _growth_rates(exponent).values()]
    if not rates:
        return _TAIL_DIVISIONS
    # Far beyond u = 1/r, exp(-exp(r·u)) is too small even for intervals. So the last part, which is
    # bounded by its behaviour at infinity, must begin there.
    last = 1 / extreme(rates, side=1)
    return [*(u for u in _TAIL_DIVISIONS if compare(u, last) == -1), last]
