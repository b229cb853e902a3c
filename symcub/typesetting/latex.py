"""Rules, derivations, proofs and certificates as LaTeX."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterator
from functools import singledispatch

import sympy

from symcub.decomposition.derivation import Derivation, Level
from symcub.decomposition.least import LeastSplit, verdict
from symcub.decomposition.proof import CONDITIONS, Proof, statement_in_latex, tally
from symcub.errors import InputError, brief
from symcub.exact.number import Expr
from symcub.functionals.base import Functional
from symcub.functionals.mapped import Mapped
from symcub.functionals.moments import SEVEN
from symcub.rules.certificate import Certificate, findings
from symcub.rules.rule import Rule, scheme_of
from symcub.typesetting import outline
from symcub.typesetting.abbreviate import Abbreviations, equations, tex
from symcub.typesetting.latex_rule import LETTERS, ON_SCREEN, point, rule_on_screen, whole_rule
from symcub.typesetting.options import check_name
from symcub.typesetting.typeset import (
    Block,
    Equation,
    Heading,
    Table,
    escape,
    page,
    screen,
)

_TWO_POINT = (
    "A level with moments $M_0, \\dots, M_3$ has the nodes and weights",
    Equation(r"\tau_{1,2}", [r"\mu + h \pm \sqrt{h^2 + v}"]),
    Equation("w_{1,2}", [r"\frac{M_0}{2}\left(1 \mp \frac{h}{\sqrt{h^2 + v}}\right)"]),
    r"where $\mu = M_1/M_0$, $v = M_2/M_0 - \mu^2$ and $h = (M_3/M_0 - 3\mu v - \mu^3)/(2v)$.",
)


def latex(
    subject: object,
    *,
    standalone: bool = False,
    digits: int | None = None,
    normalize: bool = False,
    name: str | None = None,
) -> str:
    """LaTeX for a rule, a derivation, a level, a proof, a certificate, or a list of those.

    The result is a fragment that needs amsmath and longtable, or a `standalone` document. A rule
    is exact unless `digits` asks for decimals; `normalize` divides its weights by L(1).
    """
    if isinstance(subject, Rule):
        blocks = whole_rule(scheme_of(subject), digits, normalize)
    elif digits is not None or normalize:
        raise InputError(f"digits and normalize apply to a rule, not to {brief(subject)}")
    else:
        blocks = _blocks(subject, False)
    title = [] if name is None else [Heading(escape(check_name(name)) + ".")]
    return page([*title, *blocks], standalone)


def for_notebook(subject: object) -> str:
    return screen(_blocks(subject, True))


def _named(formulas: dict[str, Expr], names: Abbreviations) -> Iterator[Block]:
    yield from (names.equation(tex(sympy.Symbol(left)), x) for left, x in formulas.items())
    yield from names.definitions()


def _sentences(text: str) -> list[str]:
    """Plain text in lines that fit a screen, with its monomials as mathematics."""
    lines = map(escape, textwrap.wrap(text, 100, break_on_hyphens=False))
    factor = r"x(\d+)(?:\\\^\{\}(\d+))?\*?"
    return [
        re.sub(factor, lambda m: f"$x_{{{m[1]}}}^{{{m[2] or ''}}}$", line).replace("$$", "")
        for line in lines
    ]


@singledispatch
def _blocks(subject: object, abridged: bool) -> Iterator[Block]:
    raise InputError(
        f"cannot typeset {brief(subject)}; give a rule, a derivation, a proof or a certificate"
    )


@_blocks.register(list)
def _several(subjects: list[object], abridged: bool) -> Iterator[Block]:
    for subject in subjects:
        yield from _blocks(subject, abridged)


@_blocks.register
def _rule(rule: Rule, abridged: bool) -> Iterator[Block]:
    yield from rule_on_screen(scheme_of(rule)) if abridged else whole_rule(scheme_of(rule))


@_blocks.register
def _functional(functional: Functional, abridged: bool) -> Iterator[Block]:
    yield Heading(escape(f"{functional}."))
    n, formulas = functional.n, []
    for name in SEVEN[:1] if isinstance(functional, Mapped) else SEVEN:
        if not isinstance(n, int) or len(name) <= n:
            monomial = "".join(f"x_{i}^{{{p if p > 1 else ''}}}" for i, p in enumerate(name, 1))
            try:
                formulas.append((f"L({monomial or 1})", functional.moment(name)))
            except ValueError:  # A one-node Gauss rule knows only two moments.
                break
    yield from equations(formulas, abridged)


@_blocks.register
def _derivation(derivation: Derivation, abridged: bool) -> Iterator[Block]:
    constants, parts = outline.constants(derivation), list(outline.sections(derivation, abridged))
    names = Abbreviations(
        [*constants.values(), *(x for p in parts for x in p.formulas.values())], abridged
    )
    yield Heading(escape(f"Decomposition of {derivation.functional}."))
    split = derivation.split
    if split is None or (isinstance(split, tuple) and set(split) == {1}):
        yield "Each level has the mass $L(1)/n$."
    else:
        yield "Level $k$ has the mass $t_k L(1)/n$."
    yield from _named(constants, names)
    if not all(part.solved for part in parts):
        yield from _TWO_POINT
    for part in parts:
        yield from _section(part, names)
    if isinstance(n := derivation.functional.n, int) and len(parts) < n:
        yield "This is abridged; latex(derivation) has every level."


def _section(part: outline.Section, names: Abbreviations) -> Iterator[Block]:
    k = part.level.k
    yield Heading(f"Level {k}." if isinstance(k, int) else f"Level ${tex(k)}$.")
    yield r"Each node $\tau$ lifts to the point $P$."
    yield Equation("P", point(list(zip(LETTERS, part.level.counts))))
    yield from _named(part.formulas, names)


@_blocks.register
def _level(level: Level, abridged: bool) -> Iterator[Block]:
    part = outline.section(level)
    yield from _section(part, Abbreviations(part.formulas.values(), abridged))
    yield from () if part.solved else _TWO_POINT


@_blocks.register
def _proof(proof: Proof, abridged: bool) -> Iterator[Block]:
    yield Heading(escape(f"Proof for {proof.derivation.functional}: {tally(proof)}."))
    yield r"Here $j = n - k + 1$ and $1 < i < k$; $P_k$ is the lift of a node $\tau$ of level $k$;"
    yield "$R_k$ is the mass that levels before $k$ leave; and"
    yield Equation(r"\ell_1", [r"x_1 + \dots + x_n + c_n"])
    yield Equation(r"\ell_k", [r"x_1 + \dots + x_j - j\,x_{j+1} + c"])
    yield Equation(r"\ell_n", ["x_1 - x_2"])
    rows = [
        (i.step, f"${statement_in_latex(i)}$", "holds" if i.holds else "FAILS")
        for i in proof.identities
    ]
    yield Table("lll", ("step", "identity", "result"), rows)
    yield "Degree 3 follows, provided that" if proof.holds else "Degree 3 is not proved. It needs"
    yield from (Equation("", [formula], "") for _, formula in CONDITIONS)


@_blocks.register
def _certificate(certificate: Certificate, abridged: bool) -> Iterator[Block]:
    yield Heading(escape(f"Certificate for {certificate.functional}."))
    for label, text in findings(certificate):
        yield Heading(f"{label}:")
        yield from _sentences(f"{text}.")


@_blocks.register
def _least_split(split: LeastSplit, abridged: bool) -> Iterator[Block]:
    yield Heading(escape(f"Least split: {verdict(split)}."))
    shown = split[: ON_SCREEN if abridged else None]
    yield from equations([(f"t_{{{k}}}", t) for k, t in enumerate(shown, 1)], abridged)
    yield from ["This is abridged."] * (len(shown) < len(split))
