"""The exact nodes and weights of a rule of degree 3 whose 2n nodes lie on a rational curve.

The input is a measure (an integral over n variables that may be permuted) and a `Choice` of
rationals: n poles a_i and n - 1 roots r_j. The output is a `Scheme`, whose weighted sum integrates
every cubic exactly. Weights here add up to 1. See "The curve" in docs/method.md, whose u is our w.

The start is a *signed rule* of degree 3, whose weights may be negative or complex. It has n *axis
nodes* of weight w: node i has γ + p in coordinate i, and γ in all others. It also has two *diagonal
nodes*, each with all its coordinates equal. Let Z = t² - σ, where σ is 1, 0 or -1 as these two are
real, coincide, or are complex. `constants_of` finds γ, p, w and σ, and the b and g of the curve

    x_i(t) = γ + p·(1/(t - a_i) - (t + g)/Z)/y,     y = Σ 1/(t - a_i) - n·(t + b)/Z.

It meets axis node i at t = a_i, and the diagonal nodes at the roots of Z. Let P = Z·Π(t - a_i), and
let q be a polynomial of degree 2n. Each root θ of q gives the node x(θ), whose weight is the value
of -w·(y·P)³/(P·q') there.

The degree follows from the residue theorem. A function's *residue* at θ is its coefficient of
1/(t - θ) in partial fractions, and the residues of a rational function that falls as 1/t² add up to
zero. For a cubic f, take w·f(x)·(y·P)³/(P·q). Its residues at the roots of q are minus the terms of
our rule, and `Curve.q` makes those at the roots of P the terms of the signed rule. So the two rules
have the same sum on f.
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
    """The numbers in the formulas that depend on the measure alone, and not on the `Choice`."""

    sigma: Scalar
    """1, 0 or -1, as the diagonal nodes are real, coincide, or are complex."""
    gamma: Scalar
    """The value of all coordinates but one of an axis node."""
    p: Scalar
    """What an axis node adds to γ in its own coordinate."""
    w: Scalar
    """The weight of each axis node."""
    b: Scalar
    g: Scalar
    """With b, it makes the curve pass through the diagonal nodes."""
    h_0: Scalar
    h_1: Scalar
    """The diagonal nodes get their weights since q is Π(t - a_i)²·(h_0 + h_1·t) modulo Z."""

    def in_floats(self: Constants[Exact], convert: Callable[[Exact], float]) -> Constants[float]:
        return Constants(*(convert(getattr(self, field.name)) for field in fields(self)))


def symmetric_form(measure: Measure) -> Measure | None:
    """Return the measure in a form whose variables may be permuted, or None if there is none."""
    if measure.has_unlike_variables and len(set(measure.marginals)) == 1:
        return measure_of(Iid(measure.n, measure.marginals[0]))
    return measure if measure.permutation_symmetric else None


def constants_of(measure: Measure) -> Constants[Exact] | None:
    """Return the constants, or None if the signed rule or a curve through it does not exist.

    They follow from the means D of x1² - x1·x2, and E of x1³ - 3·x1²·x2 + 2·x1·x2·x3, as p = E/D
    and w = D/p². So there are none if E, the skewness, is 0.
    """
    n, means = measure.size, measure.means
    levels = Levels.of(n, means)  # It holds γ, d = D and c = -E/D, as in Meng and Luo's paper.
    try:
        p, gamma = -levels.c, levels.gamma
        w, axis_average = levels.d / p**2, gamma + p / n  # Σx/n at an axis node.
        # The diagonal nodes must give what the axis nodes leave of the moments 0 to 3 of Σx/n - γ.
        totals = ONE, *means.of_sum(n, -n * gamma)
        left = [(total - n * w * p**k) / n**k for k, total in enumerate(totals)]
        # The two points with those moments are centre ± √rho. So the diagonal nodes have the
        # coordinates γ + centre + s·t, at the roots t of Z.
        centre, rho = centre_and_rho(left)
        sigma = mpq(sign(rho) or 0)
        s = sqrt(sigma * rho) if sigma else p / n
        b = (axis_average - gamma - centre) / s
        # h is -w·n³·(t + b)³/(m_1 + m_0·t) modulo Z, where m_k is their weighted sum of t^k.
        m_0, m_1 = left[0], (left[1] - centre * left[0]) / s
        t_plus_b_cubed = DensePolynomial([b * (b * b + 3 * sigma), 3 * b * b + sigma])
        h = _quotient_modulo_z(t_plus_b_cubed.scaled(-w * n**3), DensePolynomial([m_1, m_0]), sigma)
    except ZeroDivisionError:
        return None
    if is_zero(b * b - sigma):
        return None  # Then -b is a root of Z, and y·P, each coordinate's denominator, is 0 there.
    g = n * (b * centre + s * sigma) / p
    return Constants(sigma, gamma, p, w, b, g, *h)


def _quotient_modulo_z(
    top: DensePolynomial, bottom: DensePolynomial, sigma: Exact
) -> tuple[Exact, Exact]:
    """Return the coefficients of 1 and t in top/bottom modulo Z, that is, with σ in place of t².

    As with complex numbers, (a + b·t)/(c + d·t) is multiplied above and below by c - d·t.
    """
    a, b = _modulo_z(top, sigma)
    c, d = _modulo_z(bottom, sigma)
    norm = c * c - sigma * d * d
    return (a * c - sigma * b * d) / norm, (b * c - a * d) / norm


def _modulo_z(f: DensePolynomial, sigma: Exact) -> tuple[Exact, Exact]:
    """Return the coefficients of 1 and t in the remainder of f on division by Z."""
    _, remainder = divmod(f, DensePolynomial([-sigma, ZERO, ONE]))
    padded = (*remainder.coefficients, ZERO, ZERO)  # A polynomial drops its zeros at the end.
    return padded[0], padded[1]


def with_roots(roots: Iterable[Exact]) -> DensePolynomial:
    """Return the monic polynomial that has these roots."""
    return prod((DensePolynomial([-root, ONE]) for root in roots), start=UNIT)


class Curve:
    """The polynomials of one rule. The poles may be symbols."""

    def __init__(self, k: Constants[Exact], poles: Sequence[Exact], roots: Sequence[Exact]) -> None:
        self.constants, self._poles, self._chosen = k, poles, with_roots(roots)
        self.z = DensePolynomial([-k.sigma, ZERO, ONE])
        # `_a` is Π(t - a_i), and entry i of `_others` is that product without its factor i.
        self._a = with_roots(poles)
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
        """The polynomial q, by Lagrange interpolation.

        It is 0 at each chosen root, P'² at each pole, and Π(t - a_i)²·(h_0 + h_1·t) modulo Z.
        """
        k, chosen = self.constants, self._chosen
        terms = (
            other.scaled(self.z(a) * other(a) / chosen(a))
            for a, other in zip(self._poles, self._others)
        )
        h = DensePolynomial([k.h_0, k.h_1])
        a_over_chosen = DensePolynomial(_quotient_modulo_z(self._a, chosen, k.sigma))
        _, at_roots_of_z = divmod(a_over_chosen * h, self.z)
        at_poles = sum(terms, DensePolynomial([]))
        return chosen * (self.z * at_poles + self._a * at_roots_of_z)


def curve_rule(
    measure: Measure, k: Constants[Exact], choice: Choice, guesses: Sequence[float] = ()
) -> Scheme:
    """Return the rule of a choice, whose q must have 2n real roots. Guesses of those save time."""
    curve = Curve(k, *choice)
    roots, scale = RealRoots(curve.q.monic(), guesses), curve.scale
    # A weight is top/bottom at its root. `roots` holds q divided by its leading coefficient.
    top = (scale * scale * scale).scaled(-k.w / curve.q.coefficients[-1])
    bottom = curve.denominator * roots.polynomial.derivative
    nodes = range(2 * measure.n)
    # Algebraic(roots, j, f, g) is f/g at root j. A point is pairs (value, times it is repeated).
    points = [[(Algebraic(roots, j, x, scale), 1) for x in curve.coordinates] for j in nodes]
    shares = [Algebraic(roots, j, top, bottom) for j in nodes]
    return Scheme.of(measure, points, shares, parameters=choice._asdict())


@lru_cache(maxsize=4)
def choice_of(scheme: Scheme) -> tuple[Constants[Exact], Choice] | None:
    """Return the constants and the choice that a rule's parameters record, or None.

    A file may hold any parameters. So the rule is built again from them, and the result is None if
    that gives other numbers. The comparison is made before any affine map of the rule.
    """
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
    # Both rules hold functions of the roots of q. It is enough to compare those polynomials, and
    # most of them recur at every node.
    same = cache(_are_equal_polynomials)
    for x, y in zip(_numbers(made), _numbers(scheme)):
        if not (isinstance(x, Algebraic) and isinstance(y, Algebraic) and x.index == y.index):
            return None
        if not same(x.roots.polynomial, y.roots.polynomial):
            return None
        if not (same(x.top, y.top) and same(x.bottom, y.bottom)):
            return None
    return k, choice


def _are_equal_polynomials(f: DensePolynomial, g: DensePolynomial) -> bool:
    """Whether f - g is zero. The operator == only compares how the coefficients are written."""
    difference = f + g.scaled(-1)
    return not difference.coefficients


def _numbers(scheme: Scheme) -> list[Exact]:
    return [*(x for point in scheme.unmapped.points for x in coordinates(point)), *scheme.shares]
