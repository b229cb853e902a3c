"""Search for a rule with few nodes, and prove the best one that can be proved.

A rule is a list of nodes and weights for the integral `measure`. It must be exact on all
polynomials up to `degree`. Its *shares* are its weights divided by their sum.

This joins the search, which works in floats and is not trusted, to the proof in `solve/prove.py`.
"""

from __future__ import annotations

from typing import NamedTuple

from symcub.functionals.measure import Measure
from symcub.rules.construction import Construction
from symcub.solve.krawczyk import NoProof
from symcub.solve.prove import ProvedRule, prove_rule
from symcub.solve.search.scheduling import search

_PROOFS_TRIED = 4  # If the best rule cannot be proved, the next best are tried, so many in all.


class FoundRule(NamedTuple):
    """A rule that the search found and that was then proved."""

    proved: ProvedRule
    effort: int
    """The least effort with which the same search finds it."""


def find_rule(
    measure: Measure, degree: int, construction: Construction, effort: int, seed: int, enough: int
) -> FoundRule | None:
    """Return a proved rule with positive weights and all nodes strictly inside, or None.

    The rule records `construction` as its origin. The search draws its random numbers from `seed`.
    It stops when it has spent its `effort`, of which a unit is roughly a millisecond, or when a
    rule has no more than `enough` nodes.
    """
    for result in search(measure, degree, effort, seed, enough)[:_PROOFS_TRIED]:
        nodes, shares = result.nodes_and_shares()
        try:
            proved = prove_rule(
                measure, degree, nodes, shares, construction=construction, inside=True
            )
        except NoProof:
            continue
        return FoundRule(proved, result.effort)
    return None
