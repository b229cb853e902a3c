"""Find the group of symmetries that keeps a rule that is given in floats."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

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


def rounded(frame: Floats, shares: Floats, tolerance: float) -> list[tuple[Labels, int]]:
    """Each node and share in integers, which are equal where the numbers are within `tolerance`."""
    points = _ranks(frame.ravel(), tolerance).reshape(frame.shape).T
    return list(zip(map(tuple, points.tolist()), _ranks(shares, tolerance).tolist()))


def symmetry_of(rule: Sequence[tuple[Labels, int]], measure: Measure) -> Symmetry:
    """Every move that maps a `rounded` rule to itself.

    For each axis, from the last, it finds one move to each place that the axis can reach while
    those before it stay. Such moves generate the group, which is never listed.
    """
    bare = measure.symmetry
    same = bare.identity

    def shadow(start: SignedPermutation) -> Counter[tuple[Labels, int]]:
        return Counter((permuted(point, start), share) for point, share in rule)

    wanted = [shadow(same[:k]) for k in range(bare.width + 1)]

    def complete(start: SignedPermutation) -> SignedPermutation | None:
        if shadow(start) != wanted[len(start)]:
            return None
        if len(start) == bare.width:
            return start
        unused = (k for k in bare.targets(len(start)) if k not in start and -k not in start)
        return next(filter(None, (complete((*start, k)) for k in unused)), None)

    moves: list[SignedPermutation] = []
    for axis in reversed(same):
        for place in (k for k in bare.targets(axis - 1) if abs(k) >= axis):
            reached = closure(axis, lambda k: (permuted(move, (k,))[0] for move in moves))
            if place not in reached and (move := complete((*same[: axis - 1], place))):
                moves.append(move)
    return bare.generated_by(moves)


def _ranks(values: Floats, tolerance: float) -> Array:
    """0 for those near zero, 1 for the next size, and so on, with the sign of each."""
    order = np.argsort(abs(values))
    ranks = np.empty(len(values), int)
    ranks[order] = np.cumsum(np.diff(abs(values)[order], prepend=0) > tolerance)
    return np.where(values < 0, -ranks, ranks)
