"""Densities with kinks, jumps, high powers and many pieces."""

from math import factorial

import pytest
import sympy
from reference import mp, number
from sympy import Abs, Heaviside, Max, Min, Piecewise, Rational, cos, cot, exp, log, oo, pi, sin

import symcub as sc
from symcub.marginals.densities import branches, signs

x = sympy.Symbol("x")
HALF = Rational(1, 2)


def indicator(condition):
    return Piecewise((1, condition), (0, True))


@pytest.mark.parametrize(
    ("function", "low", "high", "mass"),
    [
        (Piecewise((1, cot(x) > 1), (2, True)), 1, 5, 8 - pi / 4),
        (indicator(sympy.tan(x) > 1), 0, 5, pi / 2),
        (indicator(sympy.sec(x) > 2), 0, 5, 5 - 4 * pi / 3),
        (indicator(sympy.coth(x) > 2), -1, 1, log(3) / 2),
        (indicator(1 / x > 2), -1, 1, HALF),
        (indicator(cos(x) < 1), -1, 7, 8),
        (indicator(x < cos(x)), 0, HALF, HALF),
        (indicator(sympy.asin(x) > HALF), 0, HALF, HALF - sin(HALF)),
        (indicator((x > 0) & (log(x) > 0)), -1, 3, 2),
        (indicator(sympy.Xor(x > 1, x > 3)), 0, 4, 2),
        (indicator(sympy.Eq(sympy.floor(x), 1)), 0, 3, 1),
        (Heaviside(cot(x) - 1), 1, 5, pi / 4),
        (2 + sympy.sign(cot(x) - 1), 1, 5, 4 + pi / 2),
        (Min(1, Max(cot(x), 0)), 2, 4, pi / 4 + log(-sin(4)) + log(2) / 2),
        (Abs(cot(x)), 1, 2, -log(sin(1) * sin(2))),
        (sympy.frac(2 - 3 * x), 0, HALF, Rational(7, 24)),
        (sympy.ceiling(pi * x), 0, 1, 4 - 6 / pi),
    ],
    ids=str,
)
def test_the_mass_across_poles_and_jumps(function, low, high, mass):
    found = sc.Density(function, (x, low, high)).moment([0])
    assert abs(number(found) - number(sympy.S(mass))) < 1e-40


@pytest.mark.parametrize(
    "function",
    [
        indicator(sympy.gamma(x) > 0),
        indicator(sympy.acot(x) > 0),
        indicator(log(x) > 0),
        Heaviside(sympy.gamma(x)),
        Max(1, sympy.besselj(0, x) + HALF),
        sympy.floor(x**2),
    ],
    ids=str,
)
def test_a_branch_that_is_not_proved_is_refused(function):
    with pytest.raises(sc.InputError, match="cannot prove where"):
        sc.Density(function, (x, -3 * HALF, 2))


@pytest.mark.parametrize("cuts", [[], [pi], [5 * pi / 4]])
def test_a_cut_that_sympy_misses_is_noticed(cuts, monkeypatch):
    monkeypatch.setattr(signs, "_suggested_cuts", lambda *_: cuts)
    with pytest.raises(sc.InputError, match="cannot prove where"):
        sc.Density(Piecewise((1, cot(x) > 1), (2, True)), (x, 1, 5))


def test_each_condition_of_many_pieces_is_asked_once(monkeypatch):
    asked = []
    monkeypatch.setattr(branches, "signs", lambda *given: asked.append(1) or signs.signs(*given))
    density = sc.Density(Piecewise(*((x + i, x < i + 1) for i in range(200))), (x, 0, 200))
    assert density.moment([0]) == sum(2 * i + HALF for i in range(200)) and len(asked) == 200


def test_high_powers():
    density = sc.Density((1 - x) ** 511 * (1 + x) ** 512, (x, -1, 1))
    mass = Rational(2**1024 * factorial(511) * factorial(512), factorial(1024))
    assert (density.moment([0]), density.moment([1])) == (mass, mass / 1025)
    assert sc.Density((2 + x) ** 700, (x, -1, 1)).moment([0]) == Rational(3**701 - 1, 701)
    with pytest.raises(sc.MomentError, match="negative"):
        sc.Density((x - 1) ** 511 * (1 + x) ** 512, (x, -1, 1))


def test_peaks_far_apart():
    peak = 2 * mp.gamma(1.25)
    density = sc.Density(exp(-((x - 50) ** 4)) + exp(-(x**2)) / (1 + x**2), (x, -oo, oo))
    assert abs(number(density.moment([0])) - peak - mp.pi * mp.e * mp.erfc(1)) < 1e-40
    assert abs(number(density.moment([1])) - 50 * peak) < 1e-40
    twins = sc.Density(exp(-((x - 50) ** 4)) + exp(-((x + 50) ** 4)), (x, -oo, oo))
    assert twins.moment([1]) == 0
