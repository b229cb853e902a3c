"""With digits=, every digit is right, or the user is told."""

import cmath
import math
import warnings
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from reference import mp, rows_of

import symcub as sc

TRIANGLE = sc.cubature(sc.Simplex(2))
ROUGH_ROOT = mpmath.sqrt(2)
x1 = sympy.Symbol("x1")


def error(found, g):
    return abs(mp.mpc(found) / mp.fsum(row[-1] * g(row[0]) for row in rows_of(TRIANGLE)) - 1)


def raising_the_precision_itself(x):
    with mpmath.workdps(60):
        return mpmath.exp(x[0])


@pytest.mark.parametrize(
    ("f", "g"),
    [
        (lambda x: x[0] * mpmath.pi, lambda t: t * mp.pi),
        (lambda x: x[0].context.sin(mpmath.e) / x[0], lambda t: mp.sin(mp.e) / t),
        (lambda x: 0.1 * x[0] + x[0] ** 1.3, lambda t: t / 10 + t ** mp.mpf("1.3")),
        (lambda x: x[0].context.sqrt(0.1) * x[0].context.mpf(0.3), lambda t: mp.sqrt("0.009")),
        (lambda x: x[0] * Fraction(1, 3) + 2.0**-60, lambda t: t / 3 + mp.ldexp(1, -60)),
        (lambda x: np.exp(0.1j * x[0]), lambda t: mp.expj(t / 10)),
        (lambda x: np.arcsinh(np.sqrt(x))[0], lambda t: mp.asinh(mp.sqrt(t))),
        (lambda x: x[0].context.besselj(1, x[0]), lambda t: mp.besselj(1, t)),
        (lambda x: x[0].context.zeta(x[0] + 1j), lambda t: mp.zeta(t + 1j)),
        (lambda x: sympy.sqrt(2) * sympy.sin(x[0]), lambda t: mp.sqrt(2) * mp.sin(t)),
        (lambda x: np.exp(x[0] / 10**70) - 1, lambda t: mp.expm1(t / 10**70)),
        (lambda x: (x[0] + 10**45) - 10**45, lambda t: t),
        (lambda x: mpmath.exp(x[0]), mp.exp),
        (lambda x: x[0] * mpmath.gamma(x[0]), lambda t: mp.gamma(t + 1)),
        (lambda x: x[0].context.fsum([x[0], mpmath.sin(x[0])]), lambda t: t + mp.sin(t)),
        (lambda x: np.sin(2 * mpmath.pi * x[0] * 0.1), lambda t: mp.sinpi(t / 5)),
        (lambda x: x[0] * (mpmath.exp(x[0] / 10**70) - 1), lambda t: t * mp.expm1(t / 10**70)),
        (lambda x: x[0] + mpmath.log(1 + x[0] / 10**99) * 10**99, lambda t: 2 * t),
        (lambda x: x[0] / mpmath.factorial(20), lambda t: t / math.factorial(20)),
        (lambda x: mpmath.diff(lambda t: x[0] * t**2, x[0]), lambda t: 2 * t**2),
        (lambda x: x[0] * sympy.acosh(1 + sympy.S(10) ** -200), lambda t: t * mp.sqrt("2e-200")),
        (raising_the_precision_itself, mp.exp),
        (sympy.I * sympy.besselj(0, x1), lambda t: 1j * mp.j0(t)),
    ],
)
@pytest.mark.filterwarnings("error")
def test_forty_digits(f, g):
    assert error(sc.integrate(f, TRIANGLE, digits=40), g) < 1e-40


@pytest.mark.parametrize(
    "f",
    [
        lambda x: math.exp(mpmath.sin(x[0])),
        lambda x: math.exp(x[0]) * mpmath.exp(x[0]),
        lambda x: math.exp(x[0]) * x[1],
        lambda x: cmath.exp(1j * x[0]),
        lambda x: mpmath.pi * x[0] * math.e,
        lambda x: TRIANGLE.evaluate(15)[1][0] * x[0],
        lambda x: x[0] * ROUGH_ROOT,
        lambda x: x[0] * math.pi,
        lambda x: np.sqrt(2) * x[0],
        lambda x: x[0] ** (1 / 3),
        lambda x: x[0] * cmath.exp(1j),
        lambda x: x[0].context.sin(np.pi),
        lambda x: 1 / 3,
        lambda x: mpmath.fp.exp(x[0]),
        lambda x: x.astype(float)[0],
        lambda x: sympy.N(sympy.sin(x[0])),
        lambda x: x[0] * TRIANGLE.evaluate(15)[1][0],
    ],
)
def test_a_function_that_would_lose_digits_is_refused(f):
    with pytest.raises(sc.InputError, match="fewer than 50 digits"):
        sc.integrate(f, TRIANGLE, digits=50)


def test_mpmaths_own_functions_work_where_the_caller_has_set_the_precision():
    with mpmath.workdps(50):
        found = sc.integrate(lambda x: mpmath.mpf(2) * mpmath.exp(x[0]), TRIANGLE, digits=50)
        with pytest.raises(sc.InputError, match="fewer than 50"):
            sc.integrate(lambda x: x[0] * ROUGH_ROOT, TRIANGLE, digits=50)
    assert error(found, lambda t: 2 * mp.exp(t)) < 1e-50


def test_a_constant_of_too_few_digits_shortens_the_result():
    with mpmath.workdps(30):
        root = mpmath.sqrt(2)
    with pytest.warns(RuntimeWarning, match="only about (29|30) digits"):
        found = sc.integrate(lambda x: root * x[0], TRIANGLE, digits=50)
    assert str(found) in (mp.nstr(mp.sqrt(2) / 6, 29), mp.nstr(mp.sqrt(2) / 6, 30))


@pytest.mark.parametrize("digits", [5, 15, 33, 34, 60])
@pytest.mark.parametrize(
    ("step", "at_three", "at_zero"),
    [
        (math.floor, 3, 0),
        (math.ceil, 3, 0),
        (int, 3, 0),
        (np.floor, 3, 0),
        (np.trunc, 3, 0),
        (mpmath.floor, 3, 0),
        (lambda t: t // 1 + t % 1, 3, 0),
        (lambda t: (t / 10) % 0.1 + 1, 1, 1),
        (lambda t: round(t + 0.5), 4, 0),
        (lambda t: 10 * round(t / 20, 1), 2, 0),
        (lambda t: mpmath.sign(t - 3), 0, -1),
        (lambda t: np.sign(t / 7 - Fraction(3, 7)), 0, -1),
        (lambda t: np.sin(mpmath.pi * t) >= 0, 1, 1),
    ],
)
def test_every_kind_of_step_at_a_node(step, at_three, at_zero, digits):
    # The argument is 3 at the outer nodes, of weight 5/18 each, and 0 at the middle one.
    rule = sc.gauss_rule(sc.Simplex(1), nodes=3)
    found = sc.integrate(lambda x: step(20 * (x[0] - 0.5) ** 2), rule, digits=digits)
    assert str(found) == mp.nstr(mp.mpf(5 * at_three + 4 * at_zero) / 9, digits)


def test_a_node_just_beside_a_step_is_not_on_it():
    assert sc.integrate(lambda x: math.floor(3 - x[0] / 10**200), TRIANGLE, digits=20) == 1


@pytest.mark.parametrize("power", [30, 45, 100, 300])
@pytest.mark.filterwarnings("error")
def test_each_part_of_a_complex_result_has_its_digits(power):
    rule = sc.gauss_rule(sc.Simplex(1), nodes=2)
    for exp in np.exp, mpmath.exp:
        found = sc.integrate(
            lambda x, f=exp: x[0] + 1j * (f(x[0] / 10**power) - 1), rule, digits=25
        )
        assert (str(found.real), str(found.imag)) == ("0.5", f"5.0e-{power + 1}")
    found = sc.integrate(lambda x: x[0] + 1j * ((1 + x[0] / 10**power) - 1), rule, digits=25)
    assert str(found.imag) == f"5.0e-{power + 1}"
    assert sc.integrate(lambda x: mpmath.expjpi(x[0]), rule, digits=25).real == 0


def test_floats_serve_for_fifteen_digits():
    with pytest.warns(RuntimeWarning, match="computes in float64"):
        assert error(sc.integrate(lambda x: math.exp(x[0]), TRIANGLE, digits=15), mp.exp) < 1e-15


def test_a_zero_is_zero_and_noise_is_reported():
    with warnings.catch_warnings(action="error"):
        for f in (lambda x: x[0] - x[1], lambda x: np.sin(x[0]) ** 2 + np.cos(x[0]) ** 2 - 1):
            assert sc.integrate(f, TRIANGLE, digits=30) == 0
    with pytest.warns(RuntimeWarning, match="does not settle"):
        sc.integrate(lambda x: x[0].context.dps, TRIANGLE, digits=30)


def test_a_matrix_and_a_list_keep_their_digits():
    matrix = sc.integrate(sympy.Matrix([x1, 1]), TRIANGLE, digits=40)
    listed = sc.integrate([x1, 1], TRIANGLE, digits=40)
    assert str(matrix[0]) == str(listed[0]) == "0.1" + "6" * 38 + "7"
    assert sc.integrate([x1, [1, x1**2]], TRIANGLE) == [
        sympy.S(1) / 6,
        [sympy.S.Half, sympy.S(1) / 12],
    ]


@pytest.mark.parametrize(
    "f",
    [
        x1**10**6,
        (1 + x1**200) ** 200,
        sympy.sin(x1**10**9),
        (sum(sympy.symbols("x1:3")) + 1) ** 999,
    ],
)
def test_the_limits_hold_before_anything_is_multiplied_out(f):
    with pytest.raises(sc.InputError, match="limit"):
        sc.integrate(f, TRIANGLE)


def test_a_term_that_two_passes_round_away_is_found():
    found = sc.integrate(
        lambda x, y: y + (np.sqrt(1 + x / 10**60) - 1) * 10**60, TRIANGLE, digits=15
    )
    assert str(found) == "0.25"


def test_cancellation_past_the_last_pass_is_reported():
    with pytest.warns(RuntimeWarning, match="cancels by over 640 digits"):
        sc.integrate(lambda x: (x[0] + 10**700) - 10**700, TRIANGLE, digits=20)


@pytest.mark.parametrize("step", [0.8, Fraction(4, 5), sympy.Rational(4, 5), np.float32(0.8)])
def test_nodes_on_a_step_are_on_it(step):
    # Two nodes, of weight 1/8 each, have x + y = 4/5.
    def between(x, y):
        return int(x + y >= step) - int(x + y > step)

    assert str(sc.integrate(between, TRIANGLE, digits=30)) == "0.25"


@pytest.mark.parametrize(
    ("f", "g"),
    [
        (lambda x: Fraction(1, 2) - x[0], lambda t: 0.5 - t),
        (lambda x: Fraction(1, 3) / x[0], lambda t: 1 / (3 * t)),
        (lambda x: x[0] // 0.1, lambda t: mp.floor(10 * t)),
        (lambda x: np.floor(10 * x[0]) + math.ceil(x[0]), lambda t: mp.floor(10 * t) + 1),
        (lambda x: x[0] > 1 / 3, lambda t: 3 * t > 1),
    ],
)
def test_fractions_and_steps(f, g):
    assert error(sc.integrate(f, TRIANGLE, digits=40), g) < 1e-40


def test_a_high_power_is_not_multiplied_out():
    found = sc.integrate((x1 + 1) ** 9000, TRIANGLE, digits=40)
    assert error(found, lambda t: (t + 1) ** 9000) < 1e-40
