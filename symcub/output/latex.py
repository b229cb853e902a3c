"""Rules, derivations, proofs and certificates as LaTeX."""

from __future__ import annotations

import re
import textwrap
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import singledispatch
from typing import Any

import sympy

from symcub import limits
from symcub.decomposition.derivation import Derivation, Level
from symcub.decomposition.proof import CONDITIONS, Proof
from symcub.errors import InputError, brief
from symcub.exact.number import Expr, is_symbolic
from symcub.functionals.base import SEVEN, Functional
from symcub.functionals.mapped import Mapped
from symcub.inside.least import LeastSplit
from symcub.output import outline
from symcub.output.abbreviate import Abbreviations, decimal, tex
from symcub.output.options import check_name, decimals, exact_length
from symcub.output.typeset import (
    PAGE,
    Block,
    Equation,
    Heading,
    Table,
    digit_pieces,
    escape,
    page,
    screen,
    width,
)
from symcub.progress import track
from symcub.rules.rule import Rule
from symcub.rules.verify import Certificate

_LETTERS = r"\alpha", r"\beta", r"\gamma"
_ON_SCREEN = 9  # Nodes that a notebook shows in full.
_SCREEN_CHARACTERS = 9000
_TWO_POINT = (
    "A level with moments $M_0, \\dots, M_3$ has the nodes and weights",
    Equation(r"\tau_{1,2}", [r"\mu + h \pm \sqrt{h^2 + v}"]),
    Equation("w_{1,2}", [r"\frac{M_0}{2}\left(1 \mp \frac{h}{\sqrt{h^2 + v}}\right)"]),
    r"where $\mu = M_1/M_0$, $v = M_2/M_0 - \mu^2$ and $h = (M_3/M_0 - 3\mu v - \mu^3)/(2v)$.",
)


def latex(
    subject: Any,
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
        blocks = _rule(subject, range(len(subject)), digits, normalize)
    elif digits is not None or normalize:
        raise InputError(f"digits and normalize apply to a rule, not to {brief(subject)}")
    else:
        blocks = _blocks(subject, False)
    return page(
        [Heading(escape(check_name(name)) + "."), *blocks] if name is not None else blocks,
        standalone,
    )


def for_notebook(subject: Any) -> str:
    if not isinstance(subject, Rule):
        return screen(_blocks(subject, True))
    size = len(subject)
    shown = range(size) if size <= _ON_SCREEN else [0, 1, 2, size - 1]
    note = "This is abridged; latex(rule) is complete and exact."
    numbers = [*subject._shares[:3], *subject._values[:3]]
    if any(map(is_symbolic, numbers)) or max(len(str(x)) for x in numbers) < 1500:
        exact = screen([*_rule(subject, shown, None, False), *[note] * (size > _ON_SCREEN)])
        if len(exact) <= _SCREEN_CHARACTERS:
            return exact
    if subject._symbolic:
        return screen([_title(subject), note])
    return screen([*_rule(subject, shown, 10, False, most_runs=12), note])


def _title(rule: Rule) -> Heading:
    return Heading(escape(f"Rule for {rule.functional}: {rule._summary()}."))


def _rule(
    rule: Rule, shown: Sequence[int], digits: int | None, normalize: bool, most_runs: Any = None
) -> Iterator[Block]:
    n, mass = rule.functional.n, rule.functional._mass
    yield _title(rule)
    if normalize:
        yield "The weights are divided by $L(1)$."
    if digits is not None:
        rule._require_numbers()
        rule._check_digits(digits)
        if (
            len(shown) == len(rule)
            and n < 10
            and (table := _decimal_table(rule, digits, normalize))
        ):
            yield table
            return
    limits.OUTPUT.check((len(rule._values) + len(shown)) * digits if digits else exact_length(rule))
    # A long L(1), such as 1/100!, would swell every weight.
    apart = digits is None and not normalize and len(str(mass)) > 20 and n > 4
    scale = 1 if normalize or apart else mass
    uses = Counter(i for k in shown for i in {i for i, _ in rule._rows[k]})
    names: dict[int, str] = {}
    nodes, numbers = [], [("V", mass)] if apart else []
    for k in shown:
        row = rule._rows[k][:most_runs]
        distinct = list(dict.fromkeys(i for i, _ in row))
        for place, i in enumerate(distinct):
            if i not in names:
                names[i] = (
                    f"x_{{{k + 1},{place + 1}}}"
                    if len(distinct) > 3
                    else f"{_LETTERS[place]}_{{{k + 1}}}"
                )
                if place == 2 and uses[i] > 1 and r"\gamma" not in names.values():
                    names[i] = r"\gamma"
                numbers.append((names[i], rule._values[i]))
        runs = [(names[i], count) for i, count in row] + [(r"\dots", 1)] * (row != rule._rows[k])
        nodes.append(Equation(f"P_{{{k + 1}}}", _point(runs)))
        numbers.append((f"w_{{{k + 1}}}{'/V' * apart}", scale * rule._shares[k]))
    yield r"$L(f) \approx \sum_i w_i f(P_i)$, with the nodes"
    yield from nodes
    yield "and the values"
    if digits is None:
        yield from _equations([(left, rule.functional._shown(x)) for left, x in numbers])
    else:
        yield from (decimal(left, x, digits) for left, x in track(numbers, "evaluating"))


def _decimal_table(rule: Rule, digits: int, normalize: bool) -> Table | None:
    """One row a node, if that fits the page."""
    n = rule.functional.n
    if (n + 1) * (digits + 3) > PAGE:
        return None
    values, weights = decimals(rule, digits, normalize)
    rows = [
        ["".join(digit_pieces(x)) for x in (*node, w)]
        for node, w in zip(rule._spread(values), weights)
    ]
    if sum(max(map(width, column)) + 2.4 for column in zip(*rows)) > PAGE:
        return None
    header = [*(f"$x_{i + 1}$" for i in range(n)), "weight"]
    signed = [any(x.startswith("-") for x in column) for column in zip(*rows)]
    pads = [
        [r"\phantom{-}" * (pad and x[0] != "-") + x for x, pad in zip(row, signed)] for row in rows
    ]
    return Table("l" * (n + 1), header, [[f"${x}$" for x in row] for row in pads])


def _point(runs: Sequence[tuple[str, Any]]) -> list[str]:
    items: list[str] = []
    for name, count in runs:
        short = count in (0, 1, 2, 3)
        items += (
            [name] * int(count)
            if short
            else [rf"\underbrace{{{name}, \dots, {name}}}_{{{tex(count)}}}"]
        )
    items[0] = "(" + items[0]
    return [*(item + ", " for item in items[:-1]), items[-1] + ")"]


def _equations(formulas: Sequence[tuple[str, Expr]], abridged: bool = False) -> Iterator[Block]:
    names = Abbreviations([expr for _, expr in formulas], abridged)
    yield from (names.equation(left, expr) for left, expr in track(formulas, "typesetting"))
    yield from names.definitions()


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
def _blocks(subject: Any, abridged: bool) -> Iterator[Block]:
    raise InputError(
        f"cannot typeset {brief(subject)}; give a rule, a derivation, a proof or a certificate"
    )


@_blocks.register(list)
def _several(subjects: list[Any], abridged: bool) -> Iterator[Block]:
    for subject in subjects:
        is_rule = isinstance(subject, Rule)
        yield from (
            _rule(subject, range(len(subject)), None, False)
            if is_rule
            else _blocks(subject, abridged)
        )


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
    yield from _equations(formulas, abridged)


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
    yield Equation("P", _point(list(zip(_LETTERS, part.level.counts))))
    yield from _named(part.formulas, names)


@_blocks.register
def _level(level: Level, abridged: bool) -> Iterator[Block]:
    part = outline.section(level)
    yield from _section(part, Abbreviations(part.formulas.values(), abridged))
    yield from () if part.solved else _TWO_POINT


@_blocks.register
def _proof(proof: Proof, abridged: bool) -> Iterator[Block]:
    yield Heading(escape(f"Proof for {proof.derivation.functional}: {proof._tally()}."))
    yield r"Here $j = n - k + 1$ and $1 < i < k$; $P_k$ is the lift of a node $\tau$ of level $k$;"
    yield "$R_k$ is the mass that levels before $k$ leave; and"
    yield Equation(r"\ell_1", [r"x_1 + \dots + x_n + c_n"])
    yield Equation(r"\ell_k", [r"x_1 + \dots + x_j - j\,x_{j+1} + c"])
    yield Equation(r"\ell_n", ["x_1 - x_2"])
    rows = [(i.step, f"${i._latex}$", "holds" if i.holds else "FAILS") for i in proof.identities]
    yield Table("lll", ("step", "identity", "result"), rows)
    yield "Degree 3 follows, provided that" if proof.holds else "Degree 3 is not proved. It needs"
    yield from (Equation("", [formula], "") for _, formula in CONDITIONS)


@_blocks.register
def _certificate(certificate: Certificate, abridged: bool) -> Iterator[Block]:
    yield Heading(escape(f"Certificate for {certificate.functional}."))
    for label, text in certificate._findings():
        yield from _sentences(f"{label}: {text}.")


@_blocks.register
def _least_split(split: LeastSplit, abridged: bool) -> Iterator[Block]:
    yield Heading(escape(f"Least split: {split._verdict}."))
    shown = split[: _ON_SCREEN if abridged else None]
    yield from _equations([(f"t_{{{k}}}", t) for k, t in enumerate(shown, 1)], abridged)
    yield from ["This is abridged."] * (len(shown) < len(split))
