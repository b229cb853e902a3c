"""One level of the decomposition: its two nodes, and the mass that keeps them inside the region.

A level has the moments M0, M1, M2, M3 of a coordinate τ along a line. Its mass M0 is t/n, where t
is the level's entry in the split. The more mass it gets, the closer to τ = 0 its nodes lie.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeVar

from symcub.errors import SplitError
from symcub.exact.number import ZERO, Exact, is_positive, is_zero, sign
from symcub.exact.writing.text import short_text
from symcub.gauss.two_point import two_point

ExactOrFloat = TypeVar("ExactOrFloat", Exact, float)

Chord = tuple[ExactOrFloat | None, ExactOrFloat | None]
"""The ends a < 0 < b of the τ for which a level's line is within the support. None is infinite."""


def solve_level(n: Exact, k: object, moments: Sequence[Exact]) -> list[tuple[Exact, Exact]]:
    """Return the nodes τ of level k, each with its weight divided by L(1).

    Raises a SplitError, which says what the level's t must exceed, if there is no real rule.
    """
    rule = None if sign(moments[0]) in (0, -1) else two_point(moments)
    if rule is not None:
        return rule
    t = moments[0] * n
    problem = "gives no real rule" if is_positive(t) else "is not positive"
    cure = f"t{k} must exceed {short_text(positive_bound(n, moments))} for positive weights"
    if k != 1 and sign(moments[2]) in (0, -1):
        cure = "the levels before it take too much, so lower their t's"
    raise SplitError(f"level {k}: t{k} = {short_text(t)} {problem}; {cure}")


def positive_bound(n: Exact, moments: Sequence[Exact]) -> Exact:
    """Return what a level's t must exceed for two real nodes with positive weights: n·M1²/M2."""
    _, m1, m2, _ = moments
    return n * m1**2 / m2 if m1 and not is_zero(m2) else ZERO


def least_mass(
    moments: Sequence[ExactOrFloat], chord: Chord[ExactOrFloat], scale: ExactOrFloat
) -> ExactOrFloat | None:
    """Return the least M0 that keeps both nodes within scale·chord, or None if none does.

    Both nodes are on the inner side of an end e just if the 2 × 2 Hankel matrix of the moments of
    (τ - e) is semidefinite. Setting its determinant to zero gives the mass that this end demands.
    """
    _, m1, m2, m3 = moments
    if not is_positive(m2):
        return None
    least = m1 * m1 / m2 / scale
    for side, end in zip((1, -1), chord):
        if end is None:
            continue
        end = end * scale
        if not is_positive(side * (m3 - end * m2)):
            return None
        mass = (m1 - (m2 - end * m1) ** 2 / (m3 - end * m2)) / end
        if is_positive(mass - least):
            least = mass
    return least
