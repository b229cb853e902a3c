"""Gauss, Radau and Lobatto rules of densities and distributions."""

from fractions import Fraction
from math import factorial

import pytest
import sympy
from reference import mp, number
from scipy import stats as sp
from sympy import Rational, cos, exp, gamma, log, oo, pi, sin, sqrt

import symcub as sc

x = sympy.Symbol("x")
FERMI = sc.Density(1 / (exp(x) + 1), (x, -5, 0))


def fermi(k):
    with mp.workdps(70):
        return mp.quad(lambda t: t**k / (mp.exp(t) + 1), [-5, -3, -1, 0], method="gauss-legendre")


def cosine(k):  # Of cos(x)/√x on [0, 1], term by term.
    return mp.fsum((-1) ** j / (mp.factorial(2 * j) * (2 * j + k + 0.5)) for j in range(50))


def third(k):
    return mp.gamma(mp.mpf(k + 1) / 3) / 3


def assert_has_moments(rule, moment, degree):
    """Only one rule of so few nodes has so many of them."""
    nodes, weights = rule.evaluate(50)
    assert list(nodes) == sorted(nodes) and min(weights) > 0
    for k in [*range(0, degree, 1 + degree // 12), degree, degree + 1]:
        value = mp.fsum(mp.mpf(w) * mp.mpf(t) ** k for (t,), w in zip(nodes, weights))
        if k <= degree:
            assert abs(value / moment(k) - 1) < 1e-52
        elif len(rule) < 30:
            assert abs(value / moment(k) - 1) > 1e-40
    assert rule.degree == degree


@pytest.mark.parametrize(
    ("measure", "moment", "m", "exact"),
    [
        (FERMI, fermi, 1, False),
        (FERMI, fermi, 2, False),
        (FERMI, fermi, 13, False),
        (sc.Density(cos(x) / sqrt(x), (x, 0, 1)), cosine, 10, False),
        (sc.Density(-log(x), (x, 0, 1)), lambda k: mp.one / (k + 1) ** 2, 7, True),
        (sc.Density(exp(-(x**3)), (x, 0, oo)), third, 3, True),
        (sc.Density(exp(-(x**3)), (x, 0, oo)), third, 40, True),
        (sp.lognorm(0.5), lambda k: mp.exp(mp.mpf(k * k) / 8), 20, True),
        (sp.beta(2, 5), lambda k: mp.beta(2 + k, 5) * 30, 6, True),
        (sc.Simplex(1), lambda k: mp.one / (k + 1), 4, True),
        ([gamma(Rational(k + 1, 3)) / 3 for k in range(40)], third, 20, True),
        (
            [Fraction(1, (k + 1) ** 2) for k in range(400)],
            lambda k: mp.one / (k + 1) ** 2,
            200,
            True,
        ),
    ],
)
def test_gauss(measure, moment, m, exact):
    rule = sc.gauss_rule(measure, nodes=m)
    assert (len(rule), rule.exact) == (m, exact)
    assert_has_moments(rule, moment, 2 * m - 1)


def test_the_last_of_thirteen_nodes():
    rule = sc.gauss_rule(FERMI, nodes=13)
    assert rule.to_numpy()[0][-1, 0] == pytest.approx(-0.0416519, abs=1e-7)
    assert str(rule.nodes[-1][0]).startswith("-0.0416519") and str(rule.weights[0]).endswith("...")
    assert sc.integrate(x**25, rule) == FERMI.moment([25])


def test_more_digits_than_were_first_found():
    """The moments of this density are enclosed, but its rule is Legendre's."""
    rule = sc.gauss_rule(sc.Density(sin(x) ** 2 + cos(x) ** 2, (x, -1, 1)), nodes=3)
    nodes, weights = rule.evaluate(400)
    with mp.workdps(420):
        assert abs(mp.mpf(nodes[2][0]) - mp.sqrt(15) / 5) < mp.mpf(10) ** -405
        assert abs(mp.mpf(weights[1]) - mp.mpf(8) / 9) < mp.mpf(10) ** -405
    assert not rule.exact


@pytest.mark.parametrize(
    ("m", "fixed"),
    [(1, [0]), (2, [-5]), (5, [0]), (4, [-2]), (4, [1]), (2, [-5, 0]), (3, [0, -5]), (6, [-5, 0])],
)
def test_fixed_nodes_of_enclosed_moments(m, fixed):
    rule = sc.gauss_rule(FERMI, nodes=m, fixed=fixed)
    assert len(rule) == m and all((a,) in list(rule.nodes) for a in fixed)
    assert_has_moments(rule, fermi, 2 * m - 1 - len(fixed))


@pytest.mark.parametrize(("m", "fixed"), [(3, 0), (12, [0]), (12, ["0", pi])])
def test_fixed_nodes_of_closed_moments(m, fixed):
    rule = sc.gauss_rule(sc.Density(exp(-(x**3)), (x, 0, oo)), nodes=m, fixed=fixed)
    assert rule.nodes[0] == (0,)
    assert_has_moments(rule, third, 2 * m - 1 - (len(fixed) if fixed else 1))


def test_the_textbook_rules_of_radau_and_lobatto():
    radau = sc.gauss_rule(sc.Cube(1), nodes=3, fixed=[-1])
    assert [t for (t,) in radau.nodes] == [-1, (1 - sqrt(6)) / 5, (1 + sqrt(6)) / 5]
    assert list(radau.weights) == [Rational(2, 9), (16 + sqrt(6)) / 18, (16 - sqrt(6)) / 18]
    lobatto = sc.gauss_rule(sc.Cube(1), nodes=20, fixed=[-1, 1])
    for (t,), w in zip(*lobatto.evaluate(90)):
        assert abs(mp.mpf(w) * 190 * mp.legendre(19, mp.mpf(t)) ** 2 - 1) < 1e-80
    laguerre = sc.gauss_rule([factorial(k) for k in range(5)], fixed=[0])
    assert [t for (t,) in laguerre.nodes] == [0, 3 - sqrt(3), 3 + sqrt(3)]


@pytest.mark.parametrize("fixed", [[], [0, 1]])
def test_the_centre_of_a_symmetric_density_is_exact(fixed):
    rule = sc.gauss_rule(sc.Density(exp(sin(pi * x)), (x, 0, 1)), nodes=5, fixed=fixed)
    assert rule.nodes[2] == (Rational(1, 2),) and rule.weights[0] == rule.weights[4]
    assert rule.affine([[2]], [-1]).to_numpy()[0][2, 0] == 0
    with mp.workdps(70):
        assert_has_moments(
            rule,
            lambda k: mp.quad(lambda t: t**k * mp.exp(mp.sinpi(t)), [0, 1]),
            9 - len(fixed),
        )


@pytest.mark.parametrize(
    ("measure", "options", "error", "cause"),
    [
        (FERMI, {}, sc.InputError, "nodes=5"),
        (FERMI, {"nodes": 0}, sc.InputError, "whole number"),
        (FERMI, {"nodes": 501}, sc.InputError, "limit"),
        (FERMI, {"nodes": 4, "fixed": [0, -1, -2]}, sc.InputError, "3 nodes are fixed"),
        (FERMI, {"nodes": 1, "fixed": [0, -5]}, sc.InputError, "raise it"),
        (FERMI, {"nodes": 4, "fixed": [0, 0]}, sc.InputError, "fixed twice"),
        (FERMI, {"nodes": 4, "fixed": [x]}, sc.InputError, "symbol"),
        (FERMI, {"nodes": 4, "fixed": [1, 2]}, sc.MomentError, "no rule of 4 nodes"),
        (sc.Cube(1), {"nodes": 4, "fixed": [0]}, sc.MomentError, "no rule of 4 nodes"),
        (
            sc.Density(exp(cos(x - 1)), (x, 0, 2)),
            {"nodes": 4, "fixed": 1},
            sc.MomentError,
            "no rule",
        ),
        (sc.Cube(2), {"nodes": 2}, sc.InputError, "one variable"),
        (exp(-x), {"nodes": 2}, sc.InputError, "Density"),
        (lambda t: t, {"nodes": 2}, sc.InputError, "Density"),
        ([1, 1, 2, 6], {"nodes": 3}, sc.MomentError, "4 were given"),
        (sp.t(5), {"nodes": 3}, sc.MomentError, "moment 5"),
        (
            [gamma(Rational(k + 1, 3)) * int(k != 30) for k in range(40)],
            {},
            sc.MomentError,
            "Hankel",
        ),
    ],
)
def test_refusals(measure, options, error, cause):
    with pytest.raises(error, match=cause):
        sc.gauss_rule(measure, **options)


@pytest.mark.parametrize("ends", [[], [0], [0, 1]])
def test_a_measure_far_from_zero(ends):
    """Its rule is that of the same density on [0, 1], shifted, and its α are shifted too."""
    shift = 10**12
    far = sc.Density(exp(cos(x - shift)), (x, shift, shift + 1))
    rule = sc.gauss_rule(far, nodes=12, fixed=[shift + end for end in ends])
    nodes, weights = rule.evaluate(70)
    assert all((shift + end,) in list(rule.nodes) for end in ends)
    with mp.workdps(90):
        offsets = [mp.mpf(t) - shift for (t,) in nodes]
        for k in (0, 1, 12, 23 - len(ends)):
            expected = mp.quad(lambda t, k=k: t**k * mp.exp(mp.cos(t)), [0, 1])
            assert abs(mp.fdot(map(mp.mpf, weights), (t**k for t in offsets)) - expected) < 1e-50
        trace = mp.fsum(number(alpha) - shift for alpha in rule.parameters["alpha"])
        assert abs(trace - mp.fsum(offsets)) < 1e-50


def test_a_distribution_of_few_atoms_gives_those():
    rule = sc.gauss_rule(sp.binom(3, 0.5), nodes=6)
    assert [t for (t,) in rule.nodes] == [0, 1, 2, 3] and rule.weights[1] == Rational(3, 8)


def test_many_nodes_of_a_discrete_distribution():
    """Charlier's polynomials have α_k = k + λ and β_k = k·λ."""
    found = sc.gauss_rule(sp.poisson(2), nodes=60).parameters
    assert found == {"alpha": tuple(range(2, 62)), "beta": (1, *range(2, 120, 2))}


def test_a_closed_form_is_built_on_request():
    rule = sc.gauss_rule(sc.Density(exp(-(x**3)), (x, 0, oo)), nodes=9)
    beta = rule.parameters["beta"][1]
    assert str(beta).endswith("...") and beta.doit().has(gamma)
    assert abs(number(beta.doit()) - third(2) / third(0) + (third(1) / third(0)) ** 2) < 1e-100


def test_two_truncated_normals():
    rule = sc.cubature(sc.Iid(2, sp.truncnorm(-1, 2)))
    nodes, weights = rule.to_numpy()
    found = [weights @ nodes[:, 1] ** k for k in (1, 2, 3)]
    assert found == pytest.approx([0.229637, 0.572496, 0.491044], abs=1e-6)
    assert rule.exact and "3, proved exactly" in str(sc.verify(rule))


def test_a_certificate_says_on_what_it_rests():
    def said(m):
        return str(sc.verify(sc.gauss_rule(FERMI, nodes=m)))

    assert "7, proved by Gauss's theorem and interval arithmetic" in said(4)
    assert "3, proved by algebra on enclosed numbers" in said(2)
    # A fixed centre costs no degree, but no ball shows the error 0.
    central = sc.gauss_rule(sc.Density(sin(x), (x, 0, pi)), nodes=3, fixed=[pi / 2])
    assert "at least 4, proved by" in (text := str(sc.verify(central))) and "too close to 0" in text


def test_the_error_of_an_enclosed_rule():
    rule = sc.gauss_rule(FERMI, nodes=4)
    value = mp.fsum(mp.mpf(w) * mp.mpf(t) ** 8 for (t,), w in zip(*rule.evaluate(40)))
    found = sc.verify(rule)
    assert found.monomial == (8,) and abs(number(found.error) - value + fermi(8)) < 1e-30


def test_the_theorem_vouches_only_for_the_whole_rule_and_its_own_measure():
    rule = sc.gauss_rule(FERMI, nodes=4)
    nodes, weights, tiny = [t for (t,) in rule.nodes], list(rule.weights), Rational(1, 10**60)
    assert sc.Rule(FERMI, nodes[::-1], weights[::-1]).degree == 7
    for functional, points, shares in [
        (FERMI, nodes[::-1], weights),
        (FERMI, [nodes[0] + tiny, *nodes[1:]], weights),
        (FERMI, nodes, [*weights[:3], weights[3] + tiny]),
        (FERMI, nodes[:3], weights[:3]),
        (sc.Density(1 / (exp(x) + 1), (x, -5, tiny)), nodes, weights),
    ]:
        found = sc.verify(sc.Rule(functional, points, shares))
        assert found.degree < 1 and found.error != 0 and found.monomial is not None


@pytest.mark.parametrize(("nodes", "fixed"), [(2, []), (2, [-1]), (3, []), (3, [-1, 2])])
def test_few_nodes_of_moments_in_many_constants(nodes, fixed, tmp_path):
    frozen = sp.truncnorm(-1, 2)
    rule = sc.gauss_rule(frozen, nodes=nodes, fixed=fixed)
    assert rule.exact and rule.degree == 2 * nodes - 1 - len(fixed)
    points, weights = rule.to_numpy()
    for k in range(rule.degree + 1):
        assert weights @ points[:, 0] ** k == pytest.approx(frozen.moment(k))
    sc.save(rule, tmp_path / "rule.json")
    assert sc.load(tmp_path / "rule.json") == rule


def test_one_variable_is_moved_by_plain_numbers():
    assert sc.gauss_rule(sc.Cube(1), nodes=3, fixed=[-1, 1]).to_box(0, 2).nodes == (
        (0,),
        (1,),
        (2,),
    )
    assert sc.gauss_rule(sc.Gaussian(1), nodes=2).to_gaussian(1.0, 4).nodes == ((-1,), (3,))
