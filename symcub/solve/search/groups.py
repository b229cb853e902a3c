"""Small groups as matrices, which act on a node's frame as seen from the mean."""

from __future__ import annotations

from itertools import product

import numpy as np
from numpy.random import Generator

from symcub.exact.cached import cached_property
from symcub.solve.arrays import Floats
from symcub.solve.symmetry import Move, Symmetry, moved

_LARGEST = 250  # The order of a group. A larger one has few orbits that are small enough.
_WORD = 60  # Generators in the product that makes a random move.
_CENTRAL = 0.8
_NIL = 1e-9


class Group:
    def __init__(self, symmetry: Symmetry) -> None:
        self.symmetry, width = symmetry, symmetry.width
        moves = np.array(symmetry.images(tuple(range(1, width + 1))))
        self.matrices: Floats = np.eye(width)[abs(moves) - 1] * np.sign(moves)[:, :, None]
        self._kinds: dict[bytes, Kind] = {}
        self.generic = self.kind(np.eye(width) - symmetry.barycentric / width)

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
    same: Move = tuple(range(1, full.width + 1))
    letters, moves = list(full.generators), list[Move]()
    if any(min(move) < 0 for move in letters) and random.random() < _CENTRAL:
        moves.append(tuple(-k for k in same))
        letters = [move for move in letters if min(move) > 0 or random.random() < 0.5]
    for _ in range(random.integers(0 if moves else 1, 4) if letters else 0):
        move = same
        for k in random.integers(len(letters), size=_WORD + random.integers(2)):
            move = moved(move, letters[k])
        powers = Symmetry(full.n, full.barycentric, (move,)).images(move)
        divisors = [k for k in range(1, len(powers)) if len(powers) % k == 0] or [1]
        if _is_small([*moves, power := powers[random.choice(divisors) - 1]]):
            moves.append(power)
    return Symmetry(full.n, full.barycentric, tuple(moves))


def _is_small(moves: list[Move]) -> bool:
    found, before = set(moves), 0
    while before < len(found) <= _LARGEST:
        before = len(found)
        found |= {moved(a, b) for a, b in product(found, moves)}
    return len(found) <= _LARGEST
