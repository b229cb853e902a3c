"""What a proof is made of."""

import sympy

from symcub.exact.from_sympy import from_sympy
from symcub.exact.number import Exact

Claim = tuple[str, str, Exact]  # A step, its statement in LaTeX, and what must be zero.


def symbols(names: str) -> list[Exact]:
    """New unknowns, for a claim that holds whatever their values."""
    return [from_sympy(sympy.Dummy(name)) for name in names.split()]
