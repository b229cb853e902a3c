"""Avoid cancellation between values of the error function in the far tail of a normal law.

The moments of a normal distribution that is cut to a far interval hold erf(b) - erf(a), in which
about 1.44·a² bits cancel. In erfc(a) - erfc(b), which is the same number, none do. Exact numbers
always use erf, so that each has one form. We change to erfc only to evaluate them.

The number comes as a polynomial in *atoms*, which are constants such as erf(5) that arithmetic
treats as unknowns. Its `generators` are its variables: the pair (atom, root) stands for
atom^(1/root).
"""

from __future__ import annotations

from functools import lru_cache

import sympy

from symcub.exact.kinds.atom import Atom, constant_ball
from symcub.exact.number import FIRST_BITS
from symcub.exact.polynomials.multivariate import Polynomial, Ring

_TAIL = 4  # From this argument on, erf is within 2^-25 of 1.


def with_erfc_in_tails(polynomial: Polynomial) -> Polynomial:
    """Return the same number, with ±(1 - erfc|z|) in place of each erf(z) that is close to ±1."""
    if any(root == 1 and _side_of_tail(atom) for atom, root in polynomial.generators):
        return _substitute_erfc(polynomial)
    return polynomial


def _side_of_tail(atom: Atom) -> int:
    """Return 1 or -1 for an erf whose value is close to that, and 0 for any other atom."""
    if atom.symbolic or not isinstance(atom.expr, sympy.erf):
        return 0
    argument = constant_ball(atom.expr.args[0], FIRST_BITS)
    if argument > _TAIL:
        return 1
    return -1 if argument < -_TAIL else 0


@lru_cache(maxsize=256)
def _substitute_erfc(polynomial: Polynomial) -> Polynomial:
    """Do the substitution in FLINT, in a ring that has both the erf and the erfc as variables."""
    erfc_of = {
        atom: Atom(sympy.erfc(_side_of_tail(atom) * atom.expr.args[0], evaluate=False))
        for atom, root in polynomial.generators
        if root == 1 and _side_of_tail(atom)  # An erf under a root is left as it is.
    }
    ring = Ring.containing([*polynomial.generators, *((erfc, 1) for erfc in erfc_of.values())])
    variables = {atom: x for (atom, _), x in zip(ring.generators, ring.context.gens())}
    replacements = [
        _side_of_tail(atom) * (1 - variables[erfc_of[atom]]) if atom in erfc_of else x
        for atom, x in variables.items()
    ]
    return Polynomial.of(ring, ring.element(polynomial.terms).compose(*replacements))
