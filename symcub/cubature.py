"""The front door: a rule for a functional, from whichever construction serves."""

from __future__ import annotations

from collections.abc import Sequence

from symcub import limits
from symcub.constructions.axis_frame import AXIS_FRAME
from symcub.constructions.balanced_frame import BALANCED_FRAME
from symcub.constructions.classical import classical, classical_rule
from symcub.constructions.construction import Attempt, Construction
from symcub.constructions.curve.attempt import CURVE
from symcub.constructions.gauss_product import gauss_product, has_product
from symcub.constructions.inside_split import INSIDE_SPLIT
from symcub.constructions.product import PRODUCT
from symcub.constructions.searched.attempts import searched, stored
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
    degree: int = 3,
    inside: bool = False,
    fewest: bool = False,
) -> Rule:
    """A rule of at least this `degree`. For 3 it is exact: the paper's 2n nodes, or 2n + 1.

    `split` gives level k the mass t_k·L(1)/n. By default it is the equal split if that has
    positive weights, and otherwise a simple one that has. Nodes may lie outside the support, as
    they may at degree 2, which has n + 1 of them. Degree 1 has the mean alone.

    With `inside`, all weights are positive and all nodes strictly inside, which is proved before
    the rule is returned. Where no split allows that, the rule is a frame with more nodes, or
    as a last resort a product of 2-point rules. `fewest` gives such a rule with the fewest nodes
    that any construction reaches, which is often 2n. It may search, for up to about a minute.

    Above degree 3 every rule is positive and inside. It is a stored rule with few nodes, or else a
    product of Gauss rules, and is proved each time. Most such rules have enclosed numbers.

    >>> from symcub import Simplex
    >>> cubature(Simplex(3), split=["93/85", "378/391", "108/115"]).nodes[2]
    (5/12, 5/12, 0)
    >>> cubature(Simplex(2), degree=8)
    <Rule for Simplex(2): 16 nodes, positive weights, searched>
    """
    require_dimension(functional)
    measure, degree = measure_of(functional), limits.RULE_DEGREE.count(degree)
    if split is not None and degree != 3:
        raise InputError(f"a split belongs to degree 3, not {degree}; leave one of them out")
    if inside or fewest:
        if split is not None:
            option = "fewest" if fewest else "inside"
            raise InputError(f"{option}=True chooses its own split; give one or the other")
        require_support(measure)
    elif degree == 3:
        return rule_of(decompose(measure, choose_split(measure, split)))
    elif degree < 3:
        return rule_of(classical_rule(measure, degree))
    return rule_of(_inside(measure, degree, fewest))


def _constructions(measure: Measure, degree: int, fewest: bool) -> list[Construction]:
    if degree <= 3 and not fewest:
        return [classical(degree), *_INSIDE]
    if degree <= 3:
        return [classical(degree), *_FEWEST, stored(degree), searched(degree, needed=False)]
    needed = not has_product(measure)
    return [gauss_product(degree), stored(degree), *[searched(degree, needed)] * (fewest or needed)]


def _inside(measure: Measure, degree: int, fewest: bool) -> Scheme:
    constructions = _constructions(measure, degree, fewest)
    attempts = [a for c in constructions if c.applies_to(measure) for a in c.attempts(measure)]
    attempts.sort(key=lambda attempt: (attempt.last_resort, attempt.least_nodes))
    best: Scheme | None = None
    for attempt in attempts:
        if best is None or (fewest and attempt.least_nodes < len(best)):
            scheme = _make(attempt, measure)
            if scheme and (best is None or len(scheme) < len(best)) and _is_inside(scheme, degree):
                best = scheme
    if best:
        return best
    cure = "Without inside=True there is a rule with positive weights"
    raise NoInsideRuleError(
        f"found no rule for {measure} with positive weights and every node strictly inside; "
        f"tried {', '.join(attempt.name for attempt in attempts)}. "
        + (cure if degree <= 3 else f"Ask for a lower degree than {degree}")
    )


def _make(attempt: Attempt, measure: Measure) -> Scheme | None:
    try:
        return attempt.make()
    except OverflowError:
        raise InputError(
            f"the moments of {measure} are beyond the range of float64, in which the search "
            "for an inside rule works; rescale the variables, and map the rule back"
        ) from None


def _is_inside(scheme: Scheme, degree: int) -> bool:
    """Whether it is proved positive, of this degree, and strictly inside any known support."""
    placed = bool(scheme.positive) and (scheme.strays == ((), ()) or not scheme.measure.support)
    return placed and examine(scheme, degree).degree >= degree
