"""The bases are orthonormal, by other libraries' rules, and their sums and bounds are right."""

import itertools

import basix
import numpy as np
import pytest
from gmpy2 import mpq
from numpy.polynomial import hermite_e, laguerre, legendre
from reference import moment, monomials
from scipy.special import roots_sh_jacobi
from sympy import stats

import symcub as sc
from symcub.errors import MomentError
from symcub.exact.arrays import array_of, log_sizes
from symcub.exact.balls import Precision
from symcub.functionals.functional import measure_of
from symcub.functionals.geometry.moment_bases import MonomialBasis
from symcub.solve.sums import basis_values, residuals, rounding_bounds


def tensor(*rules):
    nodes = np.array(list(itertools.product(*(x for x, _ in rules))))
    return nodes, np.prod(list(itertools.product(*(w for _, w in rules))), axis=1)


def dirichlet(alpha):
    t, w = tensor(
        roots_sh_jacobi(8, 3 * alpha - 1, alpha), roots_sh_jacobi(8, 2 * alpha - 1, alpha)
    )
    return np.column_stack([t[:, 0], (1 - t[:, 0]) * t[:, 1]]), w


def ball():
    angles = np.arange(16) * np.pi / 8, np.ones(16)
    polar, w = tensor(roots_sh_jacobi(9, 3, 3), legendre.leggauss(8), angles)
    r, z, t = polar.T
    return (r * [np.sqrt(1 - z * z) * np.cos(t), np.sqrt(1 - z * z) * np.sin(t), z]).T, w


CASES = {
    "triangle": (sc.Simplex(2), 14, lambda: basix.make_quadrature(basix.CellType.triangle, 28)),
    "tet": (sc.Simplex(3), 7, lambda: basix.make_quadrature(basix.CellType.tetrahedron, 14)),
    "dirichlet": (sc.Dirichlet(2, "1/2"), 6, lambda: dirichlet(0.5)),
    "ball": (sc.Ball(3), 6, ball),
    "cube": (sc.Cube(4), 4, lambda: tensor(*[legendre.leggauss(5)] * 4)),
    "gaussian": (sc.Gaussian(2), 9, lambda: tensor(*[hermite_e.hermegauss(10)] * 2)),
    "iid": (sc.Iid(2, stats.Exponential("x", 1)), 7, lambda: tensor(*[laguerre.laggauss(8)] * 2)),
}


@pytest.mark.parametrize("name", CASES)
def test_a_basis_is_orthonormal_and_triangular(name):
    functional, top, make = CASES[name]
    nodes, weights = make()
    basis, shares = measure_of(functional).basis(), weights / weights.sum()
    table = np.concatenate(basis_values(basis, nodes.T, top))
    assert np.allclose(table * shares @ table.T, np.eye(len(table)), atol=1e-11)
    powers = np.array([np.prod(nodes**a, axis=1) for a in monomials(functional.n, range(4))])
    assert np.allclose(np.triu(powers * shares @ table.T, 1), 0, atol=1e-11)
    assert abs(np.concatenate(residuals(basis, nodes.T, shares, top))).max() < 1e-11
    assert abs(np.concatenate(residuals(basis, nodes.T * 0.99, shares, top))).max() > 1e-3


def test_the_means_of_a_basis_that_is_not_orthogonal():
    x, w = legendre.leggauss(30)
    polar, weights = tensor(roots_sh_jacobi(8, 2, 2), ((x + 1) * np.pi / 4, w))
    nodes = polar[:, 0] * [np.cos(polar[:, 1]), np.sin(polar[:, 1])]
    basis = measure_of(sc.BallSector(2)).basis()
    assert abs(np.concatenate(residuals(basis, nodes, weights / weights.sum(), 8))).max() < 1e-11
    with pytest.raises(MomentError):
        residuals(measure_of(sc.Iid(2, [1, 1, 2, 6])).basis(), nodes, weights, 4)


def test_monomials_come_in_order():
    nodes, shares = np.random.default_rng(0).random((3, 5)), np.full(5, 0.2)
    found = residuals(MonomialBasis(3, measure_of(sc.Simplex(3)).mean), nodes, shares, 4)
    expected = [
        np.prod(nodes.T**a, axis=1) @ shares - 6 * float(moment("simplex", a))
        for a in monomials(3, range(5))
    ]
    assert np.allclose(np.concatenate(found), expected)


def test_balls_reach_beyond_the_range_of_floats():
    third, bits = mpq(1, 3), 2000
    with Precision(bits):
        nodes = array_of([third, third + mpq(1, 10**500)], bits)[:, None]
        basis = measure_of(sc.Simplex(2)).basis()
        _, first, second = residuals(basis, nodes, array_of([mpq(1)], bits), 2, bits)
    assert log_sizes(first)[0] < -590 and -500 < log_sizes(first)[1] < -499
    assert log_sizes(second).max() > -1


@pytest.mark.parametrize("name", ["tet", "ball", "gaussian"])
def test_a_bound_covers_the_worst_rounding_and_little_more(name):
    functional, _, make = CASES[name]
    rows = np.column_stack(make())[::29].T
    basis, units = measure_of(functional).basis(), np.full(rows.shape, 1e-8)

    def errors(rows):
        return np.concatenate(residuals(basis, rows[:-1], rows[-1], 4))

    steps = np.eye(rows.size).reshape(-1, *rows.shape) * 1e-8
    worst = sum(abs(errors(rows + step) - errors(rows)) for step in steps)
    found = np.concatenate(
        rounding_bounds(basis, (rows[:-1], rows[-1]), (units[:-1], units[-1]), 4)
    )
    assert (0.99 * worst < found).all() and (found < 3 * worst).all()
