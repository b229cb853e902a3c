"""The exact rule of 2n nodes on a rational curve, from n poles a_i and n - 1 chosen roots r_j.

A measure whose variables may be permuted has a simple rule of degree 3, which is of no use itself
because its weights may be negative or complex. This *signed rule* has n nodes γ·1 + p·e_i of weight
w, and two nodes on the diagonal. We trade it for a good rule on a curve through its nodes.
The curve

    x_i(t) = γ + p·(1/(t - a_i) - (t + g)/Z)/y,     y = Σ 1/(t - a_i) - n·(t + b)/Z

meets the former at t = a_i, and the latter where Z = t² - σ is zero. Here σ is 1, 0 or -1, as the
diagonal nodes are real, one double node, or complex. With P = Z·Π(t - a_i), the roots θ of a
polynomial q of degree 2n give the nodes x(θ), with the weights -w·(y·P)³/(P·q'). The residues of
f(x)·(y·P)³/(P·q) add up to zero for a cubic f, and q is such that those at the roots of P are the
terms of the signed rule.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, fields
from functools import cache, lru_cache
from math import prod
from typing import Generic, NamedTuple

from gmpy2 import mpq

from symcub.decomposition.symmetric.levels import Levels
from symcub.exact.cached import cached_property
from symcub.exact.kinds.algebraic import Algebraic
from symcub.exact.kinds.surd import sqrt
from symcub.exact.number import ONE, ZERO, Exact, is_zero, sign
from symcub.exact.polynomials.roots import RealRoots
from symcub.exact.polynomials.univariate import UNIT, DensePolynomial
from symcub.exact.scalar import Scalar
from symcub.functionals.distributions.iid import Iid
from symcub.functionals.functional import measure_of
from symcub.functionals.geometry.points import coordinates
from symcub.functionals.measure import Measure
from symcub.gauss.two_point import centre_and_rho
from symcub.rules.scheme import Scheme


class Choice(NamedTuple):
    """The 2n - 1 rationals that pick one rule."""

    poles: Sequence[mpq]
    roots: Sequence[mpq]


@dataclass(frozen=True)
class Constants(Generic[Scalar]):
    """All that the curve takes from the functional: the symbols in the module's docstring.

    The last two give the diagonal nodes their weights: q is Π(t - a_i)²·(h_0 + h_1·t) modulo Z.
    """

    sigma: Scalar
    gamma: Scalar
    p: Scalar
    w: Scalar
    b: Scalar
    g: Scalar
    h_0: Scalar
    h_1: Scalar

    def in_floats(self: Constants[Exact], convert: Callable[[Exact], float]) -> Constants[float]:
        return Constants(*(convert(getattr(self, field.name)) for field in fields(self)))


def symmetric_form(measure: Measure) -> Measure | None:
    """Return the measure in a form whose variables may be permuted, or None if there is none."""
    if measure.has_unlike_variables and len(set(measure.marginals)) == 1:
        return measure_of(Iid(measure.n, measure.marginals[0]))
    return measure if measure.permutation_symmetric else None


def constants_of(measure: Measure) -> Constants[Exact] | None:
    """Return the constants, or None if there is no signed rule, as for a measure without skew."""
    n, means = measure.size, measure.means
    levels = Levels.of(n, means)
    try:
        p, gamma = -levels.c, levels.gamma
        w, a = levels.d / p**2, gamma + p / n
        # What the first n nodes leave of the moments of Σx/n - γ: the diagonal nodes must give it.
        totals = ONE, *means.of_sum(n, -n * gamma)
        left = [(total - n * w * p**k) / n**k for k, total in enumerate(totals)]
        centre, rho = centre_and_rho(left)
        sigma = mpq(sign(rho) or 0)
        s = sqrt(sigma * rho) if sigma else p / n  # They are γ + centre + s·t.
        b, kappa = (a - gamma - centre) / s, (left[1] - centre * left[0]) / s
        cube = DensePolynomial([b * (b * b + 3 * sigma), 3 * b * b + sigma]).scaled(-w * n**3)
        h = _quotient_modulo_z(cube, DensePolynomial([kappa, left[0]]), sigma)
    except ZeroDivisionError:
        return None
    if is_zero(b * b - sigma):
        return None
    return Constants(sigma, gamma, p, w, b, n * (b * centre + s * sigma) / p, *h)


def _quotient_modulo_z(
    top: DensePolynomial, bottom: DensePolynomial, sigma: Exact
) -> tuple[Exact, Exact]:
    """Return the two coefficients of top/bottom modulo Z, that is, with σ in place of t²."""
    (a, b), (c, d) = (
        (*divmod(f, DensePolynomial([-sigma, ZERO, ONE]))[1].coefficients, ZERO, ZERO)[:2]
        for f in (top, bottom)
    )
    norm = c * c - sigma * d * d
    return (a * c - sigma * b * d) / norm, (b * c - a * d) / norm


def with_roots(roots: Iterable[Exact]) -> DensePolynomial:
    """Return the monic polynomial that has these roots."""
    return prod((DensePolynomial([-root, ONE]) for root in roots), start=UNIT)


class Curve:
    """The polynomials of one rule. The poles may be symbols."""

    def __init__(self, k: Constants[Exact], poles: Sequence[Exact], roots: Sequence[Exact]) -> None:
        self.constants, self._poles, self._chosen = k, poles, with_roots(roots)
        self.z, self._a = DensePolynomial([-k.sigma, ZERO, ONE]), with_roots(poles)
        self._others = [with_roots([*poles[:i], *poles[i + 1 :]]) for i in range(len(poles))]
        self.denominator = self.z * self._a
        """The polynomial P."""

    @cached_property
    def scale(self) -> DensePolynomial:
        """The polynomial y·P, which is the denominator of every coordinate."""
        line = DensePolynomial([self.constants.b, ONE]).scaled(-len(self._poles))
        return self.z * self._a.derivative + line * self._a

    @cached_property
    def coordinates(self) -> list[DensePolynomial]:
        """The numerator x_i·y·P of each coordinate."""
        k = self.constants
        shared = self.scale.scaled(k.gamma) + (DensePolynomial([k.g, ONE]) * self._a).scaled(-k.p)
        return [shared + (self.z * other).scaled(k.p) for other in self._others]

    @cached_property
    def q(self) -> DensePolynomial:
        """The polynomial q, by Lagrange interpolation: P'² at each pole, 0 at each chosen root."""
        k, chosen = self.constants, self._chosen
        terms = (
            other.scaled(self.z(a) * other(a) / chosen(a))
            for a, other in zip(self._poles, self._others)
        )
        known = DensePolynomial(_quotient_modulo_z(self._a, chosen, k.sigma)) * DensePolynomial(
            [k.h_0, k.h_1]
        )
        return chosen * (
            self.z * sum(terms, DensePolynomial([])) + self._a * divmod(known, self.z)[1]
        )


def curve_rule(
    measure: Measure, k: Constants[Exact], choice: Choice, guesses: Sequence[float] = ()
) -> Scheme:
    """Return the rule of a choice, whose q must have 2n real roots. Guesses of those save time."""
    curve = Curve(k, *choice)
    roots, y = RealRoots(curve.q.monic(), guesses), curve.scale
    top = (y * y * y).scaled(-k.w / curve.q.coefficients[-1])
    bottom = curve.denominator * roots.polynomial.derivative
    nodes = range(2 * measure.n)
    points = [[(Algebraic(roots, j, x, y), 1) for x in curve.coordinates] for j in nodes]
    shares = [Algebraic(roots, j, top, bottom) for j in nodes]
    return Scheme.of(measure, points, shares, parameters=choice._asdict())


@lru_cache(maxsize=4)
def choice_of(scheme: Scheme) -> tuple[Constants[Exact], Choice] | None:
    """Return what a rule on a curve was made from, or None unless that does give its numbers."""
    measure, n = symmetric_form(scheme.measure.base), scheme.measure.base.n
    poles, roots = (
        [x for x in scheme.parameters.get(name, ()) if isinstance(x, mpq)]
        for name in ("poles", "roots")
    )
    has_right_sizes = (len(scheme), len(poles), len({*poles, *roots})) == (2 * n, n, 2 * n - 1)
    if measure is None or not has_right_sizes:
        return None
    choice, k = Choice(poles, roots), constants_of(measure)
    if k is None:
        return None
    try:
        made = curve_rule(measure, k, choice)
    except ZeroDivisionError:
        return None
    # Both rules hold functions of the roots of q. It is enough to compare those polynomials.
    same = cache(lambda f, g: not f + g.scaled(-1))
    for x, y in zip(_numbers(made), _numbers(scheme)):
        if not (isinstance(x, Algebraic) and isinstance(y, Algebraic) and x.index == y.index):
            return None
        if not all(map(same, *((z.roots.polynomial, z.top, z.bottom) for z in (x, y)))):
            return None
    return k, choice


def _numbers(scheme: Scheme) -> list[Exact]:
    return [*(x for point in scheme.unmapped.points for x in coordinates(point)), *scheme.shares]
