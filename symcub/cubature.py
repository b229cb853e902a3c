"""The front door: a rule for a functional, from whichever construction serves."""

from __future__ import annotations

from collections.abc import Sequence

from symcub.constructions.axis_frame import AXIS_FRAME
from symcub.constructions.balanced_frame import BALANCED_FRAME
from symcub.constructions.construction import Attempt
from symcub.constructions.curve.attempt import CURVE
from symcub.constructions.inside_split import INSIDE_SPLIT
from symcub.constructions.product import PRODUCT
from symcub.constructions.shadow import SHADOW
from symcub.constructions.simplex_frame import SIMPLEX_FRAME
from symcub.constructions.trigonometric import TRIGONOMETRIC
from symcub.decomposition.chords import require_support
from symcub.decomposition.split import choose_split, decompose
from symcub.errors import InputError, NoInsideRuleError
from symcub.functionals.base import Functional, Measure, measure_of, require_dimension
from symcub.rules.degree import examine
from symcub.rules.rule import Rule, rule_of
from symcub.rules.scheme import Scheme

# Their attempts are made by rising number of nodes, and in this order where that is the same.
_INSIDE = INSIDE_SPLIT, SIMPLEX_FRAME, BALANCED_FRAME, SHADOW, AXIS_FRAME, PRODUCT
_FEWEST = INSIDE_SPLIT, TRIGONOMETRIC, CURVE, *_INSIDE[1:]


def cubature(
    functional: Functional,
    split: Sequence[object] | None = None,
    *,
    inside: bool = False,
    fewest: bool = False,
) -> Rule:
    """An exact rule of degree 3: the paper's 2n nodes, and one more if Σt ≠ n.

    `split` gives level k the mass t_k·L(1)/n. By default it is the equal split if that has
    positive weights, and otherwise a simple one that has. Nodes may lie outside the support.

    With `inside`, all weights are positive and all nodes strictly inside, which is proved before
    the rule is returned. Where no split allows that, the rule is a frame with more nodes, or
    as a last resort a product of 2-point rules. `fewest` gives such a rule with the fewest nodes
    that any construction reaches, which is often 2n.

    >>> from symcub import Simplex
    >>> cubature(Simplex(3), split=["93/85", "378/391", "108/115"]).nodes[2]
    (5/12, 5/12, 0)
    """
    require_dimension(functional)
    measure = measure_of(functional)
    if not (inside or fewest):
        return rule_of(decompose(measure, choose_split(measure, split)))
    if split is not None:
        option = "fewest" if fewest else "inside"
        raise InputError(f"{option}=True chooses its own split; give one or the other")
    return rule_of(_inside(measure, fewest))


def _inside(measure: Measure, fewest: bool) -> Scheme:
    require_support(measure)
    constructions = _FEWEST if fewest else _INSIDE
    attempts = [a for c in constructions if c.applies_to(measure) for a in c.attempts(measure)]
    attempts.sort(key=lambda attempt: (attempt.last_resort, attempt.least_nodes))
    best: Scheme | None = None
    for attempt in attempts:
        if best is None or (fewest and attempt.least_nodes < len(best)):
            scheme = _make(attempt, measure)
            if scheme and (best is None or len(scheme) < len(best)) and _is_inside(scheme):
                best = scheme
    if best:
        return best
    raise NoInsideRuleError(
        f"found no rule for {measure} with positive weights and every node strictly inside; "
        f"tried {', '.join(attempt.name for attempt in attempts)}. Without inside=True there is "
        "a rule with positive weights"
    )


def _make(attempt: Attempt, measure: Measure) -> Scheme | None:
    try:
        return attempt.make()
    except OverflowError:
        raise InputError(
            f"the moments of {measure} are beyond the range of float64, in which the search "
            "for an inside rule works; rescale the variables, and map the rule back"
        ) from None


def _is_inside(scheme: Scheme) -> bool:
    """Whether it is proved to be positive, strictly inside, and of degree 3."""
    return bool(scheme.positive) and scheme.strays == ((), ()) and examine(scheme, 3).degree >= 3
