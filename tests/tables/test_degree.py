"""The degree that is stated is the one that the digits establish."""

import itertools

import numpy as np
import pytest
from numpy.polynomial import hermite, laguerre, legendre
from reference import apply, moment, mp, number
from sympy import stats

import symcub as sc


def gauss(count):
    return np.column_stack(legendre.leggauss(count))


def squared(rows):
    return np.array([(x, y, u * v) for (x, u), (y, v) in itertools.product(rows, repeat=2)])


def test_tables_that_were_computed_in_float64(check, basix_rule):
    for form in ("%.18e", "%.16f", "%.30e"):
        found = check(gauss(20), "cube", form)
        assert found.degree == 39 and 13 <= found.digits <= 15 and not found.suspects
        assert f"39, to {found.digits} of the" in str(found)
        assert check(basix_rule("triangle", 6), form=form).degree == 6
    found = check("-1 0.3333333333333333\n0 1.3333333333333533\n1 0.3333333333333333", "cube")
    assert (found.degree, found.digits, found.suspects) == (3, 14, ())


def test_few_places_do_not_raise_the_degree(check, basix_rule):
    nodes = np.array([-1, *legendre.Legendre.basis(6).deriv().roots(), 1])
    lobatto = np.column_stack([(nodes + 1) / 2, 1 / 42 / legendre.Legendre.basis(6)(nodes) ** 2])
    assert check(lobatto, form="%.6f").degree == 11
    assert check(squared(gauss(6)), "cube", "%.4f").degree == 11
    assert check(basix_rule("triangle", 30), form="%.6f").degree == 30
    assert check(basix_rule("triangle", 51)).degree == 51
    assert check(squared(np.column_stack(hermite.hermgauss(20))), "gaussian", "%.5e").degree == 39


@pytest.mark.parametrize("count", [30, 35, 40, 45, 60])
def test_the_slight_failure_of_a_long_hermite_rule_is_no_noise(count, check):
    assert check(np.column_stack(hermite.hermgauss(count)), "gaussian").degree == 2 * count - 1


def test_too_few_places_give_a_lower_bound(check, basix_rule):
    found = check(basix_rule("tetrahedron", 15), form="%.4f")
    assert 3 <= found.degree < 15 and found.monomial is None and "at least" in str(found)
    assert "Suspect" not in str(check(basix_rule("triangle", 20), form="%.3f"))


def test_short_decimals_that_are_exact(check):
    found = check("0.5 0.5 1/6\n0.5 0 1/6\n0 0.5 1/6")
    assert (found.degree, found.monomial, found.boundary) == (2, (3, 0), (0, 1, 2))


def test_an_error_that_rises_with_no_jump_is_flagged(check):
    simpson = np.column_stack([np.linspace(-1, 1, 401), np.array([1, *[4, 2] * 199, 4, 1]) / 600])
    assert check(simpson, "cube").degree == 3
    assert "no jump" in str(check(simpson, "cube", "%.8f"))
    assert "no jump" not in str(check(gauss(9), "cube", "%.8f"))


def test_the_first_monomial_that_fails_and_its_error(check):
    rows = [[f"{v:.12f}" for v in (x, y, u * w)] for x, u in gauss(5) for y, w in gauss(3)]
    found = check(rows, "cube")
    assert (found.degree, found.monomial, found.worst) == (5, (0, 6), (0, 6))
    true = apply([list(map(number, row)) for row in rows], (0, 6)) - moment("cube", (0, 6))
    assert abs(number(found.error) - true) < 1e-100


def test_a_measure_that_is_known_by_its_moments(check):
    rows = np.column_stack(laguerre.laggauss(10))
    assert check(rows, sc.Iid(1, stats.Exponential("x", 1))).degree == 19
    found = check(rows, sc.Iid(1, [int(mp.factorial(k)) for k in range(12)]))
    assert (found.degree, found.monomial) == (11, None)


def test_a_long_table_with_fewer_right_digits(check):
    nodes, weights = mp.gauss_quadrature(8, "legendre")
    noise = np.random.default_rng(0).normal(size=(8, 2)) * 1e-30
    rows = [[mp.nstr(x + a, 40), mp.nstr(w + b, 40)] for x, w, (a, b) in zip(nodes, weights, noise)]
    found = check(rows, "cube")
    assert (found.degree, found.suspects) == (15, ()) and 28 <= found.digits <= 30


@pytest.mark.parametrize("size", [1e-5, 1e-8])
def test_a_table_that_nearly_has_a_high_degree_says_so(size, check, basix_rule):
    rows = basix_rule("triangle", 12)
    found = check(rows + np.random.default_rng(0).normal(size=rows.shape) * size)
    assert (found.degree, found.suspects) == (-1, ()) and "it has degree 12 to" in str(found)
