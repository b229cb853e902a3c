"""Make a `sympy.stats` variable from the name of its family and its parameters.

The command line does so for `--marginal "beta(2,5)"`, and `from_scipy.py` for each of scipy's
distributions. The families are those in the table `MOMENTS`, which has a formula for the mean of
each power of the variable, and the Bernoulli family.
"""

from __future__ import annotations

import difflib
import inspect
import re
from collections.abc import Callable

import sympy
from sympy import S, oo, stats
from sympy.stats.crv_types import NormalDistribution

from symcub.errors import InputError, brief
from symcub.exact.number import Expr
from symcub.exact.writing.text import expr_text
from symcub.marginals.functions.order import compare
from symcub.marginals.variables import conditioned
from symcub.marginals.variables.closed_forms.candidates import SYMPY_FAILURES
from symcub.marginals.variables.closed_forms.textbook import MOMENTS

_MAKERS: dict[str, Callable[..., Expr]] = {
    **{name: getattr(stats, name) for name in MOMENTS if hasattr(stats, name)},
    "Bernoulli": stats.Bernoulli,
    "F": stats.FDistribution,
    "TruncatedNormal": conditioned.truncated_normal,
}


def family_variable(family: str, *parameters: Expr | int) -> Expr:
    """Return a variable of one of sympy's families, with the parameters in sympy's order.

    Capitals, hyphens, underscores and spaces in the name do not matter. Raises InputError for an
    unknown family or for wrong parameters.
    """
    makers = {name.lower(): make for name, make in _MAKERS.items()}
    key = re.sub(r"[-_ ]", "", family).lower()
    if key not in makers:
        close = difflib.get_close_matches(key, makers, n=1)
        hint = f"did you mean {close[0]}? " if close else ""
        raise InputError(
            f"unknown family {brief(family)}; {hint}choose from {', '.join(sorted(makers))}"
        )
    make = makers[key]
    values = list(map(S, parameters))
    _, *allowed = inspect.signature(make).parameters.values()  # The first is the variable's name.
    needed = [parameter.name for parameter in allowed if parameter.default is parameter.empty]
    typed = f"{key}({', '.join(map(expr_text, values))})"
    usage = f"{key}({', '.join(needed)})"
    if not len(needed) <= len(values) <= len(allowed):
        raise InputError(f"{typed} has the wrong parameters; give {usage}")
    try:
        return make("x", *values)
    except (ValueError, TypeError) as error:
        reason = str(error).strip().rstrip(".")
        raise InputError(f"{typed} is no distribution: {reason}; check {usage}") from None


def truncated(variable: Expr, low: Expr, high: Expr) -> Expr:
    """Return a variable of a family, under the condition that it lies from `low` to `high`."""
    if compare(low, high) in (0, 1):  # It is proved that low ≥ high.
        raise InputError(f"the interval from {low} to {high} is empty; put the lower end first")
    distribution = variable.pspace.distribution
    if isinstance(distribution, NormalDistribution):
        return family_variable("TruncatedNormal", *distribution.args, low, high)
    conditions = []
    if low != -oo:
        conditions.append(variable >= low)
    if high != oo:
        conditions.append(variable <= high)
    try:
        return conditioned.given(variable, sympy.And(*conditions))
    except (*SYMPY_FAILURES, AttributeError):  # Sympy asks an empty set for its ends.
        raise InputError(
            f"it cannot be cut from {low} to {high}; check that it has some mass there"
        ) from None
