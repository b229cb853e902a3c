"""The seeds that come with the package, so that all machines give the same rule, and quickly.

A seed is a starting point for Newton's method, with the symmetry of the rule that it leads to. It
is never trusted: the rule is proved each time it is used.
"""

from __future__ import annotations

import json
from collections.abc import Iterable
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import NamedTuple

from gmpy2 import mpq

from symcub.functionals.measure import Measure
from symcub.solve.orbits import Orbit
from symcub.solve.system import Seed

FILE = Path(__file__).with_name("seeds.json")


class StoredSeed(NamedTuple):
    """One line of seeds.json: a `Seed`, and the arguments with which the search finds it again."""

    functional: str
    """The name of the integral, such as "Simplex(3)"."""
    degree: int
    nodes: int
    effort: int
    random_seed: int
    generators: list[list[int]]
    """They generate the rule's symmetries. An *orbit* is the nodes that those map to each other."""
    orbits: list[list[int]]
    """The pattern of one node of each orbit, in which ±k is ± its value k, and 0 is zero.

    No node is on the boundary, so these labels say all.
    """
    held: list[int]
    """The spare unknowns, which stay fixed at exactly their starting values."""
    start: str
    """The unknowns: fractions for those that are fixed, and 12 digits for the others."""

    @classmethod
    def of(
        cls, measure: Measure, seed: Seed, nodes: int, effort: int, random_seed: int
    ) -> StoredSeed:
        generators = list(map(list, seed.symmetry.generators))
        orbits = [list(orbit.labels) for orbit in seed.orbits]
        start = (
            str(x) if i in seed.fixed else f"{float(x):.12g}" for i, x in enumerate(seed.start)
        )
        search = str(measure), seed.degree, nodes, effort, random_seed
        return cls(*search, generators, orbits, list(seed.fixed), " ".join(start))

    def seed(self, measure: Measure) -> Seed:
        symmetry = measure.symmetry.generated_by(map(tuple, self.generators))
        orbits = tuple(Orbit(tuple(labels)) for labels in self.orbits)
        start = tuple(mpq(Fraction(x)) for x in self.start.split())
        return Seed(self.degree, symmetry, orbits, start, tuple(self.held))


def read(path: Path) -> list[StoredSeed]:
    return [StoredSeed(**fields) for fields in json.loads(path.read_text(encoding="utf-8"))]


def write(path: Path, entries: Iterable[StoredSeed]) -> None:
    lines = (json.dumps(entry._asdict(), separators=(",", ":")) for entry in sorted(entries))
    path.write_text("[\n" + ",\n".join(lines) + "\n]\n", encoding="utf-8")


@cache
def entries() -> list[StoredSeed]:
    return read(FILE)


def stored_for(measure: Measure, degree: int) -> list[StoredSeed]:
    """Return the seeds for a measure that have this degree or more, the smallest rule first."""
    name = measure.stored_as
    found = (entry for entry in entries() if entry.functional == name and entry.degree >= degree)
    return sorted(found, key=lambda entry: (entry.nodes, -entry.degree))
