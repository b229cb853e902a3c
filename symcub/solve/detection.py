"""Find the group of symmetries of a rule that is given in floats.

A rule is a list of nodes and weights for an integral. `matching` needs its symmetries, since each
one cuts the number of unknowns and of equations in the proof that the rule is exact.

A symmetry of a rule is a signed permutation of the coordinates that takes every node to a node of
the same weight. We first replace the floats by integer labels, equal where the floats nearly are,
so that the rest is exact combinatorics. The group may be huge, so we find only generators for it.

The coordinates are the *extended* ones of `functionals/geometry/symmetry.py`: the variables, and
then the last barycentric coordinate, 1 - x_1 - … - x_k, if the first k lie in a simplex.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from symcub.exact.arrays import Array, Floats
from symcub.functionals.geometry.symmetry import (
    Labels,
    SignedPermutation,
    Symmetry,
    closure,
    permuted,
)
from symcub.functionals.measure import Measure


class LabelledNode(NamedTuple):
    """A node and its weight, with an integer label in place of each number."""

    point: Labels
    weight: int


def label_nodes(extended: Floats, weights: Floats, tolerance: float) -> list[LabelledNode]:
    """Return a rule in integer labels, which are equal where the numbers are within `tolerance`.

    `extended` has a row for each extended coordinate, and a column for each node.
    """
    points = _signed_ranks(extended.ravel(), tolerance).reshape(extended.shape).T.tolist()
    ranks = _signed_ranks(weights, tolerance).tolist()
    return [LabelledNode(tuple(point), rank) for point, rank in zip(points, ranks)]


def symmetry_of(rule: Sequence[LabelledNode], measure: Measure) -> Symmetry:
    """Return the group of all signed permutations that map a rule to itself.

    `measure`, the integral, only says which coordinates are barycentric. For each axis, from the
    last, we find one symmetry for each place to which that axis can go while the axes before it
    stay. Each is found by backtracking. Together they generate the group: this is the method of
    the stabiliser chain. A symmetry is written as its image of the point (1, 2, …).
    """
    coordinates = measure.symmetry
    identity = coordinates.identity

    def projection(axes: SignedPermutation) -> Counter[tuple[Labels, int]]:
        """Return the weighted nodes with only these signed coordinates, in this order."""
        return Counter((permuted(point, axes), weight) for point, weight in rule)

    # The first k entries of a symmetry must give the same projection as those of the identity.
    wanted = [projection(identity[:k]) for k in range(coordinates.width + 1)]

    def complete(prefix: SignedPermutation) -> SignedPermutation | None:
        """Return a symmetry of the rule that begins with these entries, or None."""
        if projection(prefix) != wanted[len(prefix)]:
            return None
        if len(prefix) == coordinates.width:
            return prefix
        for entry in coordinates.targets(len(prefix)):
            if entry not in prefix and -entry not in prefix:
                whole = complete((*prefix, entry))
                if whole is not None:
                    return whole
        return None

    generators: list[SignedPermutation] = []

    def images(axis: int) -> list[int]:
        """Return the signed axis to which each generator so far takes this one."""
        return [permuted(generator, (axis,))[0] for generator in generators]

    for axis in reversed(identity):  # A signed permutation counts the axes from 1.
        for target in coordinates.targets(axis - 1):
            if abs(target) < axis or target in closure(axis, images):
                continue  # That place is taken, or the generators so far reach it already.
            found = complete((*identity[: axis - 1], target))
            if found is not None:
                generators.append(found)
    return coordinates.generated_by(generators)


def _signed_ranks(values: Floats, tolerance: float) -> Array:
    """Return 0 for the values near zero, ±1 for those of the next size, ±2 for the next, and so on.

    A new size begins wherever the sorted absolute values have a gap of more than `tolerance`.
    """
    order = np.argsort(abs(values))
    gaps = np.diff(abs(values)[order], prepend=0)
    ranks = np.empty(len(values), int)
    ranks[order] = np.cumsum(gaps > tolerance)
    return np.where(values < 0, -ranks, ranks)
