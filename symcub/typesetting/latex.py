"""Rules, derivations, proofs and certificates as LaTeX."""

from __future__ import annotations

import numbers
import re
from collections.abc import Iterator
from dataclasses import replace

import mpmath
import sympy

from symcub.decomposition.axis_derivation import AxisDerivation, AxisLevel
from symcub.decomposition.derivation import Derivation, Level
from symcub.decomposition.least import LeastSplit
from symcub.decomposition.proof import Proof
from symcub.errors import InputError, brief
from symcub.exact.from_sympy import RealRoot
from symcub.exact.number import Expr, is_symbolic
from symcub.exact.read import Reader
from symcub.exact.to_sympy import to_sympy
from symcub.functionals.base import Functional
from symcub.rules.certificate import Certificate
from symcub.rules.results import Evaluated, Numbers
from symcub.rules.rule import Rule, scheme_of
from symcub.typesetting import reports, words
from symcub.typesetting.abbreviate import Abbreviations, where
from symcub.typesetting.blocks import Block, Display, Equation, Style, Title
from symcub.typesetting.derivation import axis_level_blocks, derivation_blocks, level_blocks
from symcub.typesetting.escape import escape
from symcub.typesetting.notation import LATEX, digit_pieces
from symcub.typesetting.options import Decimals, check_layout, check_name, read_decimals
from symcub.typesetting.page import Page
from symcub.typesetting.rule import numbers_blocks, rule_at_a_glance, rule_blocks
from symcub.typesetting.screen import ROOM, screen

_LEAST_WIDTH, _MOST_WIDTH = 150, 5000


def latex(
    subject: object,
    *,
    standalone: bool = False,
    digits: int | None = None,
    normalize: bool = False,
    name: str | None = None,
    places: int | None = None,
    layout: str | None = None,
    width: float | str | None = None,
    caption: str | None = None,
    label: str | None = None,
    heading: bool | str = True,
) -> str:
    r"""LaTeX for a rule, a derivation, a level, a proof, a certificate, or a list of those.

    The result is a fragment that needs amsmath, or a `standalone` document. A rule is exact
    unless `digits` or `places` asks for decimals; `normalize` divides its weights by L(1).
    `layout` is "table" or "list", and `width` the room in points. A `caption` or a `label` makes a
    numbered table. `heading` is False for none, or a text in place of the usual one.

    A single expression gives the bare formula, unless it is `standalone` or has a `width`.

    >>> print(latex(sympy.sqrt(2) / sympy.sqrt(sympy.Symbol("n") + 1)))
    \sqrt{\frac{2}{n + 1}}
    """
    decimals = read_decimals(digits, places)
    caption, label = _read_text(caption, "caption"), _read_label(label)
    page = Page(standalone, _read_width(width), caption, label, whole=layout == "table")
    style = Style(LATEX, page.room, check_layout(layout))
    title: list[Block] = [] if name is None else [Title(escape(check_name(name)) + ".")]
    lead = heading if isinstance(heading, bool) else _read_text(heading, "heading")
    if page.label and page.caption is None:  # The heading serves, if there is just one.
        if isinstance(subject, Rule) and not isinstance(lead, str):
            lead = " ".join(words.heading(scheme_of(subject), style))
        page, lead = replace(page, caption=lead if isinstance(lead, str) else ""), lead is True
    if isinstance(lead, str):
        title, lead = [*title, lead], False
    if _is_number(subject) and not normalize:
        bare = _formula(subject, decimals, style)
        has_root = not isinstance(bare, list) and bare.has(sympy.CRootOf, RealRoot)
        if not (standalone or width or title or has_root or page.caption is not None):
            return "".join(bare) if isinstance(bare, list) else style.formula(bare)
        return page.set([*title, *_displayed(bare, style)])
    return page.set([*title, *_blocks(subject, style, decimals, normalize, bool(lead))])


def for_notebook(subject: object) -> str:
    style = Style(LATEX, ROOM, abridged=True)
    if isinstance(subject, Rule):
        return screen(rule_at_a_glance(subject, style))
    return screen(_blocks(subject, style, None, False, True))


def _blocks(
    subject: object, style: Style, decimals: Decimals | None, normalize: bool, headed: bool
) -> Iterator[Block]:
    if isinstance(subject, Rule):
        yield from rule_blocks(subject, style, decimals, normalize, headed)
    elif isinstance(subject, list) and subject:
        rounds = any(isinstance(part, Rule) for part in subject)
        for i, part in enumerate(subject):
            own = (decimals, normalize) if isinstance(part, Rule) or not rounds else (None, False)
            yield from [Title()] * (i > 0 and (isinstance(part, Rule | Functional) or not headed))
            yield from _blocks(part, style, *own, headed)
    elif decimals or normalize:
        raise InputError(f"digits, places and normalize apply to a rule, not to {brief(subject)}")
    else:
        blocks = _others(subject, style)
        first = next(blocks)
        yield from blocks if isinstance(first, Title) and not headed else (first, *blocks)


def _others(subject: object, style: Style) -> Iterator[Block]:
    match subject:
        case Derivation() | AxisDerivation():
            return derivation_blocks(subject, style)
        case Level():
            return level_blocks(subject, style)
        case AxisLevel():
            return axis_level_blocks(subject, style)
        case Functional():
            return reports.functional_blocks(subject, style)
        case Proof():
            return reports.proof_blocks(subject, style)
        case Certificate():
            return reports.certificate_blocks(subject, style)
        case LeastSplit():
            return reports.least_split_blocks(subject, style)
        case Numbers() | Evaluated():
            return numbers_blocks(subject, style)
    if _is_number(subject):
        return _displayed(_formula(subject, None, style), style)
    raise InputError(
        f"cannot typeset {brief(subject)}; give a rule, a derivation, a proof, a certificate or "
        "an expression"
    )


def _is_number(subject: object) -> bool:
    return isinstance(subject, sympy.Expr | numbers.Real | mpmath.mpf) and not isinstance(
        subject, bool | sympy.MatrixBase
    )


def _formula(subject: object, decimals: Decimals | None, style: Style) -> Expr | list[str]:
    """An expression, or the pieces of a decimal."""
    if decimals:
        value = Reader("the expression", quiet=True)(subject)
        if is_symbolic(value):
            raise InputError(f"{brief(subject)} holds symbols; give them numbers first, with subs")
        return digit_pieces(decimals.text(value))
    if isinstance(subject, numbers.Rational | sympy.Expr):
        return subject if isinstance(subject, sympy.Expr) else to_sympy(Reader("a number")(subject))
    return digit_pieces(str(subject))


def _displayed(formula: Expr | list[str], style: Style) -> Iterator[Block]:
    if isinstance(formula, list):
        yield Display([Equation("", formula, "")], "")
        return
    names = Abbreviations(style.beside([formula]), [formula])
    yield Display(
        [names.equation("", formula)._replace(relation="")], "," * bool(names.definitions)
    )
    yield from where(names)


def _read_width(width: object) -> float | None:
    if width is None:
        return None
    if isinstance(width, str) and (typed := re.fullmatch(r"(\d+\.?\d*) ?(pt)?", width)):
        width = float(typed[1])
    if not isinstance(width, numbers.Real) or not _LEAST_WIDTH <= float(width) <= _MOST_WIDTH:
        raise InputError(
            f"width is {brief(width)}; give the room in points, from {_LEAST_WIDTH} to "
            f"{_MOST_WIDTH}, as \\the\\linewidth prints it"
        )
    return float(width)


def _read_text(text: object, what: str) -> str | None:
    if text is not None and not isinstance(text, str):
        raise InputError(f"{what} is {brief(text)}; give it as text")
    return None if text is None else escape(text)


def _read_label(label: object) -> str | None:
    if label is None or (isinstance(label, str) and re.fullmatch(r"[\w:.+/-]+", label, re.ASCII)):
        return label
    raise InputError(f"{brief(label)} cannot be a label; use letters, digits and : . + / - _")
