"""The residue identity behind the curve, by computer algebra, with the poles as symbols."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from gmpy2 import mpq

from symcub import limits
from symcub.constructions.curve.formulas import Constants, Curve, choice_of
from symcub.decomposition.claims import Claim, symbols
from symcub.decomposition.proof import Proof, checked
from symcub.errors import InputError
from symcub.exact.dense import Dense
from symcub.exact.number import ONE, ZERO, Exact
from symcub.exact.sums import total
from symcub.functionals.base import Measure
from symcub.functionals.moments import SEVEN
from symcub.rules.residues import Pole
from symcub.rules.rule import Rule, scheme_of

_CONDITIONS = (
    ("P q has no repeated root", r"Pq \text{ has no repeated root}"),
    ("q has degree 2n", r"q \text{ has degree } 2n"),
    ("y is not 0 at a root of q", r"y \text{ is not 0 at a root of } q"),
)


def prove_curve(rule: Rule) -> Proof:
    scheme = scheme_of(rule)
    if (found := choice_of(scheme)) is None:
        raise InputError("the rule does not hold the poles of a curve; verify proves any rule")
    constants, choice = found
    return checked(rule, curve_claims(scheme.measure.base, constants, choice.roots), _CONDITIONS)


def curve_claims(measure: Measure, k: Constants[Exact], roots: Sequence[Exact]) -> Iterator[Claim]:
    """The residues at the roots of q give the rule's sum, and all residues add up to zero.

    The formulas treat the poles alike, so one monomial stands for all of its shape.
    """
    n = measure.n
    limits.SYMBOLIC_POLES.check(n)
    poles = symbols(" ".join(f"a{i + 1}" for i in range(n)))
    curve = Curve(k, poles, roots)
    for name, f in (("y\\,P", curve.scale), ("x_1\\,y\\,P", curve.coordinates[0])):
        yield "No residue at infinity", rf"[t^{{{n + 1}}}] {name} = 0", total(f.coefficients[n + 1 :])
    factors = [*(Dense([-a, ONE]) for a in poles), curve.z]
    parts = curve.denominator, curve.q, curve.scale, curve.coordinates[:3]
    at_poles = [Pole(factor, -k.w, *parts) for factor in factors]
    for powers in SEVEN:
        monomial = tuple(i for i, p in enumerate(powers) for _ in range(p))
        f = "\\,".join(f"x_{i + 1}^{p}" for i, p in enumerate(powers)) or "1"
        rest = total([*(pole.term(monomial) for pole in at_poles), -measure.mean(powers)])
        yield "Residues", rf"w \sum_{{P = 0}} \mathrm{{Res}} {f}\,y^3\,P^2/q = L({f})/L(1)", rest
