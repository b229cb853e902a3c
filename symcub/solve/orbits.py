"""The unknowns of a symmetric rule: a share for each orbit, and its free coordinates."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from symcub import limits
from symcub.errors import InputError, brief
from symcub.exact.arrays import Array, array_of
from symcub.exact.kinds.surd import sqrt
from symcub.exact.number import ZERO, Exact
from symcub.functionals.geometry.symmetry import Labels, Symmetry


class Orbit(NamedTuple):
    """One node's frame, in which the label ±k stands for ± the orbit's value k, and 0 for zero.

    On the triangle (1, 1, 2) is (a, a, 1 - 2a), and on the cube (1, -1, 0) is (a, -a, 0). The first
    values are the `pinned` ones. The last is *tied* if the frame is barycentric or the node is
    `on_sphere`: it makes Σy or Σy² equal to 1. The others are free.
    """

    labels: Labels
    pinned: tuple[Exact, ...] = ()
    on_sphere: bool = False


class _Tie(NamedTuple):
    """Σ count·value^power = 1, over some values of which the last is tied."""

    power: int
    values: list[int]
    counts: list[int]


class Orbits:
    """A rule as a function of its unknowns, in float64, in balls or exactly.

    The unknowns are the share of one node of each orbit, and then the free values, orbit by orbit.
    The nodes come orbit by orbit too. Whatever the unknowns are, the symmetry keeps the rule.

    size    the number of unknowns
    images  the labels of the nodes of each orbit
    owners  the orbit of each node
    free    the (orbit, label) of each free value
    """

    def __init__(self, symmetry: Symmetry, orbits: Sequence[Orbit]) -> None:
        self.symmetry, self.orbits = symmetry, tuple(orbits)
        self.images: list[list[Labels]] = []
        self.free: list[tuple[int, int]] = []
        # All orbits' values stand in one list, after a zero that they share.
        self._constants: list[Exact] = [ZERO]
        self._ties, starts = list[_Tie](), list[int]()
        for index, orbit in enumerate(orbits):
            value_count, start = self._count_values(orbit), len(self._constants)
            self._constants += [*orbit.pinned, *[ZERO] * (value_count - len(orbit.pinned))]
            summed = self._summed_labels(orbit)
            if summed:
                labels = sorted(summed)
                power = 2 if orbit.on_sphere else 1
                self._ties.append(
                    _Tie(power, [start + k - 1 for k in labels], [summed[k] for k in labels])
                )
            unpinned = range(len(orbit.pinned) + 1, value_count + 1)
            self.free += [(index, k) for k in unpinned if k != max(summed, default=0)]
            self.images.append(symmetry.orbit(orbit.labels))
            starts.append(start - 1)
            limits.ORBIT.check(sum(map(len, self.images)))
        self.size = len(orbits) + len(self.free)
        self.owners = np.repeat(range(len(orbits)), list(map(len, self.images)))
        table = np.array([image for images in self.images for image in images]).T
        self._negative = table < 0
        self._places = np.where(table, abs(table) + np.array(starts)[self.owners], 0)
        self._free = np.array([starts[index] + label for index, label in self.free], int)

    def __len__(self) -> int:
        """The number of nodes."""
        return len(self.owners)

    def rule(self, unknowns: Array, bits: int | None = None) -> tuple[Array, Array]:
        """The frames, with a row for each coordinate, and the shares."""
        return self._spread(unknowns, self._values(unknowns, bits))

    def exact_rule(self, unknowns: Sequence[Exact]) -> tuple[Array, Array]:
        given = np.array(unknowns, object)
        return self._spread(given, self._fill(np.array(self._constants, object), given, sqrt))

    def chain(
        self, unknowns: Array, by_frame: Sequence[Array], by_share: Array, bits: int | None = None
    ) -> Array:
        """The Jacobian of some functions of the rule, with a column for each unknown.

        Their derivatives by each coordinate and by the share have a column for each node. Functions
        of the first coordinates alone need give only those.
        """
        slopes = np.hstack(by_frame)
        places, negative = (x[: len(by_frame)].ravel() for x in (self._places, self._negative))
        slopes[:, negative] = -slopes[:, negative]
        by_value = _totals(slopes, places, len(self._constants))
        values = self._values(unknowns, bits)
        for power, (*others, tied), counts in self._ties:
            for other, count in zip(others, counts):
                slope = by_value[:, tied] if power == 1 else by_value[:, tied] * values[other]
                slope = slope if power == 1 else slope / values[tied]
                by_value[:, other] -= slope if count == counts[-1] else slope * count / counts[-1]
        by_orbit = _totals(by_share, self.owners, len(self.orbits))
        return np.hstack([by_orbit, by_value[:, self._free]])

    def _values(self, unknowns: Array, bits: int | None) -> Array:
        return self._fill(array_of(self._constants, bits), unknowns, np.sqrt)

    def _fill(self, values: Array, unknowns: Array, root: Callable[..., object]) -> Array:
        values[self._free] = unknowns[len(self.orbits) :]
        for power, (*others, tied), counts in self._ties:
            terms = (values[k] if power == 1 else values[k] * values[k] for k in others)
            rest = (1 - sum((x * c for x, c in zip(terms, counts)), values[0])) / counts[-1]
            values[tied] = rest if power == 1 else root(rest)
        return values

    def _spread(self, unknowns: Array, values: Array) -> tuple[Array, Array]:
        frames = values[self._places]
        frames[self._negative] = -frames[self._negative]
        return frames, unknowns[self.owners]

    def _summed_labels(self, orbit: Orbit) -> Counter[int]:
        """Return how often each value stands among the coordinates whose sum is tied to 1."""
        places = range(len(orbit.labels)) if orbit.on_sphere else self.symmetry.barycentric
        return Counter(abs(orbit.labels[i]) for i in places if orbit.labels[i])

    def _count_values(self, orbit: Orbit) -> int:
        """Return the number of an orbit's values, or raise InputError if it is malformed."""
        used, barycentric = {abs(k) for k in orbit.labels if k}, self.symmetry.barycentric
        is_valid = (
            len(orbit.labels) == self.symmetry.width
            and len(orbit.pinned) <= len(used) == max(used, default=0)
            and not (barycentric and orbit.on_sphere)
            and all(orbit.labels[i] >= 0 for i in barycentric)
        )
        if is_valid and (barycentric or orbit.on_sphere):
            is_valid = max(self._summed_labels(orbit), default=0) > len(orbit.pinned)
        if not is_valid:
            raise InputError(f"{brief(orbit)} is no orbit in {self.symmetry.width} coordinates")
        return len(used)

    def unknowns_of(self, extended: Array, shares: Array) -> list[Exact]:
        """Return the unknowns, read off a rule in the form that `exact_rule` gives."""
        first_nodes = np.searchsorted(self.owners, range(len(self.orbits)))
        unknowns = list(shares[first_nodes])
        for index, label in self.free:
            labels = self.orbits[index].labels
            axis = list(map(abs, labels)).index(label)
            unknowns.append(extended[axis, first_nodes[index]] * (labels[axis] // label))
        return unknowns


def _totals(columns: Array, groups: Array, count: int) -> Array:
    """The sum of the columns of each group."""
    order = np.argsort(groups, kind="stable")
    present, starts = np.unique(groups[order], return_index=True)
    totals = np.zeros((len(columns), count), columns.dtype)
    totals[:, present] = np.add.reduceat(columns[:, order], starts, axis=1)
    return totals
