"""The curve as one of the constructions."""

from __future__ import annotations

import numpy as np

from symcub.constructions.construction import Attempt, Construction
from symcub.constructions.curve.estimate import Estimate
from symcub.constructions.curve.formulas import constants_of, curve_rule
from symcub.constructions.curve.stored import LARGEST, stored
from symcub.functionals.base import Measure
from symcub.rules.scheme import Scheme

_STARTS, _ENOUGH = 60, 3


def _rule(measure: Measure) -> Scheme | None:
    if (constants := constants_of(measure)) is None:
        return None
    estimate, known = Estimate(measure, constants), stored()
    if str(measure) in known:
        choice = known[str(measure)]
    else:
        from symcub.constructions.curve.search import search  # Scipy is slow to import.

        choice = search(estimate, _STARTS, _ENOUGH)
    if choice is None:
        return None
    roots, _, _ = estimate.rule(np.array([*choice.poles, *choice.roots], float))
    return curve_rule(measure, constants, choice, roots.tolist())


CURVE = Construction(
    lambda m: m.symmetric and 3 <= m.n <= LARGEST,
    lambda m: [Attempt("a rational curve", 2 * m.n, lambda: _rule(m))],
)
