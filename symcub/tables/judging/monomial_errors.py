"""A table's errors on monomials, which the report quotes because a reader can check them by hand.

The table lists nodes x and weights w for an integral L. Its error on a monomial f is
Σ w·f(x) - L(f), and L(f) is called a *moment*. The *mass* is L(1), a *mean* is L(f)/L(1), and a
*share* is a weight divided by the mass. certify.py asks here for the monomial whose error is worst.

The degree itself is judged in an orthonormal basis, in scan.py. Here an error is relative to the
true moment. Where that is 0, it is relative to the largest sum of |weight|·|x_i|^degree instead.
A `Monomial` lists the index of each factor, so its length is its degree: x1²·x3 is (0, 0, 2).
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from symcub.exact.arrays import log_size, log_sizes
from symcub.exact.balls import Precision
from symcub.exact.kinds.sums import lazy_sum
from symcub.exact.number import Exact
from symcub.functionals.monomials import Monomial, exponents_of
from symcub.solve.sums import residuals
from symcub.tables.judging.scan import cost_of_degree, highest_known_degree, nth_monomial
from symcub.tables.reading.table import Table
from symcub.verify.provers.direct import weighted_terms

LOW_DEGREE = 3  # Up to this degree, the worst monomial of every degree is sought.
MOST_COST = 10**6  # The most rows times monomials that are searched for the worst one.
_FLOAT_ACCURACY = -12  # log10 of the least relative error that float64 measures reliably.
_TIE = 1e-13  # Logarithms that differ by less are equal, and then the first monomial is named.


class WorstMonomial(NamedTuple):
    """The monomial of largest relative error within one degree. These compare by their errors."""

    error: float
    """log10 of the relative error."""
    monomial: Monomial


def worst_of_low_degrees(table: Table, bits: int) -> list[WorstMonomial]:
    """Return the worst monomial of each degree from 0 to 3, as far as the moments are known."""
    top = highest_known_degree(table.reference.monomials, LOW_DEGREE, table.basis.n)
    return _worst_of_each(table, range(top + 1), bits)


def worst_of_failing_degree(table: Table, failing: Monomial, error: Exact) -> WorstMonomial:
    """Return the worst monomial of the degree of `failing`, whose `exact_error` is `error`.

    That is `failing` itself if the search would cost too much, or if float64 cannot decide it.
    """
    measure, basis, degree = table.reference.measure, table.reference.monomials, len(failing)
    is_cheap = cost_of_degree(len(table.rows), basis.n, degree) <= MOST_COST
    if is_cheap and highest_known_degree(basis, degree, basis.n) == degree:
        [worst] = _worst_of_each(table, [degree], None)
        if _FLOAT_ACCURACY < worst.error < math.inf:
            return worst
    log_scale = log_size(measure.mean(exponents_of(failing, basis.n)))
    if log_scale == -math.inf:  # The moment is 0.
        log_scale = _log_size_of_powers(table, degree)
    return WorstMonomial(log_size(error / measure.mass) - log_scale, failing)


def exact_error(table: Table, monomial: Monomial) -> Exact:
    """Return the table's value on a monomial minus the true one, on our copy of the region."""
    measure, weights = table.reference.measure, [row[-1].value for row in table.rows]
    mean = lazy_sum(weighted_terms(table.exact_nodes(), weights, monomial)) / table.mass
    return (mean - measure.mean(exponents_of(monomial, measure.n))) * measure.mass


def _worst_of_each(table: Table, degrees: Sequence[int], bits: int | None) -> list[WorstMonomial]:
    """Return the worst monomial of each degree, computed to `bits`, or in float64 for None."""
    basis, worst = table.reference.monomials, []
    with Precision(bits or 53):
        errors = residuals(basis, *table.as_rule(table.entries(bits), bits), degrees[-1], bits)
        for degree in degrees:
            log_means = log_sizes(basis.means(degree, bits, basis.n))
            scales = np.where(np.isfinite(log_means), log_means, _log_size_of_powers(table, degree))
            relative = log_sizes(errors[degree]) - scales
            # The first monomial whose error ties with the largest.
            index = int(np.argmax(relative >= relative.max() - _TIE))
            monomial = nth_monomial(basis.n, degree, index)
            worst.append(WorstMonomial(float(relative[index]), monomial))
    return worst


def _log_size_of_powers(table: Table, degree: int) -> float:
    """Return log10 of the largest Σ |weight|·|x_i|^degree / L(1), over the variables x_i."""
    nodes, shares = table.as_rule(table.floats)
    largest = abs(nodes).max() or 1  # Dividing by it keeps the powers from overflowing.
    size = (abs(nodes / largest) ** degree @ abs(shares)).max() or 1
    return math.log10(size) + degree * math.log10(largest)
