"""Read the definition of a density: its function, and the ends of its interval.

A density is a weight function w(x) on an interval, such as exp(-x) from 0 to ∞. Whatever the user
calls its variable, it becomes the sympy symbol `X`.

A user gives the function and the ends as sympy expressions or as text. The file of a saved cubature
rule holds them only within the density's name, such as "Density(exp(-x), (x, 0, oo))", so that name
is written and parsed here too.
"""

from __future__ import annotations

import re
from typing import NamedTuple

import sympy
from sympy import oo

from symcub.errors import InputError, brief
from symcub.exact.number import Expr
from symcub.exact.reading.parse_function import parse_function
from symcub.exact.reading.reader import NumberReader
from symcub.exact.writing.text import expr_text
from symcub.exact.writing.to_sympy import to_sympy
from symcub.marginals.functions.order import X, compare

NAME = re.compile(r"Density\((?P<function>.*), \(x, (?P<lower>.*?), (?P<upper>.*)\)\)")
"""The form of a density's name."""

PLAIN_X = sympy.Symbol("x")
"""The symbol that stands for the package's own variable `X` in texts and pickles."""

_USUAL_INVERSES = {
    sympy.acot: sympy.atan,
    sympy.asec: sympy.acos,
    sympy.acsc: sympy.asin,
    sympy.acoth: sympy.atanh,
    sympy.asech: sympy.acosh,
    sympy.acsch: sympy.asinh,
}


class DensityDefinition(NamedTuple):
    """A function of `X`, and the ends of its interval, which may be -oo and oo."""

    function: Expr
    lower: Expr
    upper: Expr

    @property
    def name(self) -> str:
        """The text that identifies the density, in messages and in rule files."""
        function = function_text(self.function)
        return f"Density({function}, (x, {expr_text(self.lower)}, {expr_text(self.upper)}))"


def function_text(function: Expr) -> str:
    """Return a function of `X` as text in the variable x."""
    return expr_text(function.xreplace({X: PLAIN_X}))


def density_named(name: str) -> DensityDefinition | None:
    """Return the definition within a name from a rule file, or None if it is not a density's."""
    match = NAME.fullmatch(name)
    if match is None:
        return None
    try:
        return read_density(match["function"], ("x", match["lower"], match["upper"]))
    except InputError:  # The name holds a constant that cannot be read back, such as a CRootOf.
        return None


def read_density(function: object, interval: object) -> DensityDefinition:
    """Return the definition that a user gave as a function and (x, lower, upper)."""
    items = list(interval) if isinstance(interval, list | tuple | sympy.Tuple) else []
    if len(items) != 3 or not isinstance(items[0], str | sympy.Symbol):
        raise InputError(
            f"the interval is {brief(interval)}; give (x, lower, upper), as (x, 0, oo)"
        )
    variable, lower, upper = str(items[0]), _read_end(items[1], -oo), _read_end(items[2], oo)
    if compare(lower, upper) != -1:
        raise InputError(f"the interval {brief(interval)} is empty; put the lower end first")
    try:
        expr = _read_function(function, variable)
    except InputError:
        raise
    except (TypeError, ValueError):  # Sympy cannot order what is not real.
        expr = sympy.nan
    if expr.has(sympy.I, sympy.nan, sympy.zoo, oo, -oo):
        raise InputError(f"the density {brief(function)} is not real and finite; correct it")
    if others := sorted(map(str, expr.free_symbols - {X})):
        raise InputError(
            f"the density holds {', '.join(others)} beside its variable {variable}; give numbers "
            "for its parameters"
        )
    return DensityDefinition(_with_usual_inverses(expr), lower, upper)


def _with_usual_inverses(function: Expr) -> Expr:
    """Return a function with atan(1/z) in place of acot(z), and so for all `_USUAL_INVERSES`."""
    return function.replace(
        lambda call: call.func in _USUAL_INVERSES and call.has(X),
        lambda call: _USUAL_INVERSES[call.func](1 / call.args[0]),
    )


def _read_function(function: object, variable: str) -> Expr:
    """Return a user's function without floats, and with `X` for the symbol named `variable`."""
    if isinstance(function, str):
        return parse_function(function, X, variable)
    if isinstance(function, sympy.Lambda):
        function = function(X)
    elif callable(function) and not isinstance(function, sympy.Expr):
        raise InputError(
            f"the density {brief(function)} is a Python function, whose integrals cannot be "
            "proved; give a sympy expression, such as exp(-x**3)"
        )
    reader = NumberReader("the density")
    expr = function if isinstance(function, sympy.Expr) else to_sympy(reader(function))
    expr = reader.without_floats(expr.as_expr())
    expr = expr.xreplace({x: X for x in expr.free_symbols if str(x) == variable})
    return expr.rewrite([sympy.beta, sympy.factorial], sympy.gamma)


def _read_end(end: object, default: Expr) -> Expr:
    """Return an end of the interval as an exact number or ±oo; `default` if none is given."""
    text = "" if end is None else str(end).strip().lower().replace("−", "-")
    if not text:
        return default
    if text.lstrip("+-") in ("", "inf", "oo", "∞", "infinity"):
        return -oo if text.startswith("-") else oo
    number = to_sympy(NumberReader("an end of the interval")(end))
    if number.free_symbols:
        raise InputError(f"the end {brief(end)} holds a symbol; give a number")
    return number
