"""Long sums, added in an order that lets conjugate roots cancel first."""

from __future__ import annotations

import sys
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence

from symcub.exact.balls import Precision, RealBall, known_sign
from symcub.exact.kinds.algebraic import Algebraic
from symcub.exact.kinds.atom import Atom
from symcub.exact.kinds.cosines import simplified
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

_FINER = 2_000, 20_000  # Bits.


def gather(terms: Iterable[Exact]) -> list[Exact]:
    """Fewer terms with the same sum: those of one field are added up."""
    fields: dict[Hashable, list[Exact]] = defaultdict(list)
    for term in terms:
        if isinstance(term, Algebraic):
            fields[term.roots, term.top, term.bottom].append(term)
        else:
            fields[term.root if isinstance(term, Surd) else None].append(term)
    sums: list[Exact] = []
    for members in fields.values():
        if isinstance(first := members[0], Algebraic):
            indices = sorted(m.index for m in members if isinstance(m, Algebraic))
            trace = first.trace() if indices == list(range(first.roots.polynomial.degree)) else None
            sums += members if trace is None else [trace]
        else:
            sums.append(simplified(_added(members)))
    sums = [term for term in sums if term]
    return gather(sums) if 1 < len(sums) < sum(map(len, fields.values())) else sums


def _added(terms: Sequence[Exact]) -> Exact:
    """Enclosed numbers are added in halves, as each term brings atoms of its own."""
    factors = last.powers if isinstance(last := terms[-1], Ratio) else ()
    if len(terms) <= 2 or not any(isinstance(f, Atom) and f.enclosed for f in factors):
        return sum(terms[1:], terms[0])
    return _added(terms[: len(terms) // 2]) + _added(terms[len(terms) // 2 :])


def total(terms: Iterable[Exact]) -> Exact:
    return sum(gather(terms), ZERO)


@stable_name("Sum")
class Sum(Number):
    """A sum left as its terms. It can be shifted and scaled, and no more.

    Its sign and digits are cheap even where a common denominator would be enormous.
    """

    def __init__(self, terms: Iterable[Exact]) -> None:
        self.terms = tuple(terms)

    @property
    def rank(self) -> Rank:
        return sys.maxsize, False, "", 0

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
        terms = gather(self.terms)
        roots = [term for term in terms if isinstance(term, Algebraic)]
        for bits in _FINER if roots[1:] and not self.symbolic else ():
            with Precision(bits):  # To add numbers in different roots costs far more.
                if known_sign(self.ball(bits)):
                    return False
        if any(term.unwieldy for term in roots):
            raise Undecided("cannot decide whether a sum is zero, as its terms are too long to add")
        return is_zero(sum(terms, ZERO))

    def sign(self) -> int | None:
        return 0 if self.symbolic and self.vanishes() else super().sign()


def lazy_sum(terms: Iterable[Exact]) -> Exact:
    """The sum, for a sign, digits or an expression. It is added up only if it is short."""
    items = list(terms)
    short = len(items) <= 6 and sum(isinstance(term, Algebraic) for term in items) <= 2
    if short or not any(isinstance(term, Number) for term in items):
        return total(items)
    return Sum(items)
