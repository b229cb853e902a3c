"""Functionals, proofs, certificates and least splits."""

import re
from collections.abc import Iterator
from itertools import groupby

import sympy

from symcub.decomposition.least import LeastSplit, verdict
from symcub.decomposition.proof import Proof, conditions, statement_in_latex, tally
from symcub.errors import MomentError
from symcub.exact.from_sympy import from_sympy
from symcub.exact.number import Expr
from symcub.exact.rounding import to_decimal
from symcub.exact.text import expr_text
from symcub.functionals.base import Functional, measure_of
from symcub.functionals.moments import SEVEN
from symcub.rules.certificate import Certificate, findings
from symcub.rules.rule import Rule
from symcub.typesetting.abbreviate import equations
from symcub.typesetting.blocks import Block, Display, Equation, Style, Title, digit_pieces
from symcub.typesetting.escape import escape
from symcub.typesetting.tidy import Verbatim
from symcub.typesetting.words import described

_VERY_LONG = 400  # Characters in a number that a glance takes as a decimal.
_LEVELS_AT_A_GLANCE = 12


def at_a_glance(x: Expr, style: Style) -> Expr:
    if not (style.abridged and x.is_number and len(expr_text(x)) > _VERY_LONG):
        return x
    first, *rest = "".join(digit_pieces(to_decimal(from_sympy(x), 10))).partition(r"\times")
    return Verbatim(first + r"\dots" + "".join(rest))


def functional_blocks(functional: Functional, style: Style) -> Iterator[Block]:
    measure, n, formulas = measure_of(functional), functional.n, []
    for name in SEVEN[:1] if measure.map else SEVEN:
        if not isinstance(n, int) or len(name) <= n:
            monomial = "".join(f"x_{i}" + f"^{p}" * (p > 1) for i, p in enumerate(name, 1))
            try:
                formulas.append(
                    (f"L({monomial or 1})", at_a_glance(functional.moment(name), style))
                )
            except MomentError:  # A one-node Gauss rule knows only two moments.
                break
    yield f"For {described(measure, style)},"
    yield from equations(formulas, style)


def proof_blocks(proof: Proof, style: Style) -> Iterator[Block]:
    yield Title("Proof.")
    yield f"For {described(measure_of(proof.derivation.functional), style)}, {tally(proof)}."
    if isinstance(proof.derivation, Rule):
        yield "The names are those of the rule's formulas. $S(f)$ is the sum of the residues of"
        yield r"$u\,f(x)\,y^3 P^2/q$ at the roots of $P$. All its residues add up to 0, so that is"
        yield "the rule's mean of $f$."
    elif measure_of(proof.derivation.functional).marginals:
        yield r"Here $\ell_i = x_i - \mu_i$; $i$, $j$ and $k$ differ; and $L(1)$ is scaled to 1."
    else:
        yield r"Here $j = n - k + 1$ and $1 < i < k$;"
        yield r"$P_k$ is the lift of a node $\tau$ of level $k$;"
        yield r"$\xi_k$ is its mass, and $R_k$ the mass that levels before $k$ leave; and"
        forms = r"x_1 + \dots + x_n + c_n", r"x_1 + \dots + x_j - j\,x_{j+1} + c", "x_1 - x_2"
        yield Display([Equation(rf"\ell_{k}", [form]) for k, form in zip("1kn", forms)])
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
    for label, text in findings(certificate):
        words, by, error = text.rpartition(", by ")
        if label == "Degree" and by and not re.fullmatch(r"about .*|[-\d/]+", error):
            sentence = f"{_with_monomials(escape(words))}{by}{style.inline(certificate.error)}"
        else:
            sentence = _with_monomials(escape(text))
        yield from (Title(f"{label}:"), f"{_with_powers_of_ten(sentence)}.")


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
    yield from equations([(t[k], at_a_glance(x, style)) for k, x in enumerate(shown, 1)], style)
    yield from [f"{len(split) - len(shown)} more follow."] * (len(shown) < len(split))
