"""Turns a phrase, which is words with formulas among them, into LaTeX or plain text."""

from __future__ import annotations

import sympy

from symcub.recipes.phrases import (
    IntervalPower,
    MonomialFormula,
    Numeral,
    Phrase,
    PhrasePart,
    UserFormula,
    UserText,
)
from symcub.typesetting.blocks import Style


def set_phrase(phrase: Phrase, style: Style) -> str:
    """Return a phrase as running text in the notation of a style."""
    return "".join(_set_part(part, style) for part in phrase)


def _set_part(part: PhrasePart, style: Style) -> str:
    notation = style.notation
    match part:
        case str():
            return part
        case UserText():
            return notation.words(part.text)
        case UserFormula():
            return notation.math(notation.other(part.formula))
        case IntervalPower():
            return notation.math(_interval_power(part, style))
        case MonomialFormula():
            return notation.monomial(part.exponents)
        case Numeral():
            return notation.numeral(part.text)
    return style.inline(part)


def _interval_power(power: IntervalPower, style: Style) -> str:
    lower, upper = sympy.S(power.lower), sympy.S(power.upper)
    infinity = style.notation.constant(sympy.oo)
    start = f"(-{infinity}" if lower.is_infinite else f"[{style.formula(lower, slashed=True)}"
    end = f"{infinity})" if upper.is_infinite else f"{style.formula(upper, slashed=True)}]"
    if power.dimension == 1:
        return f"{start}, {end}"
    return style.notation.power(f"{start}, {end}", style.formula(power.dimension))
