"""Textbook formulas for the moments of sympy's named distributions.

The table `MOMENTS` at the end has one formula for each family. It takes the order k ≥ 1, as a sympy
integer, and the family's parameters in sympy's order, and returns the mean of X^k. A formula holds
where that moment is finite. Whether it is finite is left to the caller's numerical check.

In the formulas, rf(a, k) = a(a + 1)...(a + k - 1) is the rising factorial, and
ff(a, k) = a(a - 1)...(a - k + 1) is the falling one. A function that is named after a family
returns its moment k. `candidates.py` offers these formulas before any slower method.
"""

from __future__ import annotations

from collections.abc import Callable
from math import comb
from typing import TypeAlias

import sympy
from flint import fmpz
from sympy import (
    Add,
    EulerGamma,
    S,
    bernoulli,
    erf,
    erfc,
    exp,
    factorial,
    ff,
    gamma,
    log,
    pi,
    rf,
    sqrt,
    zeta,
)

from symcub.exact.number import Expr
from symcub.marginals.functions.order import compare
from symcub.marginals.gaussian_moments import gaussian_moments

ByOrder: TypeAlias = Callable[[Expr], Expr]
"""A function that gives a moment or a cumulant from its order, which is 1 or more."""

_LARGEST_DENOMINATOR = 100  # Up to this q, the sine of π·p/q is taken as an exact number.


def _of_sum(k: Expr, first: ByOrder, second: ByOrder) -> Expr:
    """Return moment k of the sum of two independent variables, from the moments of each."""
    # By the binomial theorem, it is the sum of C(k, j)·first(k - j)·second(j). Moment 0 is 1.
    terms = [first(k), second(k)]
    for j in map(S, range(1, k)):
        factor = first(k - j)
        if factor != 0:
            terms.append(comb(k, j) * factor * second(j))
    return Add(*terms)


def _affine(k: Expr, shift: Expr, scale: Expr, moment: ByOrder) -> Expr:
    """Return moment k of shift + scale·X, from the moments of X."""
    return _of_sum(k, lambda j: shift**j, lambda j: scale**j * moment(j))


def _symmetric(k: Expr, centre: Expr, scale: Expr, even_moment: ByOrder) -> Expr:
    """Return moment k of centre + scale·X, where X is symmetric about 0."""
    return _affine(k, centre, scale, lambda j: S.Zero if j % 2 else even_moment(j))


def _by_cumulants(k: Expr, mean: Expr, cumulant: ByOrder) -> Expr:
    """Return moment k from the mean and the cumulants of order 2 and more.

    Cumulant κ_j is derivative j at t = 0 of the logarithm of the mean of exp(t·X); κ_1 is the mean.
    The moments obey m_(n+1) = Σ C(n, j)·κ_(j+1)·m_(n-j), over j from 0 to n.
    """
    cumulants = [mean, *(cumulant(S(j)) for j in range(2, k + 1))]
    moments = [S.One]
    for n in range(k):
        terms = (comb(n, j) * cumulants[j] * moments[n - j] for j in range(n + 1))
        moments.append(Add(*terms).expand())
    return moments[k]


def _by_falling(k: Expr, falling: ByOrder) -> Expr:
    """Return moment k from the factorial moments, which are the means of ff(X, j).

    It uses X^k = Σ S(k, j)·ff(X, j), where S(k, j) is a Stirling number of the second kind.
    """
    return Add(*(int(fmpz.stirling_s2(int(k), j)) * falling(S(j)) for j in range(1, k + 1)))


def _power_integral(power: Expr, a: Expr, b: Expr) -> Expr:
    """Return the integral of x^(power - 1) from a to b."""
    return log(b) - log(a) if compare(power, S.Zero) == 0 else (b**power - a**power) / power


def _homogeneous(k: Expr, a: Expr, b: Expr) -> Expr:
    """Return (b^(k+1) - a^(k+1))/(b - a) as a polynomial, which holds for a = b too."""
    return Add(*(a**j * b ** (k - j) for j in range(k + 1)))


def _chi(k: Expr, n: Expr) -> Expr:
    return 2 ** (k / 2) * gamma((n + k) / 2) / gamma(S(n) / 2)


def _normal(k: Expr, mean: Expr, std: Expr) -> Expr:
    return _symmetric(k, mean, std, lambda j: sympy.factorial2(j - 1))


def _benini(k: Expr, a: Expr, b: Expr, scale: Expr) -> Expr:
    z = (a - k) / (2 * sqrt(b))
    return scale**k * (1 + k * sqrt(pi / b) / 2 * exp(z**2) * erfc(z))


def _beta_noncentral(k: Expr, a: Expr, b: Expr, shift: Expr) -> Expr:
    """Return a Poisson mixture of beta moments, summed by partial fractions if a + b is whole."""
    z, c = -shift / 2, a + b
    if z == 0:
        return rf(a, k) / rf(c, k)
    if not c.is_Integer:
        return exp(z) * rf(a, k) / rf(c, k) * sympy.hyper([c, a + k], [a, c + k], -z)
    # The `residues` are the numerators of the partial fractions.
    residues = ((-1) ** i * comb(k - 1, i) * rf(-b - i, k) / gamma(k) for i in range(k))
    terms = (r * sympy.lowergamma(c + i, z) / z ** (c + i) for i, r in enumerate(residues))
    return 1 + exp(z) * Add(*terms)


def _dagum(k: Expr, p: Expr, a: Expr, scale: Expr) -> Expr:
    z = k / a
    if p.is_Integer and z.is_Rational and z.q <= _LARGEST_DENOMINATOR:
        # This is the formula below, by the reflection formula Γ(z)·Γ(1 - z) = π/sin(π·z).
        return scale**k * rf(z, p) / gamma(p) * pi / sympy.sin(pi * z)
    return scale**k * gamma(p + z) * gamma(1 - z) / gamma(p)


def _polygamma(j: Expr, x: Expr) -> Expr:
    """Return polygamma(j, x) by way of its value at an x ≤ 1, which sympy can simplify."""
    steps = sympy.ceiling(x) - 1 if x.is_Rational else 0
    passed = Add(*((x - i) ** (-j - 1) for i in range(1, steps + 1)))
    return sympy.polygamma(j, x - steps) + (-1) ** j * factorial(j) * passed


def _fisher_z(k: Expr, m: Expr, n: Expr) -> Expr:
    def cumulant(j: Expr) -> Expr:
        return (_polygamma(j - 1, m / 2) + (-1) ** j * _polygamma(j - 1, n / 2)) / 2**j

    return _by_cumulants(k, log(n / m) / 2 + cumulant(S.One), cumulant)


def _gumbel(k: Expr, scale: Expr, mode: Expr, minimum: Expr) -> Expr:
    scale = -scale if minimum else scale
    return _by_cumulants(k, mode + scale * EulerGamma, lambda j: scale**j * gamma(j) * zeta(j))


def _hypergeometric(k: Expr, total: Expr, good: Expr, n: Expr) -> Expr:
    def falling(j: Expr) -> Expr:
        numerator = ff(n, j) * ff(good, j)
        if numerator == 0:  # The denominator may be 0 as well.
            return S.Zero
        return numerator / ff(total, j)

    return _by_falling(k, falling)


def _negative_binomial(k: Expr, r: Expr, p: Expr) -> Expr:
    return _by_falling(k, lambda j: rf(r, j) * ((1 - p) / p) ** j)


def _raised_cosine(j: Expr) -> Expr:
    """Return moment j, for an even j, of the density (1 + cos(π·x))/2 from -1 to 1."""
    return 1 / (j + 1) + Add(*(ff(j, 2 * i - 1) / (-(pi**2)) ** i for i in range(1, j // 2 + 1)))


def _trapezoidal(k: Expr, a: Expr, b: Expr, c: Expr, d: Expr) -> Expr:
    rise = _homogeneous(k + 1, c, d) - _homogeneous(k + 1, a, b)
    return 2 * rise / ((k + 1) * (k + 2) * (c + d - a - b))


def _truncated_normal(k: Expr, mean: Expr, std: Expr, where: Expr) -> Expr:
    # It is mean + std·Z, where Z is a standard normal variable cut to these ends.
    low, high = ((end - mean) / std for end in where.args[:2])
    area = sqrt(pi / 2) * (erf(high / sqrt(2)) - erf(low / sqrt(2)))
    ends = [(z, side * exp(-(z**2) / 2)) for z, side in ((low, -1), (high, 1)) if z.is_finite]

    def boundary_term(j: int) -> Expr:
        return Add(*(z**j * height for z, height in ends)) / area

    standard = gaussian_moments(S.One, S.Half, S.Zero, boundary_term)
    return _affine(k, mean, std, lambda j: standard(int(j)))


def _wald(k: Expr, mean: Expr, shape: Expr) -> Expr:
    terms = (ff(k - 1 + j, 2 * j) / factorial(j) * (mean / shape / 2) ** j for j in range(k))
    return mean**k * Add(*terms)


MOMENTS: dict[str, Callable[..., Expr]] = {
    "Arcsin": lambda k, a, b: _affine(k, a, b - a, lambda j: rf(S.Half, j) / factorial(j)),
    "Benini": _benini,
    "Beta": lambda k, a, b: rf(a, k) / rf(a + b, k),
    "BetaBinomial": lambda k, n, a, b: _by_falling(k, lambda j: ff(n, j) * rf(a, j) / rf(a + b, j)),
    "BetaNoncentral": _beta_noncentral,
    "BetaPrime": lambda k, a, b: rf(a, k) / ff(b - 1, k),
    "Binomial": lambda k, n, p, success, failure: _affine(
        k, n * failure, success - failure, lambda i: _by_falling(i, lambda j: ff(n, j) * p**j)
    ),
    "BoundedPareto": lambda k, s, a, b: _power_integral(k - s, a, b) / _power_integral(-s, a, b),
    "Chi": _chi,
    "ChiSquared": lambda k, n: 2**k * rf(n / 2, k),
    "Dagum": _dagum,
    "Davis": lambda k, b, n, mu: _affine(k, mu, b, lambda j: zeta(n - j) / zeta(n) / ff(n - 1, j)),
    "Die": lambda k, n: _by_falling(k, lambda j: (n + 1) * ff(n - 1, j - 1) / (j + 1)),
    "ExGaussian": lambda k, mean, std, rate: _of_sum(
        k, lambda j: _normal(j, mean, std), lambda j: factorial(j) / rate**j
    ),
    "Exponential": lambda k, rate: factorial(k) / rate**k,
    "ExponentialPower": lambda k, mu, a, b: _symmetric(
        k, mu, a, lambda j: gamma((j + 1) / b) / gamma(1 / b)
    ),
    "F": lambda k, m, n: (n / m) ** k * rf(m / 2, k) / ff(n / 2 - 1, k),
    "FisherZ": _fisher_z,
    "FlorySchulz": lambda k, a: _affine(k, S.One, S.One, lambda j: _negative_binomial(j, 2, a)),
    "Frechet": lambda k, a, s, m: _affine(k, m, s, lambda j: gamma(1 - j / a)),
    "Gamma": lambda k, shape, scale: scale**k * rf(shape, k),
    "GammaInverse": lambda k, a, b: b**k / ff(a - 1, k),
    "GaussianInverse": _wald,
    "Geometric": lambda k, p: _by_falling(k, lambda j: factorial(j) * (1 - p) ** (j - 1) / p**j),
    "Gumbel": _gumbel,
    "Hermite": lambda k, a, b: _by_cumulants(k, a + 2 * b, lambda j: a + 2**j * b),
    "Hypergeometric": _hypergeometric,
    "IdealSoliton": lambda k, n: (
        1 / n + Add(*(comb(k - 1, j) * sympy.harmonic(n - 1, 1 - j) for j in range(k)))
    ),
    "Kumaraswamy": lambda k, a, b: gamma(1 + k / a) * gamma(1 + b) / gamma(1 + b + k / a),
    "Laplace": lambda k, mu, b: _symmetric(k, mu, b, factorial),
    "Logarithmic": lambda k, p: (
        _by_falling(k, lambda j: -gamma(j) * (p / (1 - p)) ** j) / log(1 - p)
    ),
    "Logistic": lambda k, mu, s: _symmetric(
        k, mu, pi * s, lambda j: (2**j - 2) * abs(bernoulli(j))
    ),
    "LogLogistic": lambda k, a, b: a**k * gamma(1 + k / b) * gamma(1 - k / b),
    "LogNormal": lambda k, mean, std: exp(k * mean + (k * std) ** 2 / 2),
    "Lomax": lambda k, a, scale: scale**k * factorial(k) / ff(a - 1, k),
    "Maxwell": lambda k, a: a**k * _chi(k, 3),
    "Moyal": lambda k, mu, s: _by_cumulants(
        k, mu + s * (EulerGamma + log(2)), lambda j: s**j * gamma(j) * (2**j - 1) * zeta(j)
    ),
    "Nakagami": lambda k, mu, omega: (omega / mu / 2) ** (k / 2) * _chi(k, 2 * mu),
    "NegativeBinomial": _negative_binomial,
    "Normal": _normal,
    "Pareto": lambda k, least, a: a * least**k / (a - k),
    "Poisson": lambda k, rate: _by_falling(k, lambda j: rate**j),
    "PowerFunction": lambda k, s, a, b: _affine(k, a, b - a, lambda j: s / (s + j)),
    "QuadraticU": lambda k, a, b: _symmetric(k, (a + b) / 2, (b - a) / 2, lambda j: 3 / (j + 3)),
    "RaisedCosine": lambda k, mu, s: _symmetric(k, mu, s, _raised_cosine),
    "Rayleigh": lambda k, s: s**k * _chi(k, 2),
    "Reciprocal": lambda k, a, b: _power_integral(k, a, b) / (log(b) - log(a)),
    "Skellam": lambda k, a, b: _by_cumulants(k, a - b, lambda j: a + (-1) ** j * b),
    "StudentT": lambda k, n: (
        S.Zero if k % 2 else n ** (k / 2) * rf(S.Half, k / 2) / ff(n / 2 - 1, k / 2)
    ),
    "Trapezoidal": _trapezoidal,
    "Triangular": lambda k, a, b, peak: sympy.cancel(_trapezoidal(k, a, peak, peak, b)),
    "TruncatedNormal": _truncated_normal,
    "Uniform": lambda k, a, b: _homogeneous(k, a, b) / (k + 1),
    "UniformSum": lambda k, n: _by_cumulants(k, n / 2, lambda j: n * bernoulli(j) / j),
    "Weibull": lambda k, a, b: a**k * gamma(1 + k / b),
    "WignerSemicircle": lambda k, r: _symmetric(k, S.Zero, r / 2, lambda j: sympy.catalan(j / 2)),
    "YuleSimon": lambda k, s: _by_falling(k, lambda j: s * factorial(j) * gamma(j) / ff(s - 1, j)),
    "Zeta": lambda k, s: zeta(s - k) / zeta(s),
}

# Families for whose moments sympy would search for ever, with the functions that they would need.
# The words go into an error message.
NO_USABLE_FORMULA = {
    "Gompertz": "exponential integrals",
    "LogitNormal": "integrals that no known function expresses",
    "ShiftedGompertz": "exponential integrals",
    "VonMises": "series of Bessel functions",
}
