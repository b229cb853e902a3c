"""Covariances as filters compute them, and cells in a space of more dimensions."""

import math
import pickle

import numpy as np
import pytest
import sympy
from sympy import Rational, sqrt

import symcub as sc

x, y, z = sympy.symbols("x y z")
TRIANGLE, SLANTED = sc.cubature(sc.Simplex(2)), [(0, 0, 0), (1, 0, 0), (0, 1, 1)]


def moved(mean, covariance):
    return sc.cubature(sc.Gaussian(np.size(mean))).to_gaussian(mean, covariance)


def assert_moments(rule, mean, covariance, tolerance=1e-13):
    points, weights = rule.to_numpy()
    offsets, size = points - np.ravel(mean), np.abs(covariance).max() or 1
    assert len(rule) == 2 * np.size(mean) and weights.min() > 0
    assert np.abs(weights @ offsets).max() < tolerance * size**0.5
    assert np.abs((weights * offsets.T) @ offsets - covariance).max() < tolerance * size


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(8))
def test_computed_covariances(seed):
    f, a, mean = (np.random.default_rng([seed, k]).normal(size=(4, k)) for k in (4, 2, 1))
    singular = f @ (a @ a.T) @ f.T
    whole = singular + np.eye(4)
    gain = whole[:, :1] / whole[0, 0]
    for covariance in singular, whole, whole - gain * whole[0, 0] @ gain.T:
        assert_moments(rule := moved(mean, covariance), mean, covariance, 1e-12)
        assert rule.degree == 3
    f, a = f.astype(np.float32), a.astype(np.float32)
    assert_moments(moved(mean, f @ (a @ a.T) @ f.T), mean, singular, 1e-4)


@pytest.mark.parametrize(
    "covariance", [[[0, 0], [0, 0.001]], [[1, 1], [1, 1]], [[4, 2, 0], [2, 1, 0], [0, 0, 3]]]
)
def test_semidefinite_covariances(covariance):
    mean = [1, 2, 3][: len(covariance)]
    assert_moments(rule := moved(mean, covariance), mean, covariance)
    found = sc.verify(rule)
    assert (found.degree, found.outside) == (3, ())
    assert rule.functional.moment([1, 1]) == covariance[0][1] + 2
    assert pickle.loads(pickle.dumps(rule)) == rule


def test_no_covariance_at_all():
    rule = moved([1, 2], np.zeros((2, 2)))
    assert set(rule.nodes) == {(1, 2)} and rule.degree == math.inf


def test_verify_sees_a_node_off_a_flat_measure():
    line = moved([0, 0], [[1, 1], [1, 1]]).functional
    assert sc.Rule(line, [(1, 1), (-1, -1)], ["1/2", "1/2"]).degree == 3
    found = sc.verify(sc.Rule(line, [(2, 0), (-2, 0)], ["1/2", "1/2"]))
    assert (found.degree, found.monomial, found.error, found.outside) == (1, (2, 0), 3, (0, 1))


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
def test_a_mean_in_any_shape():
    covariance, rule = [[2, 1], [1, 3]], sc.cubature(sc.Gaussian(2))
    for mean in [[1], [2]], np.array([[1, 2]]), sympy.Matrix([1, 2]), np.matrix([[1], [2]]):
        assert rule.to_gaussian(mean, np.matrix(covariance)) == moved([1, 2], covariance)


@pytest.mark.parametrize(
    ("covariance", "message"),
    [
        ([[1.0, 2.0], [2.0, 1.0]], "pivot 2 is -3"),
        ([[0, 1], [1, 0]], "correlation beyond 1"),
        ([[0.0, 1e-6], [1e-6, 1.0]], "not positive"),
        (np.diag([1, -1e-12]), "not positive"),
        ([[1, 1 + 1e-8], [1 + 1e-8, 1]], "not positive"),
        ([[1, 1], [1, 1 - Rational(1, 10**30)]], "not positive"),
        ([[1, 0.5], [0.500001, 1]], "not symmetric"),
        ([[1, Rational(1, 10**30)], [0, 1]], "not symmetric"),
    ],
)
def test_what_is_no_covariance(covariance, message):
    with pytest.raises(sc.MomentError, match=message):
        moved([0, 0], covariance)


def test_a_triangle_in_space():
    assert sc.integrate(x, TRIANGLE, variables=[x, y, z], simplices=SLANTED) == sqrt(2) / 6
    assert sc.integrate(lambda x, y, z: x, TRIANGLE, simplices=SLANTED) == pytest.approx(2**0.5 / 6)
    precise = sc.integrate(lambda p: p[0], TRIANGLE, simplices=SLANTED, digits=30)
    assert str(precise) == str((sqrt(2) / 6).evalf(30))
    rule = TRIANGLE.to_simplex(SLANTED)
    assert (rule.dimension, rule.degree, sc.verify(rule).outside) == (3, 3, ())
    assert rule.functional.moment([0, 1, 2]) == sqrt(2) / 20
    with pytest.raises(sc.InputError, match="singular"):
        TRIANGLE.to_simplex([(0, 0, 0), (1, 1, 1), (2, 2, 2)])


@pytest.mark.parametrize(("n", "space"), [(1, 2), (1, 3), (2, 3), (2, 5), (3, 4)])
def test_a_mesh_in_more_dimensions(n, space):
    cells = np.random.default_rng(0).normal(size=(7, n + 1, space))
    edges = cells[:, 1:] - cells[:, :1]
    volumes = np.linalg.det(edges @ edges.transpose(0, 2, 1)) ** 0.5 / math.factorial(n)
    found = sc.integrate(lambda p: p[-1], sc.cubature(sc.Simplex(n)), simplices=cells)
    assert found == pytest.approx(volumes * cells[..., -1].mean(axis=1))


def test_a_thin_cell_keeps_its_digits():
    cell = [(0, 0, 0), (1, 0, 0), (1, 3e-10, 4e-10)]
    assert sc.integrate(lambda p: 1, TRIANGLE, simplices=cell) == pytest.approx(2.5e-10, 1e-14, 0)
