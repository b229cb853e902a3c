"""The orbits of a rule that is given in floats."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from symcub.exact.arrays import Array, Floats, rough_float
from symcub.exact.number import ZERO, Exact
from symcub.functionals.geometry.support import SymmetricSupport
from symcub.functionals.geometry.symmetry import Labels, Symmetry, closure, permuted
from symcub.functionals.measure import Measure
from symcub.marginals.interval import Interval
from symcub.solve.detection import rounded, symmetry_of
from symcub.solve.krawczyk import NoProof
from symcub.solve.orbits import Orbit, Orbits

_ALIKE, _TOUCHING = 1e-9, 1e-13  # Floats this close are images of each other, or on the boundary.

Entry = tuple[int, int, int]  # A node, one coordinate of its frame, and a sign.


class Match(NamedTuple):
    orbits: Orbits
    rows: list[int]
    """For each node of the orbits, which of the given nodes it is."""
    entries: list[Entry]
    """For each unknown, a given number that stands for it. The coordinate of a share is -1."""

    def unknowns(self, nodes: Array, shares: Array) -> Array:
        numbers = np.vstack([self.orbits.symmetry.extend(nodes), shares])
        return np.array([numbers[j, i] * sign for i, j, sign in self.entries], numbers.dtype)


def match(
    measure: Measure,
    nodes: Floats,
    shares: Floats,
    tolerance: float,
    node_tolerance: float | None = None,
) -> Match:
    """Each number may be off by `tolerance`. Nodes that it allows on the boundary are put there.

    `node_tolerance` takes its place at the boundary, if the nodes are better known than the shares.
    """
    frames, size = measure.symmetry.extend(nodes), abs(nodes).max()
    # The last barycentric coordinate has the errors of all the others.
    tolerance, margin = tolerance * len(frames), (node_tolerance or tolerance) * len(frames)
    rule = rounded(frames, shares, max(2 * tolerance, _ALIKE * min(size, 1)))
    rows = {node: row for row, node in enumerate(rule)}
    for row, node in enumerate(rule):
        if rows[node] != row:
            raise NoProof(f"nodes {row + 1} and {rows[node] + 1} coincide; make them one")
    symmetry = symmetry_of(rule, measure)
    images = [
        [rows[permuted(point, g), share] for point, share in rule] for g in symmetry.generators
    ]

    def equals(entry: Entry) -> Iterator[Entry]:
        row, axis, sign = entry
        for move, image in zip(symmetry.generators, images):
            place = list(map(abs, move)).index(axis + 1)
            yield image[row], place, sign if move[place] > 0 else -sign

    boundary = _Boundary(measure, symmetry, max(margin, _TOUCHING * size))
    orbits, leaders, order = list[Orbit](), list[int](), dict[int, None]()
    for row in range(len(rule)):
        if row not in order:
            order |= dict.fromkeys(closure(row, lambda i: (image[i] for image in images)))
            classes = [closure((row, axis, 1), equals) for axis in range(len(frames))]
            own = [{(j, sign) for i, j, sign in found if i == row} for found in classes]
            orbits.append(boundary.orbit(frames[:, row], own))
            leaders.append(row)
    found = Orbits(symmetry, orbits)
    if len(found) != len(rule):
        raise NoProof("some nodes are too close together for their digits; give more digits")
    entries = [(row, -1, 1) for row in leaders]
    entries += [(leaders[i], *_first(orbits[i].labels, label)) for i, label in found.free]
    return Match(found, list(order), entries)


class _Boundary:
    def __init__(self, measure: Measure, symmetry: Symmetry, tolerance: float) -> None:
        support = measure.support or SymmetricSupport()
        self._sides = [support.interval(axis) for axis in range(measure.n)]
        if symmetry.simplex_variables:
            self._sides.append(Interval(lower=ZERO))  # That of the last barycentric coordinate.
        self._round = support.power == 2
        self._tolerance = tolerance

    def orbit(self, frame: Floats, equal: Sequence[set[tuple[int, int]]]) -> Orbit:
        """`equal` has, for each coordinate, those that symmetry makes ± it."""
        firsts = [j for j, same in enumerate(equal) if min(same)[0] == j and (j, -1) not in same]
        ends = {j: self._end(j, frame[j]) for j in firsts}
        pinned = {j: end for j, end in ends.items() if end is not None and end != ZERO}
        free = [j for j in firsts if ends[j] is None]
        signs = dict.fromkeys(firsts, 1)
        if on_sphere := self._round and abs(frame @ frame - 1) <= 2 * self._tolerance:
            free.sort(key=lambda j: abs(frame[j]))  # The tied one is a positive square root.
            signs[free[-1]] = 1 if frame[free[-1]] > 0 else -1
        labels = [0] * len(frame)
        for label, first in enumerate([*pinned, *free], 1):
            for j, sign in equal[first]:
                labels[j] = label * sign * signs[first]
        return Orbit(tuple(labels), tuple(pinned.values()), bool(on_sphere))

    def _end(self, axis: int, x: float) -> Exact | None:
        ends = self._sides[axis].finite_ends
        return next((end for end in ends if abs(x - rough_float(end)) <= self._tolerance), None)


def _first(labels: Labels, label: int) -> tuple[int, int]:
    """The first coordinate that has a label, and its sign."""
    axis = list(map(abs, labels)).index(label)
    return axis, labels[axis] // label
