"""A rule's nodes in families that share their numbers.

Two nodes that differ in a sign are one, with ±. Nodes that differ only in the places of their
coordinates, or in the root of a polynomial that they take, are one family.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from math import factorial, prod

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

Node = tuple[Runs[Exact], Exact]

_FEW_RUNS = 6


@dataclass
class Family:
    numbers: list[int]
    """Its nodes' indices in the rule."""
    points: list[Runs[Expr]]
    weight: Expr
    polynomial: Expr | None = None
    """If there is one, the point stands for a node at each of its real roots."""

    @property
    def values(self) -> list[Expr]:
        return list(dict.fromkeys(x for point in self.points for x, _ in point))

    @property
    def key(self) -> tuple[frozenset[Expr], Expr]:
        return frozenset(self.values), self.weight

    @cached_property
    def turned(self) -> Family:
        """A pair in its other order."""
        minus = {PLUS_MINUS: -PLUS_MINUS}
        point = [(x.xreplace(minus), count) for x, count in self.points[0]]
        return Family(self.numbers[::-1], [point], self.weight.xreplace(minus))

    @property
    def by_signs(self) -> bool:
        """Whether its points are best given as the rows of a matrix of signs."""
        many = len(self.points) > 2 or len(self.points[0]) > _FEW_RUNS
        return len(self.values) == 2 and many and not self.is_orbit

    @property
    def is_orbit(self) -> bool:
        """Whether its points are all the permutations of the first."""
        counts = [Counter(coordinates(point)) for point in self.points]
        size = factorial(counts[0].total()) // prod(map(factorial, counts[0].values()))
        distinct = {tuple(point) for point in self.points}
        return len(distinct) == len(self.points) == size and all(c == counts[0] for c in counts)


def families(
    points: Sequence[Runs[Exact]],
    weights: Sequence[Exact],
    show: Callable[[Exact], Expr],
    root: Expr,
) -> list[Family]:
    """In the order of their first nodes. `root` is the symbol for that of a polynomial."""
    radical = _radicals(cache(closed_forms))
    nodes: dict[int, Node] = {
        i: ([(radical(x), count) for x, count in point], radical(weight))
        for i, (point, weight) in enumerate(zip(points, weights))
    }
    found = list(_over_roots(nodes, show, root))
    left = {i: node for i, node in nodes.items() if not any(i in f.numbers for f in found)}
    alike: dict[object, list[Family]] = defaultdict(list)
    for single in _paired(left, len(points), cache(show)):
        member = single.turned if single.key not in alike and single.turned.key in alike else single
        alike[member.key].append(member)
    for members in alike.values():
        numbers = [i for member in members for i in member.numbers]
        whole = Family(numbers, [member.points[0] for member in members], members[0].weight)
        found += [whole] if whole.by_signs or whole.is_orbit else members
    return sorted(found, key=lambda family: family.numbers[0])


def _radicals(forms: Callable[[RealRoots], Sequence[object]]) -> Callable[[Exact], Exact]:
    def radical(x: Exact) -> Exact:
        if not isinstance(x, Algebraic):
            return x
        roots = [form for form in forms(x.roots) if isinstance(form, mpq | Number)]
        if len(roots) < len(x.roots.brackets):
            return x
        return x.top(roots[x.index]) / x.bottom(roots[x.index])

    return radical


def _over_roots(
    nodes: dict[int, Node], show: Callable[[Exact], Expr], root: Expr
) -> Iterator[Family]:
    def polynomial(p: Dense) -> tuple[Expr, Expr]:
        return sympy.Add(*(show(c) * root**k for k, c in enumerate(p.coefficients))).primitive()

    def formula(x: Exact) -> Expr:
        if not isinstance(x, Algebraic):
            return show(x)
        (a, top), (b, bottom) = polynomial(x.top), polynomial(x.bottom)
        return sympy.Mul(a / b, top, 1 / bottom) if bottom != 1 else a / b * top

    groups: dict[tuple[RealRoots, object], dict[int, int]] = defaultdict(dict)
    for i, (point, weight) in nodes.items():
        runs = [*point, (weight, 0)]
        if len(own := {(x.roots, x.index) for x, _ in runs if isinstance(x, Algebraic)}) == 1:
            form = tuple(((x.top, x.bottom) if isinstance(x, Algebraic) else x, c) for x, c in runs)
            roots, index = own.pop()
            groups[roots, form].setdefault(index, i)
    for (roots, _), members in groups.items():
        if len(members) == len(roots.brackets):
            numbers = [members[index] for index in sorted(members)]
            point, weight = nodes[numbers[0]]
            runs = [(formula(x), count) for x, count in point]
            yield Family(numbers, [runs], formula(weight), polynomial(roots.polynomial)[1])


def _paired(nodes: dict[int, Node], count: int, show: Callable[[Exact], Expr]) -> Iterator[Family]:
    """Each node, or pair of them. A partner is the next node, or lies as far from the end."""
    waiting = dict(nodes)
    for i, node in nodes.items():
        if waiting.pop(i, None):
            others = (
                j for j in (i + 1, count - 1 - i) if j in waiting and _mirrored(node, waiting[j])
            )
            j = next(others, i)
            (point, weight), (other, other_weight) = node, waiting.pop(j, node)

            def both(x: Exact, y: Exact) -> Expr:
                return show(x) if x == y else show((x + y) / 2) + PLUS_MINUS * show((x - y) / 2)

            runs = [(both(x, y), c) for (x, c), (y, _) in zip(point, other)]
            yield Family(sorted({i, j}), [runs], both(weight, other_weight))


def _mirrored(first: Node, second: Node) -> bool:
    """Whether two nodes are conjugate, or have one weight and lie either side of the diagonal."""
    if [count for _, count in first[0]] != [count for _, count in second[0]] or first == second:
        return False
    pairs = {(x, y) for (x, _), (y, _) in zip(first[0], second[0])}
    if all(_conjugate(x, y) for x, y in (*pairs, (first[1], second[1]))):
        return True
    plain = not any(isinstance(x, Algebraic) for pair in pairs for x in pair)
    centres = {x + y for x, y in pairs if x != y}
    # A few fractions read better as they are: 0 and 1, not (1 ± 1)/2.
    short = len(coordinates(first[0])) <= 3 and all(isinstance(x - y, mpq) for x, y in pairs)
    return plain and first[1] == second[1] and len(centres) == 1 and not (short and any(centres))


def _conjugate(x: Exact, y: Exact) -> bool:
    return x == y or (isinstance(x, Surd) and y == Surd(x.a, -x.b, x.root))
