"""A `sympy.stats` distribution as pieces, mended where sympy's own set or density will not do."""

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

_WHOLE = sympy.Dummy("n", integer=True)
# Their moments are finite, and their formulas hold, for all parameters that sympy lets pass.
_PLAIN = [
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
    """A function of X, where X has one of sympy's distributions."""

    distribution: Expr
    function: Expr

    @property
    def family(self) -> str:
        return type(self.distribution).__name__.replace("Distribution", "")

    @property
    def handmade(self) -> bool:
        """Whether the density may be zero anywhere in its set."""
        return self.family.endswith("Handmade")

    @property
    def plain(self) -> bool:
        """Whether a textbook has all its moments and its range, with no case to tell apart."""
        parameters = (
            x.args[:2] if isinstance(x, sympy.Set) else [x] for x in self.distribution.args
        )
        return (
            self.family in _PLAIN
            and all(x.is_Rational or x in (S.true, S.false, oo, -oo) for p in parameters for x in p)
            and self.function.free_symbols == {X}
            and bool(slope(self.function))
        )

    @cached_property
    def spans(self) -> list[Piece]:
        """The intervals, runs of integers or atoms that hold the distribution."""
        distribution = self.distribution
        if self.family in _SPANS:
            spans = _SPANS[self.family](*distribution.args)
        elif isinstance(distribution, SingleFiniteDistribution):
            spans = _atoms(*distribution.dict.items())
        else:
            ends = _SETS.get(self.family)
            where = sympy.Interval(*ends(*distribution.args)) if ends else distribution.set
            mended = _DENSITIES.get(self.family)
            density = mended(*distribution.args) if mended else distribution.pdf(X)
            spans = _spread(density, where, isinstance(distribution, SingleDiscreteDistribution))
        return [replace(span, value=self.function.xreplace({X: span.value})) for span in spans]

    @cached_property
    def pieces(self) -> list[Piece]:
        """The spans, cut at their kinks."""
        return [piece for span in self.spans for piece in span.smoothed()]


def _spread(density: Expr, where: Expr, discrete: bool) -> list[Piece]:
    if isinstance(where, sympy.Union):
        return [span for part in where.args for span in _spread(density, part, discrete)]
    if isinstance(where, sympy.FiniteSet):
        return _atoms(*((x, density.subs(X, x)) for x in where)) if discrete else []
    if isinstance(where, sympy.Interval) and not discrete:
        return [Piece(where.start, where.end, density)]
    if discrete and where in (S.Naturals, S.Naturals0, S.Integers):
        return _run(where.inf, oo, density)
    if discrete and isinstance(where, sympy.Range):
        where = where.reversed if where.start.is_infinite else where
        start, step = where.start, where.step
        if start.is_infinite:
            return _run(-oo, oo, density)
        x = start + step * X
        return _run(S.Zero, (where.stop - start) / step - 1, density.xreplace({X: x}), x)
    raise InputError(
        f"the set {brief(where)} cannot be used; give a continuous variable an Interval or a union "
        "of them, and a discrete one a Range, a FiniteSet, S.Naturals or S.Integers"
    )


def _run(low: Expr, high: Expr, density: Expr, value: Expr = X) -> list[Piece]:
    # On an integer symbol, the conditions with which sympy says "X is whole" fall away.
    density = density.xreplace({X: _WHOLE}).xreplace({_WHOLE: X})
    return [Piece(low, high, density, value, discrete=True)]


def _atoms(*masses: tuple[Expr, Expr]) -> list[Piece]:
    kept = ((S(x), S(mass)) for x, mass in masses if compare(S(mass), S.Zero) != 0)
    return [Piece(x, x, mass, discrete=True) for x, mass in kept]


def _binomial(n: Expr, p: Expr, success: Expr, failure: Expr) -> list[Piece]:
    if compare(p * (1 - p), S.Zero) == 0:
        return _atoms((n * success, p), (n * failure, 1 - p))
    density = binomial(n, X) * p**X * (1 - p) ** (n - X)
    return _run(S.Zero, n, density, n * failure + (success - failure) * X)


def _hypergeometric(total: Expr, good: Expr, n: Expr) -> list[Piece]:
    density = binomial(good, X) * binomial(total - good, n - X) / binomial(total, n)
    return _run(extreme([S.Zero, n + good - total], 1), extreme([n, good], -1), density)


def _soliton(k: Expr) -> list[Piece]:
    return _atoms((1, 1 / k)) + (_run(S(2), k, 1 / (X * (X - 1))) if k != 1 else [])


def _trapezoidal(a: Expr, b: Expr, c: Expr, d: Expr) -> list[Piece]:
    """Sympy's own divides by zero if a side is upright."""
    top = 2 / (c + d - a - b)
    pieces = []
    if a != b:
        pieces.append(Piece(a, b, top * (X - a) / (b - a)))
    pieces.append(Piece(b, c, top))
    if c != d:
        pieces.append(Piece(c, d, top * (d - X) / (d - c)))
    return pieces


def _robust_soliton(k: Expr, delta: Expr, c: Expr) -> list[Piece]:
    """Sympy's own has a float for √k, and mass below 1 if the spike lies past k."""
    ripple = c * log(k / delta) * sqrt(k)
    spike = floor(k / ripple + S.Half)
    if not spike.is_Integer:
        raise InputError("the spike of RobustSoliton moves with its parameters; give numbers")
    masses = [1 / k, *(Rational(1, i * (i - 1)) for i in range(2, k + 1))]
    for i in range(1, min(spike, k) + 1):
        masses[i - 1] += ripple / k * (Rational(1, i) if i < spike else log(ripple / delta))
    total = sympy.Add(*masses)
    return _atoms(*((i, mass / total) for i, mass in enumerate(masses, 1)))


# Sympy lists the atoms of these one by one, keeps those of mass 0, or cannot integrate them.
_SPANS: dict[str, Callable[..., list[Piece]]] = {
    "Bernoulli": lambda p, success, failure: _atoms((success, p), (failure, 1 - p)),
    "BetaBinomial": lambda n, a, b: _run(
        S.Zero, n, binomial(n, X) * sympy.beta(X + a, n - X + b) / sympy.beta(a, b)
    ),
    "Binomial": _binomial,
    "Die": lambda n: _run(S.One, n, 1 / n),
    "Geometric": lambda p: _atoms((1, 1)) if p == 1 else _run(S.One, oo, p * (1 - p) ** (X - 1)),
    "Hypergeometric": _hypergeometric,
    "IdealSoliton": _soliton,
    "LogNormal": lambda mean, std: [Piece(-oo, oo, NormalDistribution(mean, std).pdf(X), exp(X))],
    "Rademacher": lambda: _atoms((-1, S.Half), (1, S.Half)),
    "RobustSoliton": _robust_soliton,
    "Trapezoidal": _trapezoidal,
}

# Sympy says (0, oo) for each of these.
_SETS: dict[str, Callable[..., tuple[Expr, Expr]]] = {
    "Davis": lambda b, n, mu: (mu, oo),
    "Frechet": lambda a, s, m: (m, oo),
    "Kumaraswamy": lambda a, b: (0, 1),
}

# The same densities as sympy's, in forms that are quick to evaluate and do not cancel.
_DENSITIES: dict[str, Callable[..., Expr]] = {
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
