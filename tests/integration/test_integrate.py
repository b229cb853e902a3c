import math
import tracemalloc

import mpmath
import numpy as np
import pytest
import sympy
from reference import TINY, mp, number, rows_of
from sympy import Matrix, Rational, sqrt

import symcub as sc

x, y, z = sympy.symbols("x y z")
TETRAHEDRON = sc.cubature(sc.Simplex(3))
TRIANGLE = sc.cubature(sc.Simplex(2))


def test_expressions_are_exact():
    a, (x1, x3) = sympy.Symbol("a"), sympy.symbols("x1 x3")
    assert sc.integrate(a * x**2 * y + 0.5, TETRAHEDRON, variables=[x, y, z]) == a / 360 + Rational(
        1, 12
    )
    assert sc.integrate(x1 * x3, TETRAHEDRON) == Rational(1, 120)
    assert sc.integrate(sympy.Lambda((x, y), Matrix([1, y])), TRIANGLE, normalize=True) == Matrix(
        [1, Rational(1, 3)]
    )
    assert sc.integrate(x1**2, sc.cubature(sc.BallSector(3))) == sympy.pi / 30
    expected = sum(row[-1] * mp.exp(row[1]) for row in rows_of(TRIANGLE))
    assert abs(number(sc.integrate(sympy.exp(x), TRIANGLE, variables=[y, x])) - expected) < TINY
    assert (
        abs(mp.mpf(sc.integrate(sympy.exp(x), TRIANGLE, variables=[y, x], digits=90)) - expected)
        < TINY
    )


@pytest.mark.parametrize(
    "variables", [None, [x], [x, x], [x, 2], "xy", [sympy.Symbol("x", real=True), y]]
)
def test_the_order_of_variables_is_never_guessed(variables):
    with pytest.raises(sc.InputError):
        sc.integrate(x * y**2, TRIANGLE, variables=variables)


@pytest.mark.parametrize(
    ("f", "expected"),
    [
        (lambda x: 1, 1 / 6),
        (lambda x: x[0] * x[1], 1 / 120),
        (lambda x: math.pow(x[0], 3), 1 / 120),
        (lambda x: x[0] if x[1] > -1 else 0, 1 / 24),
        (lambda x: np.linalg.norm(x) ** 2, 1 / 20),
        (lambda x: x[0] / 2 + np.sum(x), 7 / 48),
        (lambda x: np.ones(x.shape[1]), 1 / 6),
        (lambda x: 1j * x[0], 1j / 24),
        (lambda x: x, [1 / 24] * 3),
        (lambda x: [1, x[2]], [1 / 6, 1 / 24]),
        (lambda x: np.arange(6), np.arange(6) / 6),
        (lambda x: np.outer(x, x), (1 + np.eye(3)) / 120),
    ],
)
def test_functions_of_every_kind(f, expected):
    found = sc.integrate(f, TETRAHEDRON)
    assert np.shape(found) == np.shape(expected) and np.allclose(found, expected, 1e-14, 0)
    unit = np.vstack([np.zeros(3), np.eye(3)])
    on_cells = sc.integrate(f, TETRAHEDRON, simplices=[unit, unit[[1, 0, 2, 3]]])
    assert np.allclose(on_cells, np.stack([expected] * 2, -1), 1e-13, 0)


def test_digits():
    expected = sum(row[-1] * row[1] * mp.exp(row[0]) for row in rows_of(TRIANGLE))
    for exp in (np.exp, lambda t: t.context.exp(t)):
        found = sc.integrate(lambda x, exp=exp: x[1] * exp(x[0]), TRIANGLE, digits=85)
        assert isinstance(found, mpmath.mpf) and abs(mp.mpf(found) - expected) < TINY
    one, imaginary = sc.integrate(lambda x: [1, 1j * x[0]], TRIANGLE, digits=85)
    assert abs(mp.mpf(one) - 0.5) < TINY and abs(6 * mp.mpc(imaginary) - 1j) < TINY


@pytest.mark.filterwarnings("ignore:invalid value")
def test_outside_nodes_are_blamed():
    rule = sc.cubature(sc.Simplex(4))
    for f in (lambda x: np.sqrt(x[3]), sqrt(sympy.Symbol("x4"))):
        with pytest.warns(RuntimeWarning, match="outside.*inside=True"):
            sc.integrate(f, rule)
    with pytest.raises(ValueError, match="inside=True"):
        sc.integrate(lambda x: math.sqrt(x[3]), rule)
    assert sc.integrate(lambda x: np.sqrt(x[3]), sc.cubature(sc.Simplex(4), inside=True)) > 0


@pytest.mark.parametrize("n", [1, 2, 3, 4])
def test_cells_in_either_orientation(n):
    cells = np.random.default_rng(n).normal(size=(9000, n + 1, n))
    volumes = np.abs(np.linalg.det(cells[:, 1:] - cells[:, :1])) / math.factorial(n)
    corners = cells[:, :, -1]
    squares = (corners.sum(1) ** 2 + (corners**2).sum(1)) / ((n + 1) * (n + 2))
    rule = sc.cubature(sc.Simplex(n))
    assert np.allclose(sc.integrate(lambda x: x[-1] ** 2, rule, simplices=cells), volumes * squares)
    assert sc.integrate(lambda x: 1, rule, simplices=cells[0]) == pytest.approx(volumes[0])
    assert sc.integrate(lambda x: 1, rule, simplices=cells[:0]).shape == (0,)


def test_memory_is_bounded():
    cells = np.broadcast_to(np.random.default_rng(0).random((4, 3)), (400_000, 4, 3))
    tracemalloc.start()
    result = sc.integrate(lambda x: x[0] * x[1], TETRAHEDRON, simplices=cells)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4 * result.nbytes


@pytest.mark.parametrize(
    "simplices",
    [np.zeros((3, 1)), [[0, 0], [1]], "abc", [[0, 0], [1, 0], [0, np.nan]], 1j * np.ones((3, 2))],
)
def test_bad_cells(simplices):
    with pytest.raises(sc.InputError, match="simplices"):
        sc.integrate(lambda x: 1, TRIANGLE, simplices=simplices)


def test_exact_maps():
    cubic, vertices = x**2 * y + y, [(1, 0), (1, 2), (4, 0)]
    expected = sympy.integrate(cubic, (y, 0, 2 * (4 - x) / 3), (x, 1, 4))
    moved = TRIANGLE.to_simplex(vertices)
    assert sc.integrate(cubic, moved, variables=[x, y]) == expected
    assert (
        sc.integrate(cubic, TRIANGLE, variables=[x, y], simplices=[vertices] * 2).tolist()
        == [expected] * 2
    )
    box = sc.cubature(sc.Cube(2)).to_box([0, "1/2"], [sqrt(2), 1])
    assert sc.integrate(cubic, box, variables=[x, y]) == sympy.integrate(
        cubic, (x, 0, sqrt(2)), (y, Rational(1, 2), 1)
    )
    found = sc.verify(moved)
    assert (found.degree, found.monomial, found.outside) == (3, (4, 0), ())
    quartic = sympy.integrate(x**4, (y, 0, 2 * (4 - x) / 3), (x, 1, 4))
    assert (
        abs(number(found.error) - number(sc.integrate(x**4, moved, variables=[x, y]) - quartic))
        < TINY
    )
    assert sc.verify(sc.Rule(moved.functional, TRIANGLE.nodes, moved.weights)).degree == 0
    assert moved.affine([[0, 1], [1, 0]], [1, 1]) == TRIANGLE.to_simplex([(1, 2), (3, 2), (1, 5)])


@pytest.mark.parametrize(
    "covariance", [[[1, Rational(3, 5)], [Rational(3, 5), 1]], [[2, 1], [1, 3]]]
)
def test_a_gaussian_is_reproduced_exactly(covariance):
    rule = sc.cubature(sc.Gaussian(2)).to_gaussian([1, 2], covariance)
    centred = Matrix([x - 1, y - 2])
    assert sc.integrate(Matrix([1, x, y]), rule, variables=[x, y]) == Matrix([1, 1, 2])
    assert sc.integrate(centred * centred.T, rule, variables=[x, y]) == Matrix(covariance)
    assert sc.verify(rule).degree == 3


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (
            lambda: sc.cubature(sc.Gaussian(2)).to_gaussian([1, 2], [[1, 2], [2, 1]]),
            "positive definite",
        ),
        (lambda: sc.cubature(sc.Gaussian(2)).to_gaussian([1, 2], [[1, 0], [1, 1]]), "symmetric"),
        (lambda: TRIANGLE.to_gaussian([1, 2], np.eye(2)), "Gaussian"),
        (lambda: TRIANGLE.to_simplex([(0, 0), (1, 1), (2, 2)]), "singular"),
        (lambda: sc.cubature(sc.Cube(2)).to_box([0, 1], [1, 0]), "below"),
        (lambda: sc.cubature(TRIANGLE.affine(np.eye(2)).functional), "and map that"),
        (lambda: sc.integrate("x1", TRIANGLE), "sympy expression"),
        (lambda: sc.integrate(lambda x: None, TRIANGLE), "None"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(sc.SymcubError, match=cause):
        call()


def test_a_scikit_fem_assembly():
    import skfem

    points, weights = sc.cubature(sc.Simplex(3), inside=True).to_numpy()
    mesh, form = skfem.MeshTet().refined(1), skfem.BilinearForm(lambda u, v, w: w.x[0] * u * v)
    ours = form.assemble(skfem.Basis(mesh, skfem.ElementTetP1(), quadrature=(points.T, weights)))
    theirs = form.assemble(skfem.Basis(mesh, skfem.ElementTetP1(), intorder=4))
    assert abs(ours - theirs).max() < 1e-15 and ours.sum() == pytest.approx(0.5)


def test_a_basix_tabulation():
    import basix

    element = basix.create_element(
        basix.ElementFamily.P, basix.CellType.tetrahedron, 3, basix.LagrangeVariant.equispaced
    )
    rules = TETRAHEDRON.to_numpy(), basix.make_quadrature(basix.CellType.tetrahedron, 6)
    ours, theirs = (weights @ element.tabulate(0, points)[0, :, :, 0] for points, weights in rules)
    assert np.allclose(ours, theirs, 0, 1e-15)


def test_a_function_of_one_number():
    rule = sc.cubature(sc.Cube(1))
    assert sc.integrate(math.exp, rule) == pytest.approx(2 * math.cosh(3**-0.5))
