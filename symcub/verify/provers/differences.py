"""The exact error of a rule on every monomial, at a cost that follows the rule's structure.

The work is done in the steps y_1 = x_1, y_i = x_i - x_(i-1). They span the same polynomials, but
a node with few runs has few steps that are not zero, and most moments of a symmetric functional
vanish. The change of variables is triangular with ones on the diagonal, so the first monomial in
y that fails names the first in x that fails, and has the same error.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import combinations_with_replacement, groupby, product
from math import comb, prod
from typing import Self

from symcub.exact.kinds.sums import gather, lazy_sum, total
from symcub.exact.number import Exact, is_zero
from symcub.functionals.geometry.points import Runs
from symcub.functionals.monomials import Monomial, shape
from symcub.progress import track
from symcub.rules.scheme import Scheme
from symcub.verify.prover import Failure, Prover
from symcub.verify.provers.conjugates import Node, Steps, paired

Pattern = tuple[tuple[tuple[int, int], ...], ...]  # For each size of step, its (place, sign)s.


class DifferenceProver(Prover):
    """Σ share·f(point) - L(f)/L(1), degree by degree."""

    @classmethod
    def recognise(cls, scheme: Scheme) -> Self | None:
        return cls(scheme) if scheme.measure.permutation_symmetric else None

    def __init__(self, scheme: Scheme) -> None:
        self.n, self.mean = scheme.measure.n, cache(scheme.measure.mean)
        self.step_mean = cache(self._step_mean)
        groups: dict[Pattern, list[Node]] = defaultdict(list)
        for row, share in zip(scheme.rows, scheme.shares):
            own = {index: place for place, index in enumerate(dict(row))}
            pattern, steps = _steps([(own[index], count) for index, count in row])
            groups[pattern].append(Node(share, [scheme.values[index] for index in own], steps))
        self.groups = {pattern: paired(nodes) for pattern, nodes in groups.items()}

    def first_failure(self, degree: int) -> Failure | None:
        """The first monomial of this degree that fails, and its error.

        Those of lower degree must have passed. MomentError if a moment is unknown.
        """
        # A power of x1 comes first, costs least, and is what fails in nearly every rule.
        first = (0,) * degree
        terms = [-self.mean(shape([degree]))]
        for nodes in track(self.groups.values(), f"proving degree {degree}"):
            terms += gather(node.term(first) for node in nodes)
        if not is_zero(error := lazy_sum(terms)):
            return Failure(first, error)
        return self._scan(degree) if degree and self.n > 1 else None

    def _scan(self, degree: int) -> Failure | None:
        # Nodes of one pattern are summed first, which cancels their roots. A monomial's error is
        # then an integer combination of those sums, and each combination is decided once.
        numbers: dict[Exact, int] = {}
        counts: dict[Monomial, Counter[int]] = defaultdict(Counter)
        for pattern, nodes in track(self.groups.items(), f"proving degree {degree}"):
            for sizes in combinations_with_replacement(range(len(pattern)), degree):
                for term in gather(node.term(sizes) for node in nodes):
                    number = numbers.setdefault(term, len(numbers))
                    for monomial, times in _monomials(pattern, sizes):
                        counts[monomial][number] += times
        for monomial in _linked_monomials(self.n, degree):
            if mean := self.step_mean(_closed_up(monomial)):
                counts[monomial][numbers.setdefault(mean, len(numbers))] -= 1
        values, passed = list(numbers), set()
        for monomial in sorted(counts):
            combination = frozenset(item for item in counts[monomial].items() if item[1])
            if combination not in passed:
                error = lazy_sum(values[number] * times for number, times in sorted(combination))
                if not is_zero(error):
                    return Failure(monomial, error)
                passed.add(combination)
        return None

    def _step_mean(self, monomial: Monomial) -> Exact:
        """The mean of a monomial in the steps, by the binomial theorem."""
        powers = Counter(monomial)
        shapes: Counter[tuple[int, ...]] = Counter()
        for lowered in product(*(range(p + 1 if i else 1) for i, p in powers.items())):
            exponents = Counter(powers)
            for i, k in zip(powers, lowered):
                exponents.update({i: -k, i - 1: k})
            times = prod(map(comb, powers.values(), lowered)) * (-1) ** sum(lowered)
            shapes[shape(exponents.values())] += times
        return total(self.mean(name) * times for name, times in shapes.items() if times)


def _steps(row: Runs[int]) -> tuple[Pattern, Steps]:
    """Where a node steps, and by how much. A step there and back counts as one size."""
    places: dict[tuple[int, int | None], list[tuple[int, int]]] = {(row[0][0], None): [(0, 1)]}
    place = 0
    for (before, count), (after, _) in zip(row, row[1:]):
        place += count
        if (before, after) in places:
            places[before, after].append((place, -1))
        else:
            places.setdefault((after, before), []).append((place, 1))
    return tuple(map(tuple, places.values())), tuple(places)


def _monomials(pattern: Pattern, sizes: tuple[int, ...]) -> Iterator[tuple[Monomial, int]]:
    """The monomials that take steps of these sizes, each with its sign."""
    choices = [
        combinations_with_replacement(pattern[size], len(list(repeats)))
        for size, repeats in groupby(sizes)
    ]
    for choice in product(*choices):
        places, signs = zip(*sorted(step for steps in choice for step in steps))
        yield places, prod(signs)


def _linked_monomials(n: int, degree: int, start: Monomial = ()) -> Iterator[Monomial]:
    """The monomials whose mean need not be zero.

    Swapping x_i and x_(i-1) negates y_i, so a step with no equal or neighbour gives a mean of 0.
    """
    alone = bool(start) and start[-1] > 0 and (len(start) == 1 or start[-1] - start[-2] > 1)
    if len(start) == degree:
        yield from () if alone else [start]
        return
    last = start[-1] if start else 0
    must_link = alone or (len(start) == degree - 1)
    for variable in range(last, min(n, last + 2) if must_link else n):
        yield from _linked_monomials(n, degree, (*start, variable))


def _closed_up(monomial: Monomial) -> Monomial:
    """A monomial with the same mean, whose gaps are no wider than they need be."""
    closed, last = [0], 0
    for variable in monomial:
        closed.append(closed[-1] + min(variable - last, 2))
        last = variable
    return tuple(closed[1:])
