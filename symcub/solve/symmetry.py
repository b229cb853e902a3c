"""Groups that permute coordinates and change their signs, and the one that keeps a given rule."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeAlias, TypeVar

import numpy as np

from symcub import limits
from symcub.errors import InputError, brief
from symcub.functionals.base import Measure, require_dimension
from symcub.functionals.measures import Dirichlet, Gaussian
from symcub.functionals.regions import Ball, Cube, Simplex
from symcub.solve.arrays import Array, Floats

T = TypeVar("T", bound=Hashable)
Move: TypeAlias = tuple[int, ...]  # The image of the point (1, 2, ..., m): (-2, 1) is a rotation.
Labels: TypeAlias = tuple[int, ...]  # A point, with an integer for each size of coordinate.


@dataclass(frozen=True)
class Symmetry:
    """The group that some moves generate.

    They act on a node's *frame*: its n coordinates, and on a simplex 1 - Σx after them.
    """

    n: int
    barycentric: bool
    generators: tuple[Move, ...] = ()

    def __post_init__(self) -> None:
        for move in self.generators:
            places = move if self.barycentric else map(abs, move)
            if sorted(places) != list(range(1, self.width + 1)):
                raise InputError(f"{brief(move)} does not permute {self.width} coordinates")

    @classmethod
    def trivial(cls, measure: Measure) -> Symmetry:
        return cls(require_dimension(measure.functional), is_on_simplex(measure))

    @classmethod
    def full(cls, measure: Measure) -> Symmetry:
        """All permutations of a symmetric measure; with signs on the cube, ball and Gaussian."""
        bare = cls.trivial(measure)
        same = tuple(range(1, bare.width + 1))
        moves = [(*same[1::-1], *same[2:]), (*same[1:], 1)] * measure.symmetric
        moves += [(-1, *same[1:])] * isinstance(measure.functional, Cube | Ball | Gaussian)
        return cls(bare.n, bare.barycentric, tuple(dict.fromkeys(g for g in moves if g != same)))

    @property
    def width(self) -> int:
        """Of the frame."""
        return self.n + self.barycentric

    @property
    def order(self) -> int:
        from sympy.combinatorics import Permutation, PermutationGroup

        axes = [*range(1, self.width + 1), *range(-1, -self.width - 1, -1)]
        images = ([*move, *(-k for k in move)] for move in self.generators)
        moves = [Permutation(list(map(axes.index, image))) for image in images]
        return int(PermutationGroup(moves).order())

    def frame(self, nodes: Array) -> Array:
        """Both have a row for each coordinate."""
        return np.vstack([nodes, 1 - nodes.sum(axis=0)]) if self.barycentric else nodes

    def images(self, point: Labels) -> list[Labels]:
        """Its orbit, with itself first."""
        return closure(point, lambda x: (moved(x, move) for move in self.generators))


def is_on_simplex(measure: Measure) -> bool:
    return isinstance(measure.functional, Simplex | Dirichlet)


def moved(point: Labels, move: Move) -> Labels:
    return tuple(point[k - 1] if k > 0 else -point[-k - 1] for k in move)


def closure(start: T, neighbours: Callable[[T], Iterable[T]]) -> list[T]:
    """All that can be reached from `start`, the nearest first."""
    found, seen = [start], {start}
    for item in found:
        for other in neighbours(item):
            if other not in seen:
                seen.add(other)
                found.append(other)
        limits.ORBIT.check(len(found))
    return found


def rounded(frame: Floats, shares: Floats, tolerance: float) -> list[tuple[Labels, int]]:
    """Each node and share in integers, which are equal where the numbers are within `tolerance`."""
    points = _ranks(frame.ravel(), tolerance).reshape(frame.shape).T
    return list(zip(map(tuple, points.tolist()), _ranks(shares, tolerance).tolist()))


def symmetry_of(rule: Sequence[tuple[Labels, int]], measure: Measure) -> Symmetry:
    """Every move that maps a `rounded` rule to itself.

    For each axis, from the last, it finds one move to each place that the axis can reach while
    those before it stay. Such moves generate the group, which is never listed.
    """
    bare = Symmetry.trivial(measure)
    same = tuple(range(1, bare.width + 1))
    places = same if bare.barycentric else (*same, *(-k for k in same))

    def shadow(start: Move) -> Counter[tuple[Labels, int]]:
        return Counter((moved(point, start), share) for point, share in rule)

    wanted = [shadow(same[:k]) for k in range(bare.width + 1)]

    def complete(start: Move) -> Move | None:
        if shadow(start) != wanted[len(start)]:
            return None
        longer = (complete((*start, k)) for k in places if k not in start and -k not in start)
        return start if len(start) == bare.width else next(filter(None, longer), None)

    moves: list[Move] = []
    for axis in reversed(same):
        for place in (k for k in places if abs(k) >= axis):
            reached = closure(axis, lambda k: (moved(move, (k,))[0] for move in moves))
            if place not in reached and (move := complete((*same[: axis - 1], place))):
                moves.append(move)
    return Symmetry(bare.n, bare.barycentric, tuple(moves))


def _ranks(values: Floats, tolerance: float) -> Array:
    """0 for those near zero, 1 for the next size, and so on, with the sign of each."""
    order = np.argsort(abs(values))
    ranks = np.empty(len(values), int)
    ranks[order] = np.cumsum(np.diff(abs(values)[order], prepend=0) > tolerance)
    return np.where(values < 0, -ranks, ranks)
