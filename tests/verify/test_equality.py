"""`==` gives a bool, and it is true only where the rules are proved to be the same."""

from itertools import product

import pytest
from sympy import Rational, sqrt

import symcub as sc

TINY = Rational(1, 10**700)


def radon(shift=0):
    """The 7-node triangle rule of degree 5."""
    nodes, weights = [(Rational(1, 3), Rational(1, 3))], [Rational(9, 80)]
    for root in (sqrt(15), -sqrt(15)):
        a = (6 + root) / 21 + shift
        nodes += [(a, a), (a, 1 - 2 * a), (1 - 2 * a, a)]
        weights += [(155 + root) / 2400] * 3
    return sc.Rule(sc.Simplex(2), nodes, weights)


def legendre_4():
    inner, outer = (sqrt(Rational(3, 7) + side * 2 * sqrt(30) / 35) for side in (-1, 1))
    weights = [(18 + side * sqrt(30)) / 36 for side in (-1, 1, 1, -1)]
    return list(zip([-outer, -inner, inner, outer], weights))


def test_a_refined_rule_equals_its_closed_form():
    refined = sc.refine(radon().to_numpy(), "simplex")
    assert not refined.exact
    assert (refined == radon()) is True and (radon() == refined) is True
    assert len({refined, radon()}) == 1


def test_a_near_miss_beyond_what_intervals_see_is_not_equal():
    refined = sc.refine(radon().to_numpy(), "simplex")
    assert (refined == radon(TINY)) is False and refined != radon(TINY)


def test_mapped_rules_are_compared_too():
    vertices = [(1, 0), (3, 1), (0, 5)]
    refined = sc.refine(radon().to_numpy(), "simplex")
    assert refined.to_simplex(vertices) == radon().to_simplex(vertices)


def test_a_refined_gauss_rule_equals_the_derived_one():
    derived = sc.gauss_rule(sc.Cube(1), nodes=6)
    assert sc.refine(derived.to_numpy(), "cube") == derived


@pytest.mark.parametrize(("shift", "equal"), [(0, True), (TINY, False)])
def test_an_enclosed_product_is_compared_with_a_closed_form(shift, equal):
    pairs = list(product(legendre_4(), repeat=2))
    nodes = [(x + shift, y) for (x, _), (y, _) in pairs]
    written = sc.Rule(sc.Cube(2), nodes, [a * b for (_, a), (_, b) in pairs])
    assert (sc.cubature(sc.Cube(2), degree=7) == written) is equal
