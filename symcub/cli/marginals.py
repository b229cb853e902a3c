"""The text of --marginal, such as normal(0,1) or density(exp(-x^3)) on 0,inf."""

from __future__ import annotations

import re

import sympy

import symcub as sc
from symcub.errors import InputError, MomentError, brief
from symcub.exact.number import Expr
from symcub.exact.reading.parse_number import Names, parse
from symcub.exact.writing.to_sympy import to_sympy
from symcub.marginals.reading import read_marginal

_FORM = re.compile(r"\s*([A-Za-z][\w -]*?)\s*\((.*?)\)\s*(?:\bon\b(.*))?", re.DOTALL)
_INFINITE = re.compile(r"\s*([+-]?)(?:inf|infinity|oo)\s*", re.IGNORECASE)


def marginal_of(text: str, names: Names) -> object:
    """What `Independent` takes. `names` gives a meaning to words among the parameters."""
    try:
        return read_marginal(_described(text, names))
    except (InputError, MomentError) as error:
        raise type(error)(f"--marginal {brief(text)}: {error}") from None


def _described(text: str, names: Names) -> object:
    if not (form := _FORM.fullmatch(text)):
        raise InputError("write it like normal(0,1), beta(2,5) or normal(0,1) on -1,2")
    family, inside, interval = form.groups()
    ends = None if interval is None else _numbers(interval.strip().strip("[]"), names)
    if ends is not None and len(ends) != 2:
        raise InputError("give two ends after on, as in on 0,inf")
    if family.lower() == "moments":
        return sc.Iid(1, inside.split(","), ends)
    if family.lower() == "density":
        if ends is None:
            raise InputError("a density needs its interval, as in density(exp(-x^3)) on 0,inf")
        return sc.Density(inside, (sympy.Symbol("x"), *ends))

    from symcub.marginals.variables import families  # sympy.stats loads slowly.

    variable = families.family_variable(family, *_numbers(inside, names))
    return variable if ends is None else families.truncated(variable, *ends)


def _numbers(text: str, names: Names) -> list[Expr]:
    def number(item: str) -> Expr:
        if infinite := _INFINITE.fullmatch(item):
            return -sympy.oo if infinite[1] == "-" else sympy.oo
        return to_sympy(parse(item, names))

    return list(map(number, text.split(","))) if text.strip() else []
