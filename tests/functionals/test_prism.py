import json
from itertools import permutations

import basix
import numpy as np
import pytest
import sympy

import symcub as sc
from symcub.cli.main import main

PRISM = sc.Prism()
x, y, z = sympy.symbols("x y z")


def integral(f):
    return sympy.integrate(f, (y, 0, 1 - x), (x, 0, 1), (z, -1, 1))


def is_positive_and_inside(rule):
    found = sc.verify(rule)
    return (found.positive, found.outside, found.boundary) == (True, (), ())


def write_table(path, points, weights):
    np.savetxt(path, np.column_stack([points, weights]), fmt="%.15f")
    return path


@pytest.mark.parametrize("exponents", [(0, 0, 0), (1, 0, 0), (0, 0, 1), (0, 0, 2), (3, 2, 4)])
def test_moments(exponents):
    a, b, c = exponents
    assert PRISM.moment(exponents) == integral(x**a * y**b * z**c)


@pytest.mark.parametrize(("degree", "nodes"), [(0, 1), (1, 1), (2, 8), (3, 8), (4, 27), (11, 216)])
def test_a_rule_of_any_degree(degree, nodes):
    rule = sc.cubature(PRISM, degree=degree)
    assert (len(rule), rule.degree) == (nodes, degree | 1) and is_positive_and_inside(rule)
    f = (1 + x - 2 * y + z) ** degree
    points, weights = rule.to_numpy()
    found = np.sum(weights * sympy.lambdify((x, y, z), f)(*points.T))
    assert found == pytest.approx(float(integral(sympy.expand(f))), rel=1e-13)


def test_degree_3_is_in_closed_form():
    rule = sc.cubature(PRISM)
    assert "3, proved exactly" in str(sc.verify(rule))
    assert sympy.expand(sum(w * p[1] ** 2 * p[0] for p, w in rule)) == integral(x * y**2)


def test_a_rule_with_its_axes_swapped_is_not_proved():
    rule = sc.cubature(PRISM)
    found = sc.verify(sc.Rule(PRISM, [node[::-1] for node in rule.nodes], rule.weights))
    assert (found.degree, found.monomial) == (0, (1, 0, 0)) and found.outside


def test_each_face_is_a_boundary():
    nodes = [(0, "1/4", 0), ("1/4", 0, 0), ("1/2", "1/2", 0), ("1/4", "1/4", -1), ("1/4", "1/4", 1)]
    found = sc.verify(sc.Rule(PRISM, [*nodes, ("2/3", "2/3", 0)], ["1/6"] * 6))
    assert (found.boundary, found.outside) == ((0, 1, 2, 3, 4), (5,))


@pytest.mark.parametrize("call", [lambda: sc.derive(PRISM), lambda: sc.cubature(PRISM, [1, 1, 1])])
def test_the_decomposition_says_why_it_does_not_apply(call):
    with pytest.raises(sc.InputError, match="does not apply to Prism.*may be permuted"):
        call()


def test_the_search_beats_the_product():
    rule = sc.cubature(PRISM, degree=4, fewest=True)
    assert len(rule) <= 12 and rule.degree == 4 and is_positive_and_inside(rule)


@pytest.mark.parametrize("degree", [3, 6])
def test_a_file_takes_version_3(degree, tmp_path):
    rule = sc.cubature(PRISM, degree=degree)
    sc.save(rule, path := tmp_path / "rule.json")
    assert json.loads(path.read_text())["version"] == 3
    assert sc.load(path) == rule and sc.load(path).degree == rule.degree


@pytest.mark.parametrize("on", [None, "prism", sc.Prism, PRISM])
def test_the_table_of_basix_is_read_on_its_own_cell(on, tmp_path):
    table = basix.make_quadrature(basix.CellType.prism, 5)
    found = sc.verify_table(write_table(tmp_path / "table.txt", *table), on)
    assert (found.functional, found.degree, found.outside) == (PRISM, 5, ())
    assert any("unit prism" in note for note in found.assumed)


def test_a_symmetric_table_is_refined_by_orbits_with_its_faces_kept(tmp_path):
    """The 6-node triangle rule of degree 4, times Lobatto's 4 nodes."""
    triangle, heights = (
        sc.cubature(sc.Simplex(2), degree=4),
        sc.gauss_rule(sc.Cube(1), 4, fixed=[-1, 1]),
    )
    rows = np.array([[*p, *h, a * b] for p, a in triangle for h, b in heights], float)
    rule = sc.refine(write_table(tmp_path / "table.txt", rows[:, :3], rows[:, 3]), "prism")
    assert rule.degree == 4 and rule.parameters["symmetries"] == (12,)
    assert len(sc.verify(rule).boundary) == 12
    a, b, _ = rule.nodes[0]
    assert {(p, q, 1) for p, q, _ in permutations((a, b, 1 - a - b))} & set(rule.nodes)
    sc.save(rule, tmp_path / "rule.json")
    assert sc.load(tmp_path / "rule.json") == rule


def test_latex_and_the_plot():
    rule = sc.cubature(PRISM)
    assert "of degree 3 for the prism" in sc.latex(rule)
    assert len(sc.plot(rule).lines) == 9


def test_the_command_line(capsys):
    assert main(["rule", "prism", "--degree", "5"]) == 0
    assert "Prism(): 27 nodes" in capsys.readouterr().out
    assert main(["rule", "prism", "4"]) == 2
    assert "the prism has 3 dimensions, not 4" in capsys.readouterr().err
