"""Points stored as runs of equal coordinates.

A node in a thousand dimensions often has only three distinct coordinates. So a point is stored as
pairs (value, count): the point (α, α, α, β) is ((α, 3), (β, 1)).
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TypeAlias, TypeVar

T = TypeVar("T")

Runs: TypeAlias = Sequence[tuple[T, int]]


def coordinates(point: Runs[T]) -> list[T]:
    """Return every coordinate of a point that is stored as runs."""
    flat: list[T] = []
    for x, count in point:
        flat += [x] * count
    return flat


def runs_of(point: Iterable[T]) -> Runs[T]:
    """Return a point as runs, each of length 1."""
    return [(x, 1) for x in point]
