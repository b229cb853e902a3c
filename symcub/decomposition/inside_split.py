"""The paper's 2n nodes, with a split that keeps them inside."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from symcub.decomposition.chords import (
    Chord,
    chord_of,
    in_floats,
    least_mass,
    least_masses,
)
from symcub.decomposition.reach import DENOMINATORS, Room, tightest
from symcub.decomposition.split import choose_split, levels_of
from symcub.exact.number import ZERO, Exact
from symcub.exact.writing.rounding import to_float
from symcub.functionals.measure import Measure

Fitting = Callable[[float], list[float] | None]  # The least split at a scale, if it fits.
Keeps = Callable[[Sequence[float], float], bool]  # Whether a split is inside at a scale.


def inside_split(measure: Measure) -> list[Exact] | None:
    """A split of short fractions that keeps the nodes well inside, if the search finds one.

    It finds the least scale of the chords at which the least split still fits, and then rounds
    that split as far as half of its margin allows.
    """
    fitting, keeps = _on_axes(measure) if measure.has_unlike_variables else _in_turn(measure)
    if (found := tightest(fitting)) is None:
        return None
    best, scale = found
    rounded = ([mpq(round(t * q), q) for t in best[:-1]] for q in DENOMINATORS)
    splits = [choose_split(measure, None)]
    splits += ([*head, measure.n - sum(head, ZERO)] for head in rounded)
    return next((s for s in splits if keeps(list(map(to_float, s)), (1 + scale) / 2)), None)


def _in_turn(measure: Measure) -> tuple[Fitting, Keeps]:
    n, support = measure.n, measure.require_support()
    levels, rough = levels_of(measure), in_floats(measure)

    @cache
    def chord(k: int) -> Chord[float]:
        low, high = (None if end is None else to_float(end) for end in chord_of(levels, support, k))
        return low, high

    def fitting(scale: float) -> list[float] | None:
        split, used = [], 0.0
        for mass in least_masses(rough, n, chord, scale):
            split.append(mass * n)
            if (used := used + mass) >= 1:
                return None
        return split if len(split) == n else None

    def keeps(split: Sequence[float], scale: float) -> bool:
        for k, moments in rough.problems(split):
            least = least_mass(moments, chord(k), scale)
            if moments[0] <= (math.inf if least is None else least):
                return False
        return True

    return fitting, keeps


def _on_axes(measure: Measure) -> tuple[Fitting, Keeps]:
    room = Room.of(measure)

    def least(scale: float) -> NDArray[np.float64]:
        return room.shrunk(scale).least_masses(1.0) * measure.n

    def fitting(scale: float) -> list[float] | None:
        return split.tolist() if (split := least(scale)).sum() < measure.n else None

    return fitting, lambda split, scale: bool((least(scale) < split).all())
