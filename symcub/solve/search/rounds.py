"""Descents under many groups, of which those that have done best get most of the effort."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterator
from functools import partial
from itertools import chain, count
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from symcub.exact.arrays import Floats
from symcub.functionals.measure import Measure
from symcub.progress import track
from symcub.solve.search.elimination import descent, start, widened
from symcub.solve.search.groups import Group, subgroup
from symcub.solve.search.least_squares import Draft, Landscape

_TICKS = 100  # Of its progress.
_DRAWS = 8  # Groups drawn, times the square root of the effort so far for each moment.
_FAVOUR = 12  # A group whose rule has r times the fewest nodes gets r^-12 times the effort.
_NEGLECT = 30  # But it gets one part in so many at least, as it may have been unlucky.
_AFRESH = 0.25  # How often a descent starts from nothing, and not from the group's last rule.
_UPHILL = 0.3  # How often that rule gives way to one with an orbit more.


class Found(NamedTuple):
    """A rule in floats, and the least effort with which the search finds it."""

    land: Landscape
    draft: Draft
    effort: int

    @property
    def rank(self) -> tuple[int, int]:
        """Fewer nodes come first, and then more symmetry."""
        return self.draft.nodes, -len(self.land.group.matrices)

    def rule(self) -> tuple[Floats, Floats]:
        """Its nodes and shares, with as wide a margin as can be found."""
        with np.errstate(all="ignore"):
            return self.land.rule(widened(self.land, self.draft))


class _Line:
    """The descents under one group. Most start from the last good rule, with a few more orbits."""

    def __init__(self, land: Landscape, random: Generator) -> None:
        self.land, self.fewest, self.tries = land, math.inf, self._descents(random)
        self._last: Draft | None = None
        self._failures = 0

    def claim(self, fewest: float) -> float:
        """Of all lines, the one with the least goes next. More equations earn more effort."""
        ratio = self.fewest / fewest if self._last else 1 + self._failures / 10
        return self.land.work / self.land.equations * min(ratio**_FAVOUR, _NEGLECT)

    def _descents(self, random: Generator) -> Iterator[Draft | None]:
        while True:
            reached = None
            for solved in descent(self.land, self._start(random), random):
                reached = solved or reached
                yield solved
            self._failures += not (reached or self._last)
            allowance = len(self.land.group.matrices) * (random.random() < _UPHILL)
            if reached and reached.nodes <= self.fewest + allowance:
                self._last, self.fewest = reached, min(self.fewest, reached.nodes)

    def _start(self, random: Generator) -> Draft:
        land = self.land
        if not self._last or random.random() < _AFRESH:
            return start(land, (1.5 + min(self._failures, 10) / 4) * land.equations + 2, random)
        more = random.uniform(0.01, 0.1) * land.equations
        more += random.integers(land.group.generic.unknowns + 1)
        return start(land, self._last.unknowns + more, random, self._last)


def search(measure: Measure, degree: int, effort: int, seed: int, enough: int) -> list[Found]:
    """Rules with positive weights and nodes inside, the best first.

    It ends when the effort is spent, or a rule has only `enough` nodes. Effort is counted, and not
    timed, so that the same call gives the same rules. A unit is roughly a millisecond.
    """
    found: list[Found] = []
    tries, spent = _tries(measure, degree, np.random.default_rng(seed)), 0.0
    with np.errstate(all="ignore"):
        for tick in track(range(1, _TICKS + 1), f"searching at degree {degree}"):
            while spent < effort * tick / _TICKS and not (found and found[0].draft.nodes <= enough):
                least, (land, draft, spent) = math.floor(spent) + 1, next(tries)
                if draft and (not found or Found(land, draft, least).rank < found[0].rank):
                    found.insert(0, Found(land, draft, least))
    return found


def _tries(
    measure: Measure, degree: int, random: Generator
) -> Iterator[tuple[Landscape, Draft | None, float]]:
    """Without end: what each try gave, and the effort so far."""
    basis, full, lines = measure.basis(), measure.symmetry, dict[Hashable, _Line]()
    groups = chain([full.generated_by(())], (subgroup(full, random) for _ in count()))
    moments, spent, drawn = math.comb(measure.n + degree, degree), 0.0, 0
    while True:
        while drawn <= _DRAWS * math.sqrt(spent / moments):
            group, drawn = Group(next(groups)), drawn + 1
            if group.key not in lines:
                lines[group.key] = _Line(Landscape(measure, basis, degree, group, random), random)
        fewest = min(line.fewest for line in lines.values())
        line = min(lines.values(), key=partial(_Line.claim, fewest=fewest))
        before, solved = line.land.work, next(line.tries)
        spent += line.land.work - before
        yield line.land, solved, spent
