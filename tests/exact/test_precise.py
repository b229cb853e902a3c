"""Returned numbers print their digits and keep them, whatever mpmath's global precision is."""

import copy
import math
import pickle

import mpmath
import numpy as np
import pytest
import sympy
from reference import mp, number

import symcub as sc

RULE = sc.cubature(sc.Simplex(3))
NODES, WEIGHTS = RULE.evaluate(digits=50)
W, TRUE = WEIGHTS[0], number(RULE.weights[0])


@pytest.mark.parametrize("dps", [5, 15, 80])
def test_printing(dps):
    with mpmath.workdps(dps):
        assert str(W) == f"{W}" == mp.nstr(TRUE, 50) and repr(W) == f"mpf('{W}')"
        assert f"{W:.30f}" == mp.nstr(TRUE, 29) and str(sum(WEIGHTS)) == "0.1" + "6" * 48 + "7"


@pytest.mark.parametrize(
    "f",
    [
        lambda w, c: 1 - w / 3 + 2 / w,
        lambda w, c: -(abs(+w) ** 2) % 1,
        lambda w, c: c.mpf(3) * w * c.pi + 2**w,
        lambda w, c: ((w + 1j) ** 2).conjugate().imag / (1j * w),
        lambda w, c: np.array([w, w]) @ np.array([w, 3]),
    ],
)
def test_arithmetic(f):
    found = f(W, mpmath)
    assert (
        isinstance(found, mpmath.mpf | mpmath.mpc) and abs(mp.mpc(found) / f(TRUE, mp) - 1) < 1e-55
    )


def test_numpys_functions_keep_the_digits_and_mpmaths_follow_its_own_precision():
    assert abs(mp.mpf(np.exp(W)) - mp.exp(TRUE)) < 1e-55
    assert mpmath.exp(W) == mpmath.mpf(mp.exp(TRUE)) and float(W) == pytest.approx(float(TRUE))


def test_a_higher_global_precision_is_followed():
    with mpmath.workdps(100):
        third = W / 3
    assert abs(3 * mp.mpf(third) / mp.mpf(W) - 1) < 1e-99


def test_a_sum_shows_the_digits_of_its_rougher_term():
    assert str(W + RULE.evaluate(5)[1][0]) == mp.nstr(2 * TRUE, 5)


@pytest.mark.parametrize("x", [W, 1j * W, sc.integrate(lambda x: x[0], RULE, digits=40)])
def test_copies_and_pickles(x):
    for again in (pickle.loads(pickle.dumps(x)), copy.deepcopy(x)):
        assert again == x and hash(again) == hash(x) and str(again / 7) == str(x / 7)
        assert len(str(again / 7)) > 40


@pytest.mark.parametrize(
    ("f", "true"),
    [
        (lambda w: mpmath.pi * w, mp.pi * TRUE),
        (lambda w: mpmath.e - w, mp.e - TRUE),
        (lambda w: np.hypot(w, 1) + np.arctan2(w, 2), mp.hypot(TRUE, 1) + mp.atan2(TRUE, 2)),
        (
            lambda w: np.cbrt(-w) + np.exp2(w) + np.log2(w),
            2**TRUE + mp.log(TRUE, 2) - mp.cbrt(TRUE),
        ),
    ],
)
def test_either_side_of_an_operator_and_numpys_functions(f, true):
    assert str(f(W)) == mp.nstr(true, 50)
    point = sc.Rule(sc.Simplex(1), [RULE.weights[0]], [1])
    assert str(sc.integrate(lambda x: f(x[0]), point, digits=50)) == mp.nstr(true, 50)


def test_sympy_rounding_and_formats_keep_the_digits():
    assert str(sympy.Rational(1, 3) * W)[:48] == mp.nstr(TRUE / 3, 60)[:48]
    assert abs(sympy.N(RULE.weights[0] - W)) < 1e-50
    assert str(round(W, 30)) == mp.nstr(TRUE, 29) and round(1000 * W) == 15
    assert f"{RULE.evaluate(15)[1][0]:.20f}" == mp.nstr(TRUE, 19)
    assert mpmath.mpf(W) == float(TRUE)


def exponential_sum():
    return sum(w * mpmath.exp(node[0]) for node, w in zip(NODES, WEIGHTS))


@pytest.mark.parametrize("dps", [8, 15, 30])
def test_a_sum_with_mpmaths_functions_prints_only_their_digits_and_warns_once(dps):
    true = mp.fsum(number(w) * mp.exp(number(node[0])) for node, w in RULE)
    with mpmath.workdps(dps), pytest.warns(RuntimeWarning, match="mpmath.workdps") as caught:
        assert str(exponential_sum()) == mp.nstr(true, dps)
    assert len(caught) == 1
    with mpmath.workdps(60):
        assert str(exponential_sum()) == mp.nstr(true, 50)


@pytest.mark.parametrize(
    ("f", "true"),
    [
        (lambda w: 2 * mpmath.pi * w, 2 * mp.pi * TRUE),
        (lambda w: math.e * w, mp.e * TRUE),
        (lambda w: w * 0.1, TRUE / 10),
        (lambda w: np.sqrt(2) / w, mp.sqrt(2) / TRUE),
        (lambda w: (w * mpmath.expj(1)).real, TRUE * mp.cos(1)),
        (lambda w: w * mpmath.exp(100), TRUE * mp.exp(100)),
        (lambda w: np.hypot(w, mpmath.sqrt(2)), mp.sqrt(TRUE**2 + 2)),
    ],
)
def test_any_rounded_operand_shortens_the_result(f, true):
    with pytest.warns(RuntimeWarning, match="prints 15"):
        assert str(f(W)) == mp.nstr(true, 15)


@pytest.mark.parametrize("exact", [2, 0.375, 2.0**-70, 123456789, 10**20, math.factorial(20)])
@pytest.mark.filterwarnings("error")
def test_an_exact_operand_costs_nothing(exact):
    assert str(mpmath.mpf(exact) * W) == str(W * exact) == mp.nstr(TRUE * exact, 50)
