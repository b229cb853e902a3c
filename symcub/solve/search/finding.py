"""From a measure and a degree to a proved rule."""

from __future__ import annotations

from contextlib import suppress

from symcub.functionals.measure import Measure
from symcub.rules.construction import Construction
from symcub.solve.krawczyk import NoProof
from symcub.solve.prove import Proved, prove_rule
from symcub.solve.search.rounds import search

_PROOFS = 4  # Of the best rules that a search finds.


def find_rule(
    measure: Measure, degree: int, construction: Construction, effort: int, seed: int, enough: int
) -> tuple[Proved, int] | None:
    """The best rule of a `search` that can be proved, and the least effort that finds it."""
    for found in search(measure, degree, effort, seed, enough)[:_PROOFS]:
        with suppress(NoProof):
            rule = found.rule()
            proved = prove_rule(measure, degree, *rule, construction=construction, inside=True)
            return proved, found.effort
    return None
