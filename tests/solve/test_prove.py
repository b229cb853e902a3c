"""Rules in floats are proved, or refused with the reason."""

import basix
import numpy as np
import pytest
from gmpy2 import mpq

import symcub as sc
from symcub.constructions.refined import REFINED
from symcub.functionals.functional import measure_of
from symcub.rule import rule_of
from symcub.solve.krawczyk import NoProof
from symcub.solve.prove import prove_rule, prove_seed


def proved(functional, degree, points, weights, **options):
    nodes, shares = np.array(points, float).T, np.array(weights) / np.sum(weights)
    return prove_rule(
        measure_of(functional), degree, nodes, shares, construction=REFINED, **options
    )


def test_a_seed_cut_to_seven_digits_gives_the_same_rule():
    scheme, seed, _ = proved(sc.Simplex(2), 7, *basix.make_quadrature(basix.CellType.triangle, 7))
    assert len(seed.fixed) == 1
    short = [x if i in seed.fixed else mpq(f"{float(x):.7f}") for i, x in enumerate(seed.start)]
    again = prove_seed(measure_of(sc.Simplex(2)), seed._replace(start=tuple(short)), REFINED)
    first, second = (sorted(zip(*rule_of(x).evaluate(60))) for x in (scheme, again))
    assert first == second


@pytest.mark.parametrize(
    ("degree", "fault"), [(3, "weight is not positive at node 1"), (4, "not strictly inside at")]
)
def test_inside_refuses_a_negative_weight_and_the_boundary(degree, fault):
    table = basix.make_quadrature(basix.CellType.tetrahedron, degree)
    assert rule_of(proved(sc.Simplex(3), degree, *table).scheme).degree == degree
    with pytest.raises(NoProof, match=fault):
        proved(sc.Simplex(3), degree, *table, inside=True)


def test_a_symmetry_that_the_measure_only_nearly_has():
    with pytest.raises(NoProof, match="do not quite have"):
        proved(sc.Iid(1, [1, 0, 1, "1e-30"]), 3, [[-1], [1]], [1, 1])


def test_coincident_nodes():
    with pytest.raises(NoProof, match="nodes 1 and 3 coincide"):
        proved(sc.Cube(1), 1, [[0.5], [-1], [0.5]], [1, 1, 1])


def test_a_singular_rule_is_said_to_be_so():
    with pytest.raises(NoProof, match="seems to be there.* have the rank"):
        proved(sc.Simplex(12), 3, *sc.cubature(sc.Simplex(12)).to_numpy())


def test_a_rule_is_proved_only_for_its_own_measure():
    rule = rule_of(proved(sc.Cube(1), 5, *basix_gauss()).scheme)
    assert sc.Rule(sc.Cube(1), rule.nodes, rule.weights).degree == 5
    assert sc.Rule(sc.Gaussian(1), rule.nodes, [w / 2 for w in rule.weights]).degree < 2
    assert sc.Rule(sc.Cube(1), rule.nodes, np.roll(rule.weights, 1)).degree < 1


def basix_gauss():
    points, weights = basix.make_quadrature(basix.CellType.interval, 5)
    return 2 * points - 1, weights
