"""The moments of the tail of a discrete distribution, by summation by parts.

A *tail* is the part from some integer `low` on, as in a Poisson variable given that it is at least
80. It comes as a `Piece`, in which X = n has the probability p(n) (its `density`) and the variable
is a polynomial `value` in X. Its moment k is the sum of value^k·p(n) over n ≥ low.

Sympy takes minutes over such sums. The method needs probabilities that obey

    c(n + 1)·p(n + 1) = a(n)·p(n),

where a and c are polynomials of degree at most 1. Those of Poisson, geometric, negative binomial
and logarithmic variables do. The sum of p(n) over the tail is then a known series less its first
terms, and the sum of n^(j+1)·p(n) follows from those with lower powers.
"""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import sympy
from sympy import Poly, S

from symcub.exact.number import Expr
from symcub.marginals.functions.order import X, compare
from symcub.marginals.functions.piece import Piece, kinks

_N = sympy.Dummy("n", integer=True)
_LONGEST_HEAD = 100_000  # The terms before the tail, which are added up one by one.


class _TailSeries(NamedTuple):
    """The polynomials a and c of the recurrence, and the sum of p(n) over the tail."""

    a: Poly
    c: Poly
    total: Expr


def tail_moment(piece: Piece, k: int) -> Expr | None:
    """Return moment k of a discrete piece, or None if the method does not apply to it."""
    low = piece.low
    if not (low.is_Integer and piece.high == sympy.oo and piece.value.is_polynomial(X)):
        return None
    factor, p = piece.density.subs(X, _N).as_independent(_N, as_Add=False)
    if p.free_symbols != {_N} or kinks(piece.density):
        return None
    series = _tail_series(p, low)
    if series is None:
        return None
    a, c = series.a, series.c
    wanted = Poly(piece.value, X) ** k
    boundary = c.eval(low) * p.subs(_N, low)
    sums = [series.total]  # Entry j is the sum of n^j·p(n).
    for j in range(wanted.degree()):
        # Summed over the tail, (c(n)·n^j - a(n)·(n + 1)^j)·p(n) telescopes to c·n^j·p at `low`.
        # That polynomial has the degree j + 1, so this is an equation for the next sum.
        *lower, leading = reversed((c * _N**j - a * (_N + 1) ** j).all_coeffs())
        known = sympy.Add(*(coefficient * s for coefficient, s in zip(lower, sums)))
        sums.append(((boundary * low**j - known) / leading).expand())
    return factor * sympy.Add(*(coefficient * sums[j] for (j,), coefficient in wanted.terms()))


@lru_cache(maxsize=16)
def _tail_series(p: Expr, low: Expr) -> _TailSeries | None:
    """Return the recurrence of p(n) and its sum from `low` on, or None if they are not found."""
    ratio = sympy.hypersimp(p, _N)  # It is p(n + 1)/p(n), if that is a rational function.
    if ratio is None:
        return None
    top, bottom = sympy.fraction(sympy.cancel(ratio))
    if not ratio.has(_N):  # A geometric series may start anywhere, so let it start at `low`.
        top, bottom = top * (_N + 1 - low), bottom * (_N + 1 - low)
    a, c = Poly(top, _N), Poly(bottom.subs(_N, _N - 1), _N)
    if c.degree() != 1 or a.degree() > 1:
        return None
    if compare(abs(a.nth(1)), abs(c.nth(1))) != -1:
        return None  # The series may diverge.
    start = -c.nth(0) / c.nth(1)  # The whole series starts at the root of c.
    if not (start.is_Integer and 0 <= low - start <= _LONGEST_HEAD):
        return None

    # From here on, each sum and term is divided by the first term of the whole series.
    z = a.nth(1) / c.nth(1)  # The limit of p(n + 1)/p(n).
    if z == 0:  # The exponential series, Σ t^m/m! = exp(t).
        whole = sympy.exp(a.nth(0) / c.nth(1))
    elif a.eval(start) != 0:  # The binomial series, Σ r(r + 1)...(r + m - 1)·z^m/m!.
        whole = (1 - z) ** (-a.eval(start) / a.nth(1))
    elif start < low:  # The logarithmic series, Σ z^m/(m + 1), which starts one term later.
        start += 1
        whole = -sympy.log(1 - z) / z
    else:
        return None
    # The head is the sum of the terms before `low`. After the loop, `term` is the one at `low`.
    head, term = S.Zero, S.One
    for n in range(start, low):
        head += term
        term = term * a.eval(n) / c.eval(n + 1)
    if term == 0:
        return None
    return _TailSeries(a, c, (p.subs(_N, low) * (whole - head) / term).expand())
