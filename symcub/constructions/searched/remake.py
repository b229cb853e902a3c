"""Search for seeds, and store them. `make seeds` runs this module.

A *seed* is a starting point from which Newton's method reaches the nodes and weights of a rule. It
is not the seed of the random numbers, which `--seed` gives.

Without arguments this repeats the search that each stored seed names. With them it adds a seed, or
improves one. Rounding may lead another machine's search elsewhere, so a rule with more nodes never
takes the place of a stored one.
"""

from __future__ import annotations

from argparse import ArgumentParser
from collections.abc import Sequence
from pathlib import Path

from symcub.constructions.searched.construction import SEARCHED
from symcub.constructions.searched.stored import FILE, StoredSeed, read, write
from symcub.functionals.functional import measure_of
from symcub.functionals.measure import Measure
from symcub.functionals.names import measure_named
from symcub.solve.prove import prove_seed
from symcub.solve.search.finding import find_rule


def remake(path: Path, name: str, degree: int, effort: int, seed: int, enough: int) -> str:
    """Make one search, store its seed in the file unless that is worse, and say what happened."""
    measure, case = _measure(name), f"{name}, degree {degree}"
    if (result := find_rule(measure, degree, SEARCHED, effort, seed, enough)) is None:
        return f"{case}: no rule was proved"
    proved, effort_needed = result
    entry = StoredSeed.of(measure, proved.seed, len(proved.scheme), effort_needed, seed)
    known = {(old.functional, old.degree): old for old in read(path)}
    old = known.get((name, degree))
    if old and old.nodes < entry.nodes:
        return f"{case}: {entry.nodes} nodes, so the stored {old.nodes} stay"
    prove_seed(measure, entry.seed(measure), SEARCHED, inside=True)  # As it will be read.
    write(path, (known | {(name, degree): entry}).values())
    return f"{case}: {entry.nodes} nodes, {'as before' if entry == old else 'stored'}"


def _measure(name: str) -> Measure:
    """Return the measure of a name such as "Simplex(3)" or "Prism()"."""
    region, _, n = name.removesuffix(")").partition("(")
    kind = measure_named(region)
    return measure_of(kind.in_dimension(kind.fixed_dimension or int(n)))


def main(words: Sequence[str] | None = None) -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("functional", nargs="?", help="such as 'Simplex(3)'")
    parser.add_argument("--degree", type=int, default=3)
    parser.add_argument("--effort", type=int, default=60_000, help="roughly in milliseconds")
    parser.add_argument("--seed", type=int, default=0, help="of the random numbers")
    parser.add_argument("--enough", type=int, default=0, help="stop at so few nodes")
    parser.add_argument("--file", type=Path, default=FILE)
    given = parser.parse_args(words)
    searches = [(e.functional, e.degree, e.effort, e.random_seed, 0) for e in read(given.file)]
    if given.functional:
        searches = [(given.functional, given.degree, given.effort, given.seed, given.enough)]
    for arguments in searches:
        print(remake(given.file, *arguments), flush=True)


if __name__ == "__main__":
    main()
