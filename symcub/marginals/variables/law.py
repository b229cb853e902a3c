"""The `Law`: a `sympy.stats` distribution, described by intervals and densities.

A law is a distribution of X together with a function of X, which is the random variable. It is
broken into `Piece`s, over which moments can be integrated or summed. A *span* is a piece as the
distribution gives it: an interval, a run of consecutive integers, or a single point (an *atom*).

Moment k is the mean of the variable's k-th power. `Piece(low, high, density, value)` says that X
has that density from `low` to `high`, where the variable equals `value`, by default X itself.

For some families sympy's own set is wrong, or its density is too slow or cancels. The tables at the
end of this file replace those.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import sympy
from sympy import Rational, S, binomial, ceiling, exp, factorial, floor, hyper, log, oo, sqrt
from sympy.stats.crv_types import BetaDistribution, NormalDistribution, UniformSumDistribution
from sympy.stats.drv import SingleDiscreteDistribution
from sympy.stats.frv import SingleFiniteDistribution

from symcub.errors import InputError, brief
from symcub.exact.cached import cached_property
from symcub.exact.number import Expr
from symcub.marginals.functions.order import X, compare, extreme, slope
from symcub.marginals.functions.piece import Piece

_INTEGER = sympy.Dummy("n", integer=True)
# The families whose moments are finite, and whose textbook formulas hold, for all parameters that
# sympy accepts.
_PLAIN_FAMILIES = [
    "Beta",
    "Binomial",
    "Exponential",
    "Gamma",
    "Gumbel",
    "Laplace",
    "Logistic",
    "LogNormal",
    "Normal",
    "Poisson",
    "Rayleigh",
    "Triangular",
    "TruncatedNormal",
    "Uniform",
    "Weibull",
]


@dataclass(frozen=True)
class Law:
    """The random variable `function` of X, where X has sympy's `distribution`."""

    distribution: Expr
    function: Expr

    @property
    def family(self) -> str:
        """The name of the distribution's family, such as "Normal"."""
        return type(self.distribution).__name__.replace("Distribution", "")

    @property
    def handmade(self) -> bool:
        """Whether the density is a user's own, as in `ContinuousRV`, and not a named family's.

        Such a density may be 0 anywhere in its set.
        """
        return self.family.endswith("Handmade")

    @property
    def plain(self) -> bool:
        """Whether textbook formulas give all its moments and its range, with no special cases.

        That is so for a·X + b, if X is of a common family and has rational parameters.
        """
        return (
            self.family in _PLAIN_FAMILIES
            and all(map(_is_plain_parameter, self.distribution.args))
            and self.function.free_symbols == {X}
            and bool(slope(self.function))  # The function is linear, and not constant.
        )

    @cached_property
    def spans(self) -> list[Piece]:
        """The intervals, runs of integers or atoms that hold the distribution."""
        return [
            replace(span, value=self.function.xreplace({X: span.value}))
            for span in self._spans_of_distribution()
        ]

    @cached_property
    def pieces(self) -> list[Piece]:
        """The spans, cut wherever an Abs, a Piecewise or the like changes its branch."""
        return [piece for span in self.spans for piece in span.smoothed()]

    def _spans_of_distribution(self) -> list[Piece]:
        """Return the spans of the distribution itself, before the function is applied."""
        distribution, family = self.distribution, self.family
        if family in _OWN_SPANS:
            return _OWN_SPANS[family](*distribution.args)
        if isinstance(distribution, SingleFiniteDistribution):
            return _atoms(*distribution.dict.items())
        if family in _OWN_ENDS:
            where = sympy.Interval(*_OWN_ENDS[family](*distribution.args))
        else:
            where = distribution.set
        if family in _OWN_DENSITIES:
            density = _OWN_DENSITIES[family](*distribution.args)
        else:
            density = distribution.pdf(X)
        return _spans_of_set(where, density, isinstance(distribution, SingleDiscreteDistribution))


def _is_plain_parameter(parameter: Expr) -> bool:
    """Whether a parameter is rational, infinite or a truth value, or is an interval of such."""
    values = parameter.args[:2] if isinstance(parameter, sympy.Set) else [parameter]
    return all(x.is_Rational or x in (S.true, S.false, oo, -oo) for x in values)


def _spans_of_set(where: Expr, density: Expr, discrete: bool) -> list[Piece]:
    """Return the spans of a density on one of sympy's sets."""
    if isinstance(where, sympy.Union):
        return [span for part in where.args for span in _spans_of_set(part, density, discrete)]
    if isinstance(where, sympy.FiniteSet):
        if not discrete:
            return []  # Single points of a continuous variable have no mass.
        return _atoms(*((x, density.subs(X, x)) for x in where))
    if isinstance(where, sympy.Interval) and not discrete:
        return [Piece(where.start, where.end, density)]
    if discrete and where in (S.Naturals, S.Naturals0, S.Integers):
        return _integers(where.inf, oo, density)
    if discrete and isinstance(where, sympy.Range):
        return _spans_of_range(where, density)
    raise InputError(
        f"the set {brief(where)} cannot be used; give a continuous variable an Interval or a union "
        "of them, and a discrete one a Range, a FiniteSet, S.Naturals or S.Integers"
    )


def _spans_of_range(where: Expr, density: Expr) -> list[Piece]:
    """Return the span of a `Range`. X counts its points from the finite end: 0, 1, 2, ..."""
    if where.start.is_infinite:
        where = where.reversed
    if where.start.is_infinite:
        return _integers(-oo, oo, density)
    point = where.start + where.step * X
    last = (where.stop - where.start) / where.step - 1
    return _integers(S.Zero, last, density.xreplace({X: point}), point)


def _integers(low: Expr, high: Expr, density: Expr, value: Expr = X) -> list[Piece]:
    """Return the span in which X runs through the integers from `low` to `high`."""
    # On an integer symbol, the conditions with which sympy says "X is whole" fall away.
    density = density.xreplace({X: _INTEGER}).xreplace({_INTEGER: X})
    return [Piece(low, high, density, value, discrete=True)]


def _atoms(*masses: tuple[Expr, Expr]) -> list[Piece]:
    """Return a span for each pair of a point and its probability, unless that is 0."""
    return [
        Piece(S(x), S(x), S(mass), discrete=True)
        for x, mass in masses
        if compare(S(mass), S.Zero) != 0
    ]


def _beta_binomial(n: Expr, a: Expr, b: Expr) -> list[Piece]:
    return _integers(S.Zero, n, binomial(n, X) * sympy.beta(X + a, n - X + b) / sympy.beta(a, b))


def _binomial(n: Expr, p: Expr, success: Expr, failure: Expr) -> list[Piece]:
    if compare(p * (1 - p), S.Zero) == 0:
        return _atoms((n * success, p), (n * failure, 1 - p))
    density = binomial(n, X) * p**X * (1 - p) ** (n - X)
    return _integers(S.Zero, n, density, n * failure + (success - failure) * X)


def _geometric(p: Expr) -> list[Piece]:
    if p == 1:
        return _atoms((1, 1))
    return _integers(S.One, oo, p * (1 - p) ** (X - 1))


def _hypergeometric(total: Expr, good: Expr, n: Expr) -> list[Piece]:
    density = binomial(good, X) * binomial(total - good, n - X) / binomial(total, n)
    fewest = extreme([S.Zero, n + good - total], side=1)
    most = extreme([n, good], side=-1)
    return _integers(fewest, most, density)


def _ideal_soliton(k: Expr) -> list[Piece]:
    spans = _atoms((1, 1 / k))
    if k != 1:
        spans += _integers(S(2), k, 1 / (X * (X - 1)))
    return spans


def _robust_soliton(k: Expr, delta: Expr, c: Expr) -> list[Piece]:
    """Return its atoms. Sympy has a float for √k, and a mass below 1 if the spike lies past k."""
    ripple = c * log(k / delta) * sqrt(k)
    spike = floor(k / ripple + S.Half)
    if not spike.is_Integer:
        raise InputError("the spike of RobustSoliton moves with its parameters; give numbers")
    masses = [1 / k, *(Rational(1, i * (i - 1)) for i in range(2, k + 1))]  # The ideal soliton's.
    for i in range(1, min(spike, k) + 1):
        masses[i - 1] += ripple / k * (Rational(1, i) if i < spike else log(ripple / delta))
    total = sympy.Add(*masses)
    return _atoms(*((i, mass / total) for i, mass in enumerate(masses, 1)))


def _trapezoidal(a: Expr, b: Expr, c: Expr, d: Expr) -> list[Piece]:
    """Return its sides and its top. Sympy's density divides by zero if a side is upright."""
    top = 2 / (c + d - a - b)
    pieces = []
    if a != b:
        pieces.append(Piece(a, b, top * (X - a) / (b - a)))
    pieces.append(Piece(b, c, top))
    if c != d:
        pieces.append(Piece(c, d, top * (d - X) / (d - c)))
    return pieces


# In each of these tables, a function takes the family's parameters in sympy's order.

# Sympy lists the atoms of these one by one, keeps those of mass 0, or cannot integrate them.
_OWN_SPANS: dict[str, Callable[..., list[Piece]]] = {
    "Bernoulli": lambda p, success, failure: _atoms((success, p), (failure, 1 - p)),
    "BetaBinomial": _beta_binomial,
    "Binomial": _binomial,
    "Die": lambda n: _integers(S.One, n, 1 / n),
    "Geometric": _geometric,
    "Hypergeometric": _hypergeometric,
    "IdealSoliton": _ideal_soliton,
    "LogNormal": lambda mean, std: [Piece(-oo, oo, NormalDistribution(mean, std).pdf(X), exp(X))],
    "Rademacher": lambda: _atoms((-1, S.Half), (1, S.Half)),
    "RobustSoliton": _robust_soliton,
    "Trapezoidal": _trapezoidal,
}

# Sympy wrongly gives the set (0, oo) to each of these.
_OWN_ENDS: dict[str, Callable[..., tuple[Expr, Expr]]] = {
    "Davis": lambda b, n, mu: (mu, oo),
    "Frechet": lambda a, s, m: (m, oo),
    "Kumaraswamy": lambda a, b: (0, 1),
}

# The same densities as sympy's, in forms that are quick to evaluate and do not cancel.
_OWN_DENSITIES: dict[str, Callable[..., Expr]] = {
    "BetaNoncentral": lambda a, b, shift: (
        exp(-shift / 2) * BetaDistribution(a, b).pdf(X) * hyper([a + b], [a], shift * X / 2)
    ),
    "Hermite": lambda a, b: (
        (exp(-a - b) * a**X / factorial(X))
        * hyper([-floor(X / 2), S.Half - ceiling(X / 2)], [], 4 * b / a**2)
    ),
    "LogitNormal": lambda mean, std: (
        NormalDistribution(mean, std).pdf(log(X) - log(1 - X)) / (X * (1 - X))
    ),
    "Skellam": lambda a, b: (
        exp(-a - b) * (a / b) ** (X / 2) * sympy.besseli(abs(X), 2 * sqrt(a * b))
    ),
    "UniformSum": lambda n: UniformSumDistribution(n).pdf(n / 2 - abs(X - n / 2)),
}
