"""Variables under a condition, such as `sympy.stats.given(X, X > 1)`.

Sympy describes a variable by its *probability space*, `variable.pspace`. That of a conditioned
variable names no distribution: it keeps only the condition and a density, which is divided by an
unevaluated integral or sum. This file turns such a space back into a distribution. A continuous
variable that is conditioned to lie in one interval is said to be *cut* to it.

`variable.py` needs the distribution to find the variable's moments. Densities are written in the
symbol `X`, and the *mass* of one is its integral or sum. Sympy calls a distribution *handmade* if
it is given by a density and a set, and not by the name of a family.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

import sympy
from sympy import S, erf, exp, pi, sqrt, stats
from sympy.stats import crv, drv, frv
from sympy.stats.crv_types import ContinuousDistributionHandmade, NormalDistribution
from sympy.stats.drv_types import DiscreteDistributionHandmade
from sympy.stats.frv_types import FiniteDistributionHandmade
from sympy.stats.rv import ConditionalDomain, RandomSymbol, SinglePSpace

from symcub.errors import InputError, brief
from symcub.exact.number import Expr
from symcub.marginals.functions.order import X, compare
from symcub.marginals.functions.piece import Piece
from symcub.marginals.variables.closed_forms.candidates import SYMPY_FAILURES, piecewise_moment
from symcub.marginals.variables.law import Law
from symcub.pickling import stable_name


@stable_name("TruncatedNormalDistribution")
class TruncatedNormalDistribution(crv.SingleContinuousDistribution):
    """Normal(mean, std), given that it lies in an interval. Sympy has no such family."""

    _argnames = ("mean", "std", "set")

    @property
    def set(self) -> Expr:
        return self.args[2]

    def pdf(self, x: Expr) -> Expr:
        def standardized(y: Expr) -> Expr:
            return (y - self.mean) / self.std / sqrt(2)

        low, high = map(standardized, self.set.args[:2])
        z = standardized(x)
        return exp(-(z**2)) / (self.std * sqrt(pi / 2) * (erf(high) - erf(low)))


def truncated_normal(name: str, mean: Expr, std: Expr, low: Expr, high: Expr) -> Expr:
    """Return a truncated normal variable. Like sympy's own families, it raises ValueError."""
    if compare(std, S.Zero) in (0, -1) or compare(low, high) in (0, 1):
        raise ValueError("The deviation must be positive, and the lower end below the upper")
    distribution = TruncatedNormalDistribution(mean, std, sympy.Interval(low, high))
    return crv.SingleContinuousPSpace(name, distribution).value


def given(variable: Expr, condition: Expr) -> Expr:
    """Return the conditioned variable, as `sympy.stats.given` does.

    For a discrete variable, the density is not divided by the probability of the condition. Sympy
    takes minutes over that of a far tail, and only the shape of the density is used here.
    """
    space = variable.pspace
    if not isinstance(space, drv.SingleDiscretePSpace) or condition in (S.true, S.false):
        return stats.given(variable, condition)
    symbol = variable.symbol
    domain = drv.ConditionalDiscreteDomain(space.domain, condition.xreplace({variable: symbol}))
    if domain.set is S.EmptySet:
        raise ValueError("the condition has probability 0")
    return RandomSymbol(symbol, drv.DiscretePSpace(domain, sympy.Lambda(symbol, space.pdf)))


def is_conditioned(space: Expr) -> bool:
    """Whether a probability space is that of one variable under a condition."""
    if isinstance(space, SinglePSpace):
        return False  # To build the domain of a die with 10^9 sides would list them all.
    domain = getattr(space, "domain", None)
    return isinstance(domain, ConditionalDomain) and len(domain.symbols) == 1


def conditioned_distribution(space: Expr) -> Expr:
    """Return the distribution of a conditioned space, with its density scaled to mass 1."""
    if isinstance(space, frv.FinitePSpace):
        # Each outcome of the domain is a set of one pair (symbol, value).
        masses = {value: space.prob_of(atom) for atom in space.domain for _, value in atom}
        _require_probability(sympy.Add(*masses.values()), space)
        return FiniteDistributionHandmade(sympy.Dict(masses))
    unscaled = unscaled_distribution(space)
    with _refusing_unsolved_condition(space):
        mass = piecewise_moment(Law(unscaled, X), 0)
    _require_probability(mass, space)
    return unscaled.func(sympy.Lambda(X, unscaled.pdf(X) / mass), unscaled.set)


def unscaled_distribution(space: Expr) -> Expr:
    """Return the distribution of a conditioned space, with its density up to a positive factor."""
    discrete = isinstance(space, drv.DiscretePSpace)
    handmade = DiscreteDistributionHandmade if discrete else ContinuousDistributionHandmade
    with _refusing_unsolved_condition(space):
        return handmade(sympy.Lambda(X, without_constant(_density_of(space))), space.domain.set)


def without_constant(density: Expr) -> Expr:
    """Return a density without its constant factor. The sign of one such as -log(x) stays."""
    constant, rest = density.as_independent(X, as_Add=False)
    if constant.could_extract_minus_sign() and compare(_without_integral(constant), S.Zero) == -1:
        return -rest
    return rest


def cut_piece(space: Expr, function: Expr) -> Piece | None:
    """Return the interval to which a continuous variable is cut, with its density before the cut.

    The value of the piece is `function`. None if the variable is not cut to one interval.
    """
    if is_conditioned(space):
        if not isinstance(space, crv.ContinuousPSpace):
            return None
        where = unscaled_distribution(space).set
        density = _without_integral(_density_of(space))
    else:
        distribution = getattr(space, "distribution", None)
        if not isinstance(distribution, TruncatedNormalDistribution):
            return None
        where = distribution.set
        density = NormalDistribution(distribution.mean, distribution.std).pdf(X)
    if not isinstance(where, sympy.Interval):
        return None
    return Piece(where.start, where.end, density, function)


def _density_of(space: Expr) -> Expr:
    """Return the density that a conditioned space keeps, as a function of X."""
    return space.args[1](X)


def _without_integral(density: Expr) -> Expr:
    """Return a conditioned density without the integral by which sympy divides it."""
    factors = sympy.Mul.make_args(density)
    return sympy.Mul(*(f for f in factors if f.has(X) or not f.has(sympy.Integral)))


@contextmanager
def _refusing_unsolved_condition(space: Expr) -> Iterator[None]:
    """Turn a failure of sympy within the block into an InputError that names the condition."""
    try:
        yield
    except SYMPY_FAILURES:
        raise InputError(
            f"sympy cannot solve the condition {brief(space.domain.condition)}; write it with "
            "inequalities, such as (X > -1) & (X < 2)"
        ) from None


def _require_probability(mass: Expr, space: Expr) -> None:
    if mass == 0:
        raise InputError(f"{brief(space.domain.condition)} has probability 0; widen the condition")
