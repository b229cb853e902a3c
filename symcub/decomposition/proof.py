"""A proof by computer algebra that a derivation gives degree 3, for every level and split."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from symcub.decomposition import axis_proof, symmetric_proof
from symcub.decomposition.axis_derivation import AxisDerivation
from symcub.decomposition.claims import Claim, symbols
from symcub.decomposition.derivation import Derivation
from symcub.decomposition.steps import Steps
from symcub.exact.number import ZERO, Expr, is_zero
from symcub.functionals.base import measure_of
from symcub.gauss.two_point import two_point
from symcub.hooks import Displayed
from symcub.rules.rule import Rule

Conditions = tuple[tuple[str, str], ...]  # Each in words and in LaTeX.

_WHOLE_MASS = (
    "the t's add up to n, or the extra node carries the rest",
    r"\textstyle\sum t_k = n \text{, or the extra node carries the rest}",
)


@dataclass(frozen=True)
class Identity:
    """One step of a proof. It holds if its `residual`, left side less right, is zero."""

    step: str
    statement: str
    holds: bool
    residual: Expr
    _latex: str

    def __repr__(self) -> str:
        return f"<{self.step}: {self.statement} {'holds' if self.holds else 'FAILS'}>"


@dataclass(frozen=True, repr=False)
class Proof(Displayed):
    """Identities from which degree 3 follows, under the side `conditions`."""

    derivation: Steps | Rule
    identities: tuple[Identity, ...]
    _conditions: Conditions = ()

    @property
    def holds(self) -> bool:
        return all(identity.holds for identity in self.identities)

    @property
    def conditions(self) -> tuple[str, ...]:
        return tuple(text for text, _ in conditions(self))

    def __bool__(self) -> bool:
        return self.holds

    def __repr__(self) -> str:
        return f"<Proof for {self.derivation.functional}: {tally(self)}>"

    def __str__(self) -> str:
        lines = [
            f"{'holds' if i.holds else 'FAILS'}  {i.step}: {i.statement}" for i in self.identities
        ]
        return "\n".join(
            [*lines, f"{tally(self)}, provided that", *(f"  {c}" for c in self.conditions)]
        )


def conditions(proof: Proof) -> list[tuple[str, str]]:
    """Each in words and in LaTeX."""
    if proof._conditions:
        return list(proof._conditions)
    own = axis_proof if isinstance(proof.derivation, AxisDerivation) else symmetric_proof
    return [*own.CONDITIONS, _WHOLE_MASS]


def tally(proof: Proof) -> str:
    held = sum(identity.holds for identity in proof.identities)
    return f"{held} of {len(proof.identities)} identities hold"


def statement_in_latex(identity: Identity) -> str:
    return identity._latex


def prove_derivation(derivation: Derivation | AxisDerivation) -> Proof:
    if isinstance(derivation, Derivation):
        claims = symmetric_proof.symmetric_claims(derivation)
    else:
        claims = axis_proof.axis_claims(derivation)
    return checked(derivation, [*claims, *_two_point_rule()])


def checked(derivation: Steps | Rule, claims: Iterable[Claim], given: Conditions = ()) -> Proof:
    """The proof that some claims make, if they hold."""
    claims = [(step, latex.replace("^1", ""), rest) for step, latex, rest in claims]
    shown = measure_of(derivation.functional).show
    identities = [
        Identity(step, _plain(latex), is_zero(rest), shown(ZERO if is_zero(rest) else rest), latex)
        for step, latex, rest in claims
    ]
    return Proof(derivation, tuple(identities), given)


def _plain(latex: str) -> str:
    latex = latex.replace("bmod", "mod")
    return latex.translate(str.maketrans("{}", "()", "\\")).replace("ell", "l").replace(",", "*")


def _two_point_rule() -> Iterator[Claim]:
    moments = symbols("M0 M1 M2 M3")
    rule = two_point(moments) or []
    for p, moment in enumerate(moments):
        value = sum((weight * tau**p for tau, weight in rule), ZERO)
        yield "Two-point rule", rf"w_1\,\tau_1^{p} + w_2\,\tau_2^{p} = M_{p}", value - moment
