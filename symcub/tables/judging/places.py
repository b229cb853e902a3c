"""Where a table's nodes lie. A node is on the boundary if its rounding could put it there."""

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


def slack(measure: Measure, nodes: Array) -> Floats:
    """How far each node is inside the support, roughly; ∞ if nothing is known to bound it."""
    return np.min([np.full(nodes.shape[1], math.inf), *_slacks(measure, nodes, None)], axis=0)


def place_nodes(table: Table) -> tuple[Indices | None, Indices | None]:
    """The nodes that are outside, and those on the boundary."""
    measure, (scale, units, _) = table.reference.measure, table.units
    if measure.support is None:
        return None, None
    nodes, _ = table.as_rule(table.floats)
    margin = (1e-9 + 4 * 10**scale * units.sum(axis=0)) * np.maximum(1, abs(nodes).max(axis=0))
    rough = slack(measure, nodes)
    places = np.sign(rough).astype(int).tolist()
    close, bits = np.flatnonzero(abs(rough) <= margin).tolist(), table.bits or 128
    with Precision(bits):
        for row in close:
            radii = map(of_log_size, table.places[:, row].tolist())
            entries = [
                [enclose(cell.value, bits) + RealBall(0, ball_of(radius + mpq(1, 2**bits)))]
                for cell, radius in zip(table.rows[row], radii)
            ]
            node, _ = table.as_rule(np.array(entries, object), bits)
            places[row] = min(known_sign(x[0]) for x in _slacks(measure, node, bits))
    return outside_and_boundary(places)


def _slacks(measure: Measure, nodes: Array, bits: int | None) -> list[Array]:
    if (support := measure.support) is None:
        return []
    slacks = support.slack_function(lambda x: array_of([x], bits))(runs_of(nodes))
    return list(map(np.asarray, slacks))
