"""Long sums, added in an order that lets conjugate roots cancel first."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from symcub.exact.algebraic import Algebraic
from symcub.exact.number import ZERO, Exact, Number, is_symbolic, is_zero, near
from symcub.exact.surd import Surd


def gather(terms: Iterable[Exact]) -> list[Exact]:
    """Fewer terms with the same sum: those of one field are added up."""
    fields: dict[Any, list[Exact]] = defaultdict(list)
    for term in terms:
        if isinstance(term, Algebraic):
            fields[term.roots, term.top, term.bottom].append(term)
        else:
            fields[term.root if isinstance(term, Surd) else None].append(term)
    sums = []
    for key, members in fields.items():
        if isinstance(key, tuple):
            whole = sorted(m.index for m in members) == list(range(key[0].polynomial.degree))
            trace = members[0].trace() if whole else None
            sums += members if trace is None else [trace]
        else:
            sums.append(sum(members[1:], members[0]))
    sums = [term for term in sums if term]
    return gather(sums) if 1 < len(sums) < sum(map(len, fields.values())) else sums


def total(terms: Iterable[Exact]) -> Exact:
    return sum(gather(terms), ZERO)


class Sum(Number):
    """A sum left as its terms. It can be shifted and scaled, and no more.

    Its sign and digits are cheap even where a common denominator would be enormous.
    """

    def __init__(self, terms: Iterable[Exact]) -> None:
        self.terms = tuple(terms)

    @property
    def rank(self) -> tuple[Any, ...]:
        return (math.inf,)

    @property
    def symbolic(self) -> bool:
        return any(map(is_symbolic, self.terms))

    def __str__(self) -> str:
        return "+".join(map(str, self.terms))

    def plus(self, other: Exact) -> Exact:
        return Sum([*self.terms, other])

    def times(self, other: Exact) -> Exact:
        return Sum(term * other for term in self.terms)

    def ball(self, bits: int) -> Any:
        return sum((near(term, bits) for term in self.terms), ZERO)

    def vanishes(self) -> bool:
        return is_zero(total(self.terms))

    def sign(self) -> int | None:
        return 0 if self.symbolic and self.vanishes() else super().sign()


def lazy_sum(terms: Iterable[Exact]) -> Exact:
    """The sum, for a sign, digits or an expression. It is added up only if it is short."""
    items = list(terms)
    if len(items) <= 6 or not any(isinstance(term, Number) for term in items):
        return total(items)
    return Sum(items)
