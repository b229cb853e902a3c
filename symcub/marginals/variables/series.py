"""The moments of a discrete tail by summation by parts, over which sympy takes minutes.

The masses must obey c(n + 1)·p(n + 1) = a(n)·p(n), with linear a and c. Those of Poisson,
geometric, negative binomial and logarithmic variables do.
"""

from __future__ import annotations

from functools import lru_cache

import sympy
from sympy import Poly, S

from symcub.exact.number import Expr
from symcub.marginals.functions.order import X, compare
from symcub.marginals.functions.piece import Piece, kinks

_N = sympy.Dummy("n", integer=True)
_LONGEST_HEAD = 100_000  # The terms before the tail, which are taken off the whole series.


def tail_moment(piece: Piece, k: int) -> Expr | None:
    """Moment k of a discrete piece, or None if it is not such a tail."""
    low = piece.low
    factor, mass = piece.density.subs(X, _N).as_independent(_N, as_Add=False)
    if not (low.is_Integer and piece.high == sympy.oo and piece.value.is_polynomial(X)):
        return None
    if mass.free_symbols != {_N} or kinks(piece.density) or not (found := _series(mass, low)):
        return None
    a, c, total = found
    wanted, edge = Poly(piece.value, X) ** k, c.eval(low) * mass.subs(_N, low)
    sums = [total]  # Of n^j·p(n).
    for j in range(wanted.degree()):
        # Summed over the tail, (c(n)·n^j - a(n)·(n + 1)^j)·p(n) telescopes to c·n^j·p at its start.
        *lower, leading = reversed((c * _N**j - a * (_N + 1) ** j).all_coeffs())
        known = sympy.Add(*(coefficient * s for coefficient, s in zip(lower, sums)))
        sums.append(((edge * low**j - known) / leading).expand())
    return factor * sympy.Add(*(coefficient * sums[j] for (j,), coefficient in wanted.terms()))


@lru_cache(maxsize=16)
def _series(mass: Expr, low: Expr) -> tuple[Poly, Poly, Expr] | None:
    """The polynomials a and c, and the sum of the masses from `low` on."""
    ratio = sympy.hypersimp(mass, _N)
    if ratio is None:
        return None
    top, bottom = sympy.fraction(sympy.cancel(ratio))
    if not ratio.has(_N):  # A geometric series may start anywhere.
        top, bottom = top * (_N + 1 - low), bottom * (_N + 1 - low)
    a, c = Poly(top, _N), Poly(bottom.subs(_N, _N - 1), _N)
    if not (a.degree() <= c.degree() == 1 and compare(abs(a.nth(1)), abs(c.nth(1))) == -1):
        return None
    start, z = -c.nth(0) / c.nth(1), a.nth(1) / c.nth(1)
    if not (start.is_Integer and 0 <= low - start <= _LONGEST_HEAD):
        return None
    # The whole series, over its first term, is an exponential, a binomial or a logarithmic one.
    if z == 0:
        whole = sympy.exp(a.nth(0) / c.nth(1))
    elif a.eval(start) != 0:
        whole = (1 - z) ** (-a.eval(start) / a.nth(1))
    elif start < low:
        start, whole = start + 1, -sympy.log(1 - z) / z
    else:
        return None
    head, term = S.Zero, S.One
    for n in range(start, low):
        head, term = head + term, term * a.eval(n) / c.eval(n + 1)
    if term == 0:
        return None
    return a, c, (mass.subs(_N, low) * (whole - head) / term).expand()
