"""The exact error of a rule whose nodes lie on a rational curve, by the residue theorem.

Let the nodes be X(θ)/Y(θ) and the shares c·Y(θ)³/(P·Q')(θ), over all the roots θ of Q. For a cubic
f, the rule's sum is that of the residues of c·Y³·f(X/Y)/(P·Q) at those roots. If this falls as 1/t²
or faster, all its residues add up to zero. So the sum can be taken at the roots of P instead, where
no number is long. X, Y, P and c are read off the nodes and weights.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations_with_replacement
from statistics import mode
from typing import Self

from symcub.exact.kinds.algebraic import Algebraic
from symcub.exact.kinds.sums import lazy_sum, total
from symcub.exact.number import ONE, ZERO, Exact, is_symbolic, is_zero
from symcub.exact.polynomials.univariate import UNIT, DensePolynomial, product_modulo
from symcub.functionals.geometry.points import coordinates
from symcub.functionals.measure import Measure
from symcub.functionals.monomials import Monomial
from symcub.rules.scheme import Scheme
from symcub.verify.prover import Failure, Prover
from symcub.verify.provers.direct import weighted_terms

Row = Sequence[Exact]


class Pole:
    """The roots of one monic factor of P. Polynomials are held modulo that factor.

    ZeroDivisionError if it shares a root with Y, Q or the rest of P.
    """

    def __init__(
        self,
        factor: DensePolynomial,
        c: Exact,
        p: DensePolynomial,
        q: DensePolynomial,
        y: DensePolynomial,
        x: Sequence[DensePolynomial],
    ):
        self._factor = factor
        others = self._inverse(self._times(divmod(p, factor)[0], q))
        self._products: dict[Monomial, DensePolynomial] = {
            (): self._times(y, y, y, others).scaled(-c)
        }
        inverse = self._inverse(self._times(y))
        self._node = [self._times(top, inverse) for top in x]
        self._first = list(map(self._node.index, self._node))  # Equal ones share their products.

    def term(self, monomial: Monomial) -> Exact:
        """Minus the residues here, which by Lagrange's formula add up to a top coefficient."""
        g = self._product(tuple(sorted(self._first[i] for i in monomial)))
        return g.coefficients[-1] if g.degree == self._factor.degree - 1 else ZERO

    def _product(self, monomial: Monomial) -> DensePolynomial:
        if monomial not in self._products:
            rest, last = self._product(monomial[:-1]), self._node[monomial[-1]]
            self._products[monomial] = self._times(rest, last)
        return self._products[monomial]

    def _times(self, *parts: DensePolynomial) -> DensePolynomial:
        product = UNIT
        for part in parts:
            product = product_modulo(
                product, product_modulo(part, UNIT, self._factor), self._factor
            )
        return product

    def _inverse(self, f: DensePolynomial) -> DensePolynomial:
        common, inverse = f.euclid(self._factor)
        if common.degree > 0:
            raise ZeroDivisionError
        return inverse


class ResidueProver(Prover):
    """Σ share·f(point) - L(f)/L(1), degree by degree.

    Each row holds a node and then its share. `on_curve` has what they would be on the curve.
    """

    def __init__(
        self, measure: Measure, rows: Sequence[Row], on_curve: Sequence[Row], poles: Sequence[Pole]
    ) -> None:
        self._measure, self._rows, self._poles = measure, rows, poles
        self._strays = [(row, other) for row, other in zip(rows, on_curve) if row != other]

    @classmethod
    def recognise(cls, scheme: Scheme) -> Self | None:
        """Return None unless most nodes and weights are shown to have the form above."""
        measure, values, nodes, shares = scheme.measure, scheme.values, scheme.rows, scheme.shares
        share = _usual(shares)
        if not share or not len(shares) == share.roots.polynomial.degree < share.bottom.degree:
            return None
        rows = [[*(values[i] for i in coordinates(node)), w] for node, w in zip(nodes, shares)]
        forms = [x for column in zip(*rows) if (x := _usual(column)) and x.roots == share.roots]
        indices = [mode([x.index for x in row if isinstance(x, Algebraic)] or [-1]) for row in rows]
        if len(forms) <= measure.n or sorted(indices) != list(range(len(rows))):
            return None
        if any(is_symbolic(x) for row in rows for x in row):
            return None
        on_curve = [[replace(x, index=index) for x in forms] for index in indices]
        try:
            return cls(measure, rows, on_curve, list(_poles(share, forms[:-1])))
        except ArithmeticError:
            return None

    def mean(self, monomial: Monomial) -> Exact:
        """The rule's value over L(1)."""
        return lazy_sum(self._terms(monomial))

    def first_failure(self, degree: int) -> Failure | None:
        n = self._measure.n
        for monomial in combinations_with_replacement(range(n), degree):
            moment = self._measure.mean(tuple(map(monomial.count, range(n))))
            if not is_zero(error := lazy_sum([*self._terms(monomial), -moment])):
                return Failure(monomial, error)
        return None

    def _terms(self, monomial: Monomial) -> list[Exact]:
        if len(monomial) > 3:
            return weighted_terms(self._rows, [row[-1] for row in self._rows], monomial)
        terms = [total(pole.term(monomial) for pole in self._poles)]
        for row, other in self._strays:
            if any(row[i] != other[i] for i in (*monomial, -1)):
                terms += weighted_terms([row, other], [row[-1], -other[-1]], monomial)
        return terms


def _usual(column: Sequence[Exact]) -> Algebraic | None:
    """The function of a root that most of these numbers are, at the first root."""
    forms = [replace(x, index=0) for x in column if isinstance(x, Algebraic)]
    return mode(forms) if forms else None


def _poles(share: Algebraic, curve: Sequence[Algebraic]) -> Iterator[Pole]:
    """ArithmeticError if the theorem does not apply."""
    q, y = share.roots.polynomial, curve[0].bottom
    p, rest = divmod(share.bottom, q.derivative)
    scale = _ratio(share.top, y * y * y)
    tops = [x.top.scaled(_ratio(y, x.bottom)) for x in curve]
    falls = 3 * max(f.degree for f in (y, *tops)) <= p.degree + q.degree - 2
    # Only a sum cancels factors, and so shows a quotient to be rational.
    rational = DensePolynomial(c + 1 - 1 for c in p.monic().coefficients).rational if p else None
    if rest or not falls or rational is None:
        raise ArithmeticError
    for factor, times in rational.factor()[1]:
        yield Pole(DensePolynomial.of(factor**times).monic(), scale, p, q, y, tops)


def _ratio(first: DensePolynomial, second: DensePolynomial) -> Exact:
    """The number by which two polynomials differ."""
    ratio = first.coefficients[-1] / second.coefficients[-1] if first != second else ONE
    if first != second and first + second.scaled(-ratio):
        raise ArithmeticError
    return ratio
