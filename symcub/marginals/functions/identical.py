"""Prove by algebra that two formulas are the same function of x."""

from __future__ import annotations

from collections import defaultdict
from contextlib import suppress

import sympy

from symcub.errors import InputError
from symcub.exact.balls import Precision, known_sign
from symcub.exact.number import Expr
from symcub.marginals.densities.positivity import in_basic_functions
from symcub.marginals.densities.subinterval import ROUGH
from symcub.marginals.functions.in_balls import value_at
from symcub.marginals.functions.order import X, middle

_HIGHEST_POWER = 100  # Of one exponential, in the polynomials that are cancelled.


def are_identical(first: Expr, second: Expr, low: Expr, high: Expr) -> bool:
    """Whether two functions on an interval are proved equal. False may mean only "not proved"."""
    if first == second:
        return True
    # Algebra may be slow, and one value tells most functions apart.
    if _is_nonzero_at(first - second, middle(low, middle(low, high))):
        return False
    return bool(sympy.cancel(_without_exponentials(sympy.expand(first - second))) == 0)


def _is_nonzero_at(function: Expr, x: Expr) -> bool:
    with Precision(ROUGH), suppress(InputError):
        return known_sign(value_at(in_basic_functions(function), X, x)) != 0
    return False


def _without_exponentials(expr: Expr) -> Expr:
    """The expression with a low power of a new symbol for each exponential.

    Sympy would take exp(6250000) as a polynomial of that degree in e. Exponentials exp(c·t) with
    one t share a symbol where their c are small multiples of one number, and otherwise do not.
    """
    families: dict[Expr, dict[Expr, Expr]] = defaultdict(dict)
    for power in expr.atoms(sympy.exp, type(sympy.E)):
        multiple, term = power.as_base_exp()[1].as_coeff_Mul(rational=True)
        families[term][power] = multiple
    replacements = {}
    for multiples in families.values():
        unit = abs(sympy.gcd_list(list(multiples.values())))
        symbols: dict[Expr, Expr] = defaultdict(lambda: sympy.Dummy(positive=True))
        for power, multiple in multiples.items():
            base = unit if abs(multiple) <= _HIGHEST_POWER * unit else abs(multiple)
            replacements[power] = symbols[base] ** (multiple / base)
    return expr.xreplace(replacements)
