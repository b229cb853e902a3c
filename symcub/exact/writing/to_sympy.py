"""Exact numbers as sympy expressions, written as a mathematician would write them.

The package computes with its own types of exact number, and `to_sympy` converts them for the user.
Besides rationals, they are `Ratio` (a coefficient, as described below), `Surd` (a + b√ρ), `Sum`
(terms that are kept apart), `Cosines` (a sum of multiples of cosines of rational multiples of π)
and `Algebraic` (a rational function of a root of a polynomial).

A number is written as a sum of terms, each a coefficient times some square roots. A coefficient is
a product of powers of *atoms* (π, log(2), a symbol and the like) and of polynomials in them.

Every expression is canonical: evaluating it again, by `doit()`, leaves it as it is. There are two
ways to get there. The usual numbers, a + b√ρ with a, b and ρ rational in π, are in lowest terms
already. They are assembled unevaluated, because sympy would factor each radicand again, at
milliseconds a time. Sympy multiplies out the rest, but is never left to judge the sign of a
constant.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cmp_to_key, lru_cache
from typing import NamedTuple

import sympy
from gmpy2 import mpq
from sympy import Add, Mul, Pow, S

from symcub.exact.balls import Precision, known_sign
from symcub.exact.kinds.algebraic import Algebraic
from symcub.exact.kinds.atom import Atom, AtomExponent
from symcub.exact.kinds.cosines import Cosines
from symcub.exact.kinds.erf_tails import with_erfc_in_tails
from symcub.exact.kinds.ratio import Ratio, RatioFactor
from symcub.exact.kinds.sums import Sum
from symcub.exact.kinds.surd import SquareRoot, Surd
from symcub.exact.number import HALF, ONE, ZERO, Exact, Expr, Number, is_negative
from symcub.exact.polynomials.multivariate import AtomMonomial, Polynomial
from symcub.exact.polynomials.radicals import closed_forms
from symcub.exact.polynomials.roots import RealRoots, as_poly
from symcub.exact.polynomials.univariate import DensePolynomial
from symcub.exact.reading.checked_call import protected
from symcub.exact.reading.from_sympy import RealRoot, from_sympy

_CANONICAL_ORDER = cmp_to_key(sympy.Basic.compare)
_MOST_CANCELLED_BITS = 200  # Sympy's `evalf` gives up at 333.
_MOST_FACTORED_TERMS = 32  # Sympy takes many seconds to factor longer polynomials.


class _RootTerm(NamedTuple):
    """The product of a coefficient and any number of square roots."""

    coefficient: Exact
    roots: tuple[SquareRoot, ...]


def to_sympy(x: Exact) -> Expr:
    """Return the sympy expression that is exactly x."""
    if not isinstance(x, Number):
        return _rational(x)
    if isinstance(x, Sum):
        return Add(*map(to_sympy, x.terms))
    if isinstance(x, Algebraic):
        return _algebraic(x)
    if isinstance(x, Cosines):
        return Add(*(_cosine_term(c, multiple) for multiple, c in x.terms.items()))
    terms = list(_root_terms(x, ()))
    if not x.symbolic and _has_one_root_at_most(terms):
        assembled = list(map(_unevaluated_term, terms))
        if None not in assembled:
            return _unevaluated(Add, assembled)
    return Add(*map(_evaluated_term, terms))


def _rational(q: AtomExponent) -> Expr:
    top, bottom = int(q.numerator), int(q.denominator)
    return sympy.Integer(top) if bottom == 1 else sympy.Rational.from_coprime_ints(top, bottom)


def _cosine_term(coefficient: Exact, multiple_of_pi: mpq) -> Expr:
    cosine = sympy.cos(sympy.pi * _rational(multiple_of_pi))
    return _canonical_product([to_sympy(coefficient), cosine])


def _root_terms(x: Exact, roots: tuple[SquareRoot, ...]) -> Iterator[_RootTerm]:
    """Yield the terms of x times `roots`, with each a + b√ρ multiplied out."""
    if isinstance(x, Surd):
        yield from _root_terms(x.a, roots)
        yield from _root_terms(x.b, (*roots, x.root))
    elif x:
        yield _RootTerm(x, roots)


# Terms that sympy multiplies out.


def _evaluated_term(term: _RootTerm) -> Expr:
    """Return a term as the product that sympy makes of its factors."""
    coefficient = term.coefficient
    if not isinstance(coefficient, Ratio):
        factors = [to_sympy(coefficient)]
    elif coefficient.symbolic:
        factors = [_symbolic_product(coefficient)]
    else:
        factors = [_rational(coefficient.scale)]
        factors += [_factor(f) ** _rational(power) for f, power in coefficient.powers.items()]
    for root in term.roots:
        factors += _radicals(root)
    return _canonical_product(factors)


def _canonical_product(factors: Sequence[Expr]) -> Expr:
    """Return sympy's product, repeated until it settles. One pass can leave 2·(a + b) as it is."""
    product = Mul(*factors)
    while product.is_Mul:
        again = Mul(*product.args)
        if again == product:
            break
        product = again
    return product


# Terms that are assembled without sympy's evaluation.


def _has_one_root_at_most(terms: Sequence[_RootTerm]) -> bool:
    """Whether the terms are those of a, b√ρ or a + b√ρ, with no root in a or b."""
    return [len(term.roots) for term in terms] in ([0], [1], [0, 1])


def _unevaluated(operation: type[Add | Mul], parts: Sequence[Expr]) -> Expr:
    """Return the sum or the product of parts that do not combine, in sympy's own order."""
    groups = (part.args if type(part) is operation else [part] for part in parts)
    flat = [part for group in groups for part in group if part is not operation.identity]
    rationals = [part for part in flat if part.is_Rational]
    others = sorted((part for part in flat if not part.is_Rational), key=_CANONICAL_ORDER)
    if len(rationals) > 1:
        rationals = [operation(*rationals)]
    return operation._from_args(rationals + others, is_commutative=True)


def _unevaluated_term(term: _RootTerm) -> Expr | None:
    """Return a term in π and at most one square root, or None if it has another shape."""
    coefficient, roots = term
    if not roots and not isinstance(coefficient, Number):
        return _rational(coefficient)
    radicals = _radicals(roots[0]) if roots else ()
    if len(radicals) > 1 or not all(r.is_Pow and r.exp is S.Half for r in radicals):
        return None
    if not isinstance(coefficient, Number):
        return _unevaluated(Mul, [_rational(coefficient), *radicals])
    if not isinstance(coefficient, Ratio):
        return None
    powers = tuple(coefficient.powers.items())
    first_factor, first_power = powers[0]
    if not roots and len(powers) == 1 and first_power == 1 and isinstance(first_factor, Polynomial):
        return _polynomial(first_factor, coefficient.scale)  # Sympy writes 2π + 2, not 2(π + 1).
    factors = _unevaluated_factors(powers, radicals)
    if factors is None:
        return None
    if coefficient.scale != 1:
        factors = (_rational(coefficient.scale), *factors)
    return Mul._from_args(factors, is_commutative=True)


@lru_cache(maxsize=64)  # a + b√ρ and a - b√ρ ask for the same.
def _unevaluated_factors(
    powers: tuple[tuple[RatioFactor, AtomExponent], ...], radicals: tuple[Expr, ...]
) -> tuple[Expr, ...] | None:
    """Return the factors of a product in sympy's order, or None if it has an atom other than π."""
    if not all(_is_in_pi_alone(factor) for factor, _ in powers):
        return None
    exponents = {_factor(factor): power for factor, power in powers}
    for radical in radicals:
        exponents[radical.base] = exponents.get(radical.base, 0) + HALF
    factors = (
        base if power == 1 else Pow(base, _rational(power), evaluate=False)
        for base, power in exponents.items()
    )
    return tuple(sorted(factors, key=_CANONICAL_ORDER))


def _is_in_pi_alone(factor: RatioFactor) -> bool:
    """Whether a factor is π, or a polynomial whose only atom is π."""
    if isinstance(factor, Atom):
        return factor.expr is sympy.pi
    first_atom, _ = factor.generators[0]
    return len(factor.generators) == 1 and first_atom.expr is sympy.pi


# Atoms, polynomials in them, and square roots.


def _factor(factor: RatioFactor) -> Expr:
    return _atom(factor) if isinstance(factor, Atom) else _polynomial(factor, ONE)


def _atom(atom: Atom) -> Expr:
    """Return an atom in a form that sympy will not simplify wrongly when it is multiplied."""
    return protected(atom.expr) if atom.expr.args else atom.expr


@lru_cache(maxsize=256)
def _radicals(root: SquareRoot) -> tuple[Expr, ...]:
    """Return the factors of a square root. For constants, √(a·b) is written as √|a|·√|b|."""
    radicand = to_sympy(root.radicand)
    if root.symbolic:
        return (sympy.sqrt(radicand),)
    if radicand.is_Integer or radicand.is_Add:
        return (Pow(radicand, S.Half, evaluate=False),)
    radicals = []
    for factor in Mul.make_args(radicand):
        base, power = factor.as_base_exp()
        magnitude = -base if is_negative(from_sympy(base)) else base
        radicals.append(magnitude ** (power / 2))
    return tuple(radicals)


@lru_cache(maxsize=1024)
def _monomial(monomial: AtomMonomial) -> Expr:
    return Mul(*(_atom(atom) ** _rational(power) for atom, power in monomial))


def _sum_of_terms(terms: Mapping[AtomMonomial, AtomExponent]) -> Expr:
    return Add(*(_rational(c) * _monomial(monomial) for monomial, c in terms.items()))


@lru_cache(maxsize=256)
def _polynomial(polynomial: Polynomial, scale: mpq) -> Expr:
    """Return scale·polynomial, multiplied out."""
    polynomial = _without_cancelling_tails(polynomial)
    terms: Mapping[AtomMonomial, AtomExponent] = polynomial.terms
    if scale != 1:
        terms = {monomial: c * scale for monomial, c in terms.items()}
    nonconstant = sorted((c, monomial) for monomial, c in terms.items() if monomial)
    # The short cut below needs these coefficients to be different integers, none of them ±1.
    distinct_integers = {c for c, _ in nonconstant if c.denominator == 1 and abs(c) > 1}
    if not _is_in_pi_alone(polynomial) or len(distinct_integers) < len(nonconstant):
        return _sum_of_terms(terms)
    # The usual case. Sympy orders such terms by their coefficients, so it need not be asked.
    parts = [
        Mul._from_args((sympy.Integer(int(c)), _monomial(monomial)), is_commutative=True)
        for c, monomial in nonconstant
    ]
    if () in terms:  # The empty monomial is that of the constant term.
        parts.insert(0, _rational(terms[()]))
    return Add._from_args(parts, is_commutative=True)


def _without_cancelling_tails(polynomial: Polynomial) -> Polynomial:
    """Return the same sum through erfc, if its erf terms cancel too far for sympy to evaluate it.

    In erf(81) - erf(70) both terms are 1 to over 2,000 digits. In erfc(70) - erfc(81) none cancel.
    """
    if polynomial.symbolic or any(atom.enclosed for atom in polynomial.atoms):
        return polynomial
    through_erfc = with_erfc_in_tails(polynomial)
    if through_erfc is polynomial:
        return polynomial
    with Precision(_MOST_CANCELLED_BITS):
        shows_its_sign = known_sign(polynomial.ball(_MOST_CANCELLED_BITS))
    return polynomial if shows_its_sign else through_erfc


# Coefficients that hold symbols.


def _symbolic_product(x: Ratio) -> Expr:
    """Return a closed form in symbols, factored as far as is cheap."""
    powers: dict[Expr, Expr] = {}
    for factor, power in x.powers.items():
        if isinstance(factor, Atom):
            parts = [(part, 1) for part in Mul.make_args(_atom(factor))]
        else:
            parts = [part.as_base_exp() for part in Mul.make_args(_factored(factor))]
        for base, exponent in parts:
            powers[base] = powers.get(base, 0) + exponent * _rational(power)
    scale = _rational(x.scale) * _absorb_into_factorials(powers)
    product = Mul(*(base**power for base, power in powers.items()))
    return scale * product


@lru_cache(maxsize=256)
def _factored(polynomial: Polynomial) -> Expr:
    """Return a polynomial, factored if it holds a symbol and is short."""
    if not polynomial.symbolic:
        return _polynomial(polynomial, ONE)
    expr = _sum_of_terms(polynomial.terms)
    if len(polynomial.terms) > _MOST_FACTORED_TERMS:
        return expr
    # Sympy would also work on the inside of an atom such as Γ(n/2 + 1), so a symbol hides each.
    compound_atoms = [_atom(atom) for atom in sorted(polynomial.atoms) if not atom.expr.is_Atom]
    hidden = {atom: sympy.Dummy() for atom in compound_atoms}
    revealed = {symbol: atom for atom, symbol in hidden.items()}
    return sympy.factor(expr.xreplace(hidden)).xreplace(revealed)


def _absorb_into_factorials(powers: dict[Expr, Expr]) -> Expr:
    """Write n!·(n + 1) as (n + 1)!, and Γ(x)·x as Γ(x + 1), in a product of base^power.

    Change `powers` in place, and return the rational factor that is left over: Γ(n/2)·n leaves 2.
    """
    left_over = S.One
    for function in [base for base in powers if isinstance(base, sympy.gamma | sympy.factorial)]:
        power, argument = powers.pop(function), function.args[0]
        while power.is_Integer and power != 0:
            next_factor = argument + 1 if isinstance(function, sympy.factorial) else argument
            content, primitive_part = next_factor.as_content_primitive()
            if powers.get(primitive_part, 0) / power < 1:
                break
            powers[primitive_part] -= power
            left_over /= content**power
            argument += 1
        powers[function.func(argument)] = power
    return left_over


# Rational functions of a root of a polynomial.


def _algebraic(x: Algebraic) -> Expr:
    """Return top(root)/bottom(root), for the two polynomials and the root that x holds."""
    root = _root_forms(x.roots)[x.index]
    if not isinstance(root, sympy.Expr):
        return to_sympy(x.top(root) / x.bottom(root))
    if x.bottom.degree == 0:
        return _value_at(x.top.scaled(1 / x.bottom(ZERO)), root)
    return _canonical_product([_value_at(x.top, root), 1 / _value_at(x.bottom, root)])


def _value_at(polynomial: DensePolynomial, root: Expr) -> Expr:
    """Return a polynomial's value at a root, which sympy may have written as 2·CRootOf(...)."""
    multiple, bare_root = root.as_coeff_Mul()
    scale = mpq(multiple.p, multiple.q)
    coefficients = enumerate(polynomial.coefficients)
    return Add(*(to_sympy(c * scale**k) * bare_root**k for k, c in coefficients if c))


@lru_cache(maxsize=16)
def _root_forms(roots: RealRoots) -> list[Exact | Expr]:
    """Return each root in square roots if that is short, and otherwise as a sympy object."""
    coefficients = [to_sympy(c) for c in roots.polynomial.coefficients]
    forms: list[Exact | Expr] = []
    for i, form in enumerate(closed_forms(roots)):
        if form is None:
            forms.append(RealRoot(i, *coefficients))
        elif isinstance(form, tuple):
            factor, index_in_factor = form
            forms.append(sympy.CRootOf(as_poly(factor), index_in_factor, radicals=True))
        else:
            forms.append(form)
    return forms
