"""Where a functional lives, and whether a point lies there."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, reduce
from operator import add
from typing import Generic, TypeAlias, TypeVar

from symcub.exact.balls import Ball, Precision, known_sign
from symcub.exact.number import Exact, exact, is_symbolic, near, sign
from symcub.exact.scalar import Scalar

T = TypeVar("T")

# A point as runs of equal coordinates: (α, α, α, β) is ((α, 3), (β, 1)).
Runs: TypeAlias = Sequence[tuple[T, int]]
Indices: TypeAlias = tuple[int, ...]

_ROUGH = 96  # Bits, which place nearly every node.


@dataclass(frozen=True)
class Support:
    """The convex set lower ≤ x_i ≤ upper, Σ x_i^power ≤ 1. None leaves a condition out."""

    lower: Exact | None = None
    upper: Exact | None = None
    power: int | None = None

    def in_terms_of(self, convert: Callable[[Exact], Scalar]) -> Conditions[Scalar]:
        """The same set, in some kind of arithmetic."""
        lower, upper = (None if x is None else convert(x) for x in (self.lower, self.upper))
        return Conditions(lower, upper, self.power)

    def locate(self, point: Runs[Exact]) -> int | None:
        """1 inside, 0 on the boundary, -1 outside, exactly. None if that depends on symbols."""
        if not any(map(is_symbolic, (self.lower, self.upper, *(x for x, _ in point)))):
            with Precision(_ROUGH):
                rough = self.in_terms_of(_rough).slacks([(_rough(x), count) for x, count in point])
            if all(proved := list(map(known_sign, rough))):
                return min(proved, default=1)
        return _worst(set(map(sign, self.in_terms_of(exact).slacks(point))))

    def places(self, values: Sequence[Exact], rows: Iterable[Runs[int]]) -> list[int | None]:
        """`locate` of each point, given as runs of indices into `values`."""
        return [self.locate([(values[i], count) for i, count in row]) for row in rows]


@dataclass(frozen=True)
class Box:
    """A product of intervals, whose ends may be open. It locates points as a `Support` does."""

    sides: tuple[Support, ...]

    def in_terms_of(self, convert: Callable[[Exact], Scalar]) -> Sides[Scalar]:
        return Sides([side.in_terms_of(convert) for side in self.sides])

    def locate(self, point: Runs[Exact]) -> int | None:
        row = [(i, count) for i, (_, count) in enumerate(point)]
        return self.places([x for x, _ in point], [row])[0]

    def places(self, values: Sequence[Exact], rows: Iterable[Runs[int]]) -> list[int | None]:
        @cache
        def place(axis: int, index: int) -> int | None:
            return self.sides[axis].locate([(values[index], 1)])

        return [_worst(set(map(place, range(len(self.sides)), coordinates(row)))) for row in rows]


@dataclass(frozen=True)
class Conditions(Generic[Scalar]):
    lower: Scalar | None
    upper: Scalar | None
    power: int | None

    def slacks(self, point: Runs[Scalar]) -> list[Scalar]:
        """By how much the point meets each condition."""
        slacks = [] if self.lower is None else [x - self.lower for x, _ in point]
        slacks += [] if self.upper is None else [self.upper - x for x, _ in point]
        if self.power:
            terms = ((x if self.power == 1 else x * x) * count for x, count in point)
            slacks.append(1 - reduce(add, terms))
        return slacks


@dataclass(frozen=True)
class Sides(Generic[Scalar]):
    each: Sequence[Conditions[Scalar]]

    def slacks(self, point: Runs[Scalar]) -> list[Scalar]:
        pairs = zip(self.each, coordinates(point))
        return [slack for side, x in pairs for slack in side.slacks([(x, 1)])]


def coordinates(point: Runs[T]) -> list[T]:
    flat: list[T] = []
    for x, count in point:
        flat += [x] * count
    return flat


def strays(places: Sequence[int | None]) -> tuple[Indices | None, Indices | None]:
    """Which of some located points are outside, and which on the boundary, if that is known."""
    if None in places:
        return None, None
    outside, boundary = (tuple(i for i, p in enumerate(places) if p == side) for side in (-1, 0))
    return outside, boundary


def _worst(places: set[int | None]) -> int | None:
    return next((place for place in (-1, None, 0) if place in places), 1)


def _rough(x: Exact) -> Ball:
    return near(x, _ROUGH)
