"""What a proof is made of."""

import sympy

from symcub.exact.from_sympy import from_sympy
from symcub.exact.number import Exact

Claim = tuple[str, str, Exact]
"""The name of a step, its statement in LaTeX, and a residual that is zero if the claim holds."""

SideCondition = tuple[str, str]
"""Something that a proof assumes, in words and in LaTeX."""


def symbols(names: str) -> list[Exact]:
    """Return a new unknown for each name, for a claim that must hold whatever their values."""
    return [from_sympy(sympy.Dummy(name)) for name in names.split()]
