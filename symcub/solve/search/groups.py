"""Small groups as matrices, which act on a node's frame as seen from the mean."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import product

import numpy as np
from numpy.random import Generator

from symcub.exact.arrays import Floats
from symcub.exact.cached import cached_property
from symcub.functionals.geometry.symmetry import SignedPermutation, Symmetry, closure, permuted

_LARGEST = 250  # The order of a group. A larger one has few orbits that are small enough.
_WORD = 60  # Generators in the product that makes a random move.
_CENTRAL = 0.8
_NIL = 1e-9


class Group:
    def __init__(self, symmetry: Symmetry) -> None:
        self.symmetry, width = symmetry, symmetry.width
        moves = np.array(symmetry.orbit(symmetry.identity))
        self.matrices: Floats = np.eye(width)[abs(moves) - 1] * np.sign(moves)[:, :, None]
        self._kinds: dict[bytes, Kind] = {}
        # Seen from the mean, the barycentric coordinates add up to 0.
        barycentric, projector = symmetry.barycentric, np.eye(width)
        if barycentric:
            projector[np.ix_(barycentric, barycentric)] -= 1 / len(barycentric)
        self.generic = self.kind(projector)

    @cached_property
    def key(self) -> tuple[tuple[float, ...], ...]:
        """It is the same for groups that differ only in the names of the axes."""
        parts = self.matrices, abs(self.matrices), self.matrices @ self.matrices
        return tuple(sorted(zip(*(np.trace(part, axis1=1, axis2=2) for part in parts))))

    def kind(self, projector: Floats) -> Kind:
        key = np.rint(projector * 2**20).astype(int).tobytes()
        if key not in self._kinds:
            self._kinds[key] = Kind(self, projector)
        return self._kinds[key]


class Kind:
    """The orbits of the points of a subspace that some moves fix.

    projector  onto the subspace
    unknowns   of one orbit: its coordinates there, and its weight
    moves      one for each of its nodes
    """

    def __init__(self, group: Group, projector: Floats) -> None:
        self._group, self.projector = group, projector
        self.unknowns = round(np.trace(projector)) + 1
        images = np.rint(group.matrices @ projector * 2**20).astype(int)
        self.moves = group.matrices[np.sort(np.unique(images, axis=0, return_index=True)[1])]

    @cached_property
    def smaller(self) -> list[Kind]:
        """Those of the parts of its subspace that one more move fixes."""
        one = np.eye(len(self.projector))
        shifts = self.moves[1:] - one
        sizes, axes = np.linalg.eigh(one - self.projector + shifts.transpose(0, 2, 1) @ shifts)
        projectors = (axes * (sizes < _NIL)[:, None]) @ axes.transpose(0, 2, 1)
        return list(dict.fromkeys(map(self._group.kind, projectors)))


def subgroup(full: Symmetry, random: Generator) -> Symmetry:
    """One that up to three random moves generate.

    Where signs may change, most have x → -x too, which settles every odd moment at once.
    """
    same: SignedPermutation = tuple(range(1, full.width + 1))
    letters, moves = list(full.generators), list[SignedPermutation]()
    inversion = _inversion(full)
    if inversion and random.random() < _CENTRAL:
        moves.append(inversion)
        letters = [move for move in letters if min(move) > 0 or random.random() < 0.5]
    for _ in range(random.integers(0 if moves else 1, 4) if letters else 0):
        move = same
        for k in random.integers(len(letters), size=_WORD + random.integers(2)):
            move = permuted(move, letters[k])
        powers = full.generated_by([move]).orbit(move)
        divisors = [k for k in range(1, len(powers)) if len(powers) % k == 0] or [1]
        if _is_small([*moves, power := powers[random.choice(divisors) - 1]]):
            moves.append(power)
    return full.generated_by(moves)


@cache
def _inversion(full: Symmetry) -> SignedPermutation | None:
    """Return the symmetry that changes every sign that can change, if the group has it."""

    def images(axis: int) -> Iterator[int]:
        return (permuted(generator, (axis,))[0] for generator in full.generators)

    inversion = tuple(-k if -k in closure(k, images) else k for k in full.identity)
    return inversion if inversion != full.identity and full.contains(inversion) else None


def _is_small(moves: list[SignedPermutation]) -> bool:
    found, before = set(moves), 0
    while before < len(found) <= _LARGEST:
        before = len(found)
        found |= {permuted(a, b) for a, b in product(found, moves)}
    return len(found) <= _LARGEST
