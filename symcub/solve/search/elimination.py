"""From a rule to a better one, by small changes after each of which the equations are solved."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from symcub.exact.arrays import Floats
from symcub.solve.search.groups import Kind
from symcub.solve.search.least_squares import MARGIN, Draft, Landscape

_TRIES = 8  # Changes that are tried before a rule is taken to be as small as it gets.
_NOISE = 0.3  # In the logarithm of a change's cost, so that no two descents are alike.
_SHAKE = 0.1  # Standard deviations.


class _Change(NamedTuple):
    orbit: int
    kinds: list[Kind]
    """The one that takes its place, or none."""
    point: Floats


def start(land: Landscape, unknowns: float, random: Generator, old: Draft | None = None) -> Draft:
    """Random orbits, beside any `old` ones, until there are so many unknowns."""
    kinds, special = list[Kind](), random.uniform(0, 0.8)
    while sum(kind.unknowns for kind in kinds) < unknowns - (old.unknowns if old else 0):
        kind = land.group.generic
        while kind.smaller and random.random() < special:
            kind = kind.smaller[random.integers(len(kind.smaller))]
        is_second_centre = kind.unknowns == 1 and kind in kinds
        kinds.append(land.group.generic if is_second_centre else kind)
    points, shares = land.scatter(kinds, random), np.array([len(k.moves) for k in kinds], float)
    if old:
        shaken = old.points + _SHAKE * land.scatter(old.kinds, random)
        kinds, points = old.kinds + kinds, np.vstack([shaken, points])
        shares = np.append(old.roots**2, shares / old.nodes)
    return Draft(kinds, points, np.sqrt(shares / shares.sum()))


def descent(land: Landscape, draft: Draft, random: Generator) -> Iterator[Draft | None]:
    """What each try gives: a rule with fewer nodes than the last, or None."""
    tries = iter([draft])
    while tried := next(tries, None):
        yield (solved := land.solve(tried))
        if solved:
            tries = _smaller(land, solved, random)


def widened(land: Landscape, draft: Draft) -> Draft:
    """With its spare unknowns spent on the margin."""
    margin = step = max(land.margin(draft), MARGIN)
    while step > margin / 30:
        if wider := land.solve(draft, margin + step):
            draft, margin, step = wider, margin + step, 2 * step
        else:
            step /= 4
    return draft


def _smaller(land: Landscape, draft: Draft, random: Generator) -> Iterator[Draft]:
    """Without one orbit, or with one shrunk to a smaller kind; the least harmful first."""
    spare, changes = draft.unknowns - land.equations, list[_Change]()
    for i, (kind, point) in enumerate(zip(draft.kinds, draft.points)):
        changes += [_Change(i, [], point)] * (kind.unknowns <= spare)
        if allowed := [k for k in kind.smaller if kind.unknowns - k.unknowns <= spare]:
            nearest = max(allowed, key=lambda k: point @ k.projector @ point)
            changes.append(_Change(i, [nearest], nearest.projector @ point))
    if not changes:
        return
    before, costs = land.values(draft.points), []
    for (i, kinds, _), after in zip(changes, land.values(np.array([c.point for c in changes])).T):
        saved = len(draft.kinds[i].moves) - sum(len(kind.moves) for kind in kinds)
        harm = draft.roots[i] ** 2 * np.linalg.norm(before[:, i] - after * len(kinds))
        costs.append(harm / saved * random.lognormal(0, _NOISE))
    for k in np.argsort(costs)[:_TRIES]:
        i, kinds, point = changes[k]
        yield Draft(
            [*draft.kinds[:i], *kinds, *draft.kinds[i + 1 :]],
            np.vstack([draft.points[:i], *[point] * len(kinds), draft.points[i + 1 :]]),
            draft.roots if kinds else np.delete(draft.roots, i),
        )
