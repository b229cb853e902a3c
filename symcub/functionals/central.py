"""Moments about the mean, of a symmetric measure or of independent variables."""

from collections.abc import Sequence
from itertools import product
from math import prod

from symcub.exact.number import ONE, Exact, is_zero
from symcub.exact.sums import total
from symcub.functionals.base import Measure


def means_of(measure: Measure) -> list[Exact]:
    return [marginal.mean for marginal in measure.marginals] or [measure.mean((1,))] * measure.n


def central_moment(measure: Measure, monomial: Sequence[int]) -> Exact:
    """L(Π(x_i - μ_i))/L(1), over the variables i that are listed, from 0."""
    marginals = measure.marginals
    terms = []
    for kept in product((True, False), repeat=len(monomial)):
        variables = [i for i, keep in zip(monomial, kept) if keep]
        powers = {i: variables.count(i) for i in variables}
        if marginals:
            moment = prod((marginals[i].scaled(p) for i, p in powers.items()), start=ONE)
        else:
            moment = measure.mean_of(tuple(powers.values()))
        dropped = (i for i, keep in zip(monomial, kept) if not keep)
        means = (marginals[i].mean if marginals else measure.mean((1,)) for i in dropped)
        terms.append(prod((-mean for mean in means), start=moment))
    return total(terms)


def is_uncorrelated(measure: Measure) -> bool:
    """Whether the central moments of several variables are zero, up to degree 3."""
    mixed = (x for x in ((0, 1), (0, 0, 1), (0, 1, 2)) if x[-1] < measure.n)
    return bool(measure.marginals) or all(is_zero(central_moment(measure, x)) for x in mixed)
