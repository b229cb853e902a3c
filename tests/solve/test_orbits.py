"""Symmetries of a given rule, the unknowns of its orbits, and their moment equations."""

from itertools import permutations, product

import numpy as np
import pytest
from gmpy2 import mpq

import symcub as sc
from symcub.functionals.functional import measure_of
from symcub.functionals.geometry.symmetry import Symmetry
from symcub.solve.detection import label_nodes, symmetry_of
from symcub.solve.equations import MomentEquations
from symcub.solve.float_equations import FloatEquations
from symcub.solve.orbits import Orbit, Orbits

CUBE, TRIANGLE = measure_of(sc.Cube(3)), measure_of(sc.Simplex(2))
MODELS = [
    (sc.Simplex(3), [(1, 1, 1, 1), (1, 1, 1, 2), (1, 1, 2, 2), (0, 1, 2, 3)], 1 + 4 + 6 + 24, 8),
    (sc.Cube(3), [(0, 0, 0), (1, 0, 0), (1, -1, 2), Orbit((1, 2, 0), (mpq(1),))], 55, 8),
    (sc.Ball(3), [Orbit((1, 1, 2), on_sphere=True), Orbit((1, 0, 0), on_sphere=True)], 30, 3),
]


@pytest.mark.parametrize(
    ("functional", "order"),
    [(sc.Simplex(1), 2), (sc.Simplex(6), 5040), (sc.Cube(1), 2), (sc.Gaussian(5), 3840)]
    + [(sc.BallSector(3), 6), (sc.Independent([[1, 1, 2, 6], [1, 0, 1, 0]]), 1)],
)
def test_the_full_groups(functional, order):
    assert measure_of(functional).symmetry.order == order


@pytest.mark.parametrize("seed", range(20))
def test_the_symmetry_found_is_that_of_trying_every_signed_permutation(seed):
    random = np.random.default_rng(seed)
    generators = [
        np.diag(s)[list(p)] for p in permutations(range(3)) for s in product((1, -1), repeat=3)
    ]
    points = {tuple(random.integers(-3, 4, 3)) for _ in range(2)}
    chosen = [generators[i] for i in random.integers(0, 48, 1 + seed % 2)]
    for generator in chosen * 12:
        points |= {tuple(generator @ x) for x in points}
    count = sum({tuple(generator @ x) for x in points} == points for generator in generators)
    nodes = np.array(sorted(points)).T / 4 + random.uniform(-1e-7, 1e-7, (3, len(points)))
    assert symmetry_of(label_nodes(nodes, np.ones(len(points)), 1e-6), CUBE).order == count


def test_unequal_weights_break_a_symmetry():
    nodes = np.eye(3) / 2
    assert symmetry_of(label_nodes(nodes, np.array([1, 1, 2]), 1e-9), CUBE).order == 2


@pytest.mark.parametrize(("functional", "labels", "nodes", "unknowns"), MODELS)
def test_both_jacobians_are_the_limits_of_differences(functional, labels, nodes, unknowns):
    symmetry = (measure := measure_of(functional)).symmetry
    orbits = Orbits(symmetry, [x if isinstance(x, Orbit) else Orbit(x) for x in labels])
    assert (len(orbits), orbits.unknown_count) == (nodes, unknowns)
    x, steps = np.random.default_rng(0).uniform(0.1, 0.3, unknowns), np.eye(unknowns) * 1e-6
    in_floats, equations = FloatEquations(measure.basis(), 6, orbits), MomentEquations(symmetry, 6)
    for f, found in (
        (in_floats.residuals, in_floats.jacobian(x)),
        (lambda y: equations.values(orbits, y, None), equations.jacobian(orbits, x, None)),
    ):
        differences = np.array([(f(x + h) - f(x - h)) / 2e-6 for h in steps]).T
        assert np.allclose(found, differences, rtol=1e-6, atol=1e-6)


@pytest.mark.parametrize(("functional", "labels", "nodes", "unknowns"), MODELS)
def test_the_unknowns_are_read_back_from_a_rule(functional, labels, nodes, unknowns):
    patterns = [x if isinstance(x, Orbit) else Orbit(x) for x in labels]
    orbits = Orbits(measure_of(functional).symmetry, patterns)
    x = np.random.default_rng(0).uniform(0.1, 0.3, unknowns)
    assert np.array_equal(orbits.unknowns_of(*orbits.rule(x)), x)


def test_on_the_prism_only_the_triangle_has_a_dependent_value():
    orbits = Orbits(measure_of(sc.Prism()).symmetry, [Orbit((1, 1, -3, 2))])
    extended, shares = orbits.rule(np.array([1 / 6, 0.125, 0.5]))
    assert len(orbits) == 6 and extended[:, 0].tolist() == [0.125, 0.125, -0.5, 0.75]
    assert orbits.unknowns_of(extended, shares).tolist() == [1 / 6, 0.125, 0.5]


@pytest.mark.parametrize("labels", [(1, 2), (1, 3, 3), (0, 0, 0), (1, -1, 2)])
def test_labels_that_are_no_orbit(labels):
    with pytest.raises(sc.InputError, match="is no orbit"):
        Orbits(TRIANGLE.symmetry, [Orbit(labels)])


def test_a_simplex_has_no_change_of_sign():
    with pytest.raises(sc.InputError, match="does not permute"):
        Symmetry(2, 2, ((-1, 2, 3),))


@pytest.mark.parametrize(
    ("measure", "generators"),
    [
        (TRIANGLE, []),
        (TRIANGLE, [(2, 3, 1)]),
        (TRIANGLE, [(2, 3, 1), (2, 1, 3)]),
        (CUBE, [(-1, -2, -3)]),
        (CUBE, [(-2, 1, 3)]),
        (CUBE, [(2, -3, 1)]),
        (CUBE, [(2, 1, -3), (2, 3, 1)]),
    ],
)
def test_there_are_as_many_equations_as_the_orbits_can_miss(measure, generators):
    """The rank of all moment equations, in an orthonormal basis, at many random orbits."""
    symmetry = measure.symmetry.generated_by(generators)
    orbits = Orbits(symmetry, [Orbit((1, 2, 3))] * 30)
    unknowns = np.random.default_rng(0).uniform(0, 0.7, orbits.unknown_count)
    rank = np.linalg.matrix_rank(FloatEquations(measure.basis(), 5, orbits).jacobian(unknowns))
    assert len(MomentEquations(symmetry, 5)) == rank


@pytest.mark.parametrize(
    ("functional", "generator", "kept"),
    [
        (sc.Iid(2, [1, 0, 1, 0]), (-2, 1), True),
        (sc.Iid(2, [1, 0, 1, "1e-50"]), (2, 1), True),
        (sc.Iid(2, [1, 0, 1, "1e-50"]), (-1, 2), False),
        (sc.Iid(2, [1, 0, 1, "1e-50"]), (-2, -1), False),
        (sc.Independent([[1, 0, 1, 0], [1, 0, "1 + 1e-50", 0]]), (2, 1), False),
        (sc.Simplex(2), (1, 2), False),
    ],
)
def test_the_equations_imply_the_moments_only_of_a_measure_that_is_kept(
    functional, generator, kept
):
    equations, measure = MomentEquations(Symmetry(2, 0, (generator,)), 3), measure_of(functional)
    assert equations.imply_moments(equations.means(measure), measure) is kept
