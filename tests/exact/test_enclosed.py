"""Enclosed numbers: how sympy prints and evaluates them, and what can be decided of them."""

import math
import pickle

import pytest
import sympy
from reference import mp, number
from sympy import E, Rational, exp, log, pi, sqrt

import symcub as sc
from symcub.exact.kinds.enclosed import System
from symcub.exact.kinds.unexpanded import Product, alias, unexpanded_product
from symcub.exact.number import ball_around, is_zero, sign
from symcub.exact.reading.from_sympy import from_sympy

x = sympy.Symbol("x")
LOG_2 = sc.Density(1 / x, (x, 1, 2)).moment([0])


def test_sympy_evaluates_and_prints_one():
    assert abs(number(exp(LOG_2)) - 2) < 1e-115 and float(LOG_2) == float(mp.log(2))
    assert str(LOG_2) == "0.693147180559945..." and sympy.latex(LOG_2) == r"0.693147180559945\dots"
    assert pickle.loads(pickle.dumps(LOG_2)) == LOG_2 == LOG_2.doit()


def test_a_negative_one_is_bracketed_only_within_a_formula():
    negative = sc.Density(-1 / x, (x, -2, -1)).moment([1])
    assert str(negative) == "-1.00000000000000..." and str(negative**2) == f"({negative})**2"
    assert (
        str(x - negative) == f"x - ({negative})"
        and str(x + negative) == f"x - {-float(negative):.14f}..."
    )
    assert sympy.latex(2 * negative) == r"2 \left(-1.00000000000000\dots\right)"


def test_algebra_decides_identities_and_balls_decide_signs():
    a = from_sympy(LOG_2)
    assert is_zero((a + 1) ** 2 - a * a - 2 * a - 1)
    for side in (-1, 1):
        assert sign(a - from_sympy(log(2) - side * Rational(1, 10**100))) == side


def test_a_zero_that_needs_the_value_is_not_guessed():
    with pytest.raises(sc.InputError, match="cannot decide"):
        is_zero(from_sympy(LOG_2 - log(2)))


def test_an_unexpanded_product_is_multiplied_out_to_decide_a_zero():
    a, b = from_sympy(pi + E), from_sympy(pi - E)
    assert is_zero(unexpanded_product(a, b) - from_sympy(pi**2 - E**2))
    assert sign(unexpanded_product(a, b) - from_sympy(pi**2 - E**2 + Rational(1, 10**900))) == -1


def tail_of_root_2(places):
    """Return √2 less its first decimal places: exactly, and to 40 digits by integer arithmetic."""
    head = math.isqrt(2 * 10 ** (2 * places))
    longer = math.isqrt(2 * 10 ** (2 * (places + 40)))
    expected = Rational(longer - head * 10**40, 10 ** (places + 40))
    return from_sympy(sqrt(2) - Rational(head, 10**places)), expected


class OneNumber(System):
    """An exact system that, unlike a product, takes the default test for zero."""

    exact = True

    def __init__(self, value):
        self.value, self.key = value, str(value)

    def ball(self, index, bits):
        return ball_around(self.value, bits)

    def closed_form(self, index):
        return self.value


WRAPPERS = {
    "an alias": alias,
    "an exact system": lambda value: OneNumber(value).number(0),
    "a product": lambda value: Product([value, from_sympy(sympy.S.One)]).number(0),
}


@pytest.mark.parametrize("places", [1000, 4000])
@pytest.mark.parametrize("wrap", WRAPPERS.values(), ids=WRAPPERS)
def test_digits_are_right_however_many_bits_cancel(wrap, places):
    tail, expected = tail_of_root_2(places)
    assert abs(wrap(tail).evalf(30) / expected - 1) < 1e-28


def test_a_tiny_number_is_not_printed_as_zero():
    tail, expected = tail_of_root_2(1000)
    digits, exponent = str(alias(tail)).split("...")
    assert abs(Rational(digits + exponent) / expected - 1) < 1e-14


def test_a_tiny_multiple_of_a_number_without_a_closed_form():
    tail, expected = tail_of_root_2(1000)
    system = OneNumber(from_sympy(pi))
    system.exact = False
    product = alias(tail * from_sympy(system.number(0)))
    assert abs(product.evalf(30) / (expected * pi.evalf(40)) - 1) < 1e-28


@pytest.mark.parametrize("wrap", WRAPPERS.values(), ids=WRAPPERS)
def test_a_zero_in_disguise_evaluates_to_zero(wrap):
    assert float(wrap(from_sympy(sqrt(3 + 2 * sqrt(2)) - 1 - sqrt(2)))) == 0


def test_a_zero_that_cannot_be_proved_still_evaluates():
    assert float(alias(from_sympy(LOG_2 - log(2)))) == 0
