"""Translate a distribution of `scipy.stats` into the same variable of `sympy.stats`.

Only the name of its family and its parameters are read, each float as the decimal that it prints,
so the moments (the means of x, x², ...) that `variable.py` finds are exact. Scipy itself is never
imported.

Scipy has two kinds of distribution: the classic *frozen* ones, such as `norm(0, 1)`, and instances
of its newer classes, such as `Normal(mu=0, sigma=1)`. A frozen one is loc + scale·X, where X is a
standard variable of its family, whose further parameters scipy calls *shapes*.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Protocol, cast

import numpy as np
from sympy import S, oo
from sympy.stats.crv import SingleContinuousPSpace
from sympy.stats.crv_types import (
    FDistributionDistribution,
    NakagamiDistribution,
)

from symcub.errors import InputError, brief
from symcub.exact.number import Expr
from symcub.exact.reading.reader import NumberReader
from symcub.exact.writing.text import expr_text
from symcub.exact.writing.to_sympy import to_sympy
from symcub.marginals.variables.families import family_variable, truncated


class _ScipyFamily(Protocol):
    """The family of a frozen distribution. `shapes` is a text such as "a, b"."""

    name: str
    shapes: str | None


class _Frozen(Protocol):
    """What is used here of a frozen distribution of `scipy.stats`."""

    dist: _ScipyFamily
    args: Sequence[object]
    kwds: Mapping[str, object]

    def support(self) -> tuple[float, float]: ...


# _of("Beta", a, b) is a variable of sympy's family Beta, with the parameters in sympy's order. The
# name is short so that each entry of the table below fits on a line.
_of = family_variable


def _unvalidated(distribution: Expr) -> Expr:
    """Return a variable whose parameters sympy would refuse, though its density holds for them."""
    return SingleContinuousPSpace("x", distribution).value


def _zero() -> Expr:
    """Return the variable that is always 0."""
    return _of("Bernoulli", 0)


# In these functions, as in the table below, m is loc, s is scale, and c and d are scipy's shapes.


def _trapezoid(m: Expr, s: Expr, c: Expr, d: Expr) -> Expr:
    if c == d:
        return _of("Triangular", m, m + s, m + c * s)
    return _of("Trapezoidal", m, m + c * s, m + d * s, m + s)


def _generalized_extreme_value(m: Expr, s: Expr, c: Expr) -> Expr:
    if c == 0:
        return _of("Gumbel", s, m)
    if c > 0:
        return m + s / c - _of("Weibull", s / c, 1 / c)
    return _of("Frechet", -1 / c, -s / c, m + s / c)


def _generalized_pareto(m: Expr, s: Expr, c: Expr) -> Expr:
    if c == 0:
        return m + _of("Exponential", 1 / s)
    if c > 0:
        return m + _of("Lomax", 1 / c, s / c)
    return m - s / c * _of("Beta", 1, -1 / c)


# Each of scipy's families, as a function of m = loc, s = scale, and its shapes in scipy's order.
SCIPY: dict[str, Callable[..., Expr]] = {
    "arcsine": lambda m, s: _of("Arcsin", m, m + s),
    "bernoulli": lambda m, s, p: m + _of("Bernoulli", p),
    "beta": lambda m, s, a, b: m + s * _of("Beta", a, b),
    "betabinom": lambda m, s, n, a, b: m + _of("BetaBinomial", n, a, b),
    "binom": lambda m, s, n, p: m + _of("Binomial", n, p),
    "chi": lambda m, s, df: m + s * _unvalidated(NakagamiDistribution(df / 2, df)),
    "chi2": lambda m, s, df: m + _of("Gamma", df / 2, 2 * s),
    "erlang": lambda m, s, a: m + _of("Gamma", a, s),
    "expon": lambda m, s: m + _of("Exponential", 1 / s),
    "f": lambda m, s, a, b: m + s * _unvalidated(FDistributionDistribution(a, b)),
    "fisk": lambda m, s, c: m + _of("LogLogistic", s, c),
    "gamma": lambda m, s, a: m + _of("Gamma", a, s),
    "genextreme": _generalized_extreme_value,
    "genpareto": _generalized_pareto,
    "geom": lambda m, s, p: m + _of("Geometric", p),
    "gumbel_l": lambda m, s: m - _of("Gumbel", s, 0),
    "gumbel_r": lambda m, s: _of("Gumbel", s, m),
    "halfnorm": lambda m, s: m + s * _of("Chi", 1),
    "hypergeom": lambda m, s, total, good, n: m + _of("Hypergeometric", total, good, n),
    "invgamma": lambda m, s, a: m + _of("GammaInverse", a, s),
    "invgauss": lambda m, s, mu: m + _of("GaussianInverse", mu * s, s),
    "invweibull": lambda m, s, c: _of("Frechet", c, s, m),
    "laplace": lambda m, s: _of("Laplace", m, s),
    "logistic": lambda m, s: _of("Logistic", m, s),
    "lognorm": lambda m, s, std: m + s * _of("LogNormal", 0, std),
    "loguniform": lambda m, s, a, b: m + s * _of("Reciprocal", a, b),
    "lomax": lambda m, s, c: m + _of("Lomax", c, s),
    "maxwell": lambda m, s: m + _of("Maxwell", s),
    "nakagami": lambda m, s, nu: m + s * _unvalidated(NakagamiDistribution(nu, 1)),
    "nbinom": lambda m, s, n, p: m + (_zero() if p == 1 else _of("NegativeBinomial", n, p)),
    "norm": lambda m, s: _of("Normal", m, s),
    "pareto": lambda m, s, b: m + _of("Pareto", s, b),
    "poisson": lambda m, s, mu: m + (_zero() if mu == 0 else _of("Poisson", mu)),
    "powerlaw": lambda m, s, a: m + s * _of("Beta", a, 1),
    "randint": lambda m, s, low, high: m + low - 1 + _of("Die", high - low),
    "rayleigh": lambda m, s: m + _of("Rayleigh", s),
    "t": lambda m, s, df: _of("Normal", m, s) if df == oo else m + s * _of("StudentT", df),
    "trapezoid": _trapezoid,
    "triang": lambda m, s, c: _of("Triangular", m, m + s, m + c * s),
    "truncexpon": lambda m, s, b: m + s * truncated(_of("Exponential", 1), S.Zero, b),
    "truncnorm": lambda m, s, a, b: _of("TruncatedNormal", m, s, m + a * s, m + b * s),
    "uniform": lambda m, s: _of("Uniform", m, m + s),
    "weibull_max": lambda m, s, c: m - _of("Weibull", s, c),
    "weibull_min": lambda m, s, c: m + _of("Weibull", s, c),
}
_SYNONYMS = {"reciprocal": "loguniform"}
_FAMILIES_WITH_INFINITE_SHAPES = ("t", "truncexpon", "truncnorm")
# The range of the shapes in words, for a message. Those of the other families must be positive.
_SHAPE_RANGES = {
    "bernoulli": "0 <= p <= 1",
    "betabinom": "a whole n >= 0, a > 0 and b > 0",
    "binom": "a whole n >= 0 and 0 <= p <= 1",
    "genextreme": "a finite c",
    "genpareto": "a finite c",
    "geom": "0 < p <= 1",
    "hypergeom": "whole numbers with M > 0, 0 <= n <= M and 0 <= N <= M",
    "loguniform": "0 < a < b",
    "nbinom": "n > 0 and 0 < p <= 1",
    "poisson": "mu >= 0",
    "randint": "whole numbers with low < high",
    "trapezoid": "0 <= c <= d <= 1",
    "triang": "0 <= c <= 1",
    "truncnorm": "the lower end below the upper",
}
# Scipy's newer classes: the family of each, and the names of its parameters in sympy's order.
_NEWER_CLASSES = {
    "Binomial": ("Binomial", ["n", "p"]),
    "Normal": ("Normal", ["mu", "sigma"]),
    "StandardNormal": ("Normal", ["mu", "sigma"]),
    "Uniform": ("Uniform", ["a", "b"]),
}


def from_scipy(given: object) -> Expr:
    """Return the sympy variable that has a scipy distribution, or raise InputError."""
    if hasattr(given, "dist"):
        return _from_frozen(cast(_Frozen, given))
    if hasattr(given, "icdf"):  # Only the newer classes call the quantile function so.
        return _from_instance(given)
    raise InputError(
        f"{brief(given)} is not a frozen distribution of one variable; give one such as "
        "scipy.stats.norm(0, 1)"
    )


def _from_instance(given: object) -> Expr:
    """Return the variable for an instance of a newer class, such as `2 * Normal() + 1`."""
    kind = type(given).__name__

    def parameter(name: str) -> Expr:
        value = getattr(given, name)
        # Scipy puts nan in place of all parameters if one of them is out of range.
        if np.any(np.isnan(value)) or np.any(np.isinf(value)):
            raise InputError(
                f"a parameter of scipy's {kind} is out of range; give finite numbers that "
                "scipy's documentation of it allows"
            )
        return _parameter(value, f"{name} of {kind}")

    inner = getattr(given, "_dist", None)
    if kind == "ShiftedScaledDistribution" and inner is not None:
        variable, scale = _from_instance(inner), parameter("scale")
        if scale == 0:
            raise InputError("scipy's distribution is scaled by 0; give another factor")
        return parameter("loc") + scale * variable
    if kind == "Logistic":
        return _of("Logistic", 0, 1)
    if kind not in _NEWER_CLASSES:
        raise InputError(
            f"scipy's {kind} cannot be read exactly; give Normal, Uniform, Logistic or Binomial, "
            "a shift or a multiple of one, or a frozen distribution such as truncnorm(-1, 2)"
        )
    family, names = _NEWER_CLASSES[kind]
    return _of(family, *map(parameter, names))


def _from_frozen(frozen: _Frozen) -> Expr:
    """Return the variable for a frozen distribution, whose parameters are checked first."""
    family = _SYNONYMS.get(frozen.dist.name, frozen.dist.name)
    if family not in SCIPY or not type(frozen.dist).__module__.startswith("scipy."):
        raise InputError(
            f"scipy's {brief(family)} cannot be read exactly; give a Density or its moments, or "
            f"one of {', '.join(SCIPY)}"
        )
    shapes = re.findall(r"\w+", frozen.dist.shapes or "")
    positional = dict(zip([*shapes, "loc", "scale"], frozen.args))
    given = {"loc": 0, "scale": 1, **positional, **frozen.kwds}
    loc, scale, *shape_values = (
        _parameter(given[name], f"{name} of {family}") for name in ("loc", "scale", *shapes)
    )
    if not (loc.is_finite and scale.is_finite and scale > 0):
        raise InputError(f"{family} has loc={loc}, scale={scale}; give a finite loc and scale > 0")
    typed = f"{family}({', '.join(map(expr_text, shape_values))})"
    if family not in _FAMILIES_WITH_INFINITE_SHAPES and not all(
        shape.is_finite for shape in shape_values
    ):
        raise InputError(f"{typed} is no distribution; give finite parameters")
    if np.any(np.isnan(frozen.support())):  # This is how scipy says that a shape is out of range.
        allowed = _SHAPE_RANGES.get(family, " and ".join(f"{shape} > 0" for shape in shapes))
        raise InputError(f"{typed} is no distribution; give {allowed}")
    return SCIPY[family](loc, scale, *shape_values)


def _parameter(value: object, what: str) -> Expr:
    """Return a parameter as an exact sympy number. `what` names it in an error message."""
    if np.size(np.asarray(value)) != 1:
        raise InputError(f"{what} is an array; give one distribution for each variable")
    value = np.asarray(value).flat[0]
    if value in (math.inf, -math.inf):
        return oo if value == math.inf else -oo
    # Scipy takes nothing but floats, so a warning of a long one would have no cure.
    return to_sympy(NumberReader(what, quiet=True)(value))
