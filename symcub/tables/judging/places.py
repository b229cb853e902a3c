"""Find the nodes of a table that lie outside the region, and those that lie on its boundary.

The region is given by inequalities g(x) ≥ 0, and the *slack* of a node is the least of its g(x).
A node counts as on the boundary if the rounding of its coordinates could put it there. Floats
settle most nodes, and interval arithmetic settles those near the boundary.
"""

from __future__ import annotations

import math

import numpy as np
from gmpy2 import mpq

from symcub.exact.arrays import Array, Floats, array_of, of_log_size
from symcub.exact.balls import Precision, RealBall, ball_of, known_sign
from symcub.exact.number import enclose
from symcub.functionals.geometry.points import runs_of
from symcub.functionals.geometry.support import Indices, outside_and_boundary
from symcub.functionals.measure import Measure
from symcub.tables.reading.table import Table

# Floats settle a node whose slack is more than this, plus so many times its rounding error.
_FLOAT_MARGIN = 1e-9
_ROUNDING_MARGIN = 4


def slack(measure: Measure, nodes: Array) -> Floats:
    """Return the slack of each node in float64: negative outside, and ∞ if nothing bounds it.

    `nodes` has a row for each variable.
    """
    unbounded = np.full(nodes.shape[1], math.inf)
    return np.min([unbounded, *_inequality_values(measure, nodes, None)], axis=0)


def place_nodes(table: Table) -> tuple[Indices | None, Indices | None]:
    """Return the nodes outside and those on the boundary; or two Nones if the region is unknown."""
    measure = table.reference.measure
    if measure.support is None:
        return None, None
    nodes, _ = table.as_rule(table.floats)
    log_unit, node_units, _ = table.units
    rounding = 10**log_unit * node_units.sum(axis=0)
    sizes = np.maximum(1, abs(nodes).max(axis=0))
    margins = (_FLOAT_MARGIN + _ROUNDING_MARGIN * rounding) * sizes
    slacks = slack(measure, nodes)
    sides = np.sign(slacks).astype(int).tolist()
    for row in np.flatnonzero(abs(slacks) <= margins).tolist():
        sides[row] = _side_by_intervals(table, row)
    return outside_and_boundary(sides)


def _side_by_intervals(table: Table, row: int) -> int:
    """Return 1 if a node is inside, -1 if outside, and 0 if its rounding reaches the boundary."""
    bits = table.bits or 128
    with Precision(bits):
        column = []
        for cell, log_rounding in zip(table.rows[row], table.places[:, row].tolist()):
            radius = of_log_size(log_rounding) + mpq(1, 2**bits)
            column.append([enclose(cell.value, bits) + RealBall(0, ball_of(radius))])
        node, _ = table.as_rule(np.array(column, object), bits)
        values = _inequality_values(table.reference.measure, node, bits)
        return min(known_sign(value[0]) for value in values)


def _inequality_values(measure: Measure, nodes: Array, bits: int | None) -> list[Array]:
    """Return g at the nodes for each inequality g ≥ 0: in intervals, or in float64 for no bits."""
    if measure.support is None:
        return []
    evaluate = measure.support.slack_function(lambda x: array_of([x], bits))
    return list(map(np.asarray, evaluate(runs_of(nodes))))
