"""Add many exact numbers, in an order that keeps the partial sums short.

The terms of a cubature sum Σ weight·f(node) hold many different roots, and a number in k square
roots can have 2^k parts. But the roots usually cancel among *conjugate* terms: a + b√ρ with a -
b√ρ, or the values of one rational function at all roots of a polynomial. So `total` adds those
first.

Where only a sign or some digits are wanted, `lazy_sum` avoids the addition altogether.
"""

from __future__ import annotations

import sys
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace

from symcub.exact.balls import Precision, RealBall, known_sign
from symcub.exact.kinds.algebraic import Algebraic
from symcub.exact.kinds.atom import Atom
from symcub.exact.kinds.cosines import cancel_cosines
from symcub.exact.kinds.enclosed import Undecided
from symcub.exact.kinds.ratio import Ratio
from symcub.exact.kinds.surd import Surd
from symcub.exact.number import (
    ZERO,
    Exact,
    Number,
    Operand,
    Rank,
    ball_around,
    exact,
    is_symbolic,
    is_zero,
)
from symcub.pickling import stable_name

_PRECISIONS_BEFORE_ADDING = 2_000, 20_000  # Both cost far less than adding in several roots.
_FEW_TERMS = 6  # So many are cheap to add up,
_FEW_ALGEBRAIC_TERMS = 2  # if no more than so many of them hold a root of a polynomial.


def total(terms: Iterable[Exact]) -> Exact:
    """Return the sum of the terms, multiplied out."""
    return sum(add_conjugates(terms), ZERO)


def add_conjugates(terms: Iterable[Exact]) -> list[Exact]:
    """Return a shorter list with the same sum, by adding up each group of conjugate terms."""
    groups: dict[Hashable, list[Exact]] = defaultdict(list)
    for term in terms:
        if isinstance(term, Algebraic):
            groups[term.roots, term.top, term.bottom].append(term)
        elif isinstance(term, Surd):
            groups[term.root].append(term)
        else:
            groups[None].append(term)
    sums = [x for group in groups.values() for x in _add_group(group) if x]
    # Once the outermost roots have cancelled, the sums may be conjugates of one another.
    has_shrunk = len(sums) < sum(map(len, groups.values()))
    return add_conjugates(sums) if has_shrunk and len(sums) > 1 else sums


def _add_group(group: list[Exact]) -> list[Exact]:
    """Return the sum of one group as a list of one number; or the group, if that is too costly."""
    first = group[0]
    if not isinstance(first, Algebraic):
        return [cancel_cosines(_add(group))]
    indices = sorted(term.index for term in group if isinstance(term, Algebraic))
    has_each_root_once = indices == list(range(first.roots.polynomial.degree))
    # The trace is the sum over all roots, which can be found without computing any of them.
    trace = first.trace() if has_each_root_once else None
    return group if trace is None else [trace]


def _in_fewer_roots(terms: Sequence[Exact]) -> list[Exact]:
    """Return terms with the same sum, in as few roots of each polynomial as we can cheaply get.

    The values of one function at most of the roots add up to its trace, less its values at the
    others. That is the case in a Gauss rule of which a few weights were changed.
    """
    others: list[Exact] = []
    groups: dict[Hashable, list[Algebraic]] = defaultdict(list)
    for term in terms:
        if isinstance(term, Algebraic):
            groups[term.roots, term.top, term.bottom].append(term)
        else:
            others.append(term)
    at_each_root: dict[Hashable, Exact] = defaultdict(lambda: ZERO)
    for group in groups.values():
        first, indices = group[0], {term.index for term in group}
        root_count = first.roots.polynomial.degree
        missing = set(range(root_count)) - indices
        is_at_most_roots = len(missing) < len(indices) == len(group)
        trace = first.trace() if is_at_most_roots and first.roots.count == root_count else None
        if trace is None:
            for term in group:
                at_each_root[term.roots, term.index] += term
        else:
            others.append(trace)
            for index in missing:
                at_each_root[first.roots, index] -= replace(first, index=index)
    return others + [x for x in at_each_root.values() if not is_zero(x)]


def _add(terms: Sequence[Exact]) -> Exact:
    """Return the sum of one or more terms.

    Terms with *enclosed* numbers, which are known through intervals, each bring new unknowns. A
    running total would be rewritten in more unknowns at every step, so those are added in halves.
    """
    if len(terms) <= 2 or not _has_enclosed_factor(terms[-1]):
        return sum(terms[1:], terms[0])
    half = len(terms) // 2
    return _add(terms[:half]) + _add(terms[half:])


def _has_enclosed_factor(x: Exact) -> bool:
    return isinstance(x, Ratio) and any(isinstance(f, Atom) and f.enclosed for f in x.powers)


@stable_name("Sum")
class Sum(Number):
    """A sum that is left as its terms. One can add to it and multiply it, but not divide by it.

    Its sign and digits are cheap even where a common denominator would be enormous.
    """

    def __init__(self, terms: Iterable[Exact]) -> None:
        self.terms = tuple(terms)

    @property
    def rank(self) -> Rank:
        return sys.maxsize, False, "", 0  # The highest, so that it is never another's coefficient.

    @property
    def symbolic(self) -> bool:
        return any(map(is_symbolic, self.terms))

    def __str__(self) -> str:
        return "+".join(map(str, self.terms))

    def plus(self, other: Operand) -> Exact:
        return Sum([*self.terms, exact(other)])

    def times(self, other: Operand) -> Exact:
        return Sum(term * other for term in self.terms)

    def ball(self, bits: int) -> RealBall:
        return sum((ball_around(term, bits) for term in self.terms), RealBall(0))

    def vanishes(self) -> bool:
        terms = add_conjugates(self.terms)
        algebraic = [term for term in terms if isinstance(term, Algebraic)]
        if len(algebraic) > 1 and not self.symbolic:
            for bits in _PRECISIONS_BEFORE_ADDING:
                with Precision(bits):
                    if known_sign(self.ball(bits)):
                        return False
        if any(term.unwieldy for term in algebraic):
            raise Undecided("cannot decide whether a sum is zero, as its terms are too long to add")
        return is_zero(sum(_in_fewer_roots(terms), ZERO))

    def sign(self) -> int | None:
        # The base class finds a zero by itself, except that it gives up at once on symbols.
        return 0 if self.symbolic and self.vanishes() else super().sign()


def lazy_sum(terms: Iterable[Exact]) -> Exact:
    """Return the sum of the terms, which is left as a `Sum` unless it is cheap to add up."""
    items = list(terms)
    is_short = (
        len(items) <= _FEW_TERMS
        and sum(isinstance(term, Algebraic) for term in items) <= _FEW_ALGEBRAIC_TERMS
    )
    if is_short or not any(isinstance(term, Number) for term in items):
        return total(items)
    return Sum(items)
