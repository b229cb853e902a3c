"""Describe a rule that is given in floats as orbits of its group of symmetries.

This is the first step in proving that an exact rule lies near some approximate nodes and weights.
We find their symmetries, group the nodes into *orbits* (the sets that the symmetries map to each
other), and see which coordinates are equal, zero, or on the boundary of the region. Those relations
are then built into the `Orbits`, so that they hold exactly, and what is left are the unknowns.

The *measure* is the integral that the rule is for, and a *share* is a weight divided by the
integral of 1. The *extended coordinates* of a node are its n variables, followed by 1 - x_1 - … -
x_k if the first k of them lie in a simplex.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq

from symcub.exact.arrays import Array, Floats, rough_float
from symcub.exact.number import ZERO, Exact
from symcub.functionals.geometry.support import SymmetricSupport
from symcub.functionals.geometry.symmetry import Symmetry, closure, permuted
from symcub.functionals.measure import Measure
from symcub.marginals.interval import Interval
from symcub.solve.detection import LabelledNode, label_nodes, symmetry_of
from symcub.solve.krawczyk import NoProof
from symcub.solve.orbits import Orbit, Orbits, RuleEntry

# However small the caller's tolerance, floats have some noise. Relative to the size of the rule:
_EQUAL = 1e-9  # Two numbers this close are taken to be equal by symmetry.
_ON_BOUNDARY = 1e-13  # A node this close to the boundary is taken to lie on it.

_SignedAxes: TypeAlias = set[tuple[int, int]]
"""Some coordinates of one node, each as its axis and a sign ±1."""


class Match(NamedTuple):
    """The orbits of a given rule, and how their nodes correspond to the given ones."""

    orbits: Orbits
    rows: list[int]
    """For each node of the orbits, the index of the given node that it stands for."""

    @property
    def entries(self) -> list[RuleEntry]:
        """For each unknown, the entry of the given rule from which it is read."""
        return [entry._replace(node=self.rows[entry.node]) for entry in self.orbits.entries]

    def unknowns(self, nodes: Array, shares: Array) -> list[float | mpq]:
        """Return the unknowns of the given rule, which may now be in floats or in rationals."""
        extended = self.orbits.symmetry.extend(nodes)
        return self.orbits.unknowns_of(extended[:, self.rows], shares[self.rows]).tolist()


def match(
    measure: Measure,
    nodes: Floats,
    shares: Floats,
    tolerance: float,
    node_tolerance: float | None = None,
) -> Match:
    """Return the orbits of a rule. Raises NoProof if its nodes cannot be told apart.

    `nodes` has a row for each variable. Each number may be off by `tolerance`, and a node that is
    so near the boundary is put on it. If the nodes are better known than the shares,
    `node_tolerance` is used for the boundary instead.
    """
    extended, size = measure.symmetry.extend(nodes), abs(nodes).max()
    # A last barycentric coordinate has the errors of all the others.
    error = tolerance * len(extended)
    node_error = (node_tolerance or tolerance) * len(extended)

    rule = label_nodes(extended, shares, max(2 * error, _EQUAL * min(size, 1)))
    action = _GroupAction(rule, measure)
    boundary = _Boundary(measure, max(node_error, _ON_BOUNDARY * size))
    orbits: list[Orbit] = []
    rows: list[int] = []
    seen: set[int] = set()
    for row in range(len(rule)):
        if row not in seen:
            members = action.orbit_of(row)
            rows += members
            seen.update(members)
            orbits.append(_orbit(extended[:, row], action.equal_coordinates(row), boundary))
    found = Orbits(action.symmetry, orbits)
    if len(found) != len(rule):
        raise NoProof("some nodes are too close together for their digits; give more digits")
    return Match(found, rows)


class _GroupAction:
    """The symmetries of a rule, and how they permute its nodes and their coordinates."""

    def __init__(self, rule: Sequence[LabelledNode], measure: Measure) -> None:
        row_of = {node: row for row, node in enumerate(rule)}
        for row, node in enumerate(rule):
            if row_of[node] != row:
                raise NoProof(f"nodes {row + 1} and {row_of[node] + 1} coincide; make them one")
        self.symmetry: Symmetry = symmetry_of(rule, measure)
        # For each generator, the node to which it takes each node.
        self._node_maps = [
            [row_of[LabelledNode(permuted(point, generator), weight)] for point, weight in rule]
            for generator in self.symmetry.generators
        ]

    def orbit_of(self, row: int) -> list[int]:
        """Return the nodes of one node's orbit, in the order in which `Orbits` lists them."""
        return closure(row, lambda node: (node_map[node] for node_map in self._node_maps))

    def equal_coordinates(self, row: int) -> list[_SignedAxes]:
        """Return, for each coordinate of a node, those that symmetry forces to equal ± it."""
        equal = []
        for axis in range(self.symmetry.width):
            entries = closure(RuleEntry(row, axis, 1), self._images)
            equal.append({(entry.axis, entry.sign) for entry in entries if entry.node == row})
        return equal

    def _images(self, entry: RuleEntry) -> Iterator[RuleEntry]:
        """Yield the entry to which each generator takes one coordinate of one node."""
        node, axis, sign = entry
        for generator, node_map in zip(self.symmetry.generators, self._node_maps):
            place = list(map(abs, generator)).index(axis + 1)
            yield RuleEntry(node_map[node], place, sign if generator[place] > 0 else -sign)


class _Boundary:
    """The boundary of a measure's support, as far as an `Orbit` can express it.

    That is the ends of each coordinate's interval, and the unit sphere.
    """

    def __init__(self, measure: Measure, tolerance: float) -> None:
        support = measure.support or SymmetricSupport()
        self._intervals = [support.interval(axis) for axis in range(measure.n)]
        if measure.symmetry.simplex_variables:
            self._intervals.append(Interval(lower=ZERO))  # The last barycentric coordinate's.
        self._has_sphere = support.power == 2  # The support lies within Σ x² ≤ 1.
        self._tolerance = tolerance

    def end_at(self, axis: int, x: float) -> Exact | None:
        """Return the end of a coordinate's interval at which x lies, or None."""
        for end in self._intervals[axis].finite_ends:
            if abs(x - rough_float(end)) <= self._tolerance:
                return end
        return None

    def is_on_sphere(self, point: Floats) -> bool:
        return self._has_sphere and bool(abs(point @ point - 1) <= 2 * self._tolerance)


def _orbit(point: Floats, equal: Sequence[_SignedAxes], boundary: _Boundary) -> Orbit:
    """Return the `Orbit` of a node, from its extended coordinates and its `equal_coordinates`."""
    # Take the first of each set of equal coordinates. One that equals its own negative is zero.
    distinct = [
        axis for axis, same in enumerate(equal) if min(same)[0] == axis and (axis, -1) not in same
    ]
    pinned: dict[int, Exact] = {}
    free: list[int] = []
    for axis in distinct:
        end = boundary.end_at(axis, point[axis])
        if end is None:
            free.append(axis)
        elif end != ZERO:  # A coordinate that is zero keeps the label 0.
            pinned[axis] = end

    signs = dict.fromkeys(distinct, 1)
    on_sphere = boundary.is_on_sphere(point)
    if on_sphere:
        # The last value will be computed as a positive square root, so it should be the largest.
        free.sort(key=lambda axis: abs(point[axis]))
        signs[free[-1]] = 1 if point[free[-1]] > 0 else -1

    # The label ±k says that a coordinate is ± the k-th distinct value, and 0 that it is zero.
    labels = [0] * len(point)
    for label, first in enumerate([*pinned, *free], 1):
        for axis, sign in equal[first]:
            labels[axis] = label * sign * signs[first]
    return Orbit(tuple(labels), tuple(pinned.values()), on_sphere)
