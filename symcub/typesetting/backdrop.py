"""What lies behind the nodes in a plot: the region, or the contours of a Gaussian."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, product
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
from numpy.typing import NDArray

from symcub.exact.rounding import to_float
from symcub.functionals.base import Measure
from symcub.functionals.measures import Gaussian
from symcub.functionals.support import Box, Conditions, Sides, Support

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Points: TypeAlias = NDArray[np.float64]
View: TypeAlias = tuple[int, int]  # The elevation and the azimuth.
Bounds: TypeAlias = Conditions[float] | Sides[float]

RED, _GREY = "#d55e00", "0.45"
_ELEVATIONS, _AZIMUTHS = (18, 8, 32), range(24, 384)
_CLEAR, _FACING = 0.97, 0.7  # The parts of the best view's merit that a more usual one needs.


def draw_bounds(ax: Axes, support: Support | None) -> None:
    ax.set(xlabel="node", ylabel="its coordinates")
    ax.xaxis.get_major_locator().set_params(integer=True)
    for bound in (support.lower, support.upper) if support else ():
        if bound is not None:
            ax.axhline(to_float(bound), color=_GREY, linewidth=1)


def draw_ranges(ax: Axes, ranges: Sequence[Sequence[float]], heights: Sequence[float]) -> None:
    """A bar for the support of each variable. A far end leaves the picture."""
    reach = 2 * max(map(abs, heights))
    heights = [*heights, *(end for ends in ranges for end in ends if abs(end) <= reach)]
    low, high = (
        x + side * 0.1 * np.ptp(heights) for side, x in ((-1, min(heights)), (1, max(heights)))
    )
    bars = np.clip(ranges, 2 * low, 2 * high).T
    ax.vlines(range(1, len(ranges) + 1), *bars, color="0.85", linewidth=min(8, 200 / len(ranges)))
    ax.set(xlabel="variable", ylabel="standard deviations from its mean", ylim=(low, high))
    ax.set_xlim(0.5, len(ranges) + 0.5)
    ax.xaxis.get_major_locator().set_params(integer=True)


def draw_interval(ax: Axes, measure: Measure, nodes: Points) -> None:
    ax.axhline(0, color=_GREY, linewidth=0.5)
    if (support := measure.base.support) is not None:
        matrix, shift = _map_of(measure)
        bounds = (support.sides[0] if isinstance(support, Box) else support).in_terms_of(to_float)
        far = 100 + 100 * np.abs((nodes - shift) / matrix).max()
        low = bounds.lower if bounds.lower is not None else -1 if bounds.power else -far
        high = bounds.upper if bounds.upper is not None else 1 if bounds.power else far
        ends = np.array([low, high]) * matrix[0] + shift
        near = np.abs([low, high]) < far  # An open end leaves the picture.
        seen = np.r_[nodes[:, 0], ends[near]]
        room = 0.08 * (np.ptp(seen) or 1)
        ax.plot(ends, [0, 0], color=_GREY, linewidth=3, solid_capstyle="butt")
        ax.set_xlim(seen.min() - room, seen.max() + room)


def draw_region(ax: Axes, measure: Measure, nodes: Points, outside: Sequence[int]) -> None:
    n, own, (matrix, shift) = measure.n, measure.base.n, _map_of(measure)
    original: Points = (nodes - shift) @ np.linalg.pinv(matrix).T

    def line(points: Points, **style: object) -> Points:
        ax.plot(*(moved := points @ matrix.T + shift).T, **{"color": _GREY, "linewidth": 1} | style)
        return moved

    if isinstance(measure.base.functional, Gaussian):
        for radius in (1, 2, 3) if own <= 2 else (2,):
            for circle in _outline(Conditions(None, None, 2), original):
                moved = line(radius * circle, linewidth=0.7, linestyle="--")
            ax.text(*moved[len(moved) // 8], f" {radius}σ", color=_GREY, fontsize="small")
    elif (support := measure.base.support) is not None:
        bounds = support.in_terms_of(to_float)
        edges = [line(edge) for edge in _outline(bounds, original)]
        if n == 3 and outside:
            centre = np.array([to_float(measure.base.mean_of((0,) * i + (1,))) for i in range(own)])
            for i in outside:  # A tie from where the way to the centre enters the region.
                tie = np.array([_exit(bounds, centre, original[i]), original[i]])
                start, end = line(tie, color=RED, marker="x", markevery=[0], markersize=4)
                label = f"node {i + 1}, {np.linalg.norm(end - start):.2g} out   "
                ax.text(*end, label, color=RED, fontsize="small", ha="right")
            region = np.vstack([*edges, matrix @ centre + shift])
            ax.view_init(*_telling_view(region, nodes[list(outside)]))
    if n == 3:
        if not outside:
            ax.view_init(*_facing_view(matrix) if own == 2 else (_ELEVATIONS[0], _AZIMUTHS[0]))
        ax.set_proj_type("ortho")
        ax.locator_params(nbins=4)
    ax.set(**{f"{axis}label": f"$x_{i + 1}$" for i, axis in enumerate("xyz"[:n])})
    if not measure.base.marginals:  # Unlike variables have unlike units.
        ax.set_aspect("equal", adjustable="datalim" if own <= 2 else "box")


def _map_of(measure: Measure) -> tuple[Points, Points]:
    if measure.map is None:
        return np.eye(measure.n), np.zeros(measure.n)
    rows = [list(map(to_float, row)) for row in (*measure.map.matrix.rows, measure.map.shift)]
    return np.array(rows[:-1]), np.array(rows[-1])


def _exit(bounds: Bounds, inside: Points, outside: Points) -> Points:
    for _ in range(40):
        middle = (inside + outside) / 2
        is_in = min(bounds.slacks([(x, 1) for x in middle])) > 0
        inside, outside = (middle, outside) if is_in else (inside, middle)
    return inside


def _screen(view: View) -> tuple[Points, Points]:
    """The directions that point right and up."""
    up, round_ = np.radians(view)
    right = np.array([-np.sin(round_), np.cos(round_), 0])
    return right, np.array([-np.sin(up) * np.cos(round_), -np.sin(up) * np.sin(round_), np.cos(up)])


def _best_view(merit: Callable[[View], float], part: float) -> View:
    """The most usual one that has some part of the best one's merit."""
    views = {view: merit(view) for view in product(_ELEVATIONS, _AZIMUTHS)}
    return next(view for view, own in views.items() if own >= part * max(views.values()))


def _facing_view(plane: Points) -> View:
    """One from which the plane of two columns is not seen edge on."""
    return _best_view(lambda view: abs(np.linalg.det(np.array(_screen(view)) @ plane)), _FACING)


def _telling_view(region: Points, strays: Points) -> View:
    """One from which the outside nodes lie clear of the region."""
    turns = np.linspace(0, 2 * np.pi, 720)[:, None]

    def clearance(view: View) -> float:
        right, above = _screen(view)
        ways = np.cos(turns) * right + np.sin(turns) * above
        beyond = strays @ ways.T - (region @ ways.T).max(axis=0)
        return float(np.maximum(beyond.max(axis=1), 0).sum())

    return _best_view(clearance, _CLEAR)


def _outline(support: Bounds, nodes: Points) -> Iterator[Points]:
    """The edges of a region as polylines. Open ends are cut off a little beyond the nodes."""
    n = nodes.shape[1]
    if isinstance(support, Sides):
        margin = 0.2 * np.ptp(nodes, axis=0)
        yield from _box(support.each, nodes.min(axis=0) - margin, nodes.max(axis=0) + margin)
    elif not support.power:
        far = np.full(n, 1.2 * np.abs(nodes).max())
        yield from _box([support] * n, -far, far)
    else:
        axes, whole = np.eye(n), support.lower is None
        if support.power == 2:
            angles = np.linspace(0, 2 * np.pi if whole else np.pi / 2, 120)[:, None]
            yield from (np.cos(angles) * a + np.sin(angles) * b for a, b in combinations(axes, 2))
        else:
            yield from map(np.array, combinations(axes, 2))
        if n == 1 or not whole:
            yield from (np.array([-a if whole else 0 * a, a]) for a in axes)


def _box(sides: Sequence[Conditions[float]], lows: Points, highs: Points) -> Iterator[Points]:
    ends = [[end for end in (side.lower, side.upper) if end is not None] for side in sides]
    for axis, (side, low, high) in enumerate(zip(sides, lows, highs)):
        span = low if side.lower is None else side.lower, high if side.upper is None else side.upper
        for fixed in product(*ends[:axis], *ends[axis + 1 :]):
            yield np.array([np.insert(np.array(fixed, float), axis, end) for end in span])
