"""One level of the decomposition: its two nodes, and the mass that keeps them inside the region.

Meng and Luo build a cubature rule for an integral L over a region in n dimensions from n *levels*.
Each level puts two weighted nodes on one line, along which τ is the coordinate. Their weighted sums
of 1, τ, τ² and τ³ must be the level's moments M0, M1, M2 and M3, here all divided by L(1).

The mass M0 is free to choose. It is t/n, where t is the level's entry in the *split* t_1 … t_n. The
more mass a level gets, the closer to τ = 0 its nodes lie. See "When a level has a rule" and "The
least split" in docs/method.md.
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
"""The ends a < 0 < b of the τ for which a level's line is within the region. None is infinite."""


def solve_level(n: Exact, k: object, moments: Sequence[Exact]) -> list[tuple[Exact, Exact]]:
    """Return the nodes τ of level k, each with its weight divided by L(1).

    Raises a SplitError, which says what the level's t must exceed, if there is no real rule. Only
    that message uses `k`, which may be an integer or a sympy symbol.
    """
    rule = None if sign(moments[0]) in (0, -1) else two_point(moments)
    if rule is not None:
        return rule
    t = moments[0] * n
    problem = "gives no real rule" if is_positive(t) else "is not positive"
    cure = f"t{k} must exceed {short_text(positive_bound(n, moments))} for positive weights"
    # No t gives positive weights unless M2 > 0. Past level 1, M2 may fall with the mass that
    # earlier levels take, since their nodes already supply a part of this level's integral of τ².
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

    The given M0 is ignored. A `scale` of 1 asks for the true bound, and a smaller one for a margin.
    With positive weights, both nodes are on the inner side of an end e just if the matrix

        M1 - e·M0    M2 - e·M1
        M2 - e·M1    M3 - e·M2

    is positive semidefinite for the lower end, or negative semidefinite for the upper. (It is the
    sum over the nodes of weight·(τ - e)·v·vᵀ, with v = (1, τ).) Setting its determinant to zero
    gives the mass that this end demands.
    """
    _, m1, m2, m3 = moments
    if not is_positive(m2):
        return None
    # Positive weights need M0 > M1²/M2. Dividing by `scale` keeps a margin from that bound too.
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
