"""Groups the nodes of an exact rule, so that the numbers which they share are printed once.

Two nodes that differ in the sign of a square root, or that mirror each other, are written as one
point with ±. A group is one of these:

- a single node, or such a pair;
- all the permutations of one point;
- points that hold the same two values in various places, which a matrix of signs then gives;
- the nodes that come from one formula, at each real root of a polynomial.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from math import factorial, prod
from typing import NamedTuple

import sympy
from gmpy2 import mpq

from symcub.exact.algebraic import Algebraic
from symcub.exact.dense import Dense
from symcub.exact.number import Exact, Expr, Number
from symcub.exact.radicals import closed_forms
from symcub.exact.roots import RealRoots
from symcub.exact.surd import Surd
from symcub.functionals.support import Runs, coordinates
from symcub.recipes.formulas import PLUS_MINUS

_MOST_RUNS_WRITTEN_OUT = 6  # A point with more runs of equal coordinates goes in a matrix.
_MOST_PLAIN_FRACTIONS = 3  # Rational points of up to this dimension are not joined by a ±.


class _WeightedPoint(NamedTuple):
    point: Runs[Exact]
    weight: Exact


@dataclass
class NodeGroup:
    """Nodes that are printed together. A point or a weight with ± stands for two nodes."""

    indices: list[int]
    """The places of its nodes in the rule, from 0."""
    points: list[Runs[Expr]]
    weight: Expr
    polynomial: Expr | None = None
    """If there is one, the single point stands for a node at each of its real roots."""

    @property
    def values(self) -> list[Expr]:
        """The distinct coordinates, in the order in which they first occur."""
        return list(dict.fromkeys(x for point in self.points for x, _ in point))

    @property
    def values_and_weight(self) -> tuple[frozenset[Expr], Expr]:
        """What two groups must have in common to be joined."""
        return frozenset(self.values), self.weight

    @cached_property
    def with_signs_swapped(self) -> NodeGroup:
        """The same pair of nodes in the other order, with ∓ for ±."""
        swap = {PLUS_MINUS: -PLUS_MINUS}
        point = [(x.xreplace(swap), count) for x, count in self.points[0]]
        return NodeGroup(self.indices[::-1], [point], self.weight.xreplace(swap))

    @property
    def needs_sign_matrix(self) -> bool:
        """Whether its points are best given as the rows of a matrix of signs."""
        is_large = len(self.points) > 2 or len(self.points[0]) > _MOST_RUNS_WRITTEN_OUT
        return len(self.values) == 2 and is_large and not self.is_orbit

    @property
    def is_orbit(self) -> bool:
        """Whether its points are all the permutations of the first, each once."""
        first, *others = (Counter(coordinates(point)) for point in self.points)
        permutations = factorial(first.total()) // prod(map(factorial, first.values()))
        distinct = {tuple(point) for point in self.points}
        is_complete = len(distinct) == len(self.points) == permutations
        return is_complete and all(other == first for other in others)


def group_nodes(
    points: Sequence[Runs[Exact]],
    weights: Sequence[Exact],
    show: Callable[[Exact], Expr],
    root_symbol: Expr,
) -> list[NodeGroup]:
    """Return the groups of a rule's nodes, in the order of their first nodes.

    `show` turns a number into a formula, and `root_symbol` stands for the root of a polynomial.
    """
    nodes = _in_radicals(points, weights)
    groups = list(_groups_over_roots(nodes, show, root_symbol))
    grouped = {i for group in groups for i in group.indices}
    remaining = {i: node for i, node in enumerate(nodes) if i not in grouped}

    alike: dict[tuple[frozenset[Expr], Expr], list[NodeGroup]] = {}
    for pair in _pairs_and_singles(remaining, len(nodes), cache(show)):
        swapped_is_known = (
            pair.values_and_weight not in alike
            and pair.with_signs_swapped.values_and_weight in alike
        )
        member = pair.with_signs_swapped if swapped_is_known else pair
        alike.setdefault(member.values_and_weight, []).append(member)

    for members in alike.values():
        indices = [i for member in members for i in member.indices]
        joined = NodeGroup(indices, [member.points[0] for member in members], members[0].weight)
        if joined.needs_sign_matrix or joined.is_orbit:
            groups.append(joined)
        else:
            groups += members
    return sorted(groups, key=lambda group: group.indices[0])


def _in_radicals(points: Sequence[Runs[Exact]], weights: Sequence[Exact]) -> list[_WeightedPoint]:
    """Return the nodes, with square roots for a polynomial's roots if all of those have such."""
    forms_of = cache(closed_forms)

    def in_radicals(x: Exact) -> Exact:
        if not isinstance(x, Algebraic):
            return x
        roots = [form for form in forms_of(x.roots) if isinstance(form, mpq | Number)]
        if len(roots) < len(x.roots.brackets):
            return x
        return x.top(roots[x.index]) / x.bottom(roots[x.index])

    return [
        _WeightedPoint([(in_radicals(x), count) for x, count in point], in_radicals(weight))
        for point, weight in zip(points, weights)
    ]


def _groups_over_roots(
    nodes: Sequence[_WeightedPoint], show: Callable[[Exact], Expr], root_symbol: Expr
) -> Iterator[NodeGroup]:
    """Yield each group that has the same rational functions of every real root of a polynomial."""

    def content_and_primitive(polynomial: Dense) -> tuple[Expr, Expr]:
        terms = (show(c) * root_symbol**k for k, c in enumerate(polynomial.coefficients))
        return sympy.Add(*terms).primitive()

    def formula(x: Exact) -> Expr:
        if not isinstance(x, Algebraic):
            return show(x)
        top_content, top = content_and_primitive(x.top)
        bottom_content, bottom = content_and_primitive(x.bottom)
        scale = top_content / bottom_content
        return scale * top if bottom == 1 else sympy.Mul(scale, top, 1 / bottom)

    # For a polynomial's roots and a node's formulas: the index of the node that each root gives.
    node_by_root: dict[tuple[RealRoots, object], dict[int, int]] = defaultdict(dict)
    for i, (point, weight) in enumerate(nodes):
        entries = [*point, (weight, 0)]
        roots_used = {(x.roots, x.index) for x, _ in entries if isinstance(x, Algebraic)}
        if len(roots_used) == 1:
            roots, root_index = roots_used.pop()
            formulas = tuple(
                ((x.top, x.bottom) if isinstance(x, Algebraic) else x, count)
                for x, count in entries
            )
            node_by_root[roots, formulas].setdefault(root_index, i)

    for (roots, _), members in node_by_root.items():
        if len(members) == len(roots.brackets):
            indices = [members[root_index] for root_index in sorted(members)]
            point, weight = nodes[indices[0]]
            shown_point = [(formula(x), count) for x, count in point]
            _, polynomial = content_and_primitive(roots.polynomial)
            yield NodeGroup(indices, [shown_point], formula(weight), polynomial)


def _pairs_and_singles(
    nodes: Mapping[int, _WeightedPoint], rule_size: int, show: Callable[[Exact], Expr]
) -> Iterator[NodeGroup]:
    """Yield a group for each pair of nodes that a ± can join, and for each other node.

    A node's partner is sought in two places: right after it, and as far from the rule's end as
    the node is from its start.
    """

    def joined(x: Exact, y: Exact) -> Expr:
        return show(x) if x == y else show((x + y) / 2) + PLUS_MINUS * show((x - y) / 2)

    waiting = dict(nodes)
    for i, node in nodes.items():
        if i not in waiting:
            continue
        del waiting[i]
        indices, partner = [i], node
        for j in (i + 1, rule_size - 1 - i):
            if j in waiting and _form_a_pair(node, waiting[j]):
                indices, partner = sorted([i, j]), waiting.pop(j)
                break
        point = [(joined(x, y), count) for (x, count), (y, _) in zip(node.point, partner.point)]
        yield NodeGroup(indices, [point], joined(node.weight, partner.weight))


def _form_a_pair(first: _WeightedPoint, second: _WeightedPoint) -> bool:
    """Return whether two nodes are conjugate, or have one weight and mirror each other.

    They mirror each other if all the coordinates in which they differ have the same midpoint.
    """
    if first == second:
        return False
    if [count for _, count in first.point] != [count for _, count in second.point]:
        return False
    pairs = {(x, y) for (x, _), (y, _) in zip(first.point, second.point)}
    if all(_are_conjugate(x, y) for x, y in (*pairs, (first.weight, second.weight))):
        return True
    if first.weight != second.weight or any(isinstance(x, Algebraic) for p in pairs for x in p):
        return False
    sums = {x + y for x, y in pairs if x != y}
    if len(sums) != 1:
        return False
    # A few fractions read better as they are, unless they are opposite: 0 and 1, not (1 ± 1)/2.
    is_small = len(coordinates(first.point)) <= _MOST_PLAIN_FRACTIONS
    are_few_fractions = is_small and all(isinstance(x - y, mpq) for x, y in pairs)
    return not (are_few_fractions and any(sums))


def _are_conjugate(x: Exact, y: Exact) -> bool:
    """Return whether two numbers are equal, or are a + b·√r and a - b·√r."""
    return x == y or (isinstance(x, Surd) and y == Surd(x.a, -x.b, x.root))
