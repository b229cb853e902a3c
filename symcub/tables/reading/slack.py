"""Measure how far inside a region some nodes lie, or how far outside.

The region is given by inequalities g(x) ≥ 0, and the *slack* of a node x is the least of its g(x).
`readings` uses it to tell which region a table is meant for, and tables/judging/places.py to report
the nodes outside. A `Measure` describes an integral, and its `support` is the region, if known.
"""

from __future__ import annotations

import math

import numpy as np

from symcub.exact.arrays import Array, Floats, array_of
from symcub.functionals.geometry.points import runs_of
from symcub.functionals.measure import Measure


def slack(measure: Measure, nodes: Array) -> Floats:
    """Return the slack of each node in float64: negative outside, and ∞ if nothing bounds it.

    `nodes` has a row for each variable.
    """
    unbounded = np.full(nodes.shape[1], math.inf)
    return np.min([unbounded, *inequality_values(measure, nodes, None)], axis=0)


def inequality_values(measure: Measure, nodes: Array, bits: int | None) -> list[Array]:
    """Return g at the nodes for each inequality g ≥ 0: in intervals, or in float64 for no bits."""
    if measure.support is None:
        return []
    evaluate = measure.support.slack_function(lambda x: array_of([x], bits))
    # That function takes one point, as pairs (coordinate, how often it repeats). Here each
    # coordinate is a whole row of `nodes`, so all the nodes are evaluated at once.
    return list(map(np.asarray, evaluate(runs_of(nodes))))
