"""The shadow of a balanced frame from a higher dimension, for independent variables.

Whole rows of a Hadamard matrix are evenly signed, as cut ones are not, and spare variables can be
dropped.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import partial

from symcub.constructions.balanced_frame import balanced_frame
from symcub.constructions.construction import Attempt, Construction
from symcub.constructions.hadamard import orders
from symcub.exact.number import ZERO, Exact
from symcub.functionals.base import Measure, measure_of
from symcub.functionals.measures import Iid
from symcub.rules.scheme import Scheme


def _shadow(measure: Measure, order: int) -> Scheme | None:
    whole = balanced_frame(measure_of(Iid(order, measure.source)), order)
    if whole is None:
        return None
    shares: dict[tuple[Exact, ...], Exact] = defaultdict(lambda: ZERO)
    for node, share in zip(whole.spread(whole.values), whole.shares):
        shares[node[: measure.n]] += share
    points = ([(x, 1) for x in node] for node in shares)
    return Scheme.of(measure, points, shares.values(), whole.construction, whole.parameters)


def _attempts(measure: Measure) -> Iterator[Attempt]:
    for order in orders(measure.n):
        if order > measure.n:
            name = f"its shadow from dimension {order}"
            yield Attempt(name, 2 * order, partial(_shadow, measure, order))


SHADOW = Construction(lambda m: m.n > 1 and isinstance(m.functional, Iid), _attempts)
