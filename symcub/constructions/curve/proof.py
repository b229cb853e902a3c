"""Check by computer algebra that the formulas of a rule on a curve give degree 3, for `prove`.

The rule comes from `formulas`, which also defines q, h and the constants σ, γ, p, b, g and w from
the integral L. (Printed proofs write u for w.) It has a node x(t) at each root t of q, on the curve

    x_i = γ + p·(1/(t - a_i) - (t + g)/Z)/y,     y = Σ 1/(t - a_i) - n·(t + b)/Z,

where the a_i are chosen *poles*, Z = t² - σ, A = Π(t - a_i) and P = A·Z.

The proof rests on one fact. Expand a rational function of t in partial fractions; its *residue* at
a point θ is the coefficient of 1/(t - θ). If the function falls as 1/t² for large t, its residues
add up to zero. For a cubic f, take R = w·f(x)·y³·P²/q. Then three things are checked:

1. R falls fast enough ("At infinity").
2. At t = a_i the curve has γ + p in coordinate i and γ in all others. At the roots of Z all its
   coordinates are equal ("On the diagonal"). With the values of q there, that gives R's residues.
3. Those residues add up to L(f)/L(1), for each kind of monomial f ("Residues").

The only other residues, at the roots of q, are minus the rule's terms. So the rule gives L(f)/L(1).
The `_CONDITIONS` are assumed, and are printed with the proof. See "The curve" in docs/method.md.

Each `Claim` is a heading, an identity in LaTeX, and a number that is zero if the identity holds.
`curve.scale` is the polynomial y·P, `curve.coordinates` are the x_i·y·P, and `curve.denominator`
is P.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import prod

from symcub.constructions.curve.formulas import (
    Choice,
    Constants,
    Curve,
    choice_of,
    symmetric_form,
    with_roots,
)
from symcub.decomposition.claims import Claim, symbols
from symcub.decomposition.proof import Proof, check_claims
from symcub.errors import InputError
from symcub.exact.kinds.sums import total
from symcub.exact.number import ONE, ZERO, Exact
from symcub.exact.polynomials.univariate import DensePolynomial
from symcub.functionals.means import DEGREE_3_EXPONENTS
from symcub.functionals.measure import Measure
from symcub.recipes.formulas import Verbatim, subscripted
from symcub.recipes.items import Sentence
from symcub.rule import Rule, scheme_of
from symcub.verify.provers.residues import Pole

_INTRODUCTION = (
    Sentence(
        "The names are those of the rule's formulas. ",
        Verbatim("S(f)"),
        " is the sum of the residues of",
    ),
    Sentence(
        Verbatim(r"u\,f(x)\,y^3 P^2/q"),
        " at the roots of ",
        Verbatim("P"),
        ". All its residues add up to 0, so that is",
    ),
    Sentence("the rule's mean of ", Verbatim("f"), "."),
)
_CONDITIONS = (
    (
        "the poles are distinct, and no roots of Z",
        r"\text{the poles are distinct, and no roots of } Z",
    ),
    (
        "q has 2n distinct roots, where y is not 0",
        r"q \text{ has } 2n \text{ distinct roots, where } y \ne 0",
    ),
)


def prove_curve(rule: Rule) -> Proof:
    """Check the identities behind the formulas of a rule on a curve."""
    scheme = scheme_of(rule)
    found = choice_of(scheme)
    if found is None:
        raise InputError("the rule's poles and roots do not give its nodes; verify proves any rule")
    measure = symmetric_form(scheme.measure.base) or scheme.measure.base
    return check_claims(rule, _INTRODUCTION, curve_claims(measure, *found), _CONDITIONS)


def curve_claims(measure: Measure, k: Constants[Exact], choice: Choice) -> Iterator[Claim]:
    """Yield all the claims, for the curve of the constants `k` and the rule of one `choice`."""
    yield from _claims_for_any_poles(measure.n, k)
    yield from _claims_for_chosen_poles(k, choice)
    yield from _claims_on_residues(measure, k, choice)


def _claims_for_any_poles(n: int, k: Constants[Exact]) -> Iterator[Claim]:
    """Yield where the curve is at infinity, at a pole, and at the roots of Z.

    The formulas treat all poles alike, so the first stands for all.
    """
    poles = symbols(" ".join(f"a{i + 1}" for i in range(n)))
    curve, a = Curve(k, poles, ()), poles[0]
    scale = curve.scale
    first, second, *_ = curve.coordinates
    yield "At infinity", r"\lim t\,y = 0", _excess_coefficient(scale, n)
    yield "At infinity", r"\lim t\,x_1\,y = 0", _excess_coefficient(first, n)

    yield "At a pole", r"(y\,P)(a_1) = P'(a_1)", scale(a) - curve.denominator.derivative(a)
    yield "At a pole", r"x_1(a_1) = \gamma + p", first(a) - (k.gamma + k.p) * scale(a)
    yield "At a pole", r"x_2(a_1) = \gamma", second(a) - k.gamma * scale(a)

    scale_factor, coordinate_factor = _diagonal_factors(n, k)
    residual = _difference_modulo(scale, scale_factor * with_roots(poles), curve.z)
    yield "On the diagonal", r"y\,P = -n\,(t + b)\,A", residual
    residual = _difference_modulo(first, coordinate_factor * with_roots(poles), curve.z)
    yield "On the diagonal", r"x_1\,y\,P = -(n\,\gamma\,(t + b) + p\,(t + g))\,A", residual


def _claims_for_chosen_poles(k: Constants[Exact], choice: Choice) -> Iterator[Claim]:
    """Yield that q has the right values at the roots of P."""
    curve, step = Curve(k, *choice), "For the rule's own poles"
    for i, pole in enumerate(choice.poles, 1):
        residual = curve.q(pole) - curve.denominator.derivative(pole) ** 2
        name = subscripted("a", i)
        yield step, f"q({name}) = P'({name})^2", residual
    a_squared, h = with_roots([*choice.poles, *choice.poles]), DensePolynomial([k.h_0, k.h_1])
    yield step, r"q = A^2\,h \bmod Z", _difference_modulo(curve.q, a_squared * h, curve.z)


def _claims_on_residues(measure: Measure, k: Constants[Exact], choice: Choice) -> Iterator[Claim]:
    """Yield that the residues at the roots of P add up to the mean of each monomial."""
    n, z = measure.n, Curve(k, *choice).z
    # The factor A drops out of the residues at the roots of Z, and the poles with it.
    scale_factor, coordinate_factor = _diagonal_factors(n, k)
    # Without it, P is Z and q is h. `Pole` adds up the residues at the roots of one factor of P.
    h = DensePolynomial([k.h_0, k.h_1])
    diagonal = Pole(factor=z, c=-k.w, p=z, q=h, y=scale_factor, x=[coordinate_factor])
    for exponents in DEGREE_3_EXPONENTS:
        residues = []
        for i in range(n):  # At t = a_i, coordinate i is γ + p, and all others are γ.
            node = [k.gamma + k.p if j == i else k.gamma for j in range(len(exponents))]
            residues.append(prod(map(pow, node, exponents), start=k.w))
        # At the roots of Z all coordinates are equal, so the first stands for each factor.
        residues.append(diagonal.term((0,) * sum(exponents)))
        name = r"\,".join(f"x_{i}^{p}" for i, p in enumerate(exponents, 1)) or "1"
        residual = total([*residues, -measure.mean(exponents)])
        yield "Residues", rf"S({name}) = L({name})/L(1)", residual


def _diagonal_factors(n: int, k: Constants[Exact]) -> tuple[DensePolynomial, DensePolynomial]:
    """Return the linear polynomials that y·P/A and x_i·y·P/A equal at the roots of Z."""
    scale_factor = DensePolynomial([k.b, ONE]).scaled(-n)
    return scale_factor, scale_factor.scaled(k.gamma) + DensePolynomial([k.g, ONE]).scaled(-k.p)


def _excess_coefficient(f: DensePolynomial, degree: int) -> Exact:
    """Return the leading coefficient of f if f has more than this degree, and otherwise zero."""
    return f.coefficients[-1] if f.degree > degree else ZERO


def _difference_modulo(f: DensePolynomial, g: DensePolynomial, modulus: DensePolynomial) -> Exact:
    """Return a number that is zero only if f and g are congruent."""
    _, remainder = divmod(f + g.scaled(-1), modulus)
    return _excess_coefficient(remainder, -1)  # Only the zero polynomial has the degree -1.
