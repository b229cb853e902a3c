"""Functionals, proofs, certificates and least splits."""

import re
from collections.abc import Iterator
from itertools import groupby

import sympy

from symcub.decomposition.axis_recipe import AxisRecipe
from symcub.decomposition.least import LeastSplit, verdict
from symcub.decomposition.proof import Proof, conditions, introduction, statement_in_latex, tally
from symcub.errors import MomentError
from symcub.functionals.base import Functional, measure_of
from symcub.functionals.moments import SEVEN
from symcub.proving import prove
from symcub.rules.certificate import Certificate, findings
from symcub.typesetting.abbreviate import equations
from symcub.typesetting.blocks import Block, Display, Equation, Style, Title
from symcub.typesetting.escape import escape
from symcub.typesetting.notation import digit_pieces
from symcub.typesetting.phrases import set_phrase
from symcub.typesetting.recipe_setter import RecipeSetter, rounded_if_long
from symcub.typesetting.words import described

_LEVELS_AT_A_GLANCE = 12


def functional_blocks(functional: Functional, style: Style) -> Iterator[Block]:
    measure, n, formulas = measure_of(functional), functional.n, []
    if measure.marginals:
        setter = RecipeSetter(style)
        recipe = AxisRecipe(measure, setter)
        yield from setter.blocks([recipe.introduction(), *recipe.variables()])
        return
    for name in SEVEN[:1] if measure.map else SEVEN:
        if not isinstance(n, int) or len(name) <= n:
            monomial = "".join(f"x_{i}" + f"^{p}" * (p > 1) for i, p in enumerate(name, 1))
            try:
                formulas.append(
                    (f"L({monomial or 1})", rounded_if_long(functional.moment(name), style))
                )
            except MomentError:  # A one-node Gauss rule knows only two moments.
                break
    yield f"For {described(measure, style)},"
    yield from equations(formulas, style)


def proof_blocks(proof: Proof, style: Style) -> Iterator[Block]:
    yield Title("Proof.")
    yield f"For {described(measure_of(proof.derivation.functional), style)}, {tally(proof)}."
    # A pickle does not keep the introduction, so a proof that was loaded is asked for again.
    yield from RecipeSetter(style).blocks(
        introduction(proof) or introduction(prove(proof.derivation))
    )
    for (step, holds), group in groupby(
        sorted(proof.identities, key=lambda i: [x.step for x in proof.identities].index(i.step)),
        lambda identity: (identity.step, identity.holds),
    ):
        sides = (statement_in_latex(identity).split(" = ") for identity in group)
        yield f"{step.replace(' n', ' $n$')}{'' if holds else ' FAILS at'}:"
        yield Display([Equation(left, [right]) for left, right in sides])
    yield "Degree 3 follows, provided that" if proof.holds else "Degree 3 is not proved. It needs"
    yield "; ".join(_in_a_sentence(formula) for _, formula in conditions(proof)) + "."


def _in_a_sentence(formula: str) -> str:
    inline = re.sub(r"\\text\{(.*?)\}", r"$\1$", formula).replace(r",\quad ", "$ and $")
    return f"${inline}$".replace("$$", "").replace(r"\textstyle", "").replace(" $,", "$,")


def certificate_blocks(certificate: Certificate, style: Style) -> Iterator[Block]:
    yield Title("Certificate")
    yield f"of a rule for {described(measure_of(certificate.functional), style)}."
    for label, finding in findings(certificate):
        yield Title(f"{label}:")
        if isinstance(finding, str):
            yield _with_powers_of_ten(_with_monomials(escape(finding))) + "."
        else:
            yield set_phrase(finding, style) + "."


def _with_powers_of_ten(text: str) -> str:
    text = re.sub(r"\b\d[\d.]*e[-+]?\d+", lambda x: f"${''.join(digit_pieces(x[0]))}$", text)
    return text.replace("$$", "")


def _with_monomials(text: str) -> str:
    text = re.sub(r"(?<= )-(?=\w)", "$-$", text)

    def factor(match: re.Match[str]) -> str:
        return f"$x_{{{match[1]}}}" + (f"^{{{match[2]}}}$" if match[2] else "$")

    return re.sub(r"\bx(\d+)(?:\\textasciicircum\{\}(\d+))?\*?", factor, text).replace("$$", "")


def least_split_blocks(split: LeastSplit, style: Style) -> Iterator[Block]:
    yield Title("Least split:")
    yield _with_powers_of_ten(escape(f"{verdict(split)}."))
    t, shown = sympy.IndexedBase("t"), split[: _LEVELS_AT_A_GLANCE if style.abridged else None]
    yield from equations([(t[k], rounded_if_long(x, style)) for k, x in enumerate(shown, 1)], style)
    yield from [f"{len(split) - len(shown)} more follow."] * (len(shown) < len(split))
