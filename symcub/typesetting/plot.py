"""Pictures of rules."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, product
from typing import TYPE_CHECKING

import numpy as np

from symcub.errors import InputError, SymcubError
from symcub.exact.rounding import to_float
from symcub.functionals.base import Measure
from symcub.functionals.support import Conditions, Support
from symcub.rules.floats import floats
from symcub.rules.rule import Rule, scheme_of
from symcub.rules.scheme import plural

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from numpy.typing import NDArray

_BLUE, _RED, _GREY = "#0072b2", "#d55e00", "0.45"


def plot(rule: Rule, ax: Axes | None = None) -> Axes:
    """Draw a rule, and return its matplotlib Axes.

    For n = 2 and 3 it shows the nodes in their region, and otherwise each node's coordinates.
    Area stands for weight; negative weights are hollow, and outside nodes are red diamonds.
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
    if n in (2, 3):
        marks = [(k, *node) for k, node in enumerate(scheme.spread(values))]
        _draw_region(ax, scheme.measure, np.array(values))
    else:
        marks = [(k, k + 1, values[i]) for k, row in enumerate(scheme.rows) for i in dict(row)]
        _draw_bounds(ax, scheme.measure.support)
    area = np.abs(weights) / max(map(abs, weights)) * min(220, max(12, 4000 / len(rule)))
    for out, negative in product((False, True), repeat=2):
        if group := [
            m for m in marks if (m[0] in outside, weights[int(m[0])] < 0) == (out, negative)
        ]:
            owners, *place = map(list, zip(*group))
            colour = _RED if out else _BLUE
            label = ", ".join(["outside"] * out + ["negative weight"] * negative) or "node"
            style = {"marker": "D" if out else "o", "edgecolors": colour, "label": label}
            style["facecolors"] = "none" if negative else colour
            ax.scatter(
                *place,
                s=np.maximum(area[owners], 16 if out or negative else 3) * (0.64 if out else 1),
                alpha=0.85,
                zorder=3,
                **style,
            )
    ax.set_title(f"{rule.functional}: {plural(len(rule), 'node')}, area by weight")
    for handle in ax.legend(loc="upper right" if n == 3 else "best").legend_handles:
        handle.set_sizes([40])
    return ax


def _draw_bounds(ax: Axes, support: Support | None) -> None:
    ax.set(xlabel="node", ylabel="its coordinates")
    ax.xaxis.get_major_locator().set_params(integer=True)
    for bound in (support.lower, support.upper) if support else ():
        if bound is not None:
            ax.axhline(to_float(bound), color=_GREY, linewidth=1)


def _draw_region(ax: Axes, measure: Measure, values: NDArray[np.float64]) -> None:
    n = measure.n
    matrix, shift = np.eye(n), np.zeros(n)
    if measure.map:
        matrix = np.array([list(map(to_float, row)) for row in measure.map.matrix.rows])
        shift = np.array(list(map(to_float, measure.map.shift)))
    if (support := measure.base.support) is not None:
        for line in _outline(support.in_terms_of(to_float), n, 1.2 * np.abs(values).max()):
            ax.plot(*(line @ matrix.T + shift).T, color=_GREY, linewidth=1)
    ax.set(**{f"{axis}label": f"$x_{i + 1}$" for i, axis in enumerate("xyz"[:n])})
    if n == 3:
        ax.view_init(elev=18, azim=24)
        ax.locator_params(nbins=4)
    ax.set_aspect("equal", adjustable="datalim" if n == 2 else "box")


def _outline(support: Conditions[float], n: int, far: float) -> Iterator[NDArray[np.float64]]:
    """The edges of a region as polylines. Open ends are cut off at `far`."""
    axes = np.eye(n)
    if support.power == 2:
        angles = np.linspace(0, 2 * np.pi if support.lower is None else np.pi / 2, 120)[:, None]
        yield from (np.cos(angles) * a + np.sin(angles) * b for a, b in combinations(axes, 2))
    if support.power == 1:
        yield from map(np.array, combinations(axes, 2))
    if support.power:
        yield from (np.array([0 * a, a]) for a in axes if support.lower is not None)
        return
    ends = [end for end in (support.lower, support.upper) if end is not None]
    span = (
        -far if support.lower is None else support.lower,
        far if support.upper is None else support.upper,
    )
    for axis, fixed in product(range(n), product(ends, repeat=n - 1)):
        yield np.array([np.insert(np.array(fixed, float), axis, end) for end in span])
