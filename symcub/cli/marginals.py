"""The text of --marginal, which gives the distribution of one variable. It has three forms:

    normal(0,1)                    a named family, with its parameters
    density(exp(-x^3)) on 0,inf    a function of x
    moments(1,1,2,6)               the integrals of 1, x, x², ...

"on LOWER,UPPER" may follow any of them. It cuts a family to that interval, and states the support
of the other two.
"""

from __future__ import annotations

import re

import sympy

import symcub as sc
from symcub.errors import InputError, MomentError, brief
from symcub.exact.number import Expr
from symcub.exact.reading.parse_number import Names, parse
from symcub.exact.writing.to_sympy import to_sympy
from symcub.marginals.reading import read_marginal

# The groups are the name, the text in the brackets, and the text after "on".
_MARGINAL = re.compile(r"\s*([A-Za-z][\w -]*?)\s*\((.*?)\)\s*(?:\bon\b(.*))?", re.DOTALL)
_INFINITY = re.compile(r"\s*([+-]?)(?:inf|infinity|oo)\s*", re.IGNORECASE)


def marginal_of(text: str, names: Names) -> object:
    """Return a variable as `Independent` takes it. `names` gives a meaning to words in numbers."""
    try:
        return read_marginal(_distribution(text, names))
    except (InputError, MomentError) as error:
        raise type(error)(f"--marginal {brief(text)}: {error}") from None


def _distribution(text: str, names: Names) -> object:
    """Return the object that a user of the library would give for this distribution."""
    match = _MARGINAL.fullmatch(text)
    if match is None:
        raise InputError("write it like normal(0,1), beta(2,5) or normal(0,1) on -1,2")
    name, in_brackets, interval = match.groups()
    ends = None if interval is None else _numbers(interval.strip().strip("[]"), names)
    if ends is not None and len(ends) != 2:
        raise InputError("give two ends after on, as in on 0,inf")
    if name.lower() == "moments":
        return sc.Iid(1, in_brackets.split(","), ends)
    if name.lower() == "density":
        if ends is None:
            raise InputError("a density needs its interval, as in density(exp(-x^3)) on 0,inf")
        return sc.Density(in_brackets, (sympy.Symbol("x"), *ends))

    from symcub.marginals.variables import families  # sympy.stats loads slowly.

    variable = families.family_variable(name, *_numbers(in_brackets, names))
    return variable if ends is None else families.truncated(variable, *ends)


def _numbers(text: str, names: Names) -> list[Expr]:
    """Return the numbers in a list with commas. They may be infinite."""
    if not text.strip():
        return []
    return [_number(item, names) for item in text.split(",")]


def _number(text: str, names: Names) -> Expr:
    if infinity := _INFINITY.fullmatch(text):
        return -sympy.oo if infinity[1] == "-" else sympy.oo
    return to_sympy(parse(text, names))
