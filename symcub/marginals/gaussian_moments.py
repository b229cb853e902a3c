"""The moments of a Gaussian function over an interval, by integration by parts.

Let w(x) = exp(-a·x² + b·x + c), and let m_k be the integral of x^k·w(x) from `low` to `high`. As
w' = (b - 2a·x)·w, integrating (x^k·w)' gives

    m_(k+1) = (k·m_(k-1) + b·m_k - B_k) / (2a),

where the *boundary term* B_k is x^k·w(x) at `high` minus the same at `low`. An infinite end adds
nothing to it. The formula serves the package's exact numbers and sympy expressions alike.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from symcub.exact.number import Exact, Expr

_Moment = TypeVar("_Moment", Exact, Expr)


def gaussian_moments(
    mass: _Moment,
    a: _Moment,
    b: _Moment,
    boundary_term: Callable[[int], _Moment],
    simplify: Callable[[_Moment], _Moment] | None = None,
) -> Callable[[int], _Moment]:
    """Return the function from k to m_k, given m_0 = `mass` and B_k = `boundary_term(k)`.

    `a` must not be 0. `simplify`, such as `sympy.expand`, is applied to each new moment.

    The standard normal density over the whole line has a = 1/2, b = 0 and no boundary terms:

    >>> from sympy import S
    >>> moment = gaussian_moments(S.One, S.Half, S.Zero, lambda k: S.Zero)
    >>> [moment(k) for k in range(7)]
    [1, 0, 1, 0, 3, 0, 15]
    """
    # A moment is stored whole and under its own order, so an interrupt or a second thread can at
    # worst make it be computed twice.
    known = {0: mass}
    twice_a = 2 * a

    def moment(order: int) -> _Moment:
        for k in range(len(known) - 1, order):
            interior = b * known[k] if k == 0 else k * known[k - 1] + b * known[k]
            following = (interior - boundary_term(k)) / twice_a
            known[k + 1] = following if simplify is None else simplify(following)
        return known[order]

    return moment
