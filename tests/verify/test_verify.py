import math
from fractions import Fraction
from itertools import combinations_with_replacement, permutations, product

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import REGIONS, TINY, apply, moment, monomials, number, rows_of, seven
from sympy import Rational, cos, pi, sin, sqrt, stats

import symcub as sc


def first_failure(region, rule):
    rows = rows_of(rule)
    errors = (
        (a, apply(rows, a) - moment(region, a)) for a in monomials(rule.functional.n, range(9))
    )
    return next((a, error) for a, error in errors if abs(error) > TINY)


def agrees_with_brute_force(region, rule):
    found, (monomial, error) = sc.verify(rule), first_failure(region, rule)
    assert (found.degree, found.monomial) == (sum(monomial) - 1, monomial)
    assert abs(number(found.error) - error) < TINY
    return found


@settings(max_examples=60)
@given(st.sampled_from(list(REGIONS)), st.integers(2, 5), st.booleans(), st.data())
def test_a_defect_that_only_one_monomial_shows_is_found(region, n, inside, data):
    """Adds a finite difference, which is zero on every earlier monomial."""
    target = data.draw(st.sampled_from(list(monomials(n))))
    rule = sc.cubature(REGIONS[region](n), inside=inside)
    points = list(product(*(range(a + 1) for a in target)))
    weights = [
        sympy.prod((-1) ** i * sympy.binomial(a, i) for a, i in zip(target, p)) / 10**20
        for p in points
    ]
    spoilt = sc.Rule(rule.functional, [*rule.nodes, *points], [*rule.weights, *weights])
    assert agrees_with_brute_force(region, spoilt).monomial == target


@pytest.mark.parametrize("region", ["simplex", "ball-sector"])
@pytest.mark.parametrize(("i", "j"), [(0, 0), (3, 2), (5, 1)])
def test_a_node_moved_by_1e_60_is_caught(region, i, j):
    rule = sc.cubature(REGIONS[region](3))
    nodes = list(map(list, rule.nodes))
    assert sc.verify(sc.Rule(rule.functional, nodes, rule.weights)).degree == 3
    nodes[i][j] += sqrt(3 + 2 * sqrt(2)) - 1 - sqrt(2)
    assert sc.verify(sc.Rule(rule.functional, nodes, rule.weights)).degree == 3
    nodes[i][j] += Rational(1, 10**60)
    assert (
        agrees_with_brute_force(region, sc.Rule(rule.functional, nodes, rule.weights)).degree == 0
    )


def test_radons_rule_has_degree_5():
    nodes, weights = [(Rational(1, 3),) * 2], [Rational(9, 80)]
    for root in (sqrt(15), -sqrt(15)):
        a = (6 + root) / 21
        nodes += [(a, a), (a, 1 - 2 * a), (1 - 2 * a, a)]
        weights += [(155 + root) / 2400] * 3
    assert agrees_with_brute_force("simplex", sc.Rule(sc.Simplex(2), nodes, weights)).degree == 5


def test_a_rule_that_is_right_on_x1_to_the_fourth_but_not_on_a_mixed_quartic():
    nodes = {p for x in (1, -1) for p in permutations((x * sqrt(Rational(3, 5)), 0, 0))}
    rule = sc.Rule(sc.Cube(3), [*nodes, (0, 0, 0)], [Rational(20, 9)] * 6 + [Rational(-16, 3)])
    found = agrees_with_brute_force("cube", rule)
    assert (found.monomial, found.positive, found.negative) == ((2, 2, 0), False, (6,))


def test_nodes_with_cosines():
    nodes = [(cos(2 * pi * k / 7) / sqrt(2), sin(2 * pi * k / 7) / sqrt(2)) for k in range(7)]
    assert agrees_with_brute_force("ball", sc.Rule(sc.Ball(2), nodes, [pi / 7] * 7)).degree == 3


def test_a_users_numbers_are_kept_as_given():
    rule = sc.Rule(sc.Ball(2), [(cos(pi / 7), mpmath.mpf(3) / 8)], [0.1])
    assert (rule.nodes, rule.weights) == (((cos(pi / 7), Rational(3, 8)),), (Rational(1, 10),))
    assert rule != sc.Rule(sc.Ball(2), [(cos(pi / 7), cos(pi / 7))], [0.1])


def test_places_are_exact():
    zero, tiny = sqrt(3 + 2 * sqrt(2)) - 1 - sqrt(2), Fraction(1, 10**80)
    nodes = [(zero, "1/2"), (zero - tiny, "1/2"), (zero + tiny, "1/2"), ("3/5", "4/5"), (1, tiny)]
    found = sc.verify(sc.Rule(sc.BallSector(2), nodes, [1, 1, 1, 1, zero]))
    assert (found.degree, found.outside, found.boundary) == (-1, (1, 4), (0, 3))
    assert found.positive is False and found.negative == ()


def test_eleven_nodes_of_the_10_simplex_are_outside():
    assert len(sc.verify(sc.cubature(sc.Simplex(10))).outside) == 11


@pytest.mark.parametrize("functional", [sc.Simplex(300), sc.BallSector(40)], ids=str)
def test_high_dimensions(functional):
    rule = sc.cubature(functional)
    assert sc.verify(rule).degree == 3
    nodes = list(rule.nodes)
    nodes[-1], nodes[-2] = (node[:-2] + node[:-3:-1] for node in (nodes[2], nodes[3]))
    assert sc.verify(sc.Rule(functional, nodes, rule.weights)).degree == 0


def test_a_certificate_claims_no_more_than_is_known():
    found = sc.verify(sc.cubature(sc.Moments(3, seven(1, 1, 2, 1, 6, 2, 1))))
    assert (found.degree, found.monomial, found.error, found.outside) == (3, None, None, None)
    assert "at least 3" in str(found) and "unknown" in str(found)
    assert sc.verify(sc.cubature(sc.Iid(2, stats.StudentT("x", 4)))).monomial is None


@pytest.mark.parametrize(
    ("nodes", "weights"),
    [
        ([], []),
        ([[0, 0]], [1, 1]),
        ([[0]], [1]),
        ([0, 0], [1, 1]),
        ([[0, sympy.I]], [1]),
        ([[0, 0]], [float("nan")]),
        ([[0, 1j]], [1]),
        (3, [1]),
        ([[0, sympy.oo]], [1]),
    ],
)
def test_malformed_rules(nodes, weights):
    with pytest.raises(sc.InputError):
        sc.Rule(sc.Simplex(2), nodes, weights)


COIN = stats.Bernoulli("x", Rational(1, 2))


@pytest.mark.parametrize(
    "make",
    [
        lambda: sc.cubature(sc.Iid(1, COIN)),
        lambda: sc.cubature(sc.Iid(1, COIN)).affine([[3]], [1]),
        lambda: sc.Rule(sc.Iid(1, stats.Die("x")), range(1, 7), ["1/6"] * 6),
        lambda: sc.Rule(sc.Iid(4, COIN), list(product((0, 1), repeat=4)), ["1/16"] * 16),
    ],
)
def test_a_rule_that_is_the_measure_itself(make, tmp_path):
    sc.save(make(), tmp_path / "rule.json")
    for found in (sc.verify(make()), sc.verify_table(tmp_path / "rule.json")):
        assert (found.degree, found.monomial, found.error) == (math.inf, None, None)
        assert "every degree" in str(found)


def test_half_of_a_discrete_measure_is_not_taken_for_the_whole():
    even = [x for x in product((0, 1), repeat=6) if sum(x) % 2 == 0]
    found = sc.verify(sc.Rule(sc.Iid(6, COIN), even, ["1/32"] * 32))
    assert (found.degree, found.monomial) == (5, (1,) * 6)


def test_a_mapped_rule_in_many_variables():
    n = 12
    vertices = np.random.default_rng(0).integers(-9, 10, (n + 1, n))
    rule = sc.cubature(sc.Simplex(n)).to_simplex(vertices)
    volume = abs(sympy.Matrix(vertices[1:] - vertices[0]).det()) / sympy.factorial(n)
    # The mean of a power of a linear function is a complete symmetric polynomial in its values.
    complete = sum(map(math.prod, combinations_with_replacement(vertices[:, 0].tolist(), 4)))
    true = volume * complete / sympy.binomial(n + 4, 4)
    found = sc.verify(rule)
    assert found.degree == 3 and rule.functional.moment((4,)) == true
    assert abs(number(found.error) / (apply(rows_of(rule), [4]) - number(true)) - 1) < TINY


@pytest.mark.parametrize("nodes", [6, 7, 12])
def test_a_gauss_rule_with_two_changed_weights(nodes):
    """The mass is still right, which only algebra in the roots can show."""
    gauss, change = sc.gauss_rule(sc.Cube(1), nodes=nodes), Rational(1, 10**30)
    weights = [gauss.weights[0] + change, *gauss.weights[1:-1], gauss.weights[-1] - change]
    found = sc.verify(sc.Rule(gauss.functional, gauss.nodes, weights))
    assert (found.degree, found.monomial) == (0, (1,))
