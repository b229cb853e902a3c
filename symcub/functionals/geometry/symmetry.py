"""Groups of symmetries that permute coordinates and change their signs.

Each region states its group. A cubature rule that shares some of it needs fewer unknowns and
equations, since one node stands for its whole *orbit*, the set of its images.

The symmetries of a simplex permute its barycentric coordinates, of which there is one more than
there are variables. So a group acts on a point's *extended coordinates*: its n variables, followed
by 1 - x_1 - … - x_k if the first k of them lie in a simplex. On the triangle those are
(x, y, 1 - x - y), on the prism (x, y, z, 1 - x - y), and on the cube just the variables.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, TypeAlias, TypeVar

import numpy as np

from symcub import limits
from symcub.errors import InputError, brief
from symcub.exact.arrays import Array
from symcub.exact.cached import cached_property

if TYPE_CHECKING:
    from sympy.combinatorics import Permutation, PermutationGroup

Item = TypeVar("Item", bound=Hashable)

SignedPermutation: TypeAlias = tuple[int, ...]
"""One symmetry, written as its image of the point (1, 2, …). So (-2, 1) takes (x, y) to (-y, x)."""

Labels: TypeAlias = tuple[int, ...]
"""A point in which an integer stands for each distinct size of coordinate, with its sign."""


@dataclass(frozen=True)
class Symmetry:
    """The group that some signed permutations of the extended coordinates generate."""

    n: int
    simplex_variables: int = 0
    """How many of the first variables lie in a simplex, and so are barycentric coordinates."""
    generators: tuple[SignedPermutation, ...] = ()

    def __post_init__(self) -> None:
        for generator in self.generators:
            permutes = sorted(map(abs, generator)) == list(self.identity)
            if not permutes or any(generator[i] not in self.targets(i) for i in self.barycentric):
                raise InputError(f"{brief(generator)} does not permute {self.width} coordinates")

    @property
    def width(self) -> int:
        """The number of extended coordinates."""
        return self.n + 1 if self.simplex_variables else self.n

    @cached_property
    def barycentric(self) -> tuple[int, ...]:
        """The places, from 0, of the extended coordinates that add up to 1."""
        return (*range(self.simplex_variables), self.n) if self.simplex_variables else ()

    @property
    def identity(self) -> SignedPermutation:
        return tuple(range(1, self.width + 1))

    @property
    def order(self) -> int:
        """The number of symmetries in the group."""
        return int(self._sympy_group.order())

    def contains(self, symmetry: SignedPermutation) -> bool:
        return bool(self._sympy_group.contains(self._as_sympy(symmetry)))

    def generated_by(self, generators: Iterable[SignedPermutation]) -> Symmetry:
        """Return another group on the same coordinates."""
        return replace(self, generators=tuple(generators))

    def with_permutations(self) -> Symmetry:
        """Return this group with every permutation of the extended coordinates added."""
        first, *others = self.identity
        if not others:
            return self
        # One swap and one cycle generate every permutation. The dict drops repeats, in order.
        swap, cycle = (others[0], first, *others[1:]), (*others, first)
        return self.generated_by(dict.fromkeys([*self.generators, swap, cycle]))

    def with_reflection(self, axis: int) -> Symmetry:
        """Return this group with the change of sign of one coordinate, counted from 0, added."""
        reflection = tuple(-k if k == axis + 1 else k for k in self.identity)
        return self.generated_by([*self.generators, reflection])

    def targets(self, axis: int) -> list[int]:
        """Return the entries that any signed permutation of these coordinates may have at `axis`.

        Barycentric coordinates stay among themselves and keep their signs.
        """
        if axis in self.barycentric:
            return [i + 1 for i in self.barycentric]
        others = range(self.simplex_variables + 1, self.n + 1)
        return [*others, *(-k for k in others)]

    def extend(self, nodes: Array) -> Array:
        """Return the extended coordinates of some nodes. Both have a row for each coordinate."""
        if not self.simplex_variables:
            return nodes
        return np.vstack([nodes, 1 - nodes[: self.simplex_variables].sum(axis=0)])

    def orbit(self, point: Labels) -> list[Labels]:
        """Return all images of a point under the group, with the point itself first."""
        return closure(point, lambda x: (permuted(x, generator) for generator in self.generators))

    @cached_property
    def _sympy_group(self) -> PermutationGroup:
        from sympy.combinatorics import PermutationGroup  # It is slow to import, and rarely used.

        return PermutationGroup([self._as_sympy(g) for g in (self.identity, *self.generators)])

    def _as_sympy(self, symmetry: SignedPermutation) -> Permutation:
        """Return a symmetry as a plain permutation of the positive and negative half-axes."""
        from sympy.combinatorics import Permutation

        half_axes = [*self.identity, *(-k for k in self.identity)]
        return Permutation([half_axes.index(k) for k in (*symmetry, *(-k for k in symmetry))])


def permuted(point: Labels, symmetry: SignedPermutation) -> Labels:
    """Return the image of a point under one symmetry."""
    return tuple(point[k - 1] if k > 0 else -point[-k - 1] for k in symmetry)


def closure(start: Item, neighbours: Callable[[Item], Iterable[Item]]) -> list[Item]:
    """Return all that can be reached from `start` by steps to neighbours, the nearest first."""
    found, seen = [start], {start}
    for item in found:  # The list grows as it is read, and so serves as a queue.
        for other in neighbours(item):
            if other not in seen:
                seen.add(other)
                found.append(other)
        limits.ORBIT.check(len(found))
    return found
