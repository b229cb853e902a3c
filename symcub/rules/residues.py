"""The exact error of a rule whose nodes lie on a rational curve, by the residue theorem.

Let the nodes be X(θ)/Y(θ) and the shares c·Y(θ)³/(P·Q')(θ), over all the roots θ of Q. For a cubic
f, the rule's sum is that of the residues of c·Y³·f(X/Y)/(P·Q) at those roots. If this falls as 1/t²
or faster, all its residues add up to zero. So the sum can be taken at the roots of P instead, where
no number is long. X, Y, P and c are read off the nodes and weights.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement

from symcub.exact.algebraic import Algebraic
from symcub.exact.dense import UNIT, Dense, product_modulo
from symcub.exact.held import held
from symcub.exact.number import ONE, ZERO, Exact, is_symbolic, is_zero
from symcub.exact.sums import lazy_sum, total
from symcub.functionals.base import Measure
from symcub.functionals.support import Runs, coordinates
from symcub.rules.residual import Monomial, weighted_terms


class Pole:
    """The roots of one monic factor of P. Polynomials are held modulo that factor.

    ZeroDivisionError if it shares a root with Y, Q or the rest of P.
    """

    def __init__(self, factor: Dense, c: Exact, p: Dense, q: Dense, y: Dense, x: Sequence[Dense]):
        self._factor = factor
        others = self._inverse(self._times(divmod(p, factor)[0], q))
        self._products: dict[Monomial, Dense] = {(): self._times(y, y, y, others).scaled(-c)}
        inverse = self._inverse(self._times(y))
        self._node = [self._times(top, inverse) for top in x]
        self._first = list(map(self._node.index, self._node))  # Equal ones share their products.

    def term(self, monomial: Monomial) -> Exact:
        """Minus the residues here, which by Lagrange's formula add up to a top coefficient."""
        g = self._product(tuple(sorted(self._first[i] for i in monomial)))
        return g.coefficients[-1] if g.degree == self._factor.degree - 1 else ZERO

    def _product(self, monomial: Monomial) -> Dense:
        if monomial not in self._products:
            rest, last = self._product(monomial[:-1]), self._node[monomial[-1]]
            self._products[monomial] = self._times(rest, last)
        return self._products[monomial]

    def _times(self, *parts: Dense) -> Dense:
        product = UNIT
        for part in parts:
            product = product_modulo(product, product_modulo(part, UNIT, self._factor), self._factor)
        return product

    def _inverse(self, f: Dense) -> Dense:
        common, inverse = f.euclid(self._factor)
        if common.degree > 0:
            raise ZeroDivisionError
        return inverse


class Residues:
    """Σ share·f(point) - L(f)/L(1), degree by degree."""

    def __init__(
        self,
        measure: Measure,
        nodes: Sequence[Sequence[Exact]],
        shares: Sequence[Algebraic],
        poles: Sequence[Pole],
    ) -> None:
        self._measure, self._nodes, self._shares, self._poles = measure, nodes, shares, poles

    def mean(self, monomial: Monomial) -> Exact:
        """The rule's value over L(1)."""
        return lazy_sum(self._terms(monomial))

    def first_failure(self, degree: int) -> tuple[Monomial, Exact] | None:
        """As for `Residuals`."""
        n, passed = self._measure.n, set()
        for monomial in combinations_with_replacement(range(n), degree):
            moment = self._measure.mean_of(tuple(map(monomial.count, range(n))))
            if (terms := (*self._terms(monomial), -moment)) not in passed:
                if not is_zero(error := lazy_sum(terms)):
                    return monomial, error
                passed.add(terms)
        return None

    def _terms(self, monomial: Monomial) -> list[Exact]:
        if len(monomial) <= 3:
            return [total(pole.term(monomial) for pole in self._poles)]
        if self._shares[0].roots.polynomial.rational is not None:
            return weighted_terms(self._nodes, self._shares, monomial)
        return [held(w, *(x[i] for i in monomial)) for x, w in zip(self._nodes, self._shares)]


def as_residues(
    measure: Measure, values: Sequence[Exact], rows: Sequence[Runs[int]], shares: Sequence[Exact]
) -> Residues | None:
    """None unless the nodes and weights are shown to have the form above."""
    weights = [w for w in shares if isinstance(w, Algebraic) and not is_symbolic(w)]
    if len(weights) < len(shares) or weights[0].bottom.degree <= len(weights):
        return None
    first, nodes = weights[0], [[values[i] for i in coordinates(row)] for row in rows]
    curve = [x for x in nodes[0] if isinstance(x, Algebraic) and not is_symbolic(x)]
    if sorted(w.index for w in weights) != list(range(first.roots.polynomial.degree)):
        return None
    for w, node in zip(weights, nodes):
        if [w, *node] != [Algebraic(first.roots, w.index, x.top, x.bottom) for x in (first, *curve)]:
            return None
    try:
        return Residues(measure, nodes, weights, list(_poles(first, curve)))
    except ArithmeticError:
        return None


def _poles(share: Algebraic, curve: Sequence[Algebraic]) -> Iterator[Pole]:
    """ArithmeticError if the theorem does not apply."""
    q, y = share.roots.polynomial, curve[0].bottom
    p, rest = divmod(share.bottom, q.derivative)
    c = _ratio(share.top, y * y * y)
    tops = [x.top.scaled(_ratio(y, x.bottom)) for x in curve]
    falls = 3 * max(f.degree for f in (y, *tops)) <= p.degree + q.degree - 2
    if rest or not falls or (rational := p.monic().rational) is None:
        raise ArithmeticError
    for factor, _ in rational.factor()[1]:
        yield Pole(Dense.of(factor).monic(), c, p, q, y, tops)


def _ratio(first: Dense, second: Dense) -> Exact:
    """The number by which two polynomials differ."""
    ratio = first.coefficients[-1] / second.coefficients[-1] if first != second else ONE
    if first != second and first + second.scaled(-ratio):
        raise ArithmeticError
    return ratio
