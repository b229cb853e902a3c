"""Distributions cut down to a part of their range."""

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
from symcub.marginals.variables.closed_moments import GIVING_UP, piecewise_moment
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
        low, high, z = ((y - self.mean) / self.std / sqrt(2) for y in (*self.set.args[:2], x))
        return exp(-(z**2)) / (self.std * sqrt(pi / 2) * (erf(high) - erf(low)))


def truncated_normal(name: str, mean: Expr, std: Expr, low: Expr, high: Expr) -> Expr:
    """A variable, made as sympy makes its own."""
    if compare(std, S.Zero) in (0, -1) or compare(low, high) in (0, 1):
        raise ValueError("The deviation must be positive, and the lower end below the upper")
    distribution = TruncatedNormalDistribution(mean, std, sympy.Interval(low, high))
    return crv.SingleContinuousPSpace(name, distribution).value


def given(variable: Expr, condition: Expr) -> Expr:
    """`sympy.stats.given`, but without the probability of a discrete condition.

    Sympy takes minutes over that of a far tail, and only the shape of the density is used here.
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
    if isinstance(space, SinglePSpace):
        return False  # To build the domain of a die with 10^9 sides would list them all.
    domain = getattr(space, "domain", None)
    return isinstance(domain, ConditionalDomain) and len(domain.symbols) == 1


def conditioned_distribution(space: Expr) -> Expr:
    """That of `given(X, condition)`, which keeps only a density and a condition."""
    if isinstance(space, frv.FinitePSpace):
        masses = {value: space.prob_of(atom) for atom in space.domain for _, value in atom}
        _require_mass(sympy.Add(*masses.values()), space)
        return FiniteDistributionHandmade(sympy.Dict(masses))
    unscaled = unscaled_distribution(space)
    with _solving(space):
        mass = piecewise_moment(Law(unscaled, X), 0)
    _require_mass(mass, space)
    return unscaled.func(sympy.Lambda(X, unscaled.pdf(X) / mass), unscaled.set)


def unscaled_distribution(space: Expr) -> Expr:
    """Without its constant factor, in which sympy leaves the mass as an integral or a sum."""
    discrete = isinstance(space, drv.DiscretePSpace)
    kind = DiscreteDistributionHandmade if discrete else ContinuousDistributionHandmade
    with _solving(space):
        return kind(sympy.Lambda(X, without_constant(space.args[1](X))), space.domain.set)


def without_constant(density: Expr) -> Expr:
    """A density up to a positive factor. The sign of one such as -log(x) stays."""
    constant, rest = density.as_independent(X, as_Add=False)
    is_negative = constant.could_extract_minus_sign() and compare(_unscaled(constant), S.Zero) == -1
    return -rest if is_negative else rest


def _unscaled(density: Expr) -> Expr:
    """A conditioned density without the integral by which sympy divides it."""
    factors = sympy.Mul.make_args(density)
    return sympy.Mul(*(f for f in factors if f.has(X) or not f.has(sympy.Integral)))


def cut_piece(space: Expr, function: Expr) -> Piece | None:
    """The interval to which a continuous variable is cut, with its density before the cut.

    None if the variable is not cut, or not to one interval.
    """
    distribution = None if is_conditioned(space) else getattr(space, "distribution", None)
    if isinstance(distribution, TruncatedNormalDistribution):
        where = distribution.set
        density = NormalDistribution(distribution.mean, distribution.std).pdf(X)
    elif is_conditioned(space) and isinstance(space, crv.ContinuousPSpace):
        where = unscaled_distribution(space).set
        density = _unscaled(space.args[1](X))
    else:
        return None
    if not isinstance(where, sympy.Interval):
        return None
    return Piece(where.start, where.end, density, function)


@contextmanager
def _solving(space: Expr) -> Iterator[None]:
    try:
        yield
    except GIVING_UP:
        raise InputError(
            f"sympy cannot solve the condition {brief(space.domain.condition)}; give one of "
            "inequalities, such as (X > -1) & (X < 2)"
        ) from None


def _require_mass(mass: Expr, space: Expr) -> None:
    if mass == 0:
        raise InputError(f"{brief(space.domain.condition)} has probability 0; widen the condition")
