"""Stroud's 2n nodes, for measures without skew."""

import json

import pytest
import scipy.stats
import sympy
from reference import DATA, TINY, apply, monomials, mp, residual, rows_of, slack

import symcub as sc
from symcub.cli.main import main


@pytest.mark.parametrize("n", [6, 7, 9, 10])
def test_the_cube_gets_2n_nodes(n):
    rule = sc.cubature(sc.Cube(n), fewest=True)
    rows = rows_of(rule)
    assert (len(rule), rule.construction) == (2 * n, "trigonometric")
    assert residual("cube", rows) < TINY
    assert min(slack("cube", row[:-1]) for row in rows) > 0.18
    assert sc.verify(sc.Rule(rule.functional, rule.nodes, rule.weights)).degree == 3


def test_a_hundred_dimensions():
    rule = sc.cubature(sc.Cube(100), fewest=True)
    found = sc.verify(rule)
    assert (len(rule), found.degree, found.positive, found.outside) == (200, 3, True, ())
    assert found.error == 2**100 * (sympy.Rational(1, 6) - sympy.Rational(1, 5))


def test_unlike_variables():
    rule = sc.cubature(
        sc.Independent([scipy.stats.uniform(0, k) for k in range(1, 8)]), fewest=True
    )
    rows = rows_of(rule)
    assert len(rule) == 14 and all(0 < x < k for row in rows for k, x in enumerate(row[:-1], 1))
    for a in monomials(7):
        expected = mp.fprod(mp.mpf(k) ** p / (p + 1) for k, p in enumerate(a, 1))
        assert abs(apply(rows, a) - expected) < TINY


@pytest.mark.parametrize(
    ("change", "degree"),
    [
        (lambda x: [x[0] * sympy.Rational(1001, 1000), *x[1:]], 1),
        (lambda x: [x[1], *x[1:]], 1),  # Two equal waves are correlated.
        (lambda x: [x[0] + sympy.Rational(1, 10**50), *x[1:]], 0),
    ],
)
def test_wrong_waves_are_rejected(change, degree):
    rule = sc.cubature(sc.Cube(7), fewest=True)
    assert sc.verify(sc.Rule(sc.Cube(7), map(change, rule.nodes), rule.weights)).degree == degree


def test_waves_whose_frequencies_add_up_fail_at_degree_3():
    def node(k):
        angles = [2 * sympy.pi * k * f / 11 for f in (1, 2)]
        return [sympy.sqrt(6) / 3 * wave(a) for a in angles for wave in (sympy.cos, sympy.sin)]

    found = sc.verify(sc.Rule(sc.Cube(4), map(node, range(11)), ["16/11"] * 11))
    assert (found.degree, found.monomial) == (2, (2, 0, 1, 0))
    assert found.error == 16 * (sympy.sqrt(6) / 3) ** 3 / 4


def test_files(tmp_path):
    rule, path = sc.cubature(sc.Cube(7), fewest=True), tmp_path / "rule.json"
    sc.save(rule, path)
    assert sc.load(path) == sc.load(DATA / "version-2" / "trigonometric.json") == rule
    document = json.loads(path.read_text())
    document["nodes"][3][0] += " + 1e-50"
    path.write_text(json.dumps(document))
    assert sc.verify(sc.load(path)).degree == 0


def test_its_formulas(pdflatex, capsys):
    assert main(["rule", "cube", "7", "--fewest", "--exact"]) == 0
    assert "cos(" in capsys.readouterr().out
    rule = sc.cubature(sc.Cube(7), fewest=True)
    assert r"\frac{\sqrt{6}}{3}\cos\left(\frac{(2r - 1)\pi j}{7}\right)" in sc.latex(rule)
    found = pdflatex(sc.latex(rule, standalone=True))
    assert (found.complaints, found.pages) == ([], 1)
