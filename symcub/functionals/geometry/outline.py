"""The lines that draw a region in two or three dimensions, in float64."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from symcub.exact.arrays import Floats
from symcub.exact.writing.rounding import to_float
from symcub.marginals.interval import Interval

_POINTS_ON_AN_ARC = 120


class Polyline(NamedTuple):
    """A line through some points, with a row of coordinates for each."""

    points: Floats
    is_contour: bool = False
    """Whether it is a level line of a density, and not a part of the boundary."""
    label: str = ""


def edges(pairs: Iterable[Sequence[Sequence[float] | Floats]]) -> list[Polyline]:
    """Return the straight line between each pair of vertices."""
    return [Polyline(np.array(pair, float)) for pair in pairs]


def arcs(n: int, angle: float) -> list[Polyline]:
    """Return an arc of the unit circle, from 0 to `angle`, in the plane of each two axes."""
    angles = np.linspace(0, angle, _POINTS_ON_AN_ARC)[:, None]
    return [
        Polyline(np.cos(angles) * first + np.sin(angles) * second)
        for first, second in combinations(np.eye(n), 2)
    ]


def box_edges(intervals: Sequence[Interval], lows: Floats, highs: Floats) -> list[Polyline]:
    """Return the edges of a product of intervals. An infinite end is cut at `lows` or `highs`."""
    ends = [list(map(to_float, interval.finite_ends)) for interval in intervals]
    pairs = []
    for axis, interval in enumerate(intervals):
        start = lows[axis] if interval.lower is None else to_float(interval.lower)
        stop = highs[axis] if interval.upper is None else to_float(interval.upper)
        for others in product(*ends[:axis], *ends[axis + 1 :]):
            pairs.append([[*others[:axis], x, *others[axis:]] for x in (start, stop)])
    return edges(pairs)
