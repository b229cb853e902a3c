"""The true degree of a rule, from its nodes and weights alone."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import combinations_with_replacement, count
from typing import NamedTuple

from symcub.errors import MomentError
from symcub.exact.enclosed import Undecided
from symcub.exact.number import Exact, is_zero
from symcub.exact.sums import lazy_sum
from symcub.functionals.base import Measure
from symcub.functionals.marginal import Marginal
from symcub.functionals.moments import Exponents
from symcub.functionals.support import coordinates
from symcub.rules.grid import Grid, as_grid
from symcub.rules.offsets import Offsets
from symcub.rules.residual import Monomial, Residuals, weighted_terms
from symcub.rules.residues import Residues, as_residues
from symcub.rules.scheme import Scheme
from symcub.rules.warrant import Node, warrant_of
from symcub.rules.waves import Waves, as_waves


class Finding(NamedTuple):
    degree: int | float
    monomial: Exponents | None = None
    """The first that fails, if one is known to."""
    error: Exact | None = None
    undecided: bool = False
    """Whether the next degree was left open because enclosures cannot show that an error is 0."""


def find_degree(scheme: Scheme) -> tuple[int | float, Exponents | None, Exact | None]:
    """The degree; and the first monomial that fails with its error, if one is known to."""
    return examine(scheme)[:3]


def examine(scheme: Scheme, most: float = math.inf) -> Finding:
    """No degree above `most` is tried."""
    measure, enough = scheme.measure, decisive_degree(scheme)
    warranted, _, short = warrant_of(scheme)
    residuals = _residuals(scheme) if warranted < 0 else None
    for degree in count(warranted + 1):
        if enough is not None and degree > enough:
            break
        if degree > most:
            return Finding(degree - 1)
        try:
            failure = residuals.first_failure(degree) if residuals else None
            if not residuals or (measure.map and (failure or scheme.off_image)):
                failure = _first_direct_failure(scheme, degree, short)
        except (MomentError, Undecided) as error:
            return Finding(degree - 1, undecided=isinstance(error, Undecided))
        if failure:
            monomial = exponents_of(failure[0], measure.n)
            return Finding(degree - 1, monomial, failure[1] * measure.mass)
    return Finding(math.inf)


def rule_on(scheme: Scheme, normalize: bool) -> Callable[[Monomial], Exact]:
    """The rule's value on a monomial. Where a warrant shows it to be the moment, it is that."""
    measure, warranted = scheme.measure, warrant_of(scheme).degree
    nodes, weights = scheme.spread(scheme.values), scheme.weights(normalize)
    parts = measure, scheme.values, scheme.rows, scheme.shares
    shortcut = as_grid(*parts) or as_residues(*parts)

    def value(monomial: Monomial) -> Exact:
        if len(monomial) <= warranted:
            mean = measure.mean_of(exponents_of(monomial, measure.n))
        elif shortcut:
            mean = shortcut.mean(monomial)
        else:
            return lazy_sum(weighted_terms(nodes, weights, monomial))
        return mean if normalize else mean * measure.mass

    return value


def _residuals(scheme: Scheme) -> Residuals | Offsets | Grid | Waves | Residues:
    base = scheme.measure.base
    for recognise in (as_grid, as_waves, as_residues):
        if structure := recognise(base, *scheme.indexed, scheme.shares):
            return structure
    if base.marginals:
        return Offsets(base.marginals, *scheme.indexed, scheme.shares)
    return Residuals(base, scheme.original, scheme.shares)


def decisive_degree(scheme: Scheme) -> int | None:
    """For a distribution, which may be discrete, a degree that only the measure itself reaches.

    Let coordinate i take d_i values, and P_i be zero at those. A rule that is right on each P_i²
    confines the measure to its grid, where the polynomials of degree Σ(d_i - 1) are all functions.
    Or let P be zero at the N nodes alone: that takes degree 2N, and N - 1 then tells them apart.
    """
    base, under = scheme.measure.base, scheme.measure.map
    if under and under.constant:
        return 2 * len(set(scheme.rows))
    if not (base.marginals or (isinstance(base.source, Marginal) and base.source.name)):
        return None  # A volume is on no grid, and a list of moments ends by itself.
    _, rows = scheme.indexed
    counts = [len(set(column)) for column in zip(*map(coordinates, rows))]
    return min(2 * len(scheme), max(2 * max(counts), sum(counts) - len(counts)))


def exponents_of(monomial: Monomial, n: int) -> Exponents:
    return tuple(monomial.count(i) for i in range(n))


def error_on(
    measure: Measure,
    nodes: Sequence[Sequence[Exact]],
    shares: Sequence[Exact],
    monomial: Monomial,
) -> Exact:
    """A rule's error on one monomial, over L(1), by direct summation."""
    mean = measure.mean_of(exponents_of(monomial, measure.n))
    return lazy_sum([*weighted_terms(nodes, shares, monomial), -mean])


def _first_direct_failure(
    scheme: Scheme, degree: int, first_variable: Sequence[Node]
) -> tuple[Monomial, Exact] | None:
    """Past a warrant; or after a map, which keeps the degree but not the monomial that fails."""
    whole = list(zip(scheme.spread(scheme.values), scheme.shares))
    for monomial in combinations_with_replacement(range(scheme.measure.n), degree):
        nodes, shares = zip(*(first_variable if first_variable and not any(monomial) else whole))
        if not is_zero(error := error_on(scheme.measure, nodes, shares, monomial)):
            return monomial, error
    return None
