"""Pictures of rules."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Sequence
from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from symcub.errors import InputError, SymcubError
from symcub.exact.rounding import to_float
from symcub.exact.surd import sqrt
from symcub.functionals.support import Support
from symcub.rules.floats import FLOAT64, floats
from symcub.rules.rule import Rule, scheme_of
from symcub.rules.scheme import Scheme, plural
from symcub.typesetting.backdrop import RED, draw_bounds, draw_interval, draw_ranges, draw_region

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BLUE = "#0072b2"
_TITLE = 60  # Characters in a line of it.


def plot(rule: Rule, ax: Axes | None = None) -> Axes:
    """Draw a rule, and return its matplotlib Axes.

    For n = 1 it shows the weights over the interval, for n = 2 and 3 the nodes in their region,
    and otherwise each node's coordinates, by variable if those are `Independent`. Area stands for
    weight; negative weights are hollow, and outside nodes are orange diamonds.
    """
    try:
        from matplotlib import pyplot
    except ImportError:
        raise SymcubError(
            'plot needs matplotlib; install the plot extra, with pip install ".[plot]" in a clone'
        ) from None
    scheme = scheme_of(rule)
    n = scheme.measure.n
    if ax is None:
        _, ax = pyplot.subplots(
            layout="constrained", subplot_kw={"projection": "3d" if n == 3 else None}
        )
    elif (ax.name == "3d") != (n == 3):
        raise InputError(f"a rule with n = {n} needs {'3d' if n == 3 else '2d'} axes; give those")
    values, weights = floats(scheme, normalize=True)
    outside = set(scheme.strays[0] or ())
    points = scheme.spread(values) if n <= 3 else ()
    nodes = np.array(points)
    marks: list[tuple[float, ...]]
    if n == 1:
        normalized = not FLOAT64.holds(scheme.weights())
        heights = floats(scheme, normalized)[1]
        marks = [(k, x, height) for k, ((x,), height) in enumerate(zip(points, heights))]
        ax.vlines(nodes[:, 0], 0, heights, color=_BLUE, linewidth=1)
        ax.set(xlabel="$x$", ylabel="weight / $L(1)$" if normalized else "weight")
        draw_interval(ax, scheme.measure, nodes)
    elif n <= 3:
        marks = [(k, *node) for k, node in enumerate(points)]
        draw_region(ax, scheme.measure, nodes, sorted(outside))
    elif scheme.measure.marginals:
        marks = _by_variable(ax, scheme, values)
    else:
        marks = [(k, k + 1, values[i]) for k, row in enumerate(scheme.rows) for i in dict(row)]
        support = scheme.measure.support
        draw_bounds(ax, support if isinstance(support, Support) else None)
    area = np.abs(weights) / max(map(abs, weights)) * min(220, max(12, 4000 / len(rule)))
    area = np.full(len(rule), min(40, 800 / len(rule))) if n == 1 else area
    for out, negative in product((False, True), repeat=2):
        if group := [
            m for m in marks if (m[0] in outside, weights[int(m[0])] < 0) == (out, negative)
        ]:
            owners, *place = map(list, zip(*group))
            colour = RED if out else _BLUE
            label = ", ".join(["outside"] * out + ["negative weight"] * negative) or "node"
            style: dict[str, object] = {
                "marker": "D" if out else "o",
                "edgecolors": colour,
                "label": label,
            }
            style["facecolors"] = "none" if negative else colour
            style |= {"depthshade": False} if n == 3 else {}
            ax.scatter(
                *place,
                s=np.maximum(area[owners], 16 if out or negative else 3)
                * ((0.3 if n == 3 else 0.64) if out else 1),
                alpha=0.85,
                zorder=3,
                **style,
            )
    name = str(rule.functional)
    if scheme.measure.marginals and len(name) > _TITLE:
        name = plural(n, "independent variable")
    title = f"{name}: {plural(len(rule), 'node')}{', area by weight' * (n > 1)}"
    ax.set_title(textwrap.fill(title, _TITLE))
    if outside or min(weights) < 0:
        for handle in ax.legend(loc="upper right" if n == 3 else "best").legend_handles:
            handle.set_sizes([40])
    return ax


def _by_variable(ax: Axes, scheme: Scheme, values: Sequence[float]) -> list[tuple[float, ...]]:
    """A mark for each coordinate that is off its mean, in that variable's own units."""
    marginals, ranges = scheme.measure.marginals, []
    means = np.array([to_float(m.mean) for m in marginals])
    deviations = np.array([to_float(sqrt(m.central(2))) for m in marginals])
    for marginal, mean, deviation in zip(marginals, means, deviations):
        support = marginal.support or Support(marginal.mean, marginal.mean)  # No bar if unknown.
        ends = zip((support.lower, support.upper), (-math.inf, math.inf))
        ranges.append([far if x is None else (to_float(x) - mean) / deviation for x, far in ends])
    heights = (np.array(scheme.spread(values)) - means) / deviations
    shown = (heights != 0) | ~heights.any(axis=1, keepdims=True)
    draw_ranges(ax, ranges, [0, *heights[shown]])
    return [(k, i + 1, heights[k, i]) for k, i in np.argwhere(shown).tolist()]
