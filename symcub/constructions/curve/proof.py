"""The residue identity behind the curve, by computer algebra, with the poles as symbols.

The residues of f(x)·y³·P²/q at the roots of q give the rule's sum, and all its residues add up to
zero. So it is enough that those at the roots of P give L(f).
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
        *(Verbatim("S(f)"), " is the sum of the residues of"),
    ),
    Sentence(
        *(Verbatim(r"u\,f(x)\,y^3 P^2/q"), " at the roots of ", Verbatim("P")),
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
    """The formulas treat the poles alike, so the first stands for all."""
    n = measure.n
    poles = symbols(" ".join(f"a{i + 1}" for i in range(n)))
    curve, a = Curve(k, poles, ()), poles[0]
    y, (x, other, *_) = curve.scale, curve.coordinates
    for name, f in (("y", y), (r"x_1\,y", x)):
        yield "At infinity", rf"\lim t\,{name} = 0", _above(f, n)

    yield "At a pole", r"(y\,P)(a_1) = P'(a_1)", y(a) - curve.denominator.derivative(a)
    yield "At a pole", r"x_1(a_1) = \gamma + p", x(a) - (k.gamma + k.p) * y(a)
    yield "At a pole", r"x_2(a_1) = \gamma", other(a) - k.gamma * y(a)

    # The factor A = P/Z drops out of the residues at the roots of Z, and the poles with it.
    line = Dense([k.b, ONE]).scaled(-n)
    top = line.scaled(k.gamma) + Dense([k.g, ONE]).scaled(-k.p)
    statement = r"x_1\,y\,P = -(n\,\gamma\,(t + b) + p\,(t + g))\,A"
    for latex, f, part in ((r"y\,P = -n\,(t + b)\,A", y, line), (statement, x, top)):
        yield "On the diagonal", latex, _difference(f, part * with_roots(poles), curve.z)

    own, h = Curve(k, *choice), Dense([k.h_0, k.h_1])
    for i, pole in enumerate(choice.poles, 1):
        rest = own.q(pole) - own.denominator.derivative(pole) ** 2
        yield "For the rule's own poles", rf"q(a_{i}) = P'(a_{i})^2", rest
    rest = _difference(own.q, with_roots([*choice.poles] * 2) * h, curve.z)
    yield "For the rule's own poles", r"q = A^2\,h \bmod Z", rest

    diagonal = Pole(curve.z, -k.w, curve.z, h, line, [top])
    for powers in SEVEN:
        values = ([k.gamma + k.p * (i == j) for j in range(len(powers))] for i in range(n))
        terms = [prod(map(pow, node, powers), start=k.w) for node in values]
        rest = total([*terms, diagonal.term((0,) * sum(powers)), -measure.mean(powers)])
        name = r"\,".join(f"x_{i + 1}^{p}" for i, p in enumerate(powers)) or "1"
        yield "Residues", rf"S({name}) = L({name})/L(1)", rest


def _above(f: Dense, degree: int) -> Exact:
    """Zero only if f has at most this degree."""
    return f.coefficients[-1] if f.degree > degree else ZERO


def _difference(f: Dense, g: Dense, modulus: Dense) -> Exact:
    """Zero only if f and g are congruent."""
    return _above(divmod(f + g.scaled(-1), modulus)[1], -1)
