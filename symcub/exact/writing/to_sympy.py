"""Exact numbers as sympy expressions, written as a mathematician would write them.

Every expression is canonical: it equals its own `doit()`. The usual shapes are in lowest terms
already, and are assembled unevaluated, as sympy would factor each radicand again, at milliseconds
a time. Sympy multiplies out the rest, but is never left to judge the sign of a constant.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cmp_to_key, lru_cache

import sympy
from gmpy2 import mpq
from sympy import Add, Mul, Pow, S

from symcub.exact.kinds.algebraic import Algebraic
from symcub.exact.kinds.atom import Atom, Power
from symcub.exact.kinds.cosines import Cosines
from symcub.exact.kinds.ratio import Factor, Ratio
from symcub.exact.kinds.sums import Sum
from symcub.exact.kinds.surd import SquareRoot, Surd
from symcub.exact.number import ONE, ZERO, Exact, Expr, Number, is_negative
from symcub.exact.polynomials.multivariate import Monomial, Polynomial
from symcub.exact.polynomials.radicals import closed_forms
from symcub.exact.polynomials.roots import RealRoots, as_poly
from symcub.exact.polynomials.univariate import DensePolynomial
from symcub.exact.reading.from_sympy import RealRoot, from_sympy

Roots = tuple[SquareRoot, ...]

_CANONICAL_ORDER = cmp_to_key(sympy.Basic.compare)
_WORTH_FACTORING = 32  # Terms. Sympy takes many seconds to factor longer polynomials.


def to_sympy(x: Exact) -> Expr:
    if not isinstance(x, Number):
        return _rational(x)
    if isinstance(x, Sum):
        return Add(*map(to_sympy, x.terms))
    if isinstance(x, Algebraic):
        return _algebraic(x)
    if isinstance(x, Cosines):
        waves = ([to_sympy(c), sympy.cos(sympy.pi * _rational(t))] for t, c in x.terms.items())
        return Add(*map(_canonical_product, waves))
    parts = list(_spread(x, ()))
    if not x.symbolic and all(len(roots) <= 1 for _, roots in parts) and len(parts) <= 2:
        terms = [_plain_term(coefficient, roots) for coefficient, roots in parts]
        if None not in terms and (len(parts) == 1 or not parts[0][1]):
            return _assemble(Add, terms)
    return Add(*(_term(coefficient, roots) for coefficient, roots in parts))


def _rational(q: Power) -> Expr:
    top, bottom = int(q.numerator), int(q.denominator)
    return sympy.Integer(top) if bottom == 1 else sympy.Rational.from_coprime_ints(top, bottom)


def _assemble(operation: type[Add | Mul], parts: Sequence[Expr]) -> Expr:
    """The sum or product of parts that do not combine, in sympy's own order."""
    groups = (part.args if type(part) is operation else [part] for part in parts)
    flat = [part for group in groups for part in group if part is not operation.identity]
    numbers = [part for part in flat if part.is_Rational]
    rest = sorted((part for part in flat if not part.is_Rational), key=_CANONICAL_ORDER)
    if len(numbers) > 1:
        numbers = [operation(*numbers)]
    return operation._from_args(numbers + rest, True)


def _spread(x: Exact, roots: Roots) -> Iterator[tuple[Exact, Roots]]:
    """The terms of x, each a coefficient and the square roots that it multiplies."""
    if isinstance(x, Surd):
        yield from _spread(x.a, roots)
        yield from _spread(x.b, (*roots, x.root))
    elif x:
        yield x, roots


def _term(coefficient: Exact, roots: Roots) -> Expr:
    if isinstance(coefficient, Ratio) and coefficient.symbolic:
        lead = [_factored(coefficient)]
    elif isinstance(coefficient, Ratio):
        powers = coefficient.powers.items()
        lead = [_rational(coefficient.scale), *(_base(f) ** _rational(p) for f, p in powers)]
    else:
        lead = [to_sympy(coefficient)]
    return _canonical_product([*lead, *(factor for root in roots for factor in _radicals(root))])


def _canonical_product(factors: Sequence[Expr]) -> Expr:
    """Sympy's product, repeated until it settles: one pass can leave a number beside a sum."""
    product = Mul(*factors)
    while product.is_Mul and (again := Mul(*product.args)) != product:
        product = again
    return product


def _plain_term(coefficient: Exact, roots: Roots) -> Expr | None:
    """A term in π and one radical, or None if it has another shape."""
    if not roots and not isinstance(coefficient, Number):
        return _rational(coefficient)
    radicals = _radicals(roots[0]) if roots else ()
    if len(radicals) > 1 or not all(r.is_Pow and r.exp is S.Half for r in radicals):
        return None
    if not isinstance(coefficient, Number):
        return _assemble(Mul, [_rational(coefficient), *radicals])
    if not isinstance(coefficient, Ratio):
        return None
    (first, power), *others = coefficient.powers.items()
    if isinstance(first, Polynomial) and power == 1 and not others and not roots:
        return _polynomial(first, coefficient.scale)
    if (factors := _product(tuple(coefficient.powers.items()), radicals)) is None:
        return None
    scale = () if coefficient.scale == 1 else (_rational(coefficient.scale),)
    return Mul._from_args(scale + factors, True)


@lru_cache(maxsize=64)
def _product(
    powers: tuple[tuple[Factor, Power], ...], radicals: tuple[Expr, ...]
) -> tuple[Expr, ...] | None:
    """The factors of a term, in order. Conjugates have the same."""
    if not all(_is_in_pi(factor) for factor, _ in powers):
        return None
    exponents = {_base(factor): power for factor, power in powers}
    for radical in radicals:
        exponents[radical.base] = exponents.get(radical.base, 0) + mpq(1, 2)
    factors = (b if p == 1 else Pow(b, _rational(p), evaluate=False) for b, p in exponents.items())
    return tuple(sorted(factors, key=_CANONICAL_ORDER))


def _is_in_pi(factor: Factor) -> bool:
    if isinstance(factor, Atom):
        return factor.expr is sympy.pi
    return len(factor.generators) == 1 and factor.generators[0][0].expr is sympy.pi


def _base(factor: Factor) -> Expr:
    return factor.expr if isinstance(factor, Atom) else _polynomial(factor, ONE)


@lru_cache(maxsize=256)
def _radicals(root: SquareRoot) -> tuple[Expr, ...]:
    """The root of a product of constants is the product of the roots of their sizes."""
    radicand = to_sympy(root.radicand)
    if root.symbolic:
        return (sympy.sqrt(radicand),)
    if radicand.is_Integer or radicand.is_Add:
        return (Pow(radicand, S.Half, evaluate=False),)
    powers = (factor.as_base_exp() for factor in Mul.make_args(radicand))
    return tuple((-b if is_negative(from_sympy(b)) else b) ** (p / 2) for b, p in powers)


@lru_cache(maxsize=1024)
def _monomial(monomial: Monomial) -> Expr:
    return Mul(*(atom.expr ** _rational(power) for atom, power in monomial))


@lru_cache(maxsize=256)
def _polynomial(polynomial: Polynomial, scale: mpq) -> Expr:
    terms: Mapping[Monomial, Power] = polynomial.terms
    terms = terms if scale == 1 else {m: c * scale for m, c in terms.items()}
    items = sorted((c, m) for m, c in terms.items() if m)
    plain = {c for c, _ in items if c.denominator == 1 and abs(c) > 1}
    if not _is_in_pi(polynomial) or len(plain) < len(items):
        return Add(*(_rational(c) * _monomial(m) for m, c in terms.items()))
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
    scale, powers = _rational(x.scale), dict[Expr, Expr]()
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
    root = _root_forms(x.roots)[x.index]
    if not isinstance(root, sympy.Expr):
        return to_sympy(x.top(root) / x.bottom(root))
    scale, core = root.as_coeff_Mul()

    def value(polynomial: DensePolynomial) -> Expr:
        scaled = (c * mpq(scale.p, scale.q) ** k for k, c in enumerate(polynomial.coefficients))
        return Add(*(to_sympy(c) * core**k for k, c in enumerate(scaled) if c))

    if x.bottom.degree == 0:
        return value(x.top.scaled(1 / x.bottom(ZERO)))
    return _canonical_product([value(x.top), 1 / value(x.bottom)])


@lru_cache(maxsize=16)
def _root_forms(roots: RealRoots) -> list[Exact | Expr]:
    """Each root as a Surd or a rational if that is short, and otherwise as a sympy object."""
    shown = [to_sympy(c) for c in roots.polynomial.coefficients]
    forms: list[Exact | Expr] = []
    for i, form in enumerate(closed_forms(roots)):
        if isinstance(form, tuple):
            forms.append(sympy.CRootOf(as_poly(form[0]), form[1], radicals=True))
        else:
            forms.append(RealRoot(i, *shown) if form is None else form)
    return forms
