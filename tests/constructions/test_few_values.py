"""Degree 0, and variables that take so few values that those are their nodes."""

import pytest
import sympy
from scipy.stats import bernoulli, binom, gamma, norm, randint
from sympy import Rational, sqrt, stats

import symcub as sc
from symcub.cli.main import main


@pytest.mark.parametrize("functional", [sc.Simplex(3), sc.Gaussian(2), sc.BallSector(2)])
@pytest.mark.parametrize("options", [{}, {"inside": True}, {"fewest": True}])
def test_degree_0_gives_the_one_node_rule(functional, options):
    rule = sc.cubature(functional, degree=0, **options)
    assert rule.weights == (functional.moment(()),)
    assert sympy.simplify(rule.nodes[0][0] - functional.moment((1,)) / functional.moment(())) == 0


def test_degree_0_on_the_command_line(capsys):
    assert main(["rule", "cube", "2", "--degree", "0"]) == 0
    assert "1 node, centroid" in capsys.readouterr().out


def test_a_coin_beside_a_normal_variable():
    rule = sc.cubature(sc.Independent([bernoulli(0.5), norm()]), degree=4)
    normal = [(-sqrt(3), Rational(1, 6)), (0, Rational(2, 3)), (sqrt(3), Rational(1, 6))]
    assert list(rule) == [((coin, x), w / 2) for coin in (0, 1) for x, w in normal]
    assert (rule.degree, sc.verify(rule).monomial) == (5, (0, 6))


@pytest.mark.parametrize("degree", [10, 11, 30])
@pytest.mark.parametrize("die", [randint(1, 7), stats.Die("d")])
def test_a_die_is_its_own_rule(die, degree):
    rule = sc.cubature(sc.Iid(1, die), degree=degree)
    assert list(rule) == [((face,), Rational(1, 6)) for face in range(1, 7)]
    assert rule.degree == float("inf")


def test_forty_one_values():
    rule = sc.cubature(sc.Independent([binom(40, 0.25)]), degree=80)
    assert [x for (x,) in rule.nodes] == list(range(41))
    assert rule.weights[1] == 40 * Rational(1, 4) * Rational(3, 4) ** 39


def test_a_die_beside_a_variable_whose_rule_is_enclosed(tmp_path):
    rule = sc.cubature(sc.Independent([randint(1, 7), gamma(2)]), degree=13)
    found = sc.verify(rule)
    assert (len(rule), found.degree, found.monomial, found.outside) == (42, 13, (0, 14), ())
    assert {x for x, _ in rule.nodes} == set(range(1, 7))
    points, weights = rule.to_numpy()
    expected = sum(k**12 for k in range(1, 7)) / 6 * 2
    assert weights @ (points[:, 0] ** 12 * points[:, 1]) == pytest.approx(expected, rel=1e-13)
    sc.save(rule, path := tmp_path / "rule.json")
    assert sc.load(path) == rule and sc.load(path).degree == 13


def test_a_finite_factor_is_proved_only_for_its_own_variable():
    rule = sc.cubature(sc.Independent([bernoulli(0.5), gamma(2)]), degree=7)
    same_to_degree_3 = sc.Iid(1, [1, *["1/2"] * 3, "3/5", "7/10", 1, 2])
    other = sc.Rule(sc.Independent([same_to_degree_3, gamma(2)]), rule.nodes, rule.weights)
    assert (other.degree, sc.verify(other).monomial) == (3, (4, 0))


def test_the_limit_on_nodes_counts_the_values():
    assert len(sc.cubature(sc.Iid(10, bernoulli(0.25)), degree=5)) == 1024


def test_inside_is_refused_with_the_cure():
    with pytest.raises(sc.NoInsideRuleError, match="leave out inside"):
        sc.cubature(sc.Independent([bernoulli(0.5), norm()]), degree=4, inside=True)
