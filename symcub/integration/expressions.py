"""Exact integration of sympy expressions.

The result is the sum of weight·f(node) over the nodes of a cubature rule, with no rounding. A
polynomial is summed monomial by monomial, unless it is too long to multiply out. Anything else is
evaluated at each node. A rule's `scheme` holds its nodes and weights as exact numbers. With
`normalize`, the weights are scaled to add up to 1.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import sympy

from symcub import limits
from symcub.errors import InputError, brief
from symcub.exact.evaluation.substitute import substitute
from symcub.exact.kinds.unexpanded import as_one_number
from symcub.exact.number import Expr
from symcub.exact.reading.reader import NumberReader, as_list
from symcub.exact.writing.to_sympy import to_sympy
from symcub.functionals.geometry.points import coordinates
from symcub.rule import Rule, scheme_of
from symcub.verify.degree import rule_on

_LONGEST_EXPANDED = 500  # Past this degree, (x + y)**k takes minutes to multiply out.


def read_variables(f: Expr, variables: object, n: int) -> list[Expr]:
    """The n symbols that stand for the coordinates in f. InputError if their order is unknown."""
    if variables is None:
        return _variables_by_name(f, n)
    if isinstance(variables, sympy.Symbol):
        variables = [variables]
    symbols = as_list(variables, "variables")
    all_are_symbols = all(getattr(s, "is_symbol", False) for s in symbols)
    if not (all_are_symbols and len(symbols) == len(set(symbols)) == n):
        raise InputError(f"variables is {brief(variables)}; give {n} different sympy symbols")
    names = set(map(str, symbols))
    for other in f.free_symbols - set(symbols):
        if str(other) in names:
            raise InputError(f"f has its own {other}, with other assumptions; list that one")
    return symbols


def _variables_by_name(f: Expr, n: int) -> list[Expr]:
    """The symbols x1 to xn of f, or its x if n is 1. A dummy stands for each that f lacks."""
    by_name = {str(symbol): symbol for symbol in f.free_symbols}
    if n == 1 and list(by_name) == ["x"]:
        return [by_name["x"]]
    variables = [by_name.pop(f"x{i + 1}", sympy.Dummy()) for i in range(n)]
    if by_name:
        raise InputError(
            f"the order of the symbols {', '.join(sorted(by_name))} is unknown; list the {n} "
            f"variables, as in variables=[x, y], or name them x1 to x{n}"
        )
    return variables


def integrate_exactly(f: Expr, symbols: Sequence[Expr], rule: Rule, normalize: bool) -> Expr:
    """The weighted sum of f over the nodes. InputError if f is past the limits on size."""
    f = NumberReader("f").without_floats(f)
    # The variables that f uses, each with the index of its coordinate. A constant gets the first.
    axes = {s: i for i, s in enumerate(symbols) if s in f.free_symbols} or {symbols[0]: 0}
    degree, terms = _degree_and_terms(f, set(axes))
    limits.DEGREE.check(degree)
    if f.is_polynomial(*axes):
        limits.TERMS.check(min(terms, math.comb(degree + len(axes), degree)))
        if min(degree, terms) <= _LONGEST_EXPANDED:
            return _sum_by_monomials(f, axes, rule, normalize)
    return _sum_by_nodes(f, axes, rule, normalize)


def _sum_by_nodes(f: Expr, axes: dict[Expr, int], rule: Rule, normalize: bool) -> Expr:
    scheme = scheme_of(rule)
    terms = []
    for node, weight in zip(rule.nodes, scheme.weights(normalize)):
        value = substitute(f, {symbol: node[i] for symbol, i in axes.items()})
        terms.append(scheme.show(weight) * value)
    return sympy.Add(*terms)


def _sum_by_monomials(f: Expr, axes: dict[Expr, int], rule: Rule, normalize: bool) -> Expr:
    """The sum for a polynomial, in our exact arithmetic. That cancels roots, as sympy would not."""
    scheme = scheme_of(rule)
    sum_of = rule_on(scheme, normalize)
    # Sympy may take a constant such as acos(1 - 10^-8) for 0, so it sees none.
    masks = {c: sympy.Dummy() for c in f.atoms(sympy.Function) if c.is_number}
    unmasks = {mask: constant for constant, mask in masks.items()}
    terms = []
    for powers, coefficient in sympy.Poly(f.xreplace(masks), *axes).terms():
        # `sum_of` takes a monomial as the indices of its factors, such as (0, 0, 1) for x²·y.
        indices_and_powers = list(zip(axes.values(), powers))
        value = sum_of(tuple(coordinates(indices_and_powers)))
        compact = None if scheme.written_out else as_one_number(value)
        shown = to_sympy(value) if compact is None else compact
        terms.append(substitute(coefficient, unmasks) * shown)
    return sympy.Add(*terms)


def _degree_and_terms(f: Expr, variables: set[Expr]) -> tuple[int, int]:
    """Bounds on the degree of f, or of any part of it, and on its terms once multiplied out."""
    if f in variables:
        return 1, 1
    if not f.args:
        return 0, 1
    degrees, terms = zip(*(_degree_and_terms(part, variables) for part in f.args))
    if f.is_Add:
        return max(degrees), sum(terms)
    if f.is_Mul:
        return sum(degrees), math.prod(terms)
    if f.is_Pow and f.exp.is_Rational and degrees[0] > 0:
        power = max(abs(f.exp.p) // f.exp.q, 1)
        limits.DEGREE.check(power)
        # A sum of t terms, raised to the power k, has at most C(t + k - 1, k) terms.
        return degrees[0] * power, math.comb(min(terms[0], 10**9) + power - 1, power)
    return max(degrees), 1
