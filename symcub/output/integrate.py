"""Applying a rule: exactly to an expression, and in float64 or mpmath to a function."""

from __future__ import annotations

import numbers
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import sympy

from symcub.errors import InputError, brief
from symcub.exact.from_sympy import from_sympy
from symcub.exact.number import Expr
from symcub.exact.read import Reader, as_list, as_rows
from symcub.exact.rounding import to_mpf
from symcub.exact.sums import lazy_sum
from symcub.exact.to_sympy import to_sympy
from symcub.functionals.mapped import coordinates
from symcub.output.arrays import integrate_floats
from symcub.output.precise import integrate_precisely
from symcub.rules.residual import weighted_terms
from symcub.rules.rule import Rule, require_rule


def integrate(
    f: Any,
    rule: Rule,
    *,
    variables: Sequence[Any] | None = None,
    simplices: Any = None,
    digits: int | None = None,
    normalize: bool = False,
) -> Any:
    """Σ weight·f(node).

    A sympy expression or matrix gives an exact result. `variables` lists its symbols in order,
    unless they are named x1, ..., xn or it is a `sympy.Lambda`.

    A callable gets x with the coordinate on the first axis, and gives float64. With `digits` it
    gets one node of mpmath numbers at a time, and gives mpmath numbers.

    `simplices` moves a rule for the simplex to vertices of shape (n + 1, n), or to each of
    (cells, n + 1, n); cells are then the last axis of the result. `normalize` gives the mean of f.

    >>> from symcub import Simplex, cubature
    >>> x, y = sympy.symbols("x y")
    >>> integrate(x**2 * y, cubature(Simplex(2)), variables=[x, y])
    1/60
    """
    require_rule(rule)
    digits = None if digits is None else rule._check_digits(digits)
    if isinstance(f, sympy.Lambda):
        f, variables = f.expr, f.variables
    if isinstance(f, sympy.Poly):
        f = f.as_expr()
    if isinstance(f, numbers.Real):
        f = to_sympy(Reader("f")(f))
    symbolic = isinstance(f, sympy.Expr | sympy.MatrixBase)
    if not symbolic and (not callable(f) or variables is not None):
        raise InputError(
            f"f is {brief(f)}; give a sympy expression, or a function of x without variables="
        )

    def apply(rule: Rule) -> Any:
        if symbolic:
            return _exactly(f, _variables(f, variables, rule.functional.n), rule, normalize, digits)
        return integrate_precisely(f, rule, normalize, digits or 0)

    try:
        if not symbolic and digits is None:
            result = integrate_floats(f, rule, simplices, normalize)
        else:
            result = apply(rule) if simplices is None else _on_cells(apply, rule, simplices)
    except (ValueError, ZeroDivisionError) as error:
        if not isinstance(error, InputError) and (hint := _outside_hint(rule)):
            error.add_note(f"f failed, and {hint}")
        raise
    if (trouble := _trouble(result, f if symbolic else None)) and (hint := _outside_hint(rule)):
        warnings.warn(f"the result is not {trouble}, and {hint}", RuntimeWarning, stacklevel=2)
    return result


def _on_cells(apply: Callable[[Rule], Any], rule: Rule, simplices: Any) -> Any:
    cells = as_rows(simplices, "simplices")
    if np.ndim(np.array(cells, object)) != 3:
        return apply(rule.to_simplex(cells))
    return np.moveaxis(np.array([apply(rule.to_simplex(cell)) for cell in cells], object), 0, -1)


def _variables(f: Expr, variables: Any, n: int) -> list[Expr]:
    if variables is None:
        by_name = {str(symbol): symbol for symbol in f.free_symbols}
        variables = [by_name.pop(f"x{i + 1}", sympy.Dummy()) for i in range(n)]
        if by_name:
            raise InputError(
                f"the order of the symbols {', '.join(sorted(by_name))} is unknown; list the {n} "
                f"variables, as in variables=[x, y], or name them x1 to x{n}"
            )
    symbols = (
        [variables] if isinstance(variables, sympy.Symbol) else as_list(variables, "variables")
    )
    if (
        not all(getattr(s, "is_symbol", False) for s in symbols)
        or not len(symbols) == len(set(symbols)) == n
    ):
        raise InputError(f"variables is {brief(variables)}; give {n} different sympy symbols")
    if twins := {s for s in f.free_symbols - set(symbols) if str(s) in map(str, symbols)}:
        raise InputError(f"f has its own {twins.pop()}, with other assumptions; list that one")
    return symbols


def _exactly(f: Expr, symbols: list[Expr], rule: Rule, normalize: bool, digits: int | None) -> Any:
    if isinstance(f, sympy.MatrixBase):
        return f.applyfunc(lambda entry: _exactly(entry, symbols, rule, normalize, digits))
    f, used = (
        Reader("f").without_floats(f),
        [s for s in symbols if s in f.free_symbols] or symbols[:1],
    )
    weights, places = rule._weights(normalize), list(map(symbols.index, used))
    if f.is_polynomial(*used):  # Field arithmetic cancels the roots, as sympy would not.
        nodes, result = rule._spread(rule._values), sympy.S.Zero
        for powers, c in sympy.Poly(f, *used).terms():
            monomial = tuple(coordinates(list(zip(places, powers))))
            result += c * to_sympy(lazy_sum(weighted_terms(nodes, weights, monomial)))
    else:
        values = (
            f.subs({s: x[i] for s, i in zip(used, places)}, simultaneous=True) for x in rule.nodes
        )
        result = sympy.Add(*(to_sympy(w) * value for w, value in zip(weights, values)))
    if digits is None or result.free_symbols:
        return result
    try:
        return to_mpf(from_sympy(result), digits)
    except InputError:  # Complex, or a function without error bounds here: sympy evaluates it.
        value = result.evalf(digits + 10)
        return value._to_mpmath(4 * (digits + 10)) if value.is_finite else value


def _trouble(result: Any, expr: Expr | None) -> str:
    """What a result should be and is not: finite, or real as its sympy integrand is."""
    values = np.asarray(result)
    if values.dtype != object:
        return "" if np.isfinite(values).all() else "finite"
    for value in values.flat:
        if not isinstance(value, sympy.Expr):
            if not value.context.isfinite(value):
                return "finite"
        elif value.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo):
            return "finite"
        elif (
            expr is not None
            and not expr.has(sympy.I)
            and value.is_number
            and value.evalf(15).has(sympy.I)
        ):
            return "real"
    return ""


def _outside_hint(rule: Rule) -> str:
    outside, _ = rule._strays
    if not outside:
        return ""
    return (
        f"{len(outside)} of the rule's {len(rule)} nodes lie outside the region; "
        "cubature(..., inside=True) keeps them all inside"
    )
