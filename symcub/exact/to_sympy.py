"""Exact numbers as sympy expressions, written as a mathematician would write them.

The parts are already in lowest terms, so constants are assembled unevaluated. Left to itself,
sympy would factor every radicand again, at milliseconds a time.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cmp_to_key, lru_cache
from typing import Any

import sympy
from gmpy2 import mpq
from sympy import Add, Mul, Pow, S

from symcub.exact.algebraic import Algebraic
from symcub.exact.atom import Atom
from symcub.exact.dense import Dense
from symcub.exact.number import ONE, ZERO, Exact, Expr, Number, is_positive, is_symbolic, is_zero
from symcub.exact.polynomial import Monomial, Polynomial
from symcub.exact.ratio import Ratio
from symcub.exact.roots import RealRoots, as_poly
from symcub.exact.rounding import to_mpf
from symcub.exact.sums import Sum
from symcub.exact.surd import SquareRoot, Surd, sqrt

_CANONICAL_ORDER = cmp_to_key(sympy.Basic.compare)
_WORTH_FACTORING = 32  # Terms. Sympy takes many seconds to factor longer polynomials.


class RealRoot(sympy.Function):
    """RealRoot(i, c0, c1, ...) is real root i, from 0, of c0 + c1·x + ...

    It stands in for sympy's CRootOf, which takes rational coefficients only, and factors its
    polynomial first: at degree 100 that takes over a minute.
    """

    is_real = True

    def _eval_is_algebraic(self) -> bool | None:
        return all(c.is_algebraic for c in self.args) or None

    def _eval_evalf(self, prec: int) -> Expr:
        from symcub.exact.from_sympy import from_sympy

        return sympy.Float(to_mpf(from_sympy(self), prec // 3 + 1), precision=prec)


def to_sympy(x: Exact) -> Expr:
    if not isinstance(x, Number):
        return _rational(x)
    if isinstance(x, Sum):
        return Add(*map(to_sympy, x.terms))
    if isinstance(x, Algebraic):
        return _algebraic(x)
    terms = [_term(coefficient, roots) for coefficient, roots in _spread(x, ())]
    return Add(*terms) if x.symbolic else _assemble(Add, terms)


def _rational(q: Any) -> Expr:
    top, bottom = int(q.numerator), int(q.denominator)
    return sympy.Integer(top) if bottom == 1 else sympy.Rational.from_coprime_ints(top, bottom)


def _assemble(operation: Any, parts: Sequence[Expr]) -> Expr:
    """The sum or product of parts that do not combine, in sympy's own order."""
    flat = [p for part in parts for p in operation.make_args(part) if p is not operation.identity]
    numbers = [part for part in flat if part.is_Rational]
    rest = sorted((part for part in flat if not part.is_Rational), key=_CANONICAL_ORDER)
    if len(numbers) > 1:
        numbers = [operation(*numbers)]
    return operation._from_args(numbers + rest, True)


def _spread(x: Exact, roots: tuple[SquareRoot, ...]) -> Iterator[tuple[Exact, Any]]:
    """The terms of x, each a coefficient and the square roots that it multiplies."""
    if isinstance(x, Surd):
        yield from _spread(x.a, roots)
        yield from _spread(x.b, (*roots, x.root))
    elif x:
        yield x, roots


def _term(coefficient: Exact, roots: tuple[SquareRoot, ...]) -> Expr:
    plain = [root for root in roots if not isinstance(root.radicand, Number)]
    if is_symbolic(coefficient) or any(root.symbolic for root in roots) or len(plain) > 1:
        lead = _factored(coefficient) if isinstance(coefficient, Ratio) else to_sympy(coefficient)
        return Mul(lead, *(sympy.sqrt(to_sympy(root.radicand)) for root in roots))
    if not isinstance(coefficient, Ratio):
        return _assemble(Mul, [to_sympy(coefficient), *map(_radical, roots)])
    (first, power), *others = coefficient.powers.items()
    if isinstance(first, Polynomial) and power == 1 and not others and not roots:
        return _polynomial(first, coefficient.scale)
    factors = _product(tuple(coefficient.powers.items()), roots)
    scale = () if coefficient.scale == 1 else (_rational(coefficient.scale),)
    return Mul._from_args(scale + factors, True)


@lru_cache(maxsize=64)
def _product(powers: tuple[Any, ...], roots: tuple[SquareRoot, ...]) -> tuple[Expr, ...]:
    """The factors of a term, in order. Conjugates have the same."""
    factors = [
        _monomial(((f, p),)) if isinstance(f, Atom) else _power(_polynomial(f, ONE), p)
        for f, p in powers
    ]
    return tuple(sorted([*factors, *map(_radical, roots)], key=_CANONICAL_ORDER))


def _power(base: Expr, power: Any) -> Expr:
    return base if power == 1 else Pow(base, _rational(power), evaluate=False)


@lru_cache(maxsize=256)
def _radical(root: SquareRoot) -> Expr:
    return Pow(to_sympy(root.radicand), S.Half, evaluate=False)


@lru_cache(maxsize=1024)
def _monomial(monomial: Monomial) -> Expr:
    return Mul(*(atom.expr ** _rational(power) for atom, power in monomial))


@lru_cache(maxsize=256)
def _polynomial(polynomial: Polynomial, scale: Any) -> Expr:
    terms = polynomial.terms if scale == 1 else {m: c * scale for m, c in polynomial.terms.items()}
    items = sorted((c, m) for m, c in terms.items() if m)
    plain = {c for c, _ in items if c.denominator == 1 and abs(c) > 1}
    if len(polynomial.atoms) > 1 or len(plain) < len(items):
        parts = [_assemble(Mul, [_rational(c), _monomial(m)]) for m, c in terms.items()]
        return _assemble(Add, parts)
    # The usual case. Sympy orders such products by their coefficients, so it need not be asked.
    parts = [Mul._from_args((sympy.Integer(int(c)), _monomial(m)), True) for c, m in items]
    return Add._from_args([_rational(terms[()]), *parts] if () in terms else parts, True)


@lru_cache(maxsize=256)
def _factors(polynomial: Polynomial) -> Expr:
    expr = Add(*(_rational(c) * _monomial(m) for m, c in polynomial.terms.items()))
    if not polynomial.symbolic or len(polynomial.terms) > _WORTH_FACTORING:
        return expr
    masks = {atom.expr: sympy.Dummy() for atom in sorted(polynomial.atoms) if not atom.expr.is_Atom}
    return sympy.factor(expr.xreplace(masks)).xreplace({mask: e for e, mask in masks.items()})


def _factored(x: Ratio) -> Expr:
    """A closed form in symbols, with n!·(n + 1) written as (n + 1)!, and likewise for Γ."""
    scale, powers = _rational(x.scale), {}  # type: ignore[var-annotated]
    for factor, power in x.powers.items():
        expr = factor.expr if isinstance(factor, Atom) else _factors(factor)
        for part in Mul.make_args(expr):
            base, exponent = part.as_base_exp() if isinstance(factor, Polynomial) else (part, 1)
            powers[base] = powers.get(base, 0) + exponent * _rational(power)
    for function in [f for f in powers if isinstance(f, sympy.gamma | sympy.factorial)]:
        power, argument = powers.pop(function), function.args[0]
        while power.is_Integer and power:
            step = argument + int(isinstance(function, sympy.factorial))
            content, linear = step.as_content_primitive()
            if powers.get(linear, 0) / power < 1:
                break
            powers[linear] -= power
            scale, argument = scale / content**power, argument + 1
        powers[function.func(argument)] = power
    product = Mul(*(base**power for base, power in powers.items()))
    return sympy.Mul(scale, product) if product.is_Add or scale == 1 else scale * product


def _algebraic(x: Algebraic) -> Expr:
    root = _closed_forms(x.roots)[x.index]
    if not isinstance(root, sympy.Expr):
        return to_sympy(x.top(root) / x.bottom(root))
    scale, root = root.as_coeff_Mul()

    def value(polynomial: Dense) -> Expr:
        terms = [
            _assemble(
                Mul, [to_sympy(c * mpq(scale.p, scale.q) ** k), _power(root, k) if k else S.One]
            )
            for k, c in enumerate(polynomial.coefficients)
            if c
        ]
        return _assemble(Add, terms)

    if x.bottom.degree == 0:
        return value(x.top.scaled(1 / x.bottom(ZERO)))
    return _assemble(Mul, [value(x.top), _power(value(x.bottom), -1)])


@lru_cache(maxsize=16)
def _closed_forms(roots: RealRoots) -> list[Any]:
    """Each root as a Surd or a rational if that is short, and otherwise as a sympy object."""
    coefficients, indices = roots.polynomial.coefficients, range(len(roots.brackets))
    if not roots.rational or len(coefficients) > _WORTH_FACTORING:
        shown = list(map(to_sympy, coefficients))
        centre = -coefficients[-2] / roots.polynomial.degree
        central = [i for i in indices if is_zero(Algebraic(roots, i) - centre)]
        return [centre if i in central else RealRoot(i, *shown) for i in indices]
    forms = {}
    for poly, _ in as_poly(coefficients).factor_list()[1]:
        factor = Dense(mpq(c.p) for c in reversed(poly.all_coeffs())).monic()
        radicals = _radicals(factor)
        for place, i in enumerate(i for i in indices if roots.is_root_of(i, factor)):
            forms[i] = radicals[place] if radicals else sympy.CRootOf(poly, place, radicals=True)
    return [forms[i] for i in indices]


def _radicals(factor: Dense) -> list[Exact]:
    """The real roots, ascending, of a line, a quadratic or a quartic even about its centre."""
    if factor.degree not in (1, 2, 4):
        return []
    centre = -factor.coefficients[-2] / factor.degree
    constant, slope = factor(centre), factor.derivative(centre)
    if factor.degree == 1:
        return [centre]
    squares = [-constant]
    if factor.degree == 4:
        half = factor.derivative.derivative(centre) / 4
        if not is_zero(slope) or not is_positive(half * half - constant):
            return []
        squares = [-half + side * sqrt(half * half - constant) for side in (-1, 1)]
    offsets = [sqrt(square) for square in squares if is_positive(square + ZERO)]
    return [centre - offset for offset in reversed(offsets)] + [centre + o for o in offsets]
