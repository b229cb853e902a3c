"""The axis frame, for independent variables: 2M nodes, and two on each axis that needs them.

Axis i keeps a share f_i of its variance: its nodes have the moments (ξ_i, 0, f_i·σ_i², κ_i). The
nodes μ ± s∘H_r, over the rows of a Hadamard matrix of order M, share the mass w = 1 - Σξ_i, with
s_i² = (1 - f_i)·σ_i²/w. A variable that is not skewed, and has room, needs no nodes on its axis.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from symcub import limits
from symcub.constructions.construction import Attempt, Construction
from symcub.constructions.hadamard import hadamard, orders
from symcub.constructions.room import DENOMINATORS, Array, Room, tightest
from symcub.decomposition.axes import Axes
from symcub.exact.number import ZERO, Exact
from symcub.exact.surd import sqrt
from symcub.functionals.base import Measure
from symcub.functionals.support import Runs
from symcub.gauss.two_point import two_point
from symcub.rules.scheme import Parameters, Scheme

_MASSES = np.linspace(0, 1, 1001)[:, None]  # The w's that are tried.
_WHOLE = 1 - 2.0**-12  # The largest scale of the room that is tried.


def axis_frame(measure: Measure) -> Scheme | None:
    """None if the search finds none inside."""
    limits.DENSE_DIMENSION.check(measure.n)
    if (found := _search(Room.of(measure))) is None:
        return None
    axes, (kept, masses) = Axes.of(measure), found
    w = 1 - sum(masses, ZERO)
    points: list[Runs[Exact]] = []
    shares: list[Exact] = []
    for i, (f, mass) in enumerate(zip(kept, masses)):
        moments = mass, ZERO, axes.variance[i] * f, axes.third[i]
        for tau, share in (two_point(moments) or []) if mass else ():
            points.append([(x + tau if j == i else x, 1) for j, x in enumerate(axes.mean)])
            shares.append(share)
    s = [sqrt(variance * (1 - f) / w) for variance, f in zip(axes.variance, kept)]
    signs = frame_signs(kept)
    order = len(signs)
    choices = [{0: x, 1: x + size, -1: x - size} for x, size in zip(axes.mean, s)]
    for row in signs:
        points += ([(at[x], 1) for at, x in zip(choices, side.tolist())] for side in (row, -row))
    shares += [w / (2 * order)] * (2 * order)
    used: Parameters = {"order": [mpq(order)], "f": kept, "xi": masses, "s": s}
    return Scheme.of(measure, points, shares, "axis frame", used)


def frame_signs(kept: Sequence[Exact]) -> NDArray[np.int_]:
    """The rows of a Hadamard matrix, with a column of zeros for each f that is 1."""
    framed = [i for i, f in enumerate(kept) if f != 1]
    order = next(orders(len(framed) or 1))
    signs = np.zeros((order, len(kept)), int)
    signs[:, framed] = next(hadamard(order))[:, : len(framed)]
    return signs


def _plan(room: Room) -> Array | None:
    """The f's that use the fewest axes, and then leave most mass to spare."""
    needed = 1 - _MASSES * np.minimum(room.behind, room.ahead) ** 2
    kept = np.minimum(np.maximum(needed, room.cheapest_share()), 1)
    spare = 1 - _MASSES[:, 0] - room.least_masses(kept).sum(axis=1)
    best = np.where(spare >= 0, spare - np.count_nonzero(kept, axis=1), -np.inf).argmax()
    return kept[best] if spare[best] >= 0 else None


def _search(room: Room) -> tuple[list[Exact], list[Exact]] | None:
    """Short f's and ξ's on the fewest axes, with at least half of the widest margin."""
    if (widest := _plan(room.shrunk(_WHOLE))) is None:
        return None

    def fitting(scale: float) -> Array | None:
        plan = _plan(room.shrunk(scale * _WHOLE))
        return None if plan is None or np.count_nonzero(plan) > np.count_nonzero(widest) else plan

    best, scale = tightest(fitting) or (widest, 1.0)
    tight, loose = (room.shrunk(x) for x in (scale * _WHOLE, (1 + scale * _WHOLE) / 2))
    for q in DENOMINATORS:
        kept, masses = np.ceil(best * q), np.ceil(tight.least_masses(best) * q)
        w = 1 - masses.sum() / q
        framed = 1 - kept / q <= w * np.minimum(loose.behind, loose.ahead) ** 2
        if w > 0 and framed.all() and (loose.least_masses(kept / q) <= masses / q).all():
            return [mpq(int(f), q) for f in kept], [mpq(int(mass), q) for mass in masses]
    return None


def _attempts(measure: Measure) -> Iterator[Attempt]:
    yield Attempt("the axis frame", 2 * measure.n, lambda: axis_frame(measure))


AXIS_FRAME = Construction(lambda m: m.n > 1 and bool(m.marginals), _attempts)
