"""Sympy expressions as exact numbers."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache

import sympy
from gmpy2 import mpq

from symcub import limits
from symcub.errors import InputError, brief
from symcub.exact.balls import RealBall
from symcub.exact.evaluation.precise import to_mpf
from symcub.exact.kinds.algebraic import Algebraic
from symcub.exact.kinds.atom import Atom, constant_ball, is_surely_positive
from symcub.exact.kinds.cosines import cosine
from symcub.exact.kinds.enclosed import Alias, Enclosed
from symcub.exact.kinds.ratio import Ratio, ratio
from symcub.exact.kinds.sums import total
from symcub.exact.kinds.surd import sqrt
from symcub.exact.number import ONE, ZERO, Exact, Expr, ball_around, depth, is_negative, is_zero
from symcub.exact.polynomials.roots import RealRoots
from symcub.exact.polynomials.univariate import DensePolynomial
from symcub.exact.reading.checked_call import checked_call, provably_differ
from symcub.pickling import stable_name

_REWRITTEN = {
    sympy.erfc: sympy.erf,
    sympy.beta: sympy.gamma,
    type(sympy.GoldenRatio): sympy.sqrt,
}


@stable_name("RealRoot")
class RealRoot(sympy.Function):
    """RealRoot(i, c0, c1, ...) is real root i, from 0, of c0 + c1·x + ...

    It stands in for sympy's CRootOf, which takes rational coefficients only, and factors its
    polynomial first: at degree 100 that takes over a minute.
    """

    is_real = True

    def _eval_is_algebraic(self) -> bool | None:
        return all(c.is_algebraic for c in self.args) or None

    def ball(self, bits: int) -> RealBall:
        """An enclosure, inside `Precision(bits)`."""
        return ball_around(from_sympy(self), bits)

    def _eval_evalf(self, prec: int) -> Expr:
        return sympy.Float(to_mpf(from_sympy(self), prec // 3 + 1), precision=prec)


@lru_cache(maxsize=1024)
def from_sympy(expr: Expr) -> Exact:
    """The exact value of an expression that holds no float."""
    if expr.is_Rational:
        return mpq(expr.p, expr.q)
    if isinstance(expr, Alias):
        return expr.system.closed_form(expr.index)
    if isinstance(expr, Enclosed):
        return Ratio(ONE, {Atom(expr): 1})
    if expr.is_Add:
        return _polynomial_in_a_root(expr.args) or total(map(from_sympy, expr.args))
    if expr.is_Mul:
        return math.prod(map(from_sympy, expr.args), start=ONE)
    if expr.is_Pow or isinstance(expr, sympy.exp):
        return _power(*expr.as_base_exp()) if expr.is_Pow else _power(sympy.E, expr.args[0])
    if isinstance(expr, sympy.gamma | sympy.factorial):
        return _gamma(expr)
    if isinstance(expr, RealRoot):
        return root_of(DensePolynomial(map(from_sympy, expr.args[1:])), int(expr.args[0]))
    if isinstance(expr, sympy.CRootOf) and expr.is_real:
        return root_of(_dense(expr.poly), expr.index)
    if isinstance(expr, sympy.cos | sympy.sin) and (turn := expr.args[0] / sympy.pi).is_Rational:
        return _cosine(turn if isinstance(expr, sympy.cos) else sympy.S.Half - turn)
    if isinstance(expr, sympy.tan):
        top, bottom = (checked_call(f, *expr.args) for f in (sympy.sin, sympy.cos))
        return from_sympy(top) / from_sympy(bottom)
    if isinstance(expr, sympy.sinh | sympy.cosh | sympy.tanh):
        return _hyperbolic(expr)
    if isinstance(expr, sympy.Abs) and not expr.free_symbols:
        inner = from_sympy(expr.args[0])
        return -inner if is_negative(inner) else inner
    if type(expr) in _REWRITTEN:
        other = expr.rewrite(_REWRITTEN[type(expr)])
        if other != expr and not provably_differ(expr, other):
            return from_sympy(other)
    return Ratio(ONE, {Atom(expr): 1})


def root_of(polynomial: DensePolynomial, index: int) -> Algebraic:
    """Real root number `index`, from 0, of a polynomial with no repeated root."""
    roots = _real_roots(polynomial)
    if not 0 <= index < len(roots.brackets):
        raise InputError(f"a polynomial with {len(roots.brackets)} real roots has no root {index}")
    return Algebraic(roots, index)


@lru_cache(maxsize=16)
def _real_roots(polynomial: DensePolynomial) -> RealRoots:
    return RealRoots(polynomial.monic())


def _dense(poly: sympy.Poly) -> DensePolynomial:
    return DensePolynomial(map(from_sympy, reversed(poly.all_coeffs())))


def _hyperbolic(expr: Expr) -> Exact:
    """sinh, cosh or tanh, in terms of the exponential."""
    rising, falling = (from_sympy(checked_call(sympy.exp, s * expr.args[0])) for s in (1, -1))
    if isinstance(expr, sympy.sinh):
        return (rising - falling) / 2
    if isinstance(expr, sympy.cosh):
        return (rising + falling) / 2
    return (rising - falling) / (rising + falling)


def _is_built_from_radicals(expr: Expr) -> bool:
    """Whether the form of a number shows that it is algebraic.

    Sympy's `is_algebraic` will not do: it takes acos(1 - 10^-8) for 0, after a rough evaluation.
    """
    if expr.is_Add or expr.is_Mul:
        return all(map(_is_built_from_radicals, expr.args))
    if expr.is_Pow:
        return expr.exp.is_Rational and _is_built_from_radicals(expr.base)
    if isinstance(expr, sympy.cos | sympy.sin):
        return (expr.args[0] / sympy.pi).is_Rational
    return expr.is_Rational


def _nth_root(base: Expr, n: int) -> Exact:
    """base^(1/n): an algebraic number if the base is visibly one, and otherwise an atom."""
    expr = checked_call(sympy.Pow, base, sympy.Rational(1, n))
    atom = Atom(expr)  # This refuses a root that is not real.
    if not _is_built_from_radicals(expr):
        return Ratio(ONE, {atom: 1})
    value = from_sympy(base)
    # Sympy picks the minimal polynomial among some factors by a tolerance, so its root is checked.
    with suppress(NotImplementedError):
        root = _root_near(expr, _dense(sympy.minimal_polynomial(expr, polys=True)))
        if root is not None and not is_negative(root) and is_zero(root**n - value):
            return root
    roots = _real_roots(DensePolynomial([-value, *[ZERO] * (n - 1), ONE]))
    return Algebraic(roots, len(roots.brackets) - 1)


def _root_near(expr: Expr, polynomial: DensePolynomial) -> Exact | None:
    """The only real root that balls do not tell apart from a constant; None if there is none."""
    if polynomial.degree == 1:
        return -polynomial.monic().coefficients[0]
    roots, bits = _real_roots(polynomial), 96
    while True:
        value = constant_ball(expr, bits)
        close = [i for i in range(len(roots.brackets)) if roots.ball(i, bits).overlaps(value)]
        if len(close) <= 1 and value.is_finite():
            return Algebraic(roots, close[0]) if close else None
        bits *= 2


def _cosine(turn: Expr) -> Exact:
    limits.COSINE_DENOMINATOR.check(turn.q)
    return cosine(mpq(turn.p, turn.q))


def _polynomial_in_a_root(terms: Sequence[Expr]) -> Exact | None:
    """A sum of c·θ^k as it stands. Reduced, it would lose its factors."""
    roots = {f.as_base_exp()[0] for term in terms for f in sympy.Mul.make_args(term)}
    if len(roots := {x for x in roots if isinstance(x, RealRoot)}) != 1:
        return None
    parts = [term.as_coeff_exponent(*roots) for term in terms]
    if not all(k.is_Integer and k >= 0 and not c.has(RealRoot) for c, k in parts):
        return None
    limits.DEGREE.check(degree := max(k for _, k in parts))
    top = DensePolynomial(
        total(from_sympy(c) for c, k in parts if k == i) for i in range(degree + 1)
    )
    root = from_sympy(*roots)
    if not isinstance(root, Algebraic) or any(depth(c) >= depth(root) for c in top.coefficients):
        return None
    return Algebraic(root.roots, root.index, top) if top.degree > 0 else top(ZERO)


def _power(base: Expr, exponent: Expr) -> Exact:
    constant, rest = exponent.expand().as_coeff_Add()
    value = from_sympy(base)
    power = mpq(constant.p, constant.q)
    if power.denominator <= 2 and not isinstance(value, Ratio):
        limits.NUMBER_DIGITS.check(abs(power) // 1)
    if isinstance(value, Ratio) and _is_positive_monomial(value):
        result = ratio(ONE, {atom: p * power for atom, p in value.powers.items()})
    elif power.denominator.bit_count() == 1:
        for _ in range(power.denominator.bit_length() - 1):
            value = sqrt(value)
        if power < 0 and is_zero(value):
            raise InputError(f"{brief(base)} is zero, and cannot divide")
        result = value ** int(power.numerator)
    else:
        result = _nth_root(base, constant.q) ** constant.p
    for term in sympy.Add.make_args(rest) if rest != 0 else ():
        factor, core = term.as_coeff_Mul(rational=True)
        atom = Atom(checked_call(sympy.Pow, base, core))
        if not (atom.positive or is_surely_positive(base) or factor.is_Integer):
            atom, factor = Atom(checked_call(sympy.Pow, base, term)), sympy.S.One
        result *= Ratio(ONE, {atom: mpq(factor.p, factor.q)})
    return result


def _is_positive_monomial(x: Ratio) -> bool:
    return x.scale == 1 and all(isinstance(f, Atom) and f.positive for f in x.powers)


def _gamma(expr: Expr) -> Exact:
    """Γ(x + m) as Γ(x) times m factors, so that functions a whole step apart share one atom."""
    offset = int(isinstance(expr, sympy.factorial))
    argument = expr.args[0].expand() + offset
    steps = int(sympy.ceiling(argument.as_coeff_Add()[0])) - 1
    limits.DEGREE.check(abs(steps))
    if argument.is_Integer:
        return from_sympy(expr.doit())
    lowest = from_sympy(argument - steps)
    rising = math.prod((lowest + i for i in range(steps)), start=ONE)
    falling = math.prod((lowest + i for i in range(steps, 0)), start=ONE)
    core = (
        expr.func(argument - steps - offset) if expr.free_symbols else sympy.gamma(argument - steps)
    )
    known = not isinstance(core, sympy.gamma | sympy.factorial)
    return (from_sympy(core) if known else Ratio(ONE, {Atom(core): 1})) * rising / falling
