"""Where a level's line meets the support, and the mass that keeps its nodes between."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from symcub.decomposition.levels import Levels
from symcub.decomposition.split import as_runs
from symcub.exact.kinds.sums import lazy_sum
from symcub.exact.kinds.surd import sqrt
from symcub.exact.number import ONE, ZERO, Exact, exact, is_positive, sign
from symcub.exact.writing.rounding import to_float
from symcub.functionals.geometry.support import Support
from symcub.functionals.means import Means
from symcub.functionals.measure import Measure

Real = TypeVar("Real", Exact, float)
Chord = tuple[Real | None, Real | None]  # The ends a < 0 < b of a level's τ; None if open.


def axis_chords(measure: Measure) -> Iterator[Chord[Exact]]:
    """Those of independent variables."""
    support = measure.require_support()
    for axis, marginal in enumerate(measure.marginals):
        side = support.interval(axis)
        low, high = (None if x is None else x - marginal.mean for x in (side.lower, side.upper))
        yield low, high


def chord_of(levels: Levels[Exact], support: Support, k: int) -> Chord[Exact]:
    """Where a level's line meets the support. Along it, each slack is a parabola or a line."""
    points = (as_runs(levels.lift(k, tau)) for tau in (-ONE, ZERO, ONE))
    ends: dict[int, Exact] = {}
    for before, here, after in zip(*map(support.slack_function(exact), points)):
        slope, bend = (after - before) / 2, (after + before) / 2 - here
        if sign(bend):
            root = sqrt(slope * slope - 4 * bend * here)
            zeros = [(side * root - slope) / (2 * bend) for side in (-1, 1)]
        else:
            zeros = [-here / slope] if sign(slope) else []
        for zero in zeros:
            side = sign(zero) or 0
            if side not in ends or is_positive(side * lazy_sum([ends[side], -zero])):
                ends[side] = zero
    return ends.get(-1), ends.get(1)


def least_mass(moments: Sequence[Real], chord: Chord[Real], scale: Real) -> Real | None:
    """The least M0 that keeps both nodes within scale·chord, or None if none does.

    At an end e, the matrix of (τ - e)·{1, τ, τ²} must be semidefinite.
    """
    _, m1, m2, m3 = moments
    if not is_positive(m2):
        return None
    least = m1 * m1 / m2 / scale
    for side, end in zip((1, -1), chord):
        if end is not None:
            end = end * scale
            if not is_positive(side * (m3 - end * m2)):
                return None
            mass = (m1 - (m2 - end * m1) ** 2 / (m3 - end * m2)) / end
            least = mass if is_positive(mass - least) else least
    return least


def least_masses(
    levels: Levels[Real], n: int, chord: Callable[[int], Chord[Real]], scale: Real
) -> Iterator[Real]:
    rest = levels.n / levels.n
    for k in range(1, n + 1):
        mass = least_mass(levels.moments(k, rest, rest), chord(k), scale)
        if mass is None:
            return
        yield mass
        rest = rest - mass


def in_floats(measure: Measure) -> Levels[float]:
    """The levels for a search, about the mean. Their moments and chords are the same."""
    return Levels.of(float(measure.n), Means(*map(to_float, measure.means.centred())))
