"""Node elimination: from a rule with many nodes to one with few.

The search wants nodes and weights that solve the equations of `problem`, which say that all
polynomials up to a degree are integrated exactly. The nodes come in *orbits*, the images of one
point under a group of symmetries. An orbit's *type* is the subspace in which that point lies: on a
mirror or an axis it has fewer images, and fewer unknowns.

We start from random orbits with more unknowns than there are equations, and solve the equations.
Then we remove an orbit, or collapse it to a type with fewer nodes, and solve them again. That is
repeated until no such change succeeds; the whole run is a *descent*.

Unknowns that are still spare at the end are used to widen the rule's *margin*: the least of its
nodes' distances to the boundary and of its weights over the mean weight. A *share* is the total
weight of an orbit divided by the sum of all weights.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from symcub.exact.arrays import Floats
from symcub.solve.search.groups import OrbitType
from symcub.solve.search.least_squares import LEAST_MARGIN, LeastSquaresProblem
from symcub.solve.search.trial import TrialRule

_CHANGES_TRIED = 8  # If so many fail, the rule is taken to be as small as this descent gets it.
_COST_NOISE = 0.3  # Added to the logarithm of a change's cost, so that no two descents are alike.
_SHAKE = 0.1  # How far the nodes of an old rule are disturbed, in standard deviations.
_MOST_SPECIAL = 0.8  # The greatest chance that a random orbit steps down to a smaller type.
_MARGIN_RESOLUTION = 30  # A margin is widened to within about one part in so many.


class _OrbitChange(NamedTuple):
    """The removal of one orbit, or its collapse to a smaller type."""

    orbit: int
    new_type: OrbitType | None
    """None if the orbit is removed."""
    point: Floats
    """Where its node then lies. A removed orbit keeps its old point here."""

    def applied_to(self, rule: TrialRule) -> TrialRule:
        i, types = self.orbit, list(rule.types)
        if self.new_type is None:
            del types[i]
            return TrialRule(types, np.delete(rule.points, i, 0), np.delete(rule.sqrt_shares, i))
        points = rule.points.copy()
        types[i], points[i] = self.new_type, self.point
        return TrialRule(types, points, rule.sqrt_shares)


def random_start(
    problem: LeastSquaresProblem, unknowns: float, random: Generator, old: TrialRule | None = None
) -> TrialRule:
    """Return a trial rule with at least so many unknowns, from random orbits of equal weights.

    If an `old` rule is given, the random orbits are added to a slightly disturbed copy of it.
    """
    if old is not None:
        unknowns -= old.unknown_count
    types = _random_types(problem.group.generic_type, unknowns, random)
    points = problem.random_points(types, random)
    shares = np.array([orbit_type.size for orbit_type in types], float)
    if old is not None:
        shaken = old.points + _SHAKE * problem.random_points(old.types, random)
        types, points = old.types + types, np.vstack([shaken, points])
        shares = np.append(old.shares, shares / old.node_count)
    return TrialRule(types, points, np.sqrt(shares / shares.sum()))


def descent(
    problem: LeastSquaresProblem, start: TrialRule, random: Generator
) -> Iterator[TrialRule | None]:
    """Yield the outcome of each solve: a rule with fewer nodes than the last, or None if it failed.

    The failures are yielded too, so that the caller can stop after any solve.
    """
    trials = iter([start])  # Each success replaces these by the changes of the new rule.
    while (trial := next(trials, None)) is not None:
        solved = problem.solve(trial)
        yield solved
        if solved is not None:
            trials = _smaller_trials(problem, solved, random)


def widen_margin(problem: LeastSquaresProblem, rule: TrialRule) -> TrialRule:
    """Return a solution with the same types of orbit, and as wide a margin as can be found."""
    # Ask for a little more each time: a longer step after a success, a shorter after a failure.
    margin = step = max(problem.margin(rule), LEAST_MARGIN)
    while step > margin / _MARGIN_RESOLUTION:
        wider = problem.solve(rule, margin + step)
        if wider is None:
            step /= 4
        else:
            rule, margin, step = wider, margin + step, 2 * step
    return rule


def _random_types(generic: OrbitType, unknowns: float, random: Generator) -> list[OrbitType]:
    """Return random types of orbit that together have at least so many unknowns."""
    chance_of_smaller = random.uniform(0, _MOST_SPECIAL)
    types: list[OrbitType] = []
    while sum(orbit_type.unknown_count for orbit_type in types) < unknowns:
        drawn = generic
        while drawn.smaller_types and random.random() < chance_of_smaller:
            drawn = drawn.smaller_types[random.integers(len(drawn.smaller_types))]
        # The centre has no unknown but its weight, so a second one would be the same node.
        is_second_centre = drawn.unknown_count == 1 and drawn in types
        types.append(generic if is_second_centre else drawn)
    return types


def _smaller_trials(
    problem: LeastSquaresProblem, rule: TrialRule, random: Generator
) -> Iterator[TrialRule]:
    """Yield the rule with one orbit removed or collapsed, the most promising change first.

    The cost of a change is the error that it makes in the equations, for each node that it saves.
    """
    changes = _possible_changes(rule, spare_unknowns=rule.unknown_count - problem.equation_count)
    if not changes:
        return
    old_values = problem.invariants(rule.points)
    new_values = problem.invariants(np.array([change.point for change in changes]))
    costs = []
    for k, (i, new_type, _) in enumerate(changes):
        saved_nodes, difference = rule.types[i].size, old_values[:, i].copy()
        if new_type is not None:
            saved_nodes -= new_type.size
            difference -= new_values[:, k]
        error = rule.sqrt_shares[i] ** 2 * np.linalg.norm(difference)
        costs.append(error / saved_nodes * random.lognormal(0, _COST_NOISE))
    for k in np.argsort(costs)[:_CHANGES_TRIED]:
        yield changes[k].applied_to(rule)


def _possible_changes(rule: TrialRule, spare_unknowns: int) -> list[_OrbitChange]:
    """Return each orbit's removal, and its nearest collapse, if they leave enough unknowns."""
    changes = []
    for i, (own_type, point) in enumerate(zip(rule.types, rule.points)):
        if own_type.unknown_count <= spare_unknowns:
            changes.append(_OrbitChange(i, None, point))
        fewest_unknowns = own_type.unknown_count - spare_unknowns
        allowed = [t for t in own_type.smaller_types if t.unknown_count >= fewest_unknowns]
        if allowed:
            # The nearest subspace is the one in which the point has the longest projection.
            nearest = max(allowed, key=lambda smaller: point @ smaller.projector @ point)
            changes.append(_OrbitChange(i, nearest, nearest.projector @ point))
    return changes
