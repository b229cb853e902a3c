"""Searched rules as constructions."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from math import comb

from symcub import limits
from symcub.constructions.construction import Attempt, Construction
from symcub.constructions.searched.stored import Entry, stored_for
from symcub.decomposition.chords import require_support
from symcub.functionals.base import Measure
from symcub.rules.scheme import Scheme

_EFFORT_A_MOMENT, _MOST_EFFORT = 150, 20_000


def stored(degree: int) -> Construction:
    def attempts(measure: Measure) -> Iterator[Attempt]:
        for entry in stored_for(measure, degree)[:1]:
            yield Attempt("a stored rule", entry.nodes, partial(_proved, measure, entry))

    return Construction(lambda measure: True, attempts)


def searched(degree: int, needed: bool) -> Construction:
    """Unless it is `needed`, a search that would be past its limit is left out, and not refused."""

    def applies_to(measure: Measure) -> bool:
        fits = needed or _moments(measure.n, degree) <= limits.SEARCH.most
        return fits and all(entry.degree != degree for entry in stored_for(measure, degree))

    def attempts(measure: Measure) -> list[Attempt]:
        n = measure.n  # With fewer nodes than this there are fewer unknowns than moments.
        least = max(_lower_bound(n, degree), _moments(n, degree) // (n + 1))
        return [Attempt("a search", least, partial(_rule, measure, degree), last_resort=True)]

    return Construction(applies_to, attempts)


def _proved(measure: Measure, entry: Entry) -> Scheme:
    from symcub.solve.prove import prove_seed  # Scipy is slow to import.

    return prove_seed(measure, entry.seed(measure), "searched", inside=True)


def _rule(measure: Measure, degree: int) -> Scheme | None:
    from symcub.solve.search.finding import find_rule

    require_support(measure)
    limits.SEARCH.check(moments := _moments(measure.n, degree))
    effort = min(_EFFORT_A_MOMENT * moments, _MOST_EFFORT)
    result = find_rule(measure, degree, effort, 0, _lower_bound(measure.n, degree))
    return result[0].scheme if result else None


def _moments(n: int, degree: int) -> int:
    return comb(n + degree, n)


def _lower_bound(n: int, degree: int) -> int:
    """No rule is sought with fewer nodes than Stroud's bound, or at an odd degree Möller's."""
    k = degree // 2
    if degree % 2 == 0:
        return _moments(n, k)
    return 2 * sum(comb(n + j - 1, j) for j in range(k, -1, -2)) - (k % 2 == 0)
