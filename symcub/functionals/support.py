"""Where a functional lives, and whether a point lies there."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from symcub.exact.ball import Ball
from symcub.exact.number import Exact, Number, enclose, is_symbolic, sign

# A point as runs of equal coordinates: (α, α, α, β) is ((α, 3), (β, 1)).
Runs: TypeAlias = Sequence[tuple[Any, Any]]
Indices: TypeAlias = tuple[int, ...]


@dataclass(frozen=True)
class Support:
    """The convex set lower ≤ x_i ≤ upper, Σ x_i^power ≤ 1. None leaves a condition out."""

    lower: Exact | None = None
    upper: Exact | None = None
    power: int | None = None

    def map(self, convert: Callable[[Exact], Any]) -> Support:
        """The same set, with its bounds in another kind of arithmetic."""
        lower, upper = (None if x is None else convert(x) for x in (self.lower, self.upper))
        return Support(lower, upper, self.power)

    def slacks(self, point: Runs) -> list[Any]:
        """By how much the point meets each condition, in any kind of arithmetic."""
        slacks = [] if self.lower is None else [x - self.lower for x, _ in point]
        slacks += [] if self.upper is None else [self.upper - x for x, _ in point]
        if self.power:
            slacks.append(1 - sum(x**self.power * count for x, count in point))
        return slacks

    def locate(self, point: Runs) -> int | None:
        """1 inside, 0 on the boundary, -1 outside, exactly. None if that depends on symbols."""
        if not any(map(is_symbolic, (self.lower, self.upper, *(x for x, _ in point)))):
            rough = self.map(_rough).slacks([(_rough(x), count) for x, count in point])
            if all(proved := [Ball.of(slack, 64).sign() for slack in rough]):
                return min(proved, default=1)
        signs = {sign(slack) for slack in self.slacks(point)}
        return next((place for place in (-1, None, 0) if place in signs), 1)


def strays(places: Sequence[int | None]) -> tuple[Indices | None, Indices | None]:
    """Which of some located points are outside, and which on the boundary, if that is known."""
    if None in places:
        return None, None
    outside, boundary = (tuple(i for i, p in enumerate(places) if p == side) for side in (-1, 0))
    return outside, boundary


def _rough(x: Exact) -> Any:
    return enclose(x, 32) if isinstance(x, Number) else x
