"""Distributions cut down to a part of their range."""

from __future__ import annotations

import sympy
from sympy import erf, exp, pi, sqrt
from sympy.stats import crv, drv, frv
from sympy.stats.crv_types import ContinuousDistributionHandmade
from sympy.stats.drv_types import DiscreteDistributionHandmade
from sympy.stats.frv_types import FiniteDistributionHandmade
from sympy.stats.rv import ConditionalDomain

from symcub.errors import InputError, brief
from symcub.exact.number import Expr
from symcub.functionals.stats.law import Law
from symcub.functionals.stats.order import X, compare
from symcub.functionals.stats.routes import piecewise_moment


class TruncatedNormalDistribution(crv.SingleContinuousDistribution):
    """Normal(mean, std), given that it lies in an interval. Sympy has no such family."""

    _argnames = ("mean", "std", "set")

    @property
    def set(self) -> Expr:
        return self.args[2]

    def pdf(self, x: Expr) -> Expr:
        low, high, z = ((y - self.mean) / self.std / sqrt(2) for y in (*self.set.args[:2], x))
        return exp(-(z**2)) / (self.std * sqrt(pi / 2) * (erf(high) - erf(low)))


def truncated_normal(name: str, mean: Expr, std: Expr, low: Expr, high: Expr) -> Expr:
    """A variable, made as sympy makes its own."""
    if compare(std, sympy.S.Zero) in (0, -1) or compare(low, high) in (0, 1):
        raise ValueError("The deviation must be positive, and the lower end below the upper")
    distribution = TruncatedNormalDistribution(mean, std, sympy.Interval(low, high))
    return crv.SingleContinuousPSpace(name, distribution).value


def is_conditioned(space: Expr) -> bool:
    domain = getattr(space, "domain", None)
    return isinstance(domain, ConditionalDomain) and len(domain.symbols) == 1


def conditioned_distribution(space: Expr) -> Expr:
    """That of `given(X, condition)`, which keeps only a density and a condition."""
    if isinstance(space, frv.FinitePSpace):
        masses = {value: space.prob_of(atom) for atom in space.domain for _, value in atom}
        _require_mass(sympy.Add(*masses.values()), space)
        return FiniteDistributionHandmade(sympy.Dict(masses))
    discrete = isinstance(space, drv.DiscretePSpace)
    kind = DiscreteDistributionHandmade if discrete else ContinuousDistributionHandmade
    # Sympy leaves the mass as an integral or a sum, so it is found again.
    density = space.args[1](X).as_independent(X, as_Add=False)[1]
    try:
        where = space.domain.set
        mass = piecewise_moment(Law(kind(sympy.Lambda(X, density), where), X), 0)
    except (NotImplementedError, ValueError, TypeError):
        raise InputError(
            f"sympy cannot solve the condition {brief(space.domain.condition)}; give one of "
            "inequalities, such as (X > -1) & (X < 2)"
        ) from None
    _require_mass(mass, space)
    return kind(sympy.Lambda(X, density / mass), where)


def _require_mass(mass: Expr, space: Expr) -> None:
    if mass == 0:
        raise InputError(f"{brief(space.domain.condition)} has probability 0; widen the condition")
