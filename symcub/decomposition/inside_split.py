"""Search, in floats, for a split that keeps the paper's 2n nodes well inside the region.

Meng and Luo's cubature rule has n *levels* of two nodes each. A *split* t_1 … t_n gives level k the
part t_k/n of the total weight, and a larger t draws a level's nodes inwards. The *least split*
gives each level just enough to keep its nodes inside, and fits if its t's add up to less than n.

The search shrinks the region by a `scale` until the least split only just fits. That split has the
widest margin. It is then rounded to the shortest fractions that keep half of the margin.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from gmpy2 import mpq

from symcub.decomposition.split import decomposition_of
from symcub.exact.number import ZERO, Exact
from symcub.exact.writing.rounding import to_float
from symcub.functionals.measure import Measure

Plan = TypeVar("Plan")  # Whatever a search chooses, such as a split.

ROUND_DENOMINATORS = [unit * 10**power for power in range(12) for unit in (1, 2, 4, 5)]
"""The denominators 1, 2, 4, 5, 10, 20, … that are tried in turn for short fractions."""

_BISECTIONS = 40


def inside_split(measure: Measure) -> list[Exact] | None:
    """Return a split of short fractions that keeps the nodes inside, or None if none is found."""
    decomposition = decomposition_of(measure)
    found = plan_at_least_scale(decomposition.least_split_at)
    if found is None:
        return None
    best, scale = found
    candidates = [decomposition.default_split()]
    for denominator in ROUND_DENOMINATORS:
        rounded = [mpq(round(t * denominator), denominator) for t in best[:-1]]
        candidates.append([*rounded, measure.n - sum(rounded, ZERO)])
    for split in candidates:
        if decomposition.stays_inside(list(map(to_float, split)), (1 + scale) / 2):
            return split
    return None


def plan_at_least_scale(plan_at: Callable[[float], Plan | None]) -> tuple[Plan, float] | None:
    """Bisect for the least scale up to 1 at which there is a plan. Return it with that scale."""
    best, low, high = plan_at(1.0), 0.0, 1.0
    if best is None:
        return None
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        plan = plan_at(middle)
        if plan is None:
            low = middle
        else:
            best, high = plan, middle
    return best, high
