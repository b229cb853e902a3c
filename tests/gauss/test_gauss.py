"""Gauss rules from lists of exact moments."""

from fractions import Fraction
from math import comb, factorial

import pytest
import sympy
from reference import TINY, apply, mp, number, rows_of
from sympy import Rational, gamma, pi, sqrt

import symcub as sc


def shifted_legendre(m):
    return sc.gauss_rule([Fraction(1, k + 1) for k in range(2 * m)])


def jacobi_moment(k):  # Of (1 - x)²(1 + x) = 1 - x - x² + x³.
    return sum(Fraction(2 * c, k + i + 1) for i, c in enumerate((1, -1, -1, 1)) if (k + i) % 2 == 0)


WEIGHTS = {
    ("legendre",): lambda k: Fraction(2 * (k % 2 == 0), k + 1),
    ("laguerre",): factorial,
    ("hermite",): lambda k: 0 if k % 2 else gamma(Rational(k + 1, 2)),
    ("jacobi", 2, 1): jacobi_moment,
    ("chebyshev1",): lambda k: 0 if k % 2 else pi * Rational(comb(k, k // 2), 2**k),
}


@pytest.mark.parametrize("weight", WEIGHTS)
@pytest.mark.parametrize("m", [1, 2, 3, 8, 21])
def test_against_mpmath(weight, m):
    rule = sc.gauss_rule([WEIGHTS[weight](k) for k in range(2 * m)])
    expected = sorted(zip(*mp.gauss_quadrature(m, *weight)))
    for (x,), w, (node, mass) in zip(*rule.evaluate(90), expected, strict=True):
        assert abs(mp.mpf(x) - node) < TINY and abs(mp.mpf(w) / mass - 1) < TINY
    found = sc.verify(rule)
    assert found.degree == 2 * m - 1 and found.positive


@pytest.mark.parametrize("m", [25, 100])
def test_the_hilbert_moments(m):
    rule = shifted_legendre(m)
    nodes, weights = rule.evaluate(100)
    for (x,), w, (node, mass) in zip(
        nodes, weights, sorted(zip(*mp.gauss_quadrature(m, "legendre"))), strict=True
    ):
        assert 0 < x < 1 and abs(2 * mp.mpf(x) / (node + 1) - 1) < 1e-105
        assert abs(2 * mp.mpf(w) / mass - 1) < 1e-105
    assert (
        rule.nodes[3][0].is_algebraic and abs(number(rule.nodes[3][0]) - mp.mpf(nodes[3][0])) < TINY
    )
    assert abs(mp.mpf(sympy.N(rule.weights[3], 20)) - mp.mpf(weights[3])) < 1e-20


def test_forms_of_the_nodes():
    assert shifted_legendre(3).nodes[0] == (Rational(1, 2) - sqrt(15) / 10,)
    assert shifted_legendre(5).weights[0] == (322 - 13 * sqrt(70)) / 1800
    rule = sc.gauss_rule([1, 1, 2, 6, 24, 120])
    assert all(isinstance(x, sympy.CRootOf) and x.is_real for (x,) in rule.nodes)
    assert rule.to_numpy()[0].ravel() == pytest.approx([0.41577, 2.29428, 6.28995], abs=1e-5)
    assert rule.parameters == {"alpha": (1, 3, 5), "beta": (1, 1, 4)}


@pytest.mark.parametrize("m", [4, 7])
def test_the_expressions_verify_and_a_wrong_weight_does_not(m):
    rule = shifted_legendre(m)
    again = sc.Rule(sc.Simplex(1), rule.nodes, rule.weights)
    assert sc.verify(again).degree == 2 * m - 1
    assert (
        sc.verify(sc.Rule(sc.Simplex(1), rule.nodes, rule.weights[1:] + rule.weights[:1])).degree
        == 0
    )


@pytest.mark.parametrize(
    "moment",
    [
        lambda k: gamma(Rational(k + 1, 2)) * sqrt(2) ** k / sqrt(pi),
        lambda k: sympy.exp(Rational(k * k, 2)),
    ],
    ids=["half-normal", "lognormal"],
)
def test_moments_with_roots_pi_and_e(moment):
    rule = sc.gauss_rule([moment(k) for k in range(8)])
    nodes, weights = rule.evaluate(100)
    for rows in (rows_of(rule), [[mp.mpf(x), mp.mpf(w)] for (x,), w in zip(nodes, weights)]):
        assert all(abs(apply(rows, [k]) / number(moment(k)) - 1) < TINY for k in range(8))
    assert sc.verify(rule).degree == 7


@pytest.mark.parametrize(
    "atoms",
    [
        [2],
        [0, 1, 5],
        [1, 1 + Fraction(1, 10**40), 3],
        [Fraction(k, 10**400) for k in (1, 2, 3)],
        [-(10**400), 0, 1, 10**400],
    ],
)
def test_atoms_are_recovered_however_ill_conditioned(atoms):
    rule = sc.gauss_rule([sum(x**k for x in atoms) for k in range(2 * len(atoms) + 2)])
    nodes, weights = rule.evaluate(90)
    assert all(
        abs(mp.mpf(x) - number(atom)) <= TINY * abs(number(atom))
        for (x,), atom in zip(nodes, atoms, strict=True)
    )
    assert all(abs(mp.mpf(w) - 1) < TINY for w in weights)
    assert [x for (x,) in rule.nodes] == atoms


def test_a_fraction_survives():
    assert sc.gauss_rule([1, "-9072/12245"]).nodes == ((Rational(-9072, 12245),),)
    assert sc.gauss_rule([1, 2, 4, 8]).nodes == ((2,),)


@pytest.mark.parametrize(
    ("moments", "cause"),
    [
        ([1, 0, -1, 0], "Hankel determinant of order 2.* is -1"),
        ([2, 0, 2, 0, 1, 0], "order 3.* is -4"),
        ([1, 2, 4, 9], "later moments"),
        ([1, 0, 1], "2m moments"),
        ([], "missing"),
        ([-1, 0], "mass"),
        ([1, float("inf")], "infinite"),
    ],
)
def test_refusals(moments, cause):
    with pytest.raises(sc.MomentError, match=cause):
        sc.gauss_rule(moments)


def test_one_atom_cannot_be_decomposed():
    with pytest.raises(sc.MomentError, match="variance"):
        sc.cubature(sc.gauss_rule([1, 2, 4, 8]).functional)


def test_the_limit_on_nodes():
    with pytest.raises(sc.InputError, match="limit"):
        sc.gauss_rule(range(10**9))
