"""Prove a rule's degree by summing it on every monomial. This assumes nothing of the integral L.

The error on a monomial f is (Σ weight·f(node) - L(f))/L(1), and must be exactly 0. A monomial is
the axes of its factors: x1²·x3 is (0, 0, 2). The other provers are faster, but need some structure.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from math import prod
from typing import Self

from symcub.exact.kinds.algebraic import Algebraic
from symcub.exact.kinds.sums import add_conjugates, lazy_sum
from symcub.exact.kinds.unexpanded import Unexpanded, unexpanded_product
from symcub.exact.number import Exact, is_zero
from symcub.exact.parts import enclosed_in
from symcub.functionals.measure import Measure
from symcub.functionals.monomials import Monomial, exponents_of, monomials
from symcub.rules.scheme import Scheme
from symcub.verify.prover import Failure, Prover


class DirectProver(Prover):
    """The prover that accepts every rule."""

    def __init__(self, scheme: Scheme) -> None:
        self._measure, self._shares = scheme.measure, scheme.shares
        self._nodes = scheme.nodes_from(scheme.values)

    @classmethod
    def recognise(cls, scheme: Scheme) -> Self:
        return cls(scheme)

    def first_failure(self, degree: int) -> Failure | None:
        for monomial in monomials(self._measure.n, degree):
            if not is_zero(error := self.error(monomial)):
                return Failure(monomial, error)
        return None

    def error(self, monomial: Monomial) -> Exact:
        return error_on(self._measure, self._nodes, self._shares, monomial)


def error_on(
    measure: Measure, nodes: Sequence[Sequence[Exact]], shares: Sequence[Exact], monomial: Monomial
) -> Exact:
    """Return a rule's error on one monomial, divided by L(1). Shares are weights over L(1)."""
    mean = measure.mean(exponents_of(monomial, measure.n))
    return lazy_sum([*weighted_terms(nodes, shares, monomial), -mean])


def weighted_terms(
    nodes: Iterable[Sequence[Exact]], weights: Iterable[Exact], monomial: Monomial
) -> list[Exact]:
    """Return terms that add up to Σ weight·monomial(node), as few as can be had cheaply.

    Terms at the roots of one polynomial are added, since the roots then drop out. But nothing is
    added if a term holds an *enclosed* number, which is known only through intervals: each such
    number acts as an unknown, and the sum would be a very long polynomial in them.
    """
    powers = Counter(monomial).items()
    terms = []
    for node, weight in zip(nodes, weights):
        if isinstance(weight, Algebraic) and weight.unwieldy:
            # Multiplied out, this product would have coefficients of megabytes.
            terms.append(unexpanded_product(weight, *(node[i] for i in monomial)))
        else:
            terms.append(prod((node[i] ** power for i, power in powers), start=weight))
    # An unexpanded product is stored as an enclosed number, though it has a closed form.
    all_closed_forms = all(isinstance(number, Unexpanded) for number in enclosed_in(*terms))
    return add_conjugates(terms) if all_closed_forms else terms
