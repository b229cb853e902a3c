"""The value at a point is what f gives for that point, however the points are batched."""

import math

import numpy as np
import pytest
import scipy.special
import skfem
from scipy.interpolate import RegularGridInterpolator

import symcub as sc

TRIANGLE = sc.cubature(sc.Simplex(2))
MESH = skfem.MeshTri().refined(4)
CELLS = MESH.p[:, MESH.t].T
A = np.array([[2.0, 1], [-1, 3]])


def by_hand(f, cells):
    points, weights = TRIANGLE.to_numpy()
    sums = []
    for origin, *others in cells:
        edges = np.array(others) - origin
        values = np.array([f(origin + point @ edges) for point in points])
        sums.append(np.tensordot(weights, values, 1) * abs(np.linalg.det(edges)))
    return np.moveaxis(sums, 0, -1)


def accumulating(x):
    total = np.zeros_like(x[0])
    alias, first = total, x[0]
    total += x[1]
    first += 1
    return alias + x[0] + first


def catching(x):
    try:
        return math.sqrt(abs(x[0]))
    except TypeError:
        return 0.0


def scaling_in_place(x):
    x *= 2
    return x[0]


AT_ONCE = [
    lambda x: 3,
    lambda x: np.sin(x[0]) * x[1] ** 2,
    lambda x: np.sum(x) * np.maximum(x[0] - 0.9, 0),
    lambda x: np.exp(-np.sum(x**2, axis=0)),
    lambda x: np.linalg.norm(x) + np.linalg.norm(x - 1, axis=0),
    lambda x: np.abs(x - 0.5).max() + np.prod(np.cos(x)) + x.mean(),
    lambda x: np.where(x[0] > x[1], x[0], np.clip(x[1], 0.2, 0.4)),
    lambda x: np.all(x > 0.5, axis=0) * np.ones_like(x[0]),
    lambda x: scipy.special.erf(x).sum(axis=0),
    lambda x: np.exp(1j * x[0]).real + 1j * x[1],
    lambda x: np.array([x[0], x[1] ** 2]),
    lambda x: np.stack([x[0], 2 * x[1]]),
    lambda x: [1, x[1]],
    lambda x: x @ A @ x + np.dot(x, x) + (A @ x)[0],
    lambda x: np.einsum("i...,i...", x, x),
    lambda x: np.outer(x, x),
    lambda x: x[0] * np.array([1.0, 2, 3]),
    accumulating,
]
ONE_BY_ONE = [
    lambda x: (x[0] > 0.9) * np.linalg.norm(x),
    lambda x: np.sum(x) if x[0] > 0.9 else 0,
    lambda x: (x[0] > 0.9) * np.sort(x)[0],
    lambda x: np.array([x[0] > 0.5, x[1] > 0.5]).sum(),
    lambda x: (1j * np.array([x[0], x[1]])).imag[0],
    lambda x: float(f"{x[0]:.3f}"),
    lambda x: np.median(x) + np.std(x),
    lambda x: np.linalg.det(np.array([[x[0], 1], [1, x[1]]])),
    catching,
    scaling_in_place,
]


@pytest.mark.parametrize("f", AT_ONCE + ONE_BY_ONE)
def test_each_point_counts_alone(f):
    calls = []

    def counted(x):
        calls.append(None)
        return f(x)

    found, expected = sc.integrate(counted, TRIANGLE, simplices=CELLS), by_hand(f, CELLS)
    assert found.shape == expected.shape and np.allclose(found, expected, 1e-12, 1e-18)
    assert len(calls) <= 3 or f in ONE_BY_ONE


def test_functions_that_are_zero_at_most_points():
    rule = sc.cubature(sc.Simplex(6))
    found = sc.integrate(lambda x: (x[4] - x[5]) ** 2 * np.sum(x), rule)
    assert found == pytest.approx(16 / math.factorial(9), rel=1e-13)
    on_mesh = sc.integrate(ONE_BY_ONE[0], TRIANGLE, simplices=CELLS).sum()
    assert on_mesh == pytest.approx(0.1077, abs=5e-5)


def test_a_failure_at_one_point_is_not_hidden_by_taking_all_at_once():
    with pytest.raises(ValueError, match="domain|nonnegative"):
        sc.integrate(lambda x: x[0] * math.sqrt(np.sum(x) - 1), TRIANGLE)


def test_each_point_draws_its_own_random_number():
    random = np.random.default_rng(0)
    assert (
        abs(sc.integrate(lambda x: x[0] * random.normal(), TRIANGLE, simplices=CELLS).sum()) < 0.05
    )


def test_the_user_may_say_which_it_is():
    shapes, grid = [], np.linspace(-1, 2, 4)
    table = RegularGridInterpolator((grid, grid), np.add.outer(grid, grid))

    def f(x):
        shapes.append(x.shape)
        return table(x.T).reshape(x.shape[1:])

    for vectorized, seen in (True, [(2, 2048)]), (False, [(2,)] * 2048):
        shapes.clear()
        found = sc.integrate(f, TRIANGLE, simplices=CELLS, vectorized=vectorized)
        assert found.sum() == pytest.approx(1) and shapes == seen


@pytest.mark.parametrize("options", [{}, {"digits": 20}])
def test_a_function_of_the_coordinates(options):
    assert sc.integrate(lambda x, y: x * y**2, TRIANGLE, **options) == pytest.approx(1 / 60)
    assert sc.integrate(lambda x, c=2: c * x[1], TRIANGLE, **options) == pytest.approx(1 / 3)


@pytest.mark.parametrize(
    ("f", "options", "cause"),
    [
        (np.sum, {"vectorized": True}, r"shape \(\) for 4 points"),
        (np.sum, {"vectorized": "yes"}, "True or False"),
        (np.sum, {"vectorized": True, "digits": 30}, "without digits"),
        (lambda x, y, z: x, {}, "takes 3 arguments"),
    ],
)
def test_refusals(f, options, cause):
    with pytest.raises(sc.InputError, match=cause):
        sc.integrate(f, TRIANGLE, **options)
