"""The curve as one of the constructions."""

from __future__ import annotations

import numpy as np

from symcub.constructions.construction import Attempt, Construction, stored_name
from symcub.constructions.curve.estimate import Estimate
from symcub.constructions.curve.formulas import constants_of, curve_rule, symmetric_form
from symcub.constructions.curve.stored import LARGEST, stored
from symcub.functionals.base import Measure
from symcub.rules.scheme import Scheme

_STARTS, _ENOUGH = (
    {7: 24, 8: 10},
    3,
)  # A start costs ever more, and leads ever less often to a rule.
_USUAL_STARTS = 60


def _rule(given: Measure) -> Scheme | None:
    measure = symmetric_form(given)
    if measure is None or (constants := constants_of(measure)) is None:
        return None
    estimate, known = Estimate(measure, constants), stored()
    if (name := stored_name(measure)) in known:
        choice = known[name]
    else:
        from symcub.constructions.curve.search import search  # Scipy is slow to import.

        choice = search(estimate, _STARTS.get(measure.n, _USUAL_STARTS), _ENOUGH)
    if choice is None:
        return None
    roots, _, _ = estimate.rule(np.array([*choice.poles, *choice.roots], float))
    return curve_rule(given, constants, choice, roots.tolist())


CURVE = Construction(
    lambda m: 3 <= m.n <= LARGEST and symmetric_form(m) is not None,
    lambda m: [Attempt("a rational curve", 2 * m.n, lambda: _rule(m))],
)
