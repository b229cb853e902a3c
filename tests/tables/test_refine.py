import json
import pickle
from fractions import Fraction
from itertools import product
from math import factorial, prod

import basix
import flint
import mpmath
import numpy as np
import pytest
import sympy
from gmpy2 import mpq
from reference import DATA
from scipy import special
from sympy import Rational, sqrt
from sympy.abc import x, y

import symcub as sc
from symcub.cli.main import main
from symcub.exact.writing.rounding import nearest_integer
from symcub.rule import scheme_of

mp = mpmath.MPContext()
mp.dps = 130


def table(cell, degree, kind="default"):
    return basix.make_quadrature(
        getattr(basix.CellType, cell), degree, getattr(basix.QuadratureType, kind)
    )


def written(path, *columns, form="%.16e"):
    np.savetxt(path, np.column_stack(columns), form)
    return path


def on_simplex(powers):
    return mp.mpf(prod(map(factorial, powers))) / factorial(len(powers) + sum(powers))


def on_cube(powers):
    return prod(mp.mpf(2 * (a % 2 == 0)) / (a + 1) for a in powers)


def on_ball(powers):
    halves = [mp.mpf(a + 1) / 2 for a in powers]
    return (
        0 if any(a % 2 for a in powers) else prod(map(mp.gamma, halves)) / mp.gamma(sum(halves) + 1)
    )


def worst(rule, degree, moment):
    """The largest error on any monomial, by mpmath at 120 digits."""
    nodes, weights = rule.evaluate(120)
    powers = [[[mp.mpf(c) ** k for c in axis] for k in range(degree + 1)] for axis in zip(*nodes)]
    weights = list(map(mp.mpf, weights))
    return max(
        abs(mp.fdot(weights, map(prod, zip(*map(list.__getitem__, powers, a)))) - moment(a))
        for a in product(range(degree + 1), repeat=rule.dimension)
        if sum(a) <= degree
    )


@pytest.fixture(scope="module")
def rule():
    return sc.refine(table("triangle", 7), on="simplex")


@pytest.mark.parametrize(
    ("cell", "degree", "kind"),
    [("triangle", d, "default") for d in range(1, 21)]
    + [("tetrahedron", d, "default") for d in range(1, 11)]
    + [("tetrahedron", 4, "xiao_gimbutas"), ("triangle", 9, "gauss_jacobi")],
)
def test_the_rules_of_basix(cell, degree, kind):
    points, weights = table(cell, degree, kind)
    rule = sc.refine((points, weights), on="simplex")
    assert (rule.degree, rule.exact, rule.construction) == (degree, False, "refined")
    assert worst(rule, degree, on_simplex) < 1e-115
    found, moved = rule.to_numpy(), rule.parameters["moved"]
    for new, old, reported in zip(found, (points, weights), moved):
        assert 0.9 * reported - 2e-16 <= abs(new - old).max() <= reported + 2e-16
        assert reported < 1e-11
    certificate = sc.verify(rule)
    lowest = np.minimum(points.min(axis=1), 1 - points.sum(axis=1))
    assert certificate.boundary == tuple(np.flatnonzero(lowest < 1e-14))
    assert (certificate.negative, certificate.outside) == (tuple(np.flatnonzero(weights < 0)), ())


def test_radons_rule_from_five_places():
    points, weights = table("triangle", 5)
    rule = sc.refine((points.round(5), weights.round(5)), on="simplex")
    for side in (1, -1):
        node, weight = (6 + side * sqrt(15)) / 21, (155 + side * sqrt(15)) / 2400
        [row] = np.flatnonzero(abs(points - float(node)).max(axis=1) < 1e-9)
        assert abs(sympy.N(rule.nodes[row][0], 500) - node.n(510)) < Rational(1, 10**499)
        assert abs(sympy.N(rule.weights[row], 500) - weight.n(510)) < Rational(1, 10**499)


@pytest.mark.parametrize("m", [2, 7, 20, 40])
def test_gauss_legendre_in_any_order(m):
    order = np.random.default_rng(0).permutation(m)
    rule = sc.refine([column[order] for column in special.roots_legendre(m)], on="cube")
    assert (rule.degree, rule.parameters["symmetries"]) == (2 * m - 1, (2,))
    with flint.ctx.workdps(120):
        for k, (node,), weight in zip(order, *rule.evaluate(100)):
            true = flint.arb.legendre_p_root(m, m - 1 - int(k), weight=True)
            for found, ball in zip((node, weight), true):
                assert abs(mp.mpf(found) - mp.mpf(ball.str(115, radius=False))) < 1e-99


@pytest.mark.parametrize("m", [5, 24, 60])
def test_gauss_hermite_comes_back_for_the_standard_normal(m):
    rule = sc.refine(special.roots_hermite(m), on="gaussian")
    assert rule.degree == 2 * m - 1
    for found, true in zip(rule.to_numpy(), special.roots_hermitenorm(m)):
        assert np.allclose(found.ravel() / np.abs(found).sum(), true / abs(true).sum(), 1e-11, 0)


def test_a_table_for_a_density():
    rule = sc.refine(special.roots_laguerre(6), on=sc.Density(sympy.exp(-x), (x, 0, sympy.oo)))
    assert rule.degree == 11 and worst(rule, 11, lambda a: factorial(*a)) < 1e-105


@pytest.mark.parametrize(
    ("cell", "degree", "count"),
    [("interval", 59, 2), ("quadrilateral", 7, 16), ("hexahedron", 5, 56)],
)
def test_lobatto_nodes_stay_on_the_boundary(cell, degree, count):
    rule = sc.refine(table(cell, degree, "gll"), on="cube")
    assert sum(1 in map(abs, node) for node in rule.nodes) == len(sc.verify(rule).boundary) == count
    assert worst(rule, degree, on_cube) < 1e-115


def test_nodes_stay_on_a_circle(tmp_path):
    angles = np.arange(6) * np.pi / 3 + 0.2
    points = np.vstack([np.column_stack([np.cos(angles), np.sin(angles)]), [0, 0]])
    rule = sc.refine((points, np.pi / np.array([12] * 6 + [2])), on="ball")
    sc.save(rule, tmp_path / "disc.json")
    assert sc.verify(sc.load(tmp_path / "disc.json")).boundary == tuple(range(6))
    assert worst(rule, 3, on_ball) < 1e-115


def test_the_held_entries_are_rational_and_reported():
    points, weights = table("tetrahedron", 4, "xiao_gimbutas")
    rule = sc.refine((points, weights), on="simplex")
    held = set(zip(rule.parameters["held rows"], rule.parameters["held columns"]))
    rows = [(*node, weight) for node, weight in rule]
    assert held == {
        (i, j) for i, row in enumerate(rows) for j, c in enumerate(row) if c.is_Rational
    }
    assert len(held) == 11 * 4 - 35 and "no symmetry" in str(rule)
    row, column = min(held)
    assert f"Held:    {['x1', 'x2', 'x3', 'the weight'][column]} of node {row + 1}," in str(rule)


def test_long_digits_on_another_cell_are_kept(rule, tmp_path):
    nodes, weights = rule.evaluate(70)
    lines = (
        " ".join(mp.nstr(c, 60) for c in (2 * mp.mpf(a) - 1, 2 * mp.mpf(b) - 1, 4 * mp.mpf(w)))
        for (a, b), w in zip(nodes, weights)
    )
    (path := tmp_path / "table.txt").write_text("\n".join(lines))
    again = sc.refine(path)
    assert again.functional == sc.Simplex(2) and max(again.parameters["moved"]) < 1e-57
    assert sc.export(again, "csv", digits=50) == sc.export(rule, "csv", digits=50)


@pytest.mark.parametrize(
    "form",
    [
        lambda p, w: (p.T, w),
        lambda p, w: [p.tolist(), w[:, None]],
        lambda p, w: (p.astype("f4"), w.astype("f4")),
        lambda p, w: (p.round(7).astype(str), w.round(7).astype(str)),
        lambda p, w: (mpmath.matrix(p), mpmath.matrix(w)),
        lambda p, w: (sympy.Matrix(p), sympy.Matrix(w)),
        lambda p, w: (np.column_stack([1 - p.sum(axis=1), p]), 2 * w),
        lambda p, w: (p + np.random.default_rng(0).normal(0, 1e-9, p.shape), w),
        lambda p, w: sc.Rule(sc.Simplex(2), p.astype(str), w.astype(str)),
    ],
)
def test_every_form_of_a_table_gives_the_same_digits(form):
    given = table("triangle", 6)
    found, clean = (sc.refine(t, on="simplex") for t in (form(*given), given))
    assert found.evaluate(60) == clean.evaluate(60)


def test_a_given_rule_in_decimals_is_refined_although_it_has_degree_1():
    rule = sc.refine(sc.Rule(sc.Cube(1), ["-0.57735", "0.57735"], [1, 1]))
    assert rule.degree == 3 and sympy.N(rule.nodes[1][0], 40) == sympy.N(1 / sqrt(3), 40)


@pytest.mark.parametrize("weight", [1 / 6, Fraction(1, 6)])
def test_a_rule_that_holds_by_luck_comes_back_in_fractions(weight):
    half = Fraction(1, 2)
    rule = sc.refine(([[half, half], [half, 0], [0, half]], [weight] * 3), on="simplex")
    assert (rule.exact, rule.degree, rule.weights) == (True, 2, (Rational(1, 6),) * 3)


@pytest.mark.parametrize(("row", "column"), [(3, 0), (8, 2)])
def test_a_misprint_is_mended_and_reported(row, column, tmp_path):
    rows = np.column_stack(clean := table("triangle", 8))
    rows[row, column] += 1e-4
    with pytest.warns(UserWarning, match=f"mended: row {row + 1}, column {column + 1}"):
        rule = sc.refine(written(tmp_path / "table.txt", rows, form="%.12f"), on="simplex")
    assert rule.evaluate(50) == sc.refine(clean, on="simplex").evaluate(50)


def test_of_several_rules_the_degree_chooses(tmp_path):
    texts = [written(tmp_path / "one", *table("triangle", d)).read_text() for d in (2, 4, 6)]
    (path := tmp_path / "all.txt").write_text("\n".join(texts))
    with pytest.warns(UserWarning, match="rule [23] is refined"):
        assert [len(sc.refine(path, "simplex", degree=d)) for d in (None, 4)] == [12, 6]
    assert len(sc.refine(path, "simplex", rule=1)) == 3


@pytest.mark.parametrize(
    ("size", "degree", "why"),
    [
        (0, 11, "no rule of degree 11 near"),
        (0, 120, "past the limit"),
        (1e-3, None, "no degree above 0"),
        (1e-3, 10, "no rule of degree 10 near|more than its digits explain"),
        (0.1, 5, "no rule of degree 5 near|more than its digits explain"),
    ],
)
def test_no_proof_for_a_wrong_table_or_too_high_a_degree(size, degree, why):
    points, weights = table("triangle", 10)
    points = points + np.random.default_rng(0).uniform(0, size, points.shape)
    with pytest.raises(sc.InputError, match=why):
        sc.refine((points, weights), on="simplex", degree=degree)


@pytest.mark.parametrize(
    ("given", "why"),
    [
        (None, "give a path, or a pair"),
        (([[1, 2], [3]], [1, 2]), "all of one length"),
        (([0.1, 0.2, 0.3], [1, 1]), "3 points and 2 weights"),
        (([np.nan], [1]), "not finite"),
        (sc.cubature(sc.Cube(2)), "it is a rule for Cube"),
    ],
)
def test_bad_input(given, why):
    with pytest.raises(sc.InputError, match=why):
        sc.refine(given, on="simplex")


def test_it_integrates(rule):
    assert sc.integrate(x**4 * y**3, rule, variables=[x, y]) == Rational(1, 2520)
    nodes, weights = rule.evaluate(70)
    for f in (x**9 * y, sympy.exp(x * y)):
        at = sympy.lambdify((x, y), f, [{"exp": mp.exp}])
        true = mp.fdot(map(mp.mpf, weights), [at(*map(mp.mpf, node)) for node in nodes])
        assert abs(mp.mpf(sc.integrate(f, rule, variables=[x, y], digits=50)) / true - 1) < 1e-49
    assert sc.integrate(lambda p: p[0] ** 7, rule) == pytest.approx(1 / 72, rel=1e-14)


def test_its_first_error_is_the_true_one(rule):
    certificate, (nodes, weights) = sc.verify(rule), rule.to_numpy()
    assert certificate.monomial == (8, 0) and "Krawczyk" in str(certificate)
    assert float(certificate.error) == pytest.approx(weights @ nodes[:, 0] ** 8 - 1 / 90, rel=1e-9)


def test_maps_keep_the_proof(rule):
    moved = rule.to_simplex([[0, 0], [2, 0], [sqrt(2), 3]])
    assert moved.degree == rule.to_simplex(np.eye(3)).degree == 7 and "Moved" not in str(moved)
    assert sc.integrate(y**7, moved, variables=[x, y]) == Rational(6 * 3**7, 72)
    nodes, weights = special.roots_hermitenorm(3)
    normal = sc.refine(
        (list(product(nodes, nodes)), np.outer(weights, weights).ravel()), "gaussian"
    )
    for covariance in ([[2, 1], [1, 2]], [[1, 1], [1, 1]]):
        assert normal.to_gaussian([1, 2], covariance).degree == 5


def test_it_is_typeset_plotted_and_exported(rule):
    first = mp.nstr(mp.mpf(rule.evaluate(50)[0][0][0]), 30)
    assert first in sc.latex(rule, digits=30) and first[:10] in rule._repr_latex_()
    exec(sc.export(rule, "python"), names := {})
    points, weights = rule.to_numpy()
    assert (names["cubature_nodes"], names["cubature_weights"]) == (points.tolist(), list(weights))
    drawn = np.vstack([marks.get_offsets() for marks in sc.plot(rule).collections])
    assert set(map(tuple, points)) <= set(map(tuple, drawn))


def test_a_tie_is_rounded_to_even():
    radon = sc.refine(table("triangle", 5), on="simplex")
    assert ",0.112\n" in sc.export(radon, "csv", digits=3)  # 9/80
    assert ",0.112\n" in sc.export(radon, "csv", places=3)
    assert ",0.338\n" in sc.export(radon.to_simplex([[0, 0], [3, 0], [0, 1]]), "csv", digits=3)


def test_a_near_tie_past_the_effort_of_a_sign_is_rounded_rightly():
    rule = sc.refine(special.roots_legendre(3), on="cube")
    middle = scheme_of(rule).shares[1]  # 4/9
    for side in (-1, 1):
        x = middle * 9 * 10**300 + mpq(1, 2) + mpq(side, 10**100)
        assert nearest_integer(x) == 4 * 10**300 + (side > 0)


def test_one_rule_from_different_digits_is_equal_to_itself(tmp_path):
    points, weights = table("triangle", 8)
    rules = [sc.refine((points.round(k), weights.round(k)), on="simplex") for k in (5, 9, 15)]
    sc.save(rules[0], tmp_path / "rule.json")
    assert rules[0] == rules[1] == rules[2] == sc.load(tmp_path / "rule.json")
    assert rules[0].weights == rules[2].weights


def test_rules_that_share_some_numbers_are_unequal():
    nodes, weights = special.roots_legendre(3)
    rule = sc.refine((nodes, weights), on="cube")
    assert rule != sc.refine((nodes[::-1], weights), on="cube")
    assert rule == sc.gauss_rule(sc.Cube(1), 3)  # It solves the same equations, uniquely.


def test_coarse_weights_do_not_put_a_node_on_the_boundary():
    """Keast's rule has nodes 0.0024 from a face, and others on the edges."""
    points, weights = table("tetrahedron", 7)
    rule = sc.refine((points.round(4), weights.round(4)), on="simplex", degree=7)
    assert len(sc.verify(rule).boundary) == 6 and worst(rule, 7, on_simplex) < 1e-115


def test_the_distance_moved_is_a_bound():
    rule = sc.refine((["-0.5773", "0.5773"], ["1.0000", "1.0000"]), on="cube", degree=3)
    assert rule.parameters["moved"] == (Rational("0.000051"), 0)  # 1/√3 = 0.57735027


def test_files_and_pickles_keep_it(rule, tmp_path):
    sc.save(rule, tmp_path / "rule.json")
    for again in (sc.load(tmp_path / "rule.json"), pickle.loads(pickle.dumps(rule))):
        assert again == rule and str(again) == str(rule)
    assert pickle.loads(pickle.dumps(rule.nodes)) == rule.nodes
    assert sc.refine(tmp_path / "rule.json") == rule


def test_a_saved_rule_still_opens():
    rule = sc.load(DATA / "version-2" / "refined.json")
    assert rule.degree == 7 and worst(rule, 7, on_simplex) < 1e-115


@pytest.mark.parametrize(
    ("field", "damage"),
    [
        ("means", lambda means: [f"{means[0]} + 1e-40", *means[1:]]),
        ("means", lambda means: means[1:]),
        ("degree", lambda degree: degree + 1),
        ("degree", lambda degree: 10**9),
        ("frame", lambda frame: "cartesian"),
        ("generators", lambda moves: moves[:1]),
        ("generators", lambda moves: [[1, 1, 2]]),
        ("orbits", lambda orbits: [[[1, 2, 2], [], 0], *orbits[1:]]),
        ("orbits", lambda orbits: []),
        ("start", lambda start: [*start[:-1], "1/4"]),
        ("start", lambda start: ["0"] * len(start)),
        ("start", lambda start: [*start[:-1], "pi"]),
        ("held", lambda held: []),
        ("held", lambda held: [99]),
    ],
)
def test_a_damaged_file_loses_its_proof(field, damage, tmp_path):
    document = json.loads((DATA / "version-2" / "refined.json").read_text())
    system = document["definitions"]["v1"]
    system[field] = damage(system[field])
    (path := tmp_path / "rule.json").write_text(json.dumps(document))
    try:
        assert sc.load(path).degree < 1
    except sc.InputError as error:
        assert "cannot load" in str(error)


def test_the_command(tmp_path, capsys):
    path = str(written(tmp_path / "table.txt", *special.roots_legendre(2), form="%.8f"))
    assert main(["refine", path, "--on", "cube", "--digits", "100", "--format", "csv"]) == 0
    out, remarks = capsys.readouterr()
    assert out.splitlines()[2].startswith(f"{mp.nstr(1 / mp.sqrt(3), 100)},1.000")
    assert "Degree:  3, proved" in remarks and "1 orbit, under 2 symmetries" in remarks
    assert main(["refine", path, "-o", str(tmp_path / "rule.json")]) == 0
    assert main(["verify", str(tmp_path / "rule.json")]) == 0
    capsys.readouterr()
    assert main(["refine", path, "--on", "cube", "--degree", "4"]) == 2
    out, remarks = capsys.readouterr()
    assert not out and "table.txt: there seems to be no rule of degree 4" in remarks
