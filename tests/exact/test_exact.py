"""The number tower, its enclosures, its rounding and its reader."""

import math
import sys
from decimal import Context, Decimal
from fractions import Fraction

import mpmath
import pytest
import sympy
from gmpy2 import mpq
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from reference import EXPRESSIONS, TINY, mp, number
from sympy import Rational, cbrt, cos, exp, gamma, log, pi, sqrt

import symcub as sc
from symcub.exact.evaluation.precise import to_mpf
from symcub.exact.number import sign
from symcub.exact.reading.from_sympy import from_sympy
from symcub.exact.reading.parse_number import parse
from symcub.exact.writing.rounding import simplest_between, to_decimal, to_float
from symcub.exact.writing.text import to_text
from symcub.exact.writing.to_sympy import to_sympy

RATIONALS = st.builds(mpq, st.integers(-(10**30), 10**30), st.integers(1, 10**30))


@settings(max_examples=200)
@given(EXPRESSIONS)
def test_arithmetic_and_both_ways_out_agree_with_sympy(expr):
    x, expected = from_sympy(expr), number(expr)
    for found in (
        mp.mpf(to_mpf(x, 100)),
        number(to_sympy(x)),
        mp.mpf(to_mpf(parse(to_text(x)), 100)),
    ):
        assert abs(found - expected) <= TINY * (abs(expected) + TINY)


@pytest.mark.parametrize(
    "zero",
    [
        sqrt(3 + 2 * sqrt(2)) - 1 - sqrt(2),
        sqrt(5 + 2 * sqrt(6)) - sqrt(2) - sqrt(3),
        sqrt(pi**2 + 2 * pi + 1) - pi - 1,
        (sqrt(2) + sqrt(3)) ** 2 - 5 - 2 * sqrt(6),
        cos(pi / 7) - cos(2 * pi / 7) + cos(3 * pi / 7) - Rational(1, 2),
        cbrt(7 + 5 * sqrt(2)) - 1 - sqrt(2),
        sympy.tan(pi / 7) * sympy.tan(2 * pi / 7) * sympy.tan(3 * pi / 7) - sqrt(7),
        sympy.Abs(sqrt(3 + 2 * sqrt(2)) - 3, evaluate=False) + sqrt(2) - 2,
        1 / (sqrt(3 + 2 * sqrt(2)) + 1 + sqrt(2)) - (sqrt(2) - 1) / 2,
        gamma(Rational(7, 3)) - 4 * gamma(Rational(1, 3)) / 9,
    ],
)
def test_a_disguised_zero_is_zero_and_its_neighbours_are_not(zero):
    x = from_sympy(zero)
    assert [sign(x + k * mpq(1, 10**400)) for k in (-1, 0, 1)] == [-1, 0, 1]


def test_a_zero_that_cannot_be_decided_is_an_error_and_not_a_guess():
    with pytest.raises(sc.InputError, match="cannot decide"):
        sign(from_sympy(log(6) - log(2) - log(3)))


def test_digits_survive_heavy_cancellation():
    x = from_sympy(sqrt(10**200 + 1) - 10**100)
    assert to_decimal(x, 20) == "5.0000000000000000000e-101"
    assert to_float(x) == 5e-101


@given(RATIONALS, st.integers(1, 40))
def test_rounding_agrees_with_pythons(q, digits):
    top, bottom = int(q.numerator), int(q.denominator)
    assert Decimal(to_decimal(q, digits)) == Context(digits).divide(top, bottom)
    assert to_float(q) == top / bottom


@pytest.mark.parametrize(
    ("value", "digits", "text"),
    [
        ("1/8", 2, "0.12"),
        ("3/8", 2, "0.38"),
        ("-0.15", 1, "-0.2"),
        ("0.9996", 3, "1.00"),
        ("99.5", 2, "1.0e+02"),
    ],
)
def test_ties_go_to_even_even_in_disguise(value, digits, text):
    assert to_decimal(parse(f"{value} + sqrt(3 + 2*sqrt(2)) - 1 - sqrt(2)"), digits) == text


def test_a_float_just_off_a_tie():
    tie, nudge = 1 + mpq(1, 2**53), parse("sqrt(2)/10^90")
    assert [to_float(tie + k * nudge) for k in (-1, 0, 1)] == [1, 1, math.nextafter(1, 2)]


@given(st.fractions(-5, 5, max_denominator=300), st.fractions(0, 1, max_denominator=300))
def test_simplest_fraction(low, gap):
    assume(gap > 0)
    least = next(q for q in range(1, 10**5) if math.ceil(low * q) <= (low + gap) * q)
    found = simplest_between(mpq(low), mpq(low + gap))
    assert low <= found <= low + gap and found.denominator == least


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("93/85", Fraction(93, 85)),
        ("1.31", Fraction(131, 100)),
        ("−1.0D-3", Fraction(-1, 1000)),
        ("-2^2", -4),
        ("2**-1", Fraction(1, 2)),
        ("2^3^2", 512),
        ("8^(1/3)", 2),
        ("1 - 2 - 3", -4),
        (" .5e+1 ", 5),
        ("√4", 2),
        ("6/2/3", 1),
    ],
)
def test_typed_numbers(text, value):
    assert parse(text) == value


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1/0", "zero"),
        ("1/(sqrt(3+2*sqrt(2))-1-sqrt(2))", "zero"),
        ("", "ends early"),
        ("1 2", "'2'"),
        ("__import__('os')", "out of place"),
        ("sqrt(-1)", "not real"),
        ("log(0)", "real"),
        ("(1", "ends"),
        ("(-8)^(1/3)", "real"),
        ("1e999999999", "limit"),
        ("9**9**9", "limit"),
        ("(pi+1)^9999+1", "limit"),
        ("(" * 500 + "1" + ")" * 500, "nesting"),
        ("exp(exp(99))", "limited"),
        ("gamma(10^9)", "limited"),
        ("2^(1/10^9)", "limit"),
        ("0^-1", "zero"),
        ("(1+sqrt(2))^(10^8)", "limit"),
    ],
)
def test_bad_numbers_name_their_cause(text, cause):
    with pytest.raises(sc.InputError, match=cause):
        parse(text)


@settings(max_examples=400)
@given(
    st.lists(st.sampled_from([*"0129+-*/^(). e", "pi", "sqrt(", "log(", "gamma(", "x"]), max_size=9)
)
def test_any_text_gives_a_number_or_an_input_error(tokens):
    try:
        assert sign(parse("".join(tokens))) in (-1, 0, 1)
    except sc.InputError as error:
        assert "\n" not in str(error)


def test_long_integers_print_without_lifting_pythons_limit():
    limit = sys.get_int_max_str_digits()
    rule = sc.cubature(sc.Simplex(1700))
    for form in ("table", "csv", "latex"):
        assert (
            len(sc.export(sc.Rule(rule.functional, rule.nodes[:1], rule.weights[:1]), form)) > 4300
        )
    assert len(to_text(parse("7" * 5000 + "*sqrt(2)"))) > 5000
    assert sys.get_int_max_str_digits() == limit


def test_the_limit_on_nesting_is_as_stated():
    assert parse("(" * 50 + "-1" + ")" * 50) == parse("-" * 999 + "1") == -1
    with pytest.raises(sc.InputError, match="51 is past the limit of 50"):
        parse("(" * 51 + "1" + ")" * 51)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("log(10^5000+1)", "11512.9"),
        ("sin(1/(10^5000+1))", "1.00000e-5000"),
        ("sqrt(10^5001+1)", "3.16228e+2500"),
        ("exp(20000)", "7.75600e+8685"),
        ("gamma(sqrt(2))", "0.886581"),
    ],
)
def test_functions_of_long_numbers(text, value):
    assert to_decimal(parse(text), 6) == to_decimal(parse(to_text(parse(text))), 6) == value


def test_a_number_too_large_to_write_down_is_refused():
    with pytest.raises(sc.InputError, match="decimal exponent"):
        sc.export(sc.Rule(sc.Cube(1), [exp(10**30)], [1]), "csv", digits=5)


def test_mpmaths_constants_are_read_exactly_or_refused():
    assert sc.Rule(sc.Cube(1), [mpmath.pi], [1]).nodes == ((pi,),)
    with pytest.raises(sc.InputError, match="not exact"):
        sc.Rule(sc.Cube(1), [mpmath.khinchin], [1])
