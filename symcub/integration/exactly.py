"""Integration of sympy expressions, exactly."""

from __future__ import annotations

import math
from collections.abc import Sequence

import mpmath
import sympy
from sympy.core.evalf import PrecisionExhausted

from symcub import limits
from symcub.errors import InputError, brief
from symcub.exact.from_sympy import from_sympy
from symcub.exact.held import as_one_number
from symcub.exact.number import Expr
from symcub.exact.precise import carrying, to_mpf
from symcub.exact.read import Reader, as_list
from symcub.exact.rounding import GUARD_DIGITS, bits_for
from symcub.exact.sums import lazy_sum
from symcub.exact.to_sympy import to_sympy
from symcub.functionals.support import coordinates
from symcub.rules.degree import rule_on
from symcub.rules.rule import Rule, scheme_of

_MOST_CANCELLED = 1000  # Digits.
_LONGEST_EXPANDED = 500  # Past this degree, (x + y)**k takes minutes to multiply out.


def read_variables(f: Expr, variables: object, n: int) -> list[Expr]:
    if variables is None:
        by_name = {str(symbol): symbol for symbol in f.free_symbols}
        if n == 1 and list(by_name) == ["x"]:
            return [by_name["x"]]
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


def integrate_exactly(f: Expr, symbols: Sequence[Expr], rule: Rule, normalize: bool) -> Expr:
    scheme, f = scheme_of(rule), Reader("f").without_floats(f)
    used = [s for s in symbols if s in f.free_symbols] or symbols[:1]
    weights, places = scheme.weights(normalize), list(map(symbols.index, used))
    degree, terms = _size(f, set(used))
    limits.DEGREE.check(degree)
    if polynomial := f.is_polynomial(*used):
        limits.TERMS.check(min(terms, math.comb(degree + len(used), degree)))
    if not polynomial or min(degree, terms) > _LONGEST_EXPANDED:
        values = (
            f.subs({s: x[i] for s, i in zip(used, places)}, simultaneous=True) for x in rule.nodes
        )
        return sympy.Add(*(scheme.show(w) * value for w, value in zip(weights, values)))
    # Field arithmetic cancels the roots, as sympy would not.
    value, parts = rule_on(scheme, normalize), []
    for powers, c in sympy.Poly(f, *used).terms():
        monomial = tuple(coordinates(list(zip(places, powers))))
        found = value(monomial)
        whole = None if scheme.written_out else as_one_number(found)
        parts.append(c * (to_sympy(found) if whole is None else whole))
    return sympy.Add(*parts)


def _size(f: Expr, variables: set[Expr]) -> tuple[int, int]:
    """Bounds on the degree of f, or of any part of it, and on its terms once multiplied out."""
    if not f.args or f in variables:
        return int(f in variables), 1
    degrees, terms = zip(*(_size(part, variables) for part in f.args))
    if f.is_Mul:
        return sum(degrees), math.prod(terms)
    if f.is_Pow and f.exp.is_Rational and degrees[0]:
        limits.DEGREE.check(power := abs(f.exp.p) // f.exp.q or 1)
        return degrees[0] * power, math.comb(min(terms[0], 10**9) + power - 1, power)
    return max(degrees), sum(terms) if f.is_Add else 1


def to_digits(result: Expr, digits: int) -> mpmath.mpf | Expr:
    """An exact result as an mpmath number, if it is a finite number."""
    if result.free_symbols or result.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo):
        return result
    try:
        return to_mpf(lazy_sum(map(from_sympy, sympy.Add.make_args(result))), digits)
    except InputError:  # Complex, or a function without error bounds here: sympy evaluates it.
        pass
    try:
        value = result.evalf(digits + GUARD_DIGITS, maxn=digits + _MOST_CANCELLED, strict=True)
    except PrecisionExhausted:
        raise InputError(
            f"sympy cannot find {digits} digits of the result, which may be 0; leave out digits, "
            "or give a function, whose sum is 0 if it stays below the rounding error"
        ) from None
    if not value.is_finite or not all(part.is_Number for part in value.as_real_imag()):
        return value
    return carrying(value._to_mpmath(bits_for(digits + GUARD_DIGITS), allow_ints=False), digits)
