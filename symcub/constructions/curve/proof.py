"""The residue identity behind the curve, by computer algebra, with the poles as symbols.

The residues of f(x)·y³·P²/q at the roots of q give the rule's sum, and all its residues add up to
zero. So it is enough that those at the roots of P give L(f).

`formulas` defines the symbols. Below, `curve.scale` is the polynomial y·P, `curve.coordinates` are
the x_i·y·P, and `curve.denominator` is P = A·Z.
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
from symcub.exact.dense import Dense
from symcub.exact.number import ONE, ZERO, Exact
from symcub.exact.sums import total
from symcub.functionals.base import Measure
from symcub.functionals.moments import SEVEN
from symcub.recipes.formulas import Verbatim
from symcub.recipes.items import Sentence
from symcub.rules.residues import Pole
from symcub.rules.rule import Rule, scheme_of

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
        yield step, rf"q(a_{i}) = P'(a_{i})^2", residual
    a_squared, h = with_roots([*choice.poles, *choice.poles]), Dense([k.h_0, k.h_1])
    yield step, r"q = A^2\,h \bmod Z", _difference_modulo(curve.q, a_squared * h, curve.z)


def _claims_on_residues(measure: Measure, k: Constants[Exact], choice: Choice) -> Iterator[Claim]:
    """Yield that the residues at the roots of P add up to the mean of each monomial."""
    n, z = measure.n, Curve(k, *choice).z
    # The factor A drops out of the residues at the roots of Z, and the poles with it.
    scale_factor, coordinate_factor = _diagonal_factors(n, k)
    diagonal = Pole(z, -k.w, z, Dense([k.h_0, k.h_1]), scale_factor, [coordinate_factor])
    for exponents in SEVEN:
        residues = []
        for i in range(n):  # At the pole a_i the curve passes through γ·1 + p·e_i.
            node = [k.gamma + k.p if j == i else k.gamma for j in range(len(exponents))]
            residues.append(prod(map(pow, node, exponents), start=k.w))
        residues.append(diagonal.term((0,) * sum(exponents)))
        name = r"\,".join(f"x_{i}^{p}" for i, p in enumerate(exponents, 1)) or "1"
        residual = total([*residues, -measure.mean(exponents)])
        yield "Residues", rf"S({name}) = L({name})/L(1)", residual


def _diagonal_factors(n: int, k: Constants[Exact]) -> tuple[Dense, Dense]:
    """Return the linear polynomials that y·P/A and x_i·y·P/A equal at the roots of Z."""
    scale_factor = Dense([k.b, ONE]).scaled(-n)
    return scale_factor, scale_factor.scaled(k.gamma) + Dense([k.g, ONE]).scaled(-k.p)


def _excess_coefficient(f: Dense, degree: int) -> Exact:
    """Return the leading coefficient of f if f has more than this degree, and otherwise zero."""
    return f.coefficients[-1] if f.degree > degree else ZERO


def _difference_modulo(f: Dense, g: Dense, modulus: Dense) -> Exact:
    """Return a number that is zero only if f and g are congruent."""
    _, remainder = divmod(f + g.scaled(-1), modulus)
    return _excess_coefficient(remainder, -1)
