"""The door to the proofs by computer algebra."""

from __future__ import annotations

from symcub.constructions.curve.proof import prove_curve
from symcub.decomposition.axis_derivation import AxisDerivation
from symcub.decomposition.derivation import Derivation
from symcub.decomposition.proof import Proof, prove_derivation
from symcub.decomposition.steps import Steps
from symcub.errors import InputError, brief
from symcub.rules.rule import Rule


def prove(derivation: Steps | Rule) -> Proof:
    """Check the identities behind a derivation, with the level and the split left as symbols.

    For a rule on a curve, check those behind its formulas, with the poles left as symbols.

    >>> from sympy import Symbol
    >>> from symcub import Simplex, derive
    >>> prove(derive(Simplex(Symbol("n")))).holds
    True
    """
    if isinstance(derivation, Derivation | AxisDerivation):
        return prove_derivation(derivation)
    if isinstance(derivation, Rule) and derivation.construction == "curve":
        return prove_curve(derivation)
    what = "a rule" if isinstance(derivation, Rule) else brief(derivation)
    raise InputError(
        f"{what} is not a derivation; give derive(functional), or a rule on a curve. "
        "verify proves any rule from its nodes and weights"
    )
