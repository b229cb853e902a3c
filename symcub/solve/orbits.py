"""A symmetric rule as a function of its unknowns.

A rule is a list of nodes and weights for an integral. A solver varies a short vector of unknowns,
and `Orbits` turns that into the whole rule, and the derivatives by the rule's numbers into those by
the unknowns.

An *orbit* is the set of images of one node under a group of symmetries. All its nodes have the same
*share*, which is the weight divided by the integral of 1. So the unknowns of a symmetric rule are
one share for each orbit, and the distinct coordinates of one node of each.

Nodes are written in *extended coordinates*, which the symmetries permute: the n variables, followed
by 1 - x_1 - … - x_k if the first k of them lie in a simplex. Those k and the added one are the
*barycentric* coordinates. On the triangle all three are, on the prism (x, y, z, 1 - x - y) all but
z, and on the cube none.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from symcub import limits
from symcub.errors import InputError, brief
from symcub.exact.arrays import Array, array_of
from symcub.exact.cached import cached_property
from symcub.exact.kinds.surd import sqrt
from symcub.exact.number import ZERO, Exact
from symcub.functionals.geometry.symmetry import Labels, Symmetry

SHARE_AXIS = -1
"""The `axis` of a `RuleEntry` that is a share and not a coordinate."""


class Orbit(NamedTuple):
    """The pattern of one node of an orbit.

    An orbit has some *values*, numbered from 1. The label ±k says that a coordinate is ± value k,
    and the label 0 that it is zero. So (1, 1, 2) on the triangle is (a, a, 1 - 2a), and (1, -1, 0)
    on the cube is (a, -a, 0). A value is of one of three kinds:

    - The first values are the constants in `pinned`, such as the 1 of a node on a face of the cube.
    - One value may be *dependent*. If there are barycentric coordinates, it is the highest-numbered
      value among them, and makes them add up to 1. If the node is `on_sphere`, it is the last
      value, and makes the squares of all coordinates add up to 1.
    - The others are *free*: they are unknowns.
    """

    labels: Labels
    pinned: tuple[Exact, ...] = ()
    on_sphere: bool = False


class RuleEntry(NamedTuple):
    """One number in the table of a rule, with a sign ±1: a coordinate of a node, or its share."""

    node: int
    axis: int
    sign: int


class _Constraint(NamedTuple):
    """The equation Σ count·value^power = 1, which gives the dependent value of one orbit."""

    power: int
    """1 for barycentric coordinates, and 2 on the sphere."""
    others: list[tuple[int, int]]
    """The index and the count of each other value in the sum."""
    dependent: int
    """The index of the dependent value."""
    dependent_count: int


class Orbits:
    """The map from the unknowns to the nodes and shares of a rule with given orbits.

    The unknowns are the share of one node of each orbit, and then the free values, orbit by orbit.
    The nodes come orbit by orbit too. Whatever the unknowns are, the rule is exactly symmetric.

    Arrays hold float64 if `bits` is None, and otherwise balls (FLINT's intervals) of that
    precision. An array of coordinates has a row for each extended one, and a column for each node.
    """

    def __init__(self, symmetry: Symmetry, orbits: Sequence[Orbit]) -> None:
        self.symmetry, self.orbits = symmetry, tuple(orbits)
        self.free: list[tuple[int, int]] = []
        """The index of the orbit, and the label, of each free value."""

        # The values of all orbits stand in one list, after a zero that they share. Value k of
        # orbit i has the index offsets[i] + k. Until they are known, all but the pinned are 0.
        self._initial_values: list[Exact] = [ZERO]
        self._constraints: list[_Constraint] = []
        offsets: list[int] = []
        node_labels: list[Labels] = []
        orbit_sizes: list[int] = []
        for index, orbit in enumerate(orbits):
            offsets.append(len(self._initial_values) - 1)
            self._add_values(index, orbit, offsets[index])
            images = symmetry.orbit(orbit.labels)
            node_labels += images
            orbit_sizes.append(len(images))
            limits.ORBIT.check(len(node_labels))

        self.unknown_count = len(orbits) + len(self.free)
        self._free_indices = np.array([offsets[index] + label for index, label in self.free], int)
        self._orbit_of_node = np.repeat(range(len(orbits)), orbit_sizes)
        # For each coordinate of each node: the index of its value, and whether that is negated.
        labels = np.array(node_labels).T
        node_offsets = np.array(offsets)[self._orbit_of_node]
        self._value_indices = np.where(labels, abs(labels) + node_offsets, 0)
        self._is_negated = labels < 0

    def __len__(self) -> int:
        """Return the number of nodes."""
        return len(self._orbit_of_node)

    def rule(self, unknowns: Array, bits: int | None = None) -> tuple[Array, Array]:
        """Return the extended coordinates of all nodes, and their shares."""
        return self._rule_of(unknowns, self._values(unknowns, bits))

    def exact_rule(self, unknowns: Sequence[Exact]) -> tuple[Array, Array]:
        """Return the extended coordinates of all nodes, and their shares, in exact numbers."""
        given = np.array(unknowns, object)
        values = self._complete(np.array(self._initial_values, object), given, sqrt)
        return self._rule_of(given, values)

    @cached_property
    def entries(self) -> list[RuleEntry]:
        """For each unknown, an entry of the rule that equals it, in the first node of its orbit."""
        first_nodes = np.searchsorted(self._orbit_of_node, range(len(self.orbits))).tolist()
        entries = [RuleEntry(node, SHARE_AXIS, 1) for node in first_nodes]
        for index, label in self.free:
            labels = self.orbits[index].labels
            axis = list(map(abs, labels)).index(label)
            entries.append(RuleEntry(first_nodes[index], axis, 1 if labels[axis] > 0 else -1))
        return entries

    def unknowns_of(self, extended: Array, shares: Array) -> Array:
        """Return the unknowns of a rule with these orbits. This is the inverse of `rule`."""
        table = np.vstack([extended, shares])  # The shares are the row SHARE_AXIS.
        unknowns = [table[axis, node] * sign for node, axis, sign in self.entries]
        return np.array(unknowns, table.dtype)

    def chain_rule(
        self,
        unknowns: Array,
        by_coordinate: Sequence[Array],
        by_share: Array,
        bits: int | None = None,
    ) -> Array:
        """Return the Jacobian of some functions of the rule, with a column for each unknown.

        `by_coordinate[j]` holds their derivatives by coordinate j of each node, and `by_share`
        those by the share of each node. Each has a row for each function and a column for each
        node. If the functions do not involve the last coordinates, those may be left out.
        """
        given = len(by_coordinate)
        slopes = np.hstack(by_coordinate)
        is_negated = self._is_negated[:given].ravel()
        slopes[:, is_negated] = -slopes[:, is_negated]
        value_indices = self._value_indices[:given].ravel()
        by_value = _sum_columns(slopes, value_indices, len(self._initial_values))

        # A dependent value d changes with each other value v of its constraint, at the rate
        # -(count of v)/(count of d). On the sphere that rate has the further factor v/d.
        values = self._values(unknowns, bits)
        for power, others, dependent, dependent_count in self._constraints:
            for other, count in others:
                slope = by_value[:, dependent]
                if power == 2:
                    slope = slope * values[other] / values[dependent]
                if count != dependent_count:
                    slope = slope * count / dependent_count
                by_value[:, other] -= slope

        by_orbit_share = _sum_columns(by_share, self._orbit_of_node, len(self.orbits))
        return np.hstack([by_orbit_share, by_value[:, self._free_indices]])

    def _values(self, unknowns: Array, bits: int | None) -> Array:
        """Return the values of all orbits, in floats or in balls."""
        return self._complete(array_of(self._initial_values, bits), unknowns, np.sqrt)

    def _complete(
        self, values: Array, unknowns: Array, square_root: Callable[..., object]
    ) -> Array:
        """Write the free and the dependent values into the initial `values`, and return those."""
        values[self._free_indices] = unknowns[len(self.orbits) :]
        for power, others, dependent, dependent_count in self._constraints:
            total = values[0]  # Zero, in the right arithmetic.
            for other, count in others:
                term = values[other] if power == 1 else values[other] * values[other]
                total = total + term * count
            rest = (1 - total) / dependent_count
            values[dependent] = rest if power == 1 else square_root(rest)
        return values

    def _rule_of(self, unknowns: Array, values: Array) -> tuple[Array, Array]:
        """Return the extended coordinates and the shares, by copying each value to its places."""
        extended = values[self._value_indices]
        extended[self._is_negated] = -extended[self._is_negated]
        return extended, unknowns[self._orbit_of_node]

    def _add_values(self, index: int, orbit: Orbit, offset: int) -> None:
        """Record the pinned, the free and the dependent values of one more orbit."""
        unpinned = list(range(len(orbit.pinned) + 1, self._count_values(orbit) + 1))
        self._initial_values += list(orbit.pinned) + [ZERO] * len(unpinned)
        counts = self._constrained_labels(orbit)
        if counts:
            *labels, dependent = sorted(counts)
            others = [(offset + label, counts[label]) for label in labels]
            power = 2 if orbit.on_sphere else 1
            constraint = _Constraint(power, others, offset + dependent, counts[dependent])
            self._constraints.append(constraint)
            unpinned.remove(dependent)
        self.free += [(index, label) for label in unpinned]

    def _constrained_labels(self, orbit: Orbit) -> Counter[int]:
        """Return how often each value occurs among the coordinates in the orbit's constraint."""
        axes = range(len(orbit.labels)) if orbit.on_sphere else self.symmetry.barycentric
        return Counter(abs(orbit.labels[axis]) for axis in axes if orbit.labels[axis])

    def _count_values(self, orbit: Orbit) -> int:
        """Return the number of an orbit's values, or raise InputError if it is malformed."""
        used = {abs(label) for label in orbit.labels if label}
        barycentric = self.symmetry.barycentric
        is_valid = (
            len(orbit.labels) == self.symmetry.width
            and len(orbit.pinned) <= len(used) == max(used, default=0)
            and not (barycentric and orbit.on_sphere)
            and all(orbit.labels[axis] >= 0 for axis in barycentric)
        )
        if is_valid and (barycentric or orbit.on_sphere):
            # The constraint needs a value that is not pinned, to be the dependent one.
            is_valid = max(self._constrained_labels(orbit), default=0) > len(orbit.pinned)
        if not is_valid:
            raise InputError(f"{brief(orbit)} is no orbit in {self.symmetry.width} coordinates")
        return len(used)


def _sum_columns(columns: Array, groups: Array, group_count: int) -> Array:
    """Return a matrix whose column g is the sum of the columns j that have groups[j] = g."""
    order = np.argsort(groups, kind="stable")
    present, starts = np.unique(groups[order], return_index=True)
    totals = np.zeros((len(columns), group_count), columns.dtype)
    totals[:, present] = np.add.reduceat(columns[:, order], starts, axis=1)
    return totals
