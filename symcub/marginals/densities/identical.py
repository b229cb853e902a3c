"""Prove by algebra that two formulas are the same function of x.

This shows that a density (a weight function of x) is symmetric, and that the density in the file of
a saved rule is the one that the file names. The difference of the formulas is multiplied out and
cancelled as a rational function. Identities such as sin² + cos² = 1 are not used, so two equal
functions may go unrecognised.
"""

from __future__ import annotations

from collections import defaultdict
from contextlib import suppress

import sympy

from symcub.errors import InputError
from symcub.exact.balls import known_sign
from symcub.exact.number import Expr
from symcub.marginals.densities.positivity import rough_value
from symcub.marginals.functions.order import middle

_HIGHEST_POWER = 100  # Of one exponential, in the polynomials that are cancelled.


def are_identical(first: Expr, second: Expr, low: Expr, high: Expr) -> bool:
    """Return whether two functions on an interval are proved equal. False means "not proved"."""
    if first == second:
        return True
    # Algebra may be slow, and one value tells most functions apart. It is taken off the middle of
    # the interval, where a function and its mirror image always agree.
    with suppress(InputError):  # The functions have no error bounds.
        if known_sign(rough_value(first - second, middle(low, middle(low, high)))) != 0:
            return False
    return bool(sympy.cancel(_without_exponentials(sympy.expand(first - second))) == 0)


def _without_exponentials(expr: Expr) -> Expr:
    """Return an expression with each exponential replaced by a low power of a new symbol.

    Sympy would take exp(6250000) as a polynomial of that degree in e. Exponentials exp(c·t) with
    one t share a symbol where their c are small multiples of one number, and otherwise do not.
    """
    coefficients_by_term: dict[Expr, dict[Expr, Expr]] = defaultdict(dict)
    for exponential in expr.atoms(sympy.exp, type(sympy.E)):
        _, exponent = exponential.as_base_exp()
        c, term = exponent.as_coeff_Mul(rational=True)
        coefficients_by_term[term][exponential] = c
    replacements = {}
    for coefficients in coefficients_by_term.values():
        divisor = abs(sympy.gcd_list(list(coefficients.values())))
        symbols: dict[Expr, Expr] = defaultdict(lambda: sympy.Dummy(positive=True))
        for exponential, c in coefficients.items():
            unit = divisor if abs(c) <= _HIGHEST_POWER * divisor else abs(c)
            replacements[exponential] = symbols[unit] ** (c / unit)  # The symbol is exp(unit·t).
    return expr.xreplace(replacements)
