"""Prove the degree of any rule whose variables may be permuted, without visiting every monomial.

A rule has degree d if its weighted sum of every monomial up to degree d is the true integral. Both
are divided here by the integral of 1, which makes a weight a *share* and an integral a *mean*.

The work is done in the differences y_0 = x_0 and y_i = x_i - x_(i-1). They span the same
polynomials as x. But a node such as (α, …, α, β, γ, …, γ) has only three differences that are not
zero, which we call its *jumps*, and most means of the differences are zero too. So few monomials
in y need be looked at. The change of variables is triangular with ones on the diagonal. Hence the
first monomial in y that fails is also the first in x that fails, and has the same error.

Variables count from 0. A monomial is the sorted variables of its factors: y_0²·y_2 is (0, 0, 2).
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import combinations_with_replacement, groupby, product
from math import comb, prod
from typing import Self

from symcub.exact.kinds.sums import add_conjugates, lazy_sum, total
from symcub.exact.number import Exact, is_zero
from symcub.functionals.geometry.points import Runs
from symcub.functionals.monomials import Monomial, shape
from symcub.progress import track
from symcub.rules.scheme import Scheme
from symcub.verify.prover import Failure, Prover
from symcub.verify.provers.conjugates import JumpProduct, Jumps, SingleNode, paired

JumpPattern = tuple[tuple[tuple[int, int], ...], ...]
"""Where a node jumps. Entry k has each (i, sign) for which y_i is sign times the node's jump k.

Jump 0 is always the first coordinate. The node (α, β, α) has the jumps α and β - α, and the pattern
(((0, 1),), ((1, 1), (2, -1))).
"""


class DifferenceProver(Prover):
    """Groups the nodes by their patterns, and sums each group on each product of its jumps.

    Two nodes that differ only in the sign of a square root are *conjugate*. `paired` and
    `add_conjugates` add such nodes and terms together first, which cancels the root.
    """

    def __init__(self, scheme: Scheme) -> None:
        self._n, self._mean = scheme.measure.n, cache(scheme.measure.mean)
        self._mean_of_differences = cache(self._find_mean_of_differences)
        by_pattern: dict[JumpPattern, list[SingleNode]] = defaultdict(list)
        for row, share in zip(scheme.rows, scheme.shares):
            # A row is a node as pairs (index into scheme.values, how often that value is repeated).
            # Number the node's own distinct values from 0, so that like nodes get one pattern.
            own: dict[int, int] = {}
            for index, _ in row:
                own.setdefault(index, len(own))
            pattern, jumps = _jumps_of([(own[index], count) for index, count in row])
            by_pattern[pattern].append(SingleNode(share, [scheme.values[i] for i in own], jumps))
        self._groups = {pattern: paired(nodes) for pattern, nodes in by_pattern.items()}

    @classmethod
    def recognise(cls, scheme: Scheme) -> Self | None:
        return cls(scheme) if scheme.measure.permutation_symmetric else None

    def first_failure(self, degree: int) -> Failure | None:
        # The power of x_0 comes first, costs least, and is what fails in nearly every rule. Since
        # x_0 is jump 0, the same tuple names it as a monomial and as a product of jumps.
        first_power = (0,) * degree
        terms = [-self._mean(shape([degree]))]
        for nodes in track(self._groups.values(), f"proving degree {degree}"):
            terms += add_conjugates(node.term(first_power) for node in nodes)
        if not is_zero(error := lazy_sum(terms)):
            return Failure(first_power, error)
        return self._first_failure_of_all(degree) if degree and self._n > 1 else None

    def _first_failure_of_all(self, degree: int) -> Failure | None:
        """Decide each monomial's error. Many have the same terms, and are decided only once."""
        terms, multiples = self._errors(degree)
        passed = set()
        for monomial in sorted(multiples):
            combination = frozenset(item for item in multiples[monomial].items() if item[1])
            if combination not in passed:
                error = lazy_sum(terms[index] * times for index, times in sorted(combination))
                if not is_zero(error):
                    return Failure(monomial, error)
                passed.add(combination)
        return None

    def _errors(self, degree: int) -> tuple[list[Exact], dict[Monomial, Counter[int]]]:
        """Return some distinct terms, and how many times each enters each monomial's error.

        Nodes of one pattern are summed first, which cancels their square roots.
        """
        indices: dict[Exact, int] = {}
        multiples: dict[Monomial, Counter[int]] = defaultdict(Counter)
        for pattern, nodes in track(self._groups.items(), f"proving degree {degree}"):
            for jump_product in combinations_with_replacement(range(len(pattern)), degree):
                for term in add_conjugates(node.term(jump_product) for node in nodes):
                    index = indices.setdefault(term, len(indices))
                    for monomial, sign in _monomials_of(pattern, jump_product):
                        multiples[monomial][index] += sign
        for monomial in _linked_monomials(self._n, degree):
            if mean := self._mean_of_differences(_with_narrow_gaps(monomial)):
                multiples[monomial][indices.setdefault(mean, len(indices))] -= 1
        return list(indices), multiples

    def _find_mean_of_differences(self, monomial: Monomial) -> Exact:
        """Return the mean of a monomial in y, by multiplying out each (x_i - x_(i-1))^p."""
        powers = Counter(monomial)
        multiples: Counter[tuple[int, ...]] = Counter()
        # Of the p factors y_i, `lowered` says how many give -x_(i-1). The first y has no such term.
        for lowered in product(*(range(p + 1 if i else 1) for i, p in powers.items())):
            exponents = Counter(powers)
            for i, k in zip(powers, lowered):
                exponents.update({i: -k, i - 1: k})
            times = prod(map(comb, powers.values(), lowered)) * (-1) ** sum(lowered)
            # As variables may be permuted, a mean depends only on the sorted exponents, the shape.
            multiples[shape(exponents.values())] += times
        return total(self._mean(key) * times for key, times in multiples.items() if times)


def _jumps_of(row: Runs[int]) -> tuple[JumpPattern, Jumps]:
    """Return where a node jumps, and between which values. A jump back is minus the same jump.

    A jump is named by the numbers of two values, (to, from). Jump 0 is from zero, written None.
    """
    places: dict[tuple[int, int | None], list[tuple[int, int]]] = {(row[0][0], None): [(0, 1)]}
    variable = 0
    for (before, count), (after, _) in zip(row, row[1:]):
        variable += count
        if (before, after) in places:
            places[before, after].append((variable, -1))
        else:
            places.setdefault((after, before), []).append((variable, 1))
    return tuple(map(tuple, places.values())), tuple(places)


def _monomials_of(pattern: JumpPattern, factors: JumpProduct) -> Iterator[tuple[Monomial, int]]:
    """Yield each monomial in y whose value at a node is ± this product of jumps, with the sign."""
    choices = [
        combinations_with_replacement(pattern[jump], len(list(repeats)))
        for jump, repeats in groupby(factors)
    ]
    for choice in product(*choices):
        variables, signs = zip(*sorted(place for places in choice for place in places))
        yield variables, prod(signs)


def _linked_monomials(n: int, degree: int, start: Monomial = ()) -> Iterator[Monomial]:
    """Yield the monomials in y that begin with `start`, and whose mean need not be zero.

    Swapping x_i and x_(i-1) negates y_i and changes only its neighbours. So the mean is zero if
    some factor y_i, past the first, stands alone: with neither a second y_i nor a neighbour.
    """
    last = start[-1] if start else 0
    last_is_alone = last > 0 and (len(start) == 1 or last - start[-2] > 1)
    if len(start) == degree:
        if not last_is_alone:
            yield start
        return
    next_must_be_near = last_is_alone or len(start) == degree - 1
    for variable in range(last, min(n, last + 2) if next_must_be_near else n):
        yield from _linked_monomials(n, degree, (*start, variable))


def _with_narrow_gaps(monomial: Monomial) -> Monomial:
    """Return a monomial in y with the same mean, in which no two factors are more than 2 apart."""
    narrow, last = [0], 0
    for variable in monomial:
        narrow.append(narrow[-1] + min(variable - last, 2))
        last = variable
    return tuple(narrow[1:])
