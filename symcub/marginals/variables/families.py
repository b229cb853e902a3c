"""Variables by the name of their family, as scipy and the command line give them."""

from __future__ import annotations

import difflib
import inspect
import math
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Protocol, cast

import numpy as np
import sympy
from sympy import S, oo, stats
from sympy.stats.crv import SingleContinuousPSpace
from sympy.stats.crv_types import (
    FDistributionDistribution,
    NakagamiDistribution,
    NormalDistribution,
)

from symcub.errors import InputError, brief
from symcub.exact.number import Expr
from symcub.exact.reading.reader import NumberReader
from symcub.exact.writing.text import expr_text
from symcub.exact.writing.to_sympy import to_sympy
from symcub.marginals.functions.order import compare
from symcub.marginals.variables import conditioned
from symcub.marginals.variables.closed_moments import GIVING_UP
from symcub.marginals.variables.textbook import MOMENTS

_MAKERS: dict[str, Callable[..., Expr]] = {
    **{name: getattr(stats, name) for name in MOMENTS if hasattr(stats, name)},
    "Bernoulli": stats.Bernoulli,
    "F": stats.FDistribution,
    "TruncatedNormal": conditioned.truncated_normal,
}


def family_variable(family: str, *parameters: Expr | int) -> Expr:
    """A variable of one of sympy's families, whatever the case and the separators of its name."""
    names = {name.lower(): name for name in _MAKERS}
    if (key := re.sub(r"[-_ ]", "", family).lower()) not in names:
        close = difflib.get_close_matches(key, names, n=1)
        hint = f"did you mean {close[0]}? " if close else ""
        raise InputError(
            f"unknown family {brief(family)}; {hint}choose from {', '.join(sorted(names))}"
        )
    make, values = _MAKERS[names[key]], list(map(S, parameters))
    _, *wanted = inspect.signature(make).parameters.values()
    needed = [parameter.name for parameter in wanted if parameter.default is parameter.empty]
    typed = f"{key}({', '.join(map(expr_text, values))})"
    if not len(needed) <= len(values) <= len(wanted):
        raise InputError(f"{typed} has the wrong parameters; give {key}({', '.join(needed)})")
    try:
        return make("x", *values)
    except (ValueError, TypeError) as error:
        raise InputError(
            f"{typed} is no distribution: {str(error).strip().rstrip('.')}; "
            f"check {key}({', '.join(needed)})"
        ) from None


def truncated(variable: Expr, low: Expr, high: Expr) -> Expr:
    """A variable of a family, given that it lies from `low` to `high`."""
    if compare(low, high) in (0, 1):
        raise InputError(f"the interval from {low} to {high} is empty; put the lower end first")
    if isinstance(distribution := variable.pspace.distribution, NormalDistribution):
        return family_variable("TruncatedNormal", *distribution.args, low, high)
    conditions = []
    if low != -oo:
        conditions.append(variable >= low)
    if high != oo:
        conditions.append(variable <= high)
    try:
        return conditioned.given(variable, sympy.And(*conditions))
    except (*GIVING_UP, AttributeError):  # Sympy asks an empty set for its ends.
        raise InputError(
            f"it cannot be cut from {low} to {high}; check that it has some mass there"
        ) from None


class _Generator(Protocol):
    name: str
    shapes: str | None


class Frozen(Protocol):
    """A frozen distribution of `scipy.stats`, which is never imported here."""

    dist: _Generator
    args: Sequence[object]
    kwds: Mapping[str, object]

    def support(self) -> tuple[float, float]: ...


_of = family_variable


def _extended(distribution: Expr) -> Expr:
    """A variable whose parameters sympy would refuse, though its density holds for them too."""
    return SingleContinuousPSpace("x", distribution).value


def _zero() -> Expr:
    """The variable that is always 0."""
    return _of("Bernoulli", 0)


def _trapezoid(m: Expr, s: Expr, c: Expr, d: Expr) -> Expr:
    if c == d:
        return _of("Triangular", m, m + s, m + c * s)
    return _of("Trapezoidal", m, m + c * s, m + d * s, m + s)


def _extreme(m: Expr, s: Expr, c: Expr) -> Expr:
    if c == 0:
        return _of("Gumbel", s, m)
    if c > 0:
        return m + s / c - _of("Weibull", s / c, 1 / c)
    return _of("Frechet", -1 / c, -s / c, m + s / c)


def _excess(m: Expr, s: Expr, c: Expr) -> Expr:
    if c == 0:
        return m + _of("Exponential", 1 / s)
    return m + (_of("Lomax", 1 / c, s / c) if c > 0 else -s / c * _of("Beta", 1, -1 / c))


# Each of scipy's families, from loc, scale and its shapes in scipy's order.
SCIPY: dict[str, Callable[..., Expr]] = {
    "arcsine": lambda m, s: _of("Arcsin", m, m + s),
    "bernoulli": lambda m, s, p: m + _of("Bernoulli", p),
    "beta": lambda m, s, a, b: m + s * _of("Beta", a, b),
    "betabinom": lambda m, s, n, a, b: m + _of("BetaBinomial", n, a, b),
    "binom": lambda m, s, n, p: m + _of("Binomial", n, p),
    "chi": lambda m, s, df: m + s * _extended(NakagamiDistribution(df / 2, df)),
    "chi2": lambda m, s, df: m + _of("Gamma", df / 2, 2 * s),
    "erlang": lambda m, s, a: m + _of("Gamma", a, s),
    "expon": lambda m, s: m + _of("Exponential", 1 / s),
    "f": lambda m, s, a, b: m + s * _extended(FDistributionDistribution(a, b)),
    "fisk": lambda m, s, c: m + _of("LogLogistic", s, c),
    "gamma": lambda m, s, a: m + _of("Gamma", a, s),
    "genextreme": _extreme,
    "genpareto": _excess,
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
    "nakagami": lambda m, s, nu: m + s * _extended(NakagamiDistribution(nu, 1)),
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
_MAY_BE_INFINITE = "t", "truncexpon", "truncnorm"  # The families whose shapes may.
# The range of the shapes in words, for a message. Those of the other families must be positive.
_RANGES = {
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
_CLASSES = {
    "Binomial": ("Binomial", ["n", "p"]),
    "Normal": ("Normal", ["mu", "sigma"]),
    "StandardNormal": ("Normal", ["mu", "sigma"]),
    "Uniform": ("Uniform", ["a", "b"]),
}


def from_scipy(given: object) -> Expr:
    """The same distribution in sympy. A float stands for the decimal that it prints."""
    if hasattr(given, "dist"):
        return _from_frozen(cast(Frozen, given))
    if hasattr(given, "icdf"):  # Only the newer classes call the quantile function so.
        return _from_instance(given)
    raise InputError(
        f"{brief(given)} is not a frozen distribution of one variable; give one such as "
        "scipy.stats.norm(0, 1)"
    )


def _from_instance(given: object) -> Expr:
    """An instance of one of scipy's newer classes, such as `2 * Normal() + 1`."""
    kind = type(given).__name__

    def parameter(name: str) -> Expr:
        # Scipy puts nan in place of all parameters if one of them is out of range.
        if np.any(np.isnan(value := getattr(given, name))) or np.any(np.isinf(value)):
            raise InputError(
                f"a parameter of scipy's {kind} is out of range; give finite numbers that "
                "scipy's documentation of it allows"
            )
        return _parameter(value, f"{name} of {kind}")

    if kind == "ShiftedScaledDistribution" and (inner := getattr(given, "_dist", None)):
        variable, scale = _from_instance(inner), parameter("scale")
        if scale == 0:
            raise InputError("scipy's distribution is scaled by 0; give another factor")
        return parameter("loc") + scale * variable
    if kind == "Logistic":
        return _of("Logistic", 0, 1)
    if kind not in _CLASSES:
        raise InputError(
            f"scipy's {kind} cannot be read exactly; give Normal, Uniform, Logistic or Binomial, "
            "a shift or a multiple of one, or a frozen distribution such as truncnorm(-1, 2)"
        )
    family, names = _CLASSES[kind]
    return _of(family, *map(parameter, names))


def _from_frozen(frozen: Frozen) -> Expr:
    family = _SYNONYMS.get(frozen.dist.name, frozen.dist.name)
    if family not in SCIPY or not type(frozen.dist).__module__.startswith("scipy."):
        raise InputError(
            f"scipy's {brief(family)} cannot be read exactly; give a Density or its moments, or "
            f"one of {', '.join(SCIPY)}"
        )
    shapes = re.findall(r"\w+", frozen.dist.shapes or "")
    given = {"loc": 0, "scale": 1, **dict(zip([*shapes, "loc", "scale"], frozen.args))}
    given |= frozen.kwds
    loc, scale, *rest = (
        _parameter(given[name], f"{name} of {family}") for name in ("loc", "scale", *shapes)
    )
    if not (loc.is_finite and scale.is_finite and scale > 0):
        raise InputError(f"{family} has loc={loc}, scale={scale}; give a finite loc and scale > 0")
    typed = f"{family}({', '.join(map(expr_text, rest))})"
    if family not in _MAY_BE_INFINITE and not all(shape.is_finite for shape in rest):
        raise InputError(f"{typed} is no distribution; give finite parameters")
    if np.any(np.isnan(frozen.support())):  # This is how scipy says that a shape is out of range.
        allowed = _RANGES.get(family, " and ".join(f"{shape} > 0" for shape in shapes))
        raise InputError(f"{typed} is no distribution; give {allowed}")
    return SCIPY[family](loc, scale, *rest)


def _parameter(value: object, what: str) -> Expr:
    if np.size(np.asarray(value)) != 1:
        raise InputError(f"{what} is an array; give one distribution for each variable")
    value = np.asarray(value).flat[0]
    if value in (math.inf, -math.inf):
        return oo if value == math.inf else -oo
    # Scipy takes nothing but floats, so a warning of a long one would have no cure.
    return to_sympy(NumberReader(what, quiet=True)(value))
