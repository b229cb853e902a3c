"""A table's errors on monomials, which are easier to check by hand than a basis is."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from symcub.exact.arrays import log_size, log_sizes
from symcub.exact.balls import Precision
from symcub.exact.kinds.sums import lazy_sum
from symcub.exact.number import Exact
from symcub.functionals.monomials import Monomial, exponents_of, monomials
from symcub.solve.sums import residuals
from symcub.tables.judging.scan import known_degree, work
from symcub.tables.reading.table import Table
from symcub.verify.provers.direct import weighted_terms

_QUICK = 10**6  # Rows times monomials that are searched for the worst, past degree 3.
_FLOAT_ERROR = -12


class Miss(NamedTuple):
    """log10 of an error over the moment, or over the size of its degree where the moment is 0."""

    error: float
    monomial: Monomial


def low_misses(table: Table, bits: int) -> list[Miss]:
    """The worst of each degree up to 3, as far as the moments are known."""
    top = known_degree(table.reference.monomials, 3, table.basis.n)
    return _worst(table, range(top + 1), bits)


def high_miss(table: Table, failing: Monomial, error: Exact) -> Miss:
    """The worst of the degree that fails; or the first, if the others cost too much to find."""
    measure, degree = table.reference.measure, len(failing)
    basis = table.reference.monomials
    if (
        work(len(table.rows), basis.n, degree) <= _QUICK
        and known_degree(basis, degree, basis.n) == degree
    ):
        [found] = _worst(table, [degree], None)
        if _FLOAT_ERROR < found.error < math.inf:
            return found
    mean = log_size(measure.mean(exponents_of(failing, basis.n)))
    return Miss(
        log_size(error / measure.mass) - (mean if mean > -math.inf else _size(table, degree)),
        failing,
    )


def exact_error(table: Table, monomial: Monomial) -> Exact:
    """The rule's value on our own cell, less the true one."""
    measure, weights = table.reference.measure, [row[-1].value for row in table.rows]
    value = lazy_sum(weighted_terms(table.exact_nodes(), weights, monomial)) / table.mass
    return (value - measure.mean(exponents_of(monomial, measure.n))) * measure.mass


def _worst(table: Table, degrees: Sequence[int], bits: int | None) -> list[Miss]:
    basis, found = table.reference.monomials, []
    with Precision(bits or 53):
        errors = residuals(basis, *table.as_rule(table.entries(bits), bits), degrees[-1], bits)
        for degree in degrees:
            means = log_sizes(basis.means(degree, bits, basis.n))
            logs = log_sizes(errors[degree]) - np.where(
                np.isfinite(means), means, _size(table, degree)
            )
            at = int(np.argmax(logs >= logs.max() - 1e-13))
            found.append(Miss(float(logs[at]), next(islice(monomials(basis.n, degree), at, None))))
    return found


def _size(table: Table, degree: int) -> float:
    nodes, shares = table.as_rule(table.floats)
    largest = abs(nodes).max() or 1
    size = (abs(nodes / largest) ** degree @ abs(shares)).max() or 1
    return math.log10(size) + degree * math.log10(largest)
