"""The paper's 2n nodes, with a split that keeps them inside."""

from __future__ import annotations

from symcub.constructions.construction import Attempt, Construction
from symcub.decomposition.least import inside_split
from symcub.decomposition.split import decompose
from symcub.functionals.base import Measure
from symcub.rules.scheme import Scheme


def _attempts(measure: Measure) -> list[Attempt]:
    def make() -> Scheme | None:
        split = inside_split(measure)
        return None if split is None else decompose(measure, split)

    return [Attempt(f"every split of {2 * measure.n} nodes", 2 * measure.n, make)]


INSIDE_SPLIT = Construction(lambda measure: True, _attempts)
