"""Prove the degree of a rule whose nodes lie on a rational curve, by the residue theorem.

The proof needs the rule's weighted sum on each monomial f. Adding it up node by node is far too
slow, since each number is a function of a root of a polynomial Q with very many digits.

Let P, Y and X_1 … X_n be polynomials in t, and c a constant. Suppose that each root of Q gives the
node (X_1/Y, …, X_n/Y), and the *share* c·Y³/(P·Q'), which is its weight over the integral of 1.
The *residue* of a rational function at θ is its coefficient of 1/(t - θ) in partial fractions. If f
has at most degree 3, the rule's terms are the residues of c·Y³·f(X/Y)/(P·Q) at the roots of Q.

The theorem says that if this function falls as 1/t² or faster, all its residues add up to zero. So
the rule's sum is minus the sum of the residues at the roots of P, which is quick to find. All the
polynomials are read off the rule itself, where each number is an `Algebraic`: the quotient of the
polynomials `top` and `bottom`, at root number `index` of `roots`. See docs/method.md, "The curve".
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import mode
from typing import Self

from symcub.exact.kinds.algebraic import Algebraic
from symcub.exact.kinds.sums import lazy_sum, total
from symcub.exact.number import ONE, ZERO, Exact, is_symbolic, is_zero
from symcub.exact.polynomials.univariate import UNIT, DensePolynomial, product_modulo
from symcub.functionals.measure import Measure
from symcub.functionals.monomials import Monomial, exponents_of, monomials
from symcub.rules.scheme import Scheme
from symcub.verify.prover import Failure, Prover
from symcub.verify.provers.direct import weighted_terms

_NodeAndShare = Sequence[Exact]
"""The n coordinates of a node, and then its share."""


class Pole:
    """The residues at the roots of one monic factor of P. Polynomials are kept modulo that factor.

    Making one raises ZeroDivisionError if the factor shares a root with Y, Q or the rest of P.
    """

    def __init__(
        self,
        factor: DensePolynomial,
        c: Exact,
        p: DensePolynomial,
        q: DensePolynomial,
        y: DensePolynomial,
        x: Sequence[DensePolynomial],
    ) -> None:
        self._factor = factor
        rest_of_denominator = self._times(divmod(p, factor)[0], q)
        constant = self._times(y, y, y, self._inverse(rest_of_denominator)).scaled(-c)
        # The monomial f maps to g, where g/factor has the residues of -c·Y³·f(X/Y)/(P·Q) here.
        self._products: dict[Monomial, DensePolynomial] = {(): constant}
        one_over_y = self._inverse(self._times(y))
        self._node = [self._times(numerator, one_over_y) for numerator in x]
        # Equal coordinates share their products, under the number of the first of them.
        self._first_equal = list(map(self._node.index, self._node))

    def term(self, monomial: Monomial) -> Exact:
        """Return minus the sum of the residues here, for a monomial f.

        Let the factor have the degree d, and g a lower one. By Lagrange's interpolation formula,
        the residues of g/factor add up to g's coefficient of t^(d - 1).
        """
        g = self._product(tuple(sorted(self._first_equal[i] for i in monomial)))
        return g.coefficients[-1] if g.degree == self._factor.degree - 1 else ZERO

    def _product(self, monomial: Monomial) -> DensePolynomial:
        if monomial not in self._products:
            rest, last = self._product(monomial[:-1]), self._node[monomial[-1]]
            self._products[monomial] = self._times(rest, last)
        return self._products[monomial]

    def _times(self, *parts: DensePolynomial) -> DensePolynomial:
        product = UNIT
        for part in parts:
            reduced = product_modulo(part, UNIT, self._factor)
            product = product_modulo(product, reduced, self._factor)
        return product

    def _inverse(self, f: DensePolynomial) -> DensePolynomial:
        common_factor, inverse = f.euclid(self._factor)
        if common_factor.degree > 0:
            raise ZeroDivisionError
        return inverse


class ResidueProver(Prover):
    """Finds a rule's sums by residues.

    A few of its numbers may be off the curve, as in a file that was edited. So the curve is read
    from the majority, and the sums are corrected for each node that differs from it.
    """

    def __init__(
        self,
        measure: Measure,
        rows: Sequence[_NodeAndShare],
        on_curve: Sequence[_NodeAndShare],
        poles: Sequence[Pole],
    ) -> None:
        """`rows` has the rule's numbers, and `on_curve` what they would be on the curve."""
        self._measure, self._rows, self._poles = measure, rows, poles
        self._changed = [(row, ideal) for row, ideal in zip(rows, on_curve) if row != ideal]

    @classmethod
    def recognise(cls, scheme: Scheme) -> Self | None:
        share = _commonest_function(scheme.shares)
        if not share:
            return None
        # There must be a node for each root of Q, and a denominator P·Q' of a higher degree than Q.
        degree_of_q = share.roots.polynomial.degree
        if len(scheme) != degree_of_q or share.bottom.degree <= degree_of_q:
            return None
        rows = [[*node, w] for node, w in zip(scheme.nodes_from(scheme.values), scheme.shares)]
        by_column = map(_commonest_function, zip(*rows))
        functions = [x for x in by_column if x and x.roots == share.roots]
        root_numbers = list(map(_commonest_root, rows))
        has_every_column = len(functions) == scheme.measure.n + 1  # The coordinates and the share.
        has_each_root_once = sorted(root_numbers) == list(range(len(rows)))
        if not (has_every_column and has_each_root_once):
            return None
        if any(is_symbolic(x) for row in rows for x in row):
            return None
        on_curve = [[replace(x, index=number) for x in functions] for number in root_numbers]
        try:
            return cls(scheme.measure, rows, on_curve, list(_poles(share, functions[:-1])))
        except ArithmeticError:
            return None

    def mean(self, monomial: Monomial) -> Exact:
        """Return the rule's value on a monomial, divided by the integral of 1."""
        return lazy_sum(self._terms(monomial))

    def first_failure(self, degree: int) -> Failure | None:
        for monomial in monomials(self._measure.n, degree):
            moment = self._measure.mean(exponents_of(monomial, self._measure.n))
            if not is_zero(error := lazy_sum([*self._terms(monomial), -moment])):
                return Failure(monomial, error)
        return None

    def _terms(self, monomial: Monomial) -> list[Exact]:
        if len(monomial) > 3:  # The theorem is only for cubics.
            return weighted_terms(self._rows, [row[-1] for row in self._rows], monomial)
        terms = [total(pole.term(monomial) for pole in self._poles)]
        for row, ideal in self._changed:
            # A monomial lists the axis of each of its factors, and -1 is the place of the share.
            if any(row[i] != ideal[i] for i in (*monomial, -1)):
                terms += weighted_terms([row, ideal], [row[-1], -ideal[-1]], monomial)
        return terms


def _commonest_function(column: Sequence[Exact]) -> Algebraic | None:
    """Return the function of a root that most of these numbers are, taken at the first root."""
    functions = [replace(x, index=0) for x in column if isinstance(x, Algebraic)]
    return mode(functions) if functions else None


def _commonest_root(row: _NodeAndShare) -> int:
    """Return the number of the root of which most of a node's numbers are functions, or -1."""
    return mode([x.index for x in row if isinstance(x, Algebraic)] or [-1])


def _poles(share: Algebraic, curve: Sequence[Algebraic]) -> Iterator[Pole]:
    """Yield a pole for each rational factor of P. ArithmeticError if the theorem does not apply."""
    q, y = share.roots.polynomial, curve[0].bottom
    p, remainder = divmod(share.bottom, q.derivative)
    c = _constant_ratio(share.top, y * y * y)
    x = [coordinate.top.scaled(_constant_ratio(y, coordinate.bottom)) for coordinate in curve]
    falls_fast_enough = 3 * max(f.degree for f in (y, *x)) <= p.degree + q.degree - 2
    if remainder or not p or not falls_fast_enough:
        raise ArithmeticError
    rational = DensePolynomial(map(_cancelled, p.monic().coefficients)).rational
    if rational is None:
        raise ArithmeticError
    for factor, multiplicity in rational.factor()[1]:
        yield Pole(DensePolynomial.of(factor**multiplicity).monic(), c, p, q, y, x)


def _cancelled(x: Exact) -> Exact:
    """Return the same number with its common factors cancelled, so that a rational shows as one.

    An exact quotient, such as one of polynomials in π, tries to cancel only in an addition.
    """
    return x + 1 - 1


def _constant_ratio(first: DensePolynomial, second: DensePolynomial) -> Exact:
    """Return first/second, or raise ArithmeticError if that is not a constant."""
    if first == second:
        return ONE
    ratio = first.coefficients[-1] / second.coefficients[-1]
    difference = first + second.scaled(-ratio)
    if difference.coefficients:
        raise ArithmeticError
    return ratio
