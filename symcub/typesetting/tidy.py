"""The shape in which a mathematician would write a sum or a product."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from math import lcm
from typing import NamedTuple

import gmpy2
import sympy
from sympy import Add, Mul, S

from symcub.errors import InputError
from symcub.exact.from_sympy import from_sympy
from symcub.exact.number import Expr, is_negative
from symcub.exact.text import ordered_terms
from symcub.recipes.formulas import PLUS_MINUS, OrderedSum, OwnSymbol

Power = tuple[Expr, Expr]

_LEAST_FACTORIAL = 7  # A smaller one divides a round decimal by chance.
_LONG_INTEGER = 10**12


class Quotient(NamedTuple):
    """±(Π top)/(Π bottom), with positive exponents, and at most one square root."""

    negative: bool
    paired: bool
    top: list[Power]
    bottom: list[Power]


def is_sum(expr: Expr) -> bool:
    return isinstance(expr, Add | OrderedSum)


def terms_of(expr: Expr) -> list[Expr]:
    """Falling powers, with roots and ± last. A short sum starts with a positive term."""
    if not expr.is_Add:
        return list(expr.args) if is_sum(expr) else [expr]
    terms = sorted(ordered_terms(expr), key=lambda term: term.has(PLUS_MINUS))
    plus = [t for t in terms if not (t.could_extract_minus_sign() or t.has(PLUS_MINUS))]
    if len(terms) <= 3 and plus and terms[0].could_extract_minus_sign():
        terms.insert(0, terms.pop(terms.index(plus[0])))
    return terms


def over_one_denominator(expr: Expr, margin: int = 0) -> tuple[Expr, int] | None:
    """A sum as (numerator, denominator), unless that takes more digits, with a margin."""
    terms = terms_of(expr)
    scales, cores = zip(*(term.as_coeff_Mul(rational=True) for term in terms))
    unit = lcm(*(int(scale.q) for scale in scales))
    if unit == 1 or any(quotient_of(core).bottom for core in cores):
        return None

    def digits(scale: Expr, core: Expr) -> int:
        shown = [scale.q] * (scale.q > 1) + [scale.p] * (abs(scale.p) > 1 or core == 1)
        return sum(len(gmpy2.mpz(abs(x)).digits()) for x in shown)

    whole = [scale * unit for scale in scales]
    if sum(map(digits, whole, cores)) + digits(S(unit), S.One) + margin > sum(
        map(digits, scales, cores)
    ):
        return None
    return OrderedSum(*(Mul(x, core, evaluate=False) for x, core in zip(whole, cores))), unit


def quotient_of(expr: Expr) -> Quotient:
    scale, powers, roots, paired = S.One, list[Power](), list[Power](), False
    for factor in _with_like_powers_joined(list(_factors(expr))):
        base, power = factor.as_base_exp()
        if factor.is_Rational:
            scale *= factor
        elif factor == PLUS_MINUS:
            paired = True
        elif base.is_Add and power.is_Integer and base != expr and _reads_better_negated(base):
            scale, powers = scale * (-1) ** power, [*powers, (-base, power)]
        elif power.is_Rational and power.q == 2 and base is not sympy.E:
            simple = abs(power) > 1 and base.is_NumberSymbol  # π^(3/2)
            half = 0 if simple else S.Half * sympy.sign(power)
            powers += [(base, power - half)] * (power != half)
            roots += [(base, 2 * half)] * bool(half)
        else:
            powers.append((base, power))
    if len(roots) > 1:
        radicand = Mul(*(sympy.Pow(b, p, evaluate=p == 1) for b, p in roots), evaluate=False)
        roots = [(radicand, S.One)]
    powers += [(base, side / 2) for base, side in roots]
    sums = [base for base, _ in powers if base.is_Add]
    powers.sort(key=lambda item: _place(item, sums))
    below = [_is_negative_power(power) for _, power in powers]
    top = [item for item, low in zip(powers, below) if not low]
    bottom = [(base, -power) for (base, power), low in zip(powers, below) if low]
    return Quotient(
        bool(scale < 0), paired, _integer(abs(scale.p)) + top, _integer(scale.q) + bottom
    )


def _factors(expr: Expr) -> Iterator[Expr]:
    for factor in Mul.make_args(expr):
        if factor.is_Mul:
            yield from _factors(factor)
        elif factor.is_Pow and factor.base.is_Rational and factor.exp == -1:
            yield 1 / factor.base
        else:
            yield factor


def _with_like_powers_joined(factors: list[Expr]) -> list[Expr]:
    """2^(n + 1), and not 2·2^n."""
    general = {f.base: f for f in factors if f.is_Pow and f.base.is_number and f.exp.free_symbols}
    joined, extra = [], dict.fromkeys(general, S.Zero)
    for factor in factors:
        for base in general if factor.is_Rational else ():
            times = (
                sympy.multiplicity(base, factor) if base.is_Integer and base > 1 and factor else 0
            )
            factor, extra[base] = factor / base**times, extra[base] + times
        base, power = factor.as_base_exp()
        if base in general and not factor.is_Rational:
            extra[base] += power
        else:
            joined.append(factor)
    return [*joined, *(sympy.Pow(b, power, evaluate=False) for b, power in extra.items() if power)]


def without_sign(product: Expr) -> Expr:
    """3/(2 - t), and not -3/(t - 2)."""
    factors = list(_factors(product))
    if product.is_Mul and quotient_of(product).negative:
        for i, factor in enumerate(factors):
            base, power = factor.as_base_exp()
            if base.is_Add and power.is_odd and base.free_symbols:
                factors[i] = sympy.Pow(-base, power)
                return Mul(-1, *factors, evaluate=False)
    return product


def _reads_better_negated(total: Expr) -> bool:
    """π - 2, and not 2 - π."""
    if total.is_number:
        with suppress(InputError):
            return not total.has(sympy.Float) and is_negative(from_sympy(total))
    return all(term.could_extract_minus_sign() for term in total.args)


def _is_negative_power(power: Expr) -> bool:
    varying = power.as_coeff_Add()[1] or power
    return all(term.could_extract_minus_sign() for term in Add.make_args(varying))


def _place(item: Power, sums: list[Expr]) -> tuple[int, int, str]:
    """2^n, n, (n + 1), π, γ, √ρ, Γ(n)."""
    base, power = item
    kinds = sympy.Number, sympy.Symbol, Add | OrderedSum, sympy.NumberSymbol, OwnSymbol
    kind = max((i for i, known in enumerate(kinds) if isinstance(base, known)), default=6)
    if abs(power) == S.Half:
        kind = 5
    elif kind == 4 and any(base in total.args for total in sums):  # j(j + 1)
        kind = 1
    return kind, len(base.args), "" if base.is_number else str(base).lower()


def _integer(number: int) -> list[Power]:
    """A long one as a·2^b·k!, if that is far shorter."""
    plain: list[Power] = [(sympy.Integer(number), S.One)] * (number != 1)
    if number < _LONG_INTEGER:
        return plain
    forms = []
    for kind, step in ((None, 0), (sympy.factorial, 1), (sympy.factorial2, 2)):
        rest, k = gmpy2.mpz(number), 1
        for factor in count(1 + step, step) if step else ():
            if rest % factor:
                break
            rest, k = rest // factor, factor
        if kind and k < _LEAST_FACTORIAL:
            continue
        form: list[Power] = [(kind(k, evaluate=False), S.One)] if kind else []
        for base in (10, 2):
            if (found := gmpy2.remove(rest, base))[1] > 8:
                rest, form = found[0], [(S(base), S(int(found[1]))), *form]
        forms.append((rest, [(sympy.Integer(int(rest)), S.One)] * (rest != 1) + form))
    rest, form = min(forms, key=lambda item: item[0])
    return form if rest**3 < number else plain
