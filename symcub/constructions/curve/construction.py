"""Offer `cubature` a rule of degree 3 whose 2n nodes lie on a rational curve, inside the region.

It serves an integral (a `Measure`) whose n variables may be permuted, when the fewest nodes are
asked for. The curve is fixed by constants that come from the integral, and by a choice of 2n - 1
rationals: n poles and n - 1 roots. A stored choice is used if there is one, and otherwise a short
search is made. `formulas.py` turns the choice into exact nodes and weights, a `Scheme`.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from symcub.constructions.curve.estimate import CurveInFloats
from symcub.constructions.curve.formulas import choice_of, constants_of, curve_rule, symmetric_form
from symcub.constructions.curve.proof import prove_curve
from symcub.constructions.curve.recipe import curve_recipe
from symcub.constructions.curve.stored import LARGEST, stored
from symcub.decomposition.proof import Proof, ProvableConstruction
from symcub.functionals.measure import Measure
from symcub.recipes.context import RecipeContext
from symcub.recipes.items import RecipeItem
from symcub.rule import Rule
from symcub.rules.construction import Attempt, Request
from symcub.rules.scheme import Scheme

# The random starts of a search. In more variables each costs more, and leads less often to a rule.
_USUAL_STARTS, _STARTS_BY_DIMENSION = 60, {7: 24, 8: 10}
_ENOUGH_CURVES = 3


def _rule(given: Measure) -> Scheme | None:
    """Return the rule, or None if the measure has no curve or none was found inside."""
    measure = symmetric_form(given)
    constants = None if measure is None else constants_of(measure)
    if measure is None or constants is None:
        return None
    estimate = CurveInFloats(measure, constants)
    if measure.stored_as in stored():
        choice = stored()[measure.stored_as]
    else:
        from symcub.constructions.curve.search import search  # Scipy is slow to import.

        choice = search(
            estimate, _STARTS_BY_DIMENSION.get(measure.n, _USUAL_STARTS), _ENOUGH_CURVES
        )
    if choice is None:
        return None
    # The roots in floats are guesses that speed up the exact work.
    roots, _, _ = estimate.rule(np.array([*choice.poles, *choice.roots], float))
    return replace(curve_rule(given, constants, choice, roots.tolist()), construction=CURVE)


class CurveConstruction(ProvableConstruction):
    """Makes these rules, gives the formulas that are printed for them, and proves those."""

    name = "curve"
    file_version = 2
    nodes_share_few_numbers = True
    symbol_after_map = "X"  # The curve has a y of its own.

    def attempts(self, request: Request) -> Iterator[Attempt]:
        measure = request.measure
        wanted = request.fewest and request.degree <= 3
        if wanted and 3 <= measure.n <= LARGEST and symmetric_form(measure) is not None:
            yield Attempt("a rational curve", 2 * measure.n, lambda: _rule(measure))

    def has_recipe(self, scheme: Scheme) -> bool:
        """Return whether the rule's poles and roots do give its nodes and weights."""
        return choice_of(scheme) is not None

    def recipe(self, scheme: Scheme, context: RecipeContext) -> Iterator[RecipeItem]:
        return curve_recipe(scheme, context)

    def prove(self, rule: Rule) -> Proof:
        return prove_curve(rule)


CURVE = CurveConstruction()
