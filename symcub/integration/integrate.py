"""Applying a rule: exactly to an expression, and in float64 or mpmath to a function."""

from __future__ import annotations

import inspect
import numbers
from collections.abc import Callable, Sequence
from typing import TypeAlias

import mpmath
import numpy as np
import sympy

from symcub.errors import InputError, brief, warn
from symcub.exact.number import Expr
from symcub.exact.read import Reader, as_rows
from symcub.exact.to_sympy import to_sympy
from symcub.integration.exactly import integrate_exactly, read_variables, to_digits
from symcub.integration.floats import integrate_floats
from symcub.integration.lanes import Array, Objects
from symcub.integration.precise import integrate_precisely
from symcub.rules.rule import Rule, scheme_of

Result: TypeAlias = "Expr | sympy.Matrix | mpmath.mpf | list[Result] | float | Array | Objects"


def integrate(
    f: object,
    rule: Rule,
    *,
    variables: Sequence[Expr] | None = None,
    simplices: object = None,
    digits: int | None = None,
    normalize: bool = False,
    vectorized: bool | None = None,
) -> Result:
    """Σ weight·f(node).

    A sympy expression, or a list or matrix of them, gives an exact result. `variables` lists the
    symbols in order, unless they are named x1, ..., xn or f is a `sympy.Lambda`.

    A function takes a point x, or its n coordinates, and gives float64; with `digits`, mpmath
    numbers. If it is `vectorized`, it takes many points at once, as the columns of x. By default
    they are taken at once only in a way that cannot mix them.

    `simplices` moves a rule for the simplex to vertices of shape (n + 1, n), or to each of
    (cells, n + 1, n); cells are then the last axis of the result. `normalize` gives the mean of f.

    >>> from symcub import Simplex, cubature
    >>> x, y = sympy.symbols("x y")
    >>> integrate(x**2 * y, cubature(Simplex(2)), variables=[x, y])
    1/60
    """
    scheme = scheme_of(rule)
    digits = None if digits is None else scheme.check_digits(digits)
    if isinstance(f, sympy.Lambda):
        variables, f = f.args
    expr = _as_expression(f)
    if expr is None and (not callable(f) or variables is not None):
        raise InputError(
            f"f is {brief(f)}; give a sympy expression, or a function of x without variables="
        )
    if vectorized not in (None, False, True) or (vectorized and (digits or expr is not None)):
        raise InputError(
            f"vectorized is {brief(vectorized)}; give True or False, for a function without digits="
        )

    def apply(rule: Rule) -> Result:
        if expr is None:
            return integrate_precisely(_of_a_point(f, n), scheme_of(rule), normalize, digits or 0)
        symbols = read_variables(expr, variables, n)

        def one(entry: Expr) -> Expr | mpmath.mpf:
            result = integrate_exactly(entry, symbols, rule, normalize)
            return result if digits is None else to_digits(result, digits)

        return _each(one, expr, digits)

    n = rule.functional.n
    result: Result
    try:
        if expr is None and digits is None:
            result = integrate_floats(_of_a_point(f, n), rule, simplices, normalize, vectorized)
        else:
            result = apply(rule) if simplices is None else _on_cells(apply, rule, simplices)
    except (ValueError, ZeroDivisionError) as error:
        if not isinstance(error, InputError) and (hint := _outside_hint(rule)):
            error.add_note(f"f failed, and {hint}")
        raise
    if (trouble := _trouble(result, expr)) and (hint := _outside_hint(rule)):
        warn(f"the result is not {trouble}, and {hint}", RuntimeWarning)
    return result


def _as_expression(f: object) -> Expr | sympy.Matrix | sympy.Tuple | None:
    if isinstance(f, list | tuple | sympy.Tuple):
        parts = list(map(_as_expression, f))
        return None if any(part is None for part in parts) else sympy.Tuple(*parts)
    if isinstance(f, numbers.Real):
        return to_sympy(Reader("f")(f))
    if isinstance(f, sympy.Poly):
        return f.as_expr()
    return f if isinstance(f, sympy.Expr | sympy.MatrixBase) else None


def _each(one: Callable[[Expr], Result], f: Expr, digits: int | None) -> Result:
    if isinstance(f, sympy.Tuple):
        return [_each(one, part, digits) for part in f]
    if isinstance(f, sympy.MatrixBase):
        return f.applyfunc(lambda entry: _for_sympy(one(entry), digits))
    return one(f)


def _for_sympy(x: Expr | mpmath.mpf, digits: int | None) -> Expr:
    """Left to itself, sympy would round an mpmath number to the global precision."""
    if isinstance(x, sympy.Expr):
        return x
    return sympy.Float(x.real, digits) + sympy.I * sympy.Float(x.imag, digits)


def _of_a_point(f: object, n: int) -> Callable[[Array | Objects], object]:
    """f as a function of x, if it is one of the n coordinates."""
    assert callable(f)
    try:
        parameters = list(inspect.signature(f).parameters.values())
    except (TypeError, ValueError):
        parameters = []
    needed = sum(p.default is p.empty and p.kind <= p.POSITIONAL_OR_KEYWORD for p in parameters)
    if needed > 1 and needed != n:
        raise InputError(f"f takes {needed} arguments; give it one point x, or its {n} coordinates")

    def of_a_number(x: Array | Objects) -> object:
        try:
            return f(x)
        except TypeError:  # As math.exp takes no array, even of one number.
            return f(x[0])

    return (lambda x: f(*x)) if needed > 1 else of_a_number if n == 1 else f


def _on_cells(apply: Callable[[Rule], Result], rule: Rule, simplices: object) -> Result:
    cells = as_rows(simplices, "simplices")
    if np.ndim(np.array(cells, object)) != 3:
        return apply(rule.to_simplex(cells))
    return np.moveaxis(np.array([apply(rule.to_simplex(cell)) for cell in cells], object), 0, -1)


def _trouble(result: Result, expr: Expr | None) -> str:
    """What a result should be and is not: finite, or real as its sympy integrand is."""
    if isinstance(result, list):
        return max((_trouble(part, expr) for part in result), default="")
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
    outside, _ = scheme_of(rule).strays
    if not outside:
        return ""
    return (
        f"{len(outside)} of the rule's {len(rule)} nodes lie outside the region; "
        "cubature(..., inside=True) keeps them all inside"
    )
