"""Where a level's line meets the support, and the mass that keeps its nodes between."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from symcub.decomposition.levels import Levels
from symcub.decomposition.split import as_runs
from symcub.errors import InputError
from symcub.exact.number import ONE, ZERO, Exact, exact, is_positive, is_symbolic, sign
from symcub.exact.rounding import to_float
from symcub.exact.sums import lazy_sum
from symcub.exact.surd import sqrt
from symcub.functionals.base import Measure
from symcub.functionals.measures import Moments
from symcub.functionals.moments import Means
from symcub.functionals.support import Box, Support

Real = TypeVar("Real", Exact, float)
Chord = tuple[Real | None, Real | None]  # The ends a < 0 < b of a level's τ; None if open.


def require_support(measure: Measure) -> Support | Box:
    own = [marginal.scaled(k) for marginal in measure.marginals for k in (1, 2, 3)]
    if any(map(is_symbolic, own or measure.means)):
        raise InputError(f"{measure} holds symbols; give numbers to place nodes inside it")
    for i, marginal in enumerate(measure.marginals, 1):
        if marginal.support is None:
            raise InputError(
                f"the support of marginal {i} is unknown, so inside has no meaning; "
                "give it as in Iid(1, moments, support=(0, None))"
            )
    if measure.support is None:
        cure = "give one, as in Iid(n, moments, support=(0, None))"
        if isinstance(measure.functional, Moments):
            cure = "Moments takes none, so ask for degree 3 or less without inside, or use Iid"
        raise InputError(f"the support of {measure} is unknown, so inside has no meaning; {cure}")
    return measure.support


def symmetric_support(measure: Measure) -> Support:
    support = require_support(measure)
    assert isinstance(support, Support)
    return support


def axis_chords(measure: Measure) -> Iterator[Chord[Exact]]:
    """Those of independent variables."""
    box = require_support(measure)
    assert isinstance(box, Box)
    for side, marginal in zip(box.sides, measure.marginals):
        low, high = (None if x is None else x - marginal.mean for x in (side.lower, side.upper))
        yield low, high


def chord_of(levels: Levels[Exact], support: Support, k: int) -> Chord[Exact]:
    """Where a level's line meets the support. Along it, each slack is a parabola or a line."""
    points = (as_runs(levels.lift(k, tau)) for tau in (-ONE, ZERO, ONE))
    ends: dict[int, Exact] = {}
    for before, here, after in zip(*map(support.in_terms_of(exact).slacks, points)):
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
