"""Descents under many groups, of which those that have done best get most of the effort."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterator
from functools import partial
from itertools import chain, count
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from symcub.functionals.base import Measure
from symcub.progress import track
from symcub.solve.arrays import Floats
from symcub.solve.bases import basis_of
from symcub.solve.search.elimination import descent, start, widened
from symcub.solve.search.groups import Group, subgroup
from symcub.solve.search.landscape import Draft, Landscape
from symcub.solve.symmetry import Symmetry

_TICKS = 100  # Of its progress.
_NEW = 0.3  # The part of the effort that goes to first tries of groups.
_FAVOUR = 12  # A group whose rule has r times the fewest nodes gets r^-12 times the effort.
_AFRESH = 0.25  # How often a descent starts from nothing, and not from the group's last rule.
_UPHILL = 0.3  # How often that rule gives way to one with an orbit more.


class Found(NamedTuple):
    """A rule in floats, and the least effort with which the search finds it."""

    land: Landscape
    draft: Draft
    effort: int

    def rule(self) -> tuple[Floats, Floats]:
        """Its nodes and shares, with as wide a margin as can be found."""
        with np.errstate(all="ignore"):
            return self.land.rule(widened(self.land, self.draft))


class _Line:
    """The descents under one group. Most start from the last good rule, with a few more orbits."""

    def __init__(self, land: Landscape) -> None:
        self.land, self.fewest = land, math.inf
        self._last: Draft | None = None
        self._failures = 0

    def claim(self, fewest: float) -> float:
        """Of all lines, the one with the least goes next."""
        ratio = min(self.fewest / fewest, 3) if self._last else 1.1 + self._failures / 20
        return self.land.work * ratio**_FAVOUR

    def descend(self, random: Generator) -> Iterator[Draft | None]:
        land, reached = self.land, None
        if self._last and random.random() > _AFRESH:
            more = random.uniform(0.01, 0.1) * land.equations
            more += random.integers(land.group.generic.unknowns + 1)
            draft = start(land, self._last.unknowns + more, random, self._last)
        else:
            draft = start(land, (1.5 + min(self._failures, 10) / 4) * land.equations + 2, random)
        for solved in descent(land, draft, random):
            reached = solved or reached
            yield solved
        self._failures += not (reached or self._last)
        allowance = len(land.group.matrices) * (random.random() < _UPHILL)
        if reached and reached.nodes <= self.fewest + allowance:
            self._last, self.fewest = reached, min(self.fewest, reached.nodes)


def search(measure: Measure, degree: int, effort: int, seed: int, enough: int) -> list[Found]:
    """Rules with positive weights and nodes inside, by rising number of nodes.

    It ends when the effort is spent, or a rule has only `enough` nodes. Effort is counted, and not
    timed, so that the same call gives the same rules. A unit is roughly a millisecond.
    """
    found: list[Found] = []
    tries, spent = _tries(measure, degree, np.random.default_rng(seed)), 0.0
    with np.errstate(all="ignore"):
        for tick in track(range(1, _TICKS + 1), f"searching at degree {degree}"):
            while spent < effort * tick / _TICKS and not (found and found[0].draft.nodes <= enough):
                least, (land, draft, spent) = math.floor(spent) + 1, next(tries)
                if draft and (not found or draft.nodes < found[0].draft.nodes):
                    found.insert(0, Found(land, draft, least))
    return found


def _tries(
    measure: Measure, degree: int, random: Generator
) -> Iterator[tuple[Landscape, Draft | None, float]]:
    """Without end: what each try gave, and the effort so far."""
    basis, full, lines = basis_of(measure), Symmetry.full(measure), dict[Hashable, _Line]()
    groups = chain([Symmetry.trivial(measure)], (subgroup(full, random) for _ in count()))
    spent = on_new = 0.0
    while True:
        if is_new := on_new <= _NEW * spent and (group := Group(next(groups))).key not in lines:
            line = lines[group.key] = _Line(Landscape(basis, degree, group, random))
        else:
            fewest = min(line.fewest for line in lines.values())
            line = min(lines.values(), key=partial(_Line.claim, fewest=fewest))
        before = line.land.work
        for solved in line.descend(random):
            yield line.land, solved, spent + line.land.work - before
        spent += line.land.work - before
        on_new += (line.land.work - before) * is_new
