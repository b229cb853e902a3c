"""Measures on a few points, such as a coin or a die, which are their own rule of every degree.

A measure on k points has no Gauss rule of more than k nodes. This file recognises one from its
*moments*, the integrals of 1, x, x², …, and recovers the points and their *shares*, which are their
weights divided by the integral of 1.
"""

from __future__ import annotations

from collections.abc import Sequence

from symcub.exact.balls import Precision, RealBall
from symcub.exact.kinds.algebraic import Algebraic
from symcub.exact.kinds.enclosed import Undecided
from symcub.exact.number import Exact, ball_around, is_symbolic
from symcub.exact.parts import has_closed_form
from symcub.gauss.closed_form import OverBudget, exact_nodes, exact_recurrence
from symcub.marginals.recurrence import Chebyshev, Recurrence

_BUDGET = 10**9  # Of `exact_recurrence`: enough for hundreds of points with short probabilities.


class FiniteMeasure:
    """The points of a measure of one variable that has finitely many, with their shares."""

    def __init__(self, moments: Sequence[Exact], recurrence: Recurrence[Exact]) -> None:
        self.recurrence = recurrence
        self.nodes = [(_lowest(x), _lowest(share)) for x, share in exact_nodes(recurrence)]
        self.moments = tuple(moments[: 2 * len(self.nodes) + 1])
        """The 2k + 1 moments that show it to have k points."""


def finite_measure(moments: Sequence[Exact]) -> FiniteMeasure | None:
    """Return the measure on k points that has these moments, if they are 2k + 1 or more.

    It exists just if the orthogonal polynomial of degree k has the *norm* 0, which is the integral
    of its square: the points are then its roots. Only algebra can show that, but intervals quickly
    rule it out for most measures. Return None if there is none, or if we cannot tell.
    """
    if not has_closed_form(*moments) or any(map(is_symbolic, moments)):
        return None
    if _has_positive_norms(moments):
        return None
    try:
        recurrence, fault = exact_recurrence(moments, _BUDGET)
    except (OverBudget, Undecided):
        return None
    ended_early = 2 * len(recurrence.beta) < len(moments)
    return FiniteMeasure(moments, recurrence) if ended_early and not fault else None


def _has_positive_norms(moments: Sequence[Exact]) -> bool:
    """Return True if intervals show that every norm is positive, and False if they do not."""
    bits = 256 + 16 * len(moments)  # Each moment costs bits. Too few only leave it to algebra.
    with Precision(bits):
        algorithm: Chebyshev[RealBall] = Chebyshev([ball_around(x, bits) for x in moments])
        return all(row[0] > 0 for _, row in algorithm.rows())


def _lowest(x: Exact) -> Exact:
    """Return a number in its simplest form: the root 3 of a polynomial is the rational 3."""
    return x.with_irreducible_polynomial() if isinstance(x, Algebraic) else x
