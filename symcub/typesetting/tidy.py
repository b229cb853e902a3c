"""Arranges the terms of a sum, and the factors of a product, as a mathematician writes them.

Nothing here changes the value of an expression, or depends on the notation.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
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

BaseAndExponent = tuple[Expr, Expr]

_LONG_INTEGER = 10**12  # From here on an integer is tried as a product, such as 2^100·50!.
_LEAST_FACTORIAL = 7  # A smaller factorial divides a round decimal by chance.
_LEAST_EXPONENT = 9  # Of a power of 2 or of 10 that is taken out of a long integer.


class SignedFraction(NamedTuple):
    """A term as its sign and two products. No exponent is negative, and at most one is 1/2."""

    is_negative: bool
    has_plus_minus: bool
    """Whether its sign is ±, or ∓ if it `is_negative`."""
    numerator: list[BaseAndExponent]
    denominator: list[BaseAndExponent]


def is_sum(expr: Expr) -> bool:
    return isinstance(expr, Add | OrderedSum)


def is_function_of_expressions(expr: Expr) -> bool:
    """Return whether an expression is a call such as sin(x), and not one such as a Piecewise."""
    return expr.is_Function and all(isinstance(argument, sympy.Expr) for argument in expr.args)


def terms_in_order(expr: Expr) -> list[Expr]:
    """Return the terms of a sum by falling powers, with roots and ± last.

    A sum of up to three terms starts with a positive one, if it has any.
    """
    if isinstance(expr, OrderedSum):
        return list(expr.args)
    if not expr.is_Add:
        return [expr]
    terms = sorted(ordered_terms(expr), key=lambda term: term.has(PLUS_MINUS))
    positive = [t for t in terms if not (t.could_extract_minus_sign() or t.has(PLUS_MINUS))]
    if len(terms) <= 3 and positive and terms[0].could_extract_minus_sign():
        terms.remove(positive[0])
        terms.insert(0, positive[0])
    return terms


def over_one_denominator(total: Expr, least_saving: int = 0) -> tuple[Expr, int] | None:
    """Return a sum as (numerator, integer denominator), such as (x + 3, 6) for x/6 + 1/2.

    Return None unless that form saves at least `least_saving` digits.
    """
    terms = [term.as_coeff_Mul(rational=True) for term in terms_in_order(total)]
    denominator = lcm(*(int(coefficient.q) for coefficient, _ in terms))
    if denominator == 1 or any(as_signed_fraction(rest).denominator for _, rest in terms):
        return None
    scaled = [(coefficient * denominator, rest) for coefficient, rest in terms]
    digits_before = sum(_coefficient_digits(*term) for term in terms)
    digits_after = sum(_coefficient_digits(*term) for term in scaled) + _digit_count(denominator)
    if digits_before - digits_after < least_saving:
        return None
    return OrderedSum(*(Mul(*term, evaluate=False) for term in scaled)), denominator


def _coefficient_digits(coefficient: Expr, rest: Expr) -> int:
    """Return how many digits are printed for the rational coefficient of coefficient·rest."""
    count = 0
    if coefficient.q > 1:
        count += _digit_count(coefficient.q)
    if abs(coefficient.p) > 1 or rest == 1:
        count += _digit_count(coefficient.p)
    return count


def _digit_count(integer: int) -> int:
    return len(gmpy2.mpz(abs(integer)).digits())


def as_signed_fraction(term: Expr) -> SignedFraction:
    """Return a term as a fraction, with its factors in order and its square roots joined."""
    coefficient, has_plus_minus = S.One, False
    powers: list[BaseAndExponent] = []
    under_root: list[BaseAndExponent] = []  # Each exponent is 1 or -1.
    for factor in _with_like_powers_joined(list(_factors(term))):
        base, exponent = factor.as_base_exp()
        if factor.is_Rational:
            coefficient *= factor
        elif factor == PLUS_MINUS:
            has_plus_minus = True
        elif base.is_Add and exponent.is_Integer and base != term and _reads_better_negated(base):
            coefficient *= (-1) ** exponent
            powers.append((-base, exponent))
        elif _holds_square_root(base, exponent):
            side = sympy.sign(exponent)
            under_root.append((base, side))
            if exponent != side / 2:
                powers.append((base, exponent - side / 2))
        else:
            powers.append((base, exponent))

    if len(under_root) == 1:
        base, side = under_root[0]
        powers.append((base, side / 2))
    elif under_root:
        factors = (sympy.Pow(base, side, evaluate=side == 1) for base, side in under_root)
        powers.append((Mul(*factors, evaluate=False), S.Half))

    sums = [base for base, _ in powers if base.is_Add]
    numerator, denominator = _integer_factors(abs(coefficient.p)), _integer_factors(coefficient.q)
    for base, exponent in sorted(powers, key=lambda power: _factor_order(power, sums)):
        if _is_negative_exponent(exponent):
            denominator.append((base, -exponent))
        else:
            numerator.append((base, exponent))
    return SignedFraction(bool(coefficient < 0), has_plus_minus, numerator, denominator)


def _holds_square_root(base: Expr, exponent: Expr) -> bool:
    """Return whether a power is written with a root sign, as n^(3/2) is written n·√n."""
    if not (exponent.is_Rational and exponent.q == 2) or base is sympy.E:
        return False
    return not (base.is_NumberSymbol and abs(exponent) > 1)  # π^(3/2) stays as it is.


def _factors(expr: Expr) -> Iterator[Expr]:
    """Yield the factors of a product, which may hold products that sympy has not evaluated."""
    for factor in Mul.make_args(expr):
        if factor.is_Mul:
            yield from _factors(factor)
        elif factor.is_Pow and factor.base.is_Rational and factor.exp == -1:
            yield 1 / factor.base
        else:
            yield factor


def _with_like_powers_joined(factors: list[Expr]) -> list[Expr]:
    """Return factors with 2^(n + 1) in place of 2·2^n."""
    # The numbers that are raised to a symbolic power, and the whole exponent of each.
    exponents = {
        factor.base: S.Zero
        for factor in factors
        if factor.is_Pow and factor.base.is_number and factor.exp.free_symbols
    }
    joined = []
    for factor in factors:
        if factor.is_Rational:
            for base in exponents:
                if base.is_Integer and base > 1 and factor != 0:
                    multiplicity = sympy.multiplicity(base, factor)
                    factor /= base**multiplicity
                    exponents[base] += multiplicity
            joined.append(factor)
            continue
        base, exponent = factor.as_base_exp()
        if base in exponents:
            exponents[base] += exponent
        else:
            joined.append(factor)
    for base, exponent in exponents.items():
        if exponent != 0:
            joined.append(sympy.Pow(base, exponent, evaluate=False))
    return joined


def without_leading_minus(product: Expr) -> Expr:
    """Return 3/(2 - t) for -3/(t - 2), which reads better under a root sign."""
    if not (product.is_Mul and as_signed_fraction(product).is_negative):
        return product
    factors = list(_factors(product))
    for i, factor in enumerate(factors):
        base, exponent = factor.as_base_exp()
        if base.is_Add and exponent.is_odd and base.free_symbols:
            factors[i] = sympy.Pow(-base, exponent)
            return Mul(-1, *factors, evaluate=False)
    return product


def _reads_better_negated(total: Expr) -> bool:
    """Return whether a sum is a negative number, such as 2 - π, or has only negative terms."""
    if total.is_number:
        with suppress(InputError):  # It is no number that we can compute with.
            return not total.has(sympy.Float) and is_negative(from_sympy(total))
    return all(term.could_extract_minus_sign() for term in total.args)


def _is_negative_exponent(exponent: Expr) -> bool:
    """Return whether a power belongs in the denominator, as with the exponents -2 and 1 - n."""
    _, without_constant = exponent.as_coeff_Add()
    leading = exponent if without_constant == 0 else without_constant
    return all(term.could_extract_minus_sign() for term in Add.make_args(leading))


def _factor_order(power: BaseAndExponent, sums: list[Expr]) -> tuple[int, int, str]:
    """Return a key that sorts factors as in 2^n·n·(n + 1)·π·γ·√ρ·Γ(n).

    `sums` are those of the product's factors that are sums.
    """
    base, exponent = power
    if abs(exponent) == S.Half:
        rank = 5
    elif isinstance(base, OwnSymbol):
        rank = 1 if any(base in total.args for total in sums) else 4  # j(j + 1), not (j + 1)j.
    elif isinstance(base, sympy.Number):
        rank = 0
    elif isinstance(base, sympy.Symbol):
        rank = 1
    elif is_sum(base):
        rank = 2
    elif isinstance(base, sympy.NumberSymbol):
        rank = 3
    else:
        rank = 6
    return rank, len(base.args), "" if base.is_number else str(base).lower()


def _integer_factors(number: int) -> list[BaseAndExponent]:
    """Return an integer as one factor, or as a·2^b·10^c·k! if that is far shorter.

    The integer 1 has no factors.
    """
    rest, powers = number, list[BaseAndExponent]()
    if number >= _LONG_INTEGER:
        forms = [_take_out_powers(*form) for form in _factorial_forms(number)]
        least_rest, its_powers = min(forms, key=lambda form: form[0])
        if least_rest**3 < number:
            rest, powers = least_rest, its_powers
    return powers if rest == 1 else [(sympy.Integer(rest), S.One), *powers]


def _factorial_forms(number: int) -> Iterator[tuple[int, list[BaseAndExponent]]]:
    """Yield (rest, factors) with no factorial taken out, with the largest k!, and with odd k!!."""
    yield number, []
    for factorial, step in ((sympy.factorial, 1), (sympy.factorial2, 2)):
        rest, k = gmpy2.mpz(number), 1
        while rest % (k + step) == 0:
            k += step
            rest //= k
        if k >= _LEAST_FACTORIAL:
            yield int(rest), [(factorial(k, evaluate=False), S.One)]


def _take_out_powers(rest: int, powers: list[BaseAndExponent]) -> tuple[int, list[BaseAndExponent]]:
    """Move any high powers of 10 and of 2 from an integer to a list of factors."""
    for base in (10, 2):
        quotient, exponent = gmpy2.remove(gmpy2.mpz(rest), base)
        if exponent >= _LEAST_EXPONENT:
            rest, powers = int(quotient), [(S(base), S(int(exponent))), *powers]
    return rest, powers
