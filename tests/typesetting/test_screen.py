import re
from fractions import Fraction

import pytest
import sympy
from reference import seven
from sympy import stats

import symcub as sc

n = sympy.Symbol("n")
FREE = sc.Moments(n, seven(*sympy.symbols("m0 m1 m2 m11 m3 m21 m111")))


def displayed():
    big, d = sc.cubature(sc.Simplex(100)), sc.derive(sc.BallSector(n))
    gauss = sc.gauss_rule([Fraction(1, k + 1) for k in range(200)])
    mapped = sc.cubature(sc.Cube(2)).to_box([0, 0], [1, 2])
    return [
        sc.cubature(sc.Simplex(3)),
        sc.cubature(sc.BallSector(4)),
        sc.cubature(sc.BallSector(100)),
        big,
        sc.verify(big),
        sc.cubature(sc.Cube(100), inside=True),
        gauss,
        gauss.functional,
        mapped,
        mapped.functional,
        sc.gauss_rule([1, 1, 2, 6, 24, 120]),
        sc.gauss_rule([1, 2]).functional,
        d,
        d.level(1),
        sc.prove(d),
        sc.derive(sc.Simplex(100)),
        sc.derive(sc.BallSector(100)),
        FREE,
        *(x for r in (big, gauss, mapped) for x in (r.evaluate(12), r.evaluate(90))),
        big.nodes,
        big.weights,
        mapped.nodes,
        sc.cubature(sc.BallSector(3)).nodes,
        sc.cubature(sc.Simplex(3), sympy.symbols("t1:4")),
        sc.Simplex(2),
        sc.least_split(sc.Simplex(20)),
        sc.Iid(2, stats.Normal("x", 0, 1) ** 2),
    ]


def test_everything_displays_briefly_in_what_mathjax_and_katex_share():
    shared = """displaystyle begin end text textbf frac sqrt left right quad alpha beta gamma Gamma
        pi rho tau theta xi mu ell dots underbrace approx sum times cdot hline pm mp ne textstyle
        infty phantom tfrac vdots cdots qquad"""
    for subject in displayed():
        shown = subject._repr_latex_()
        assert (isinstance(subject, tuple) or len(repr(subject)) < 160) and len(shown) < 12_000
        assert shown.count("$") == 2 and shown.count("{") == shown.count("}")
        assert set(re.findall(r"\\([A-Za-z]+)", shown)) <= set(shared.split())
        assert set(re.findall(r"\\begin\{(\w+)", shown)) <= {"array", "aligned", "matrix"}


@pytest.mark.parametrize(("size", "abridged"), [(5, False), (100, True)])
def test_a_gap_shows_where_a_rule_is_abridged(size, abridged):
    rule = sc.cubature(sc.Simplex(size))
    assert ("⋮" in str(rule)) == abridged and len(str(rule).splitlines()) < 20
    for subject in (rule, rule.nodes, rule.weights, rule.evaluate(10)):
        assert (r"\vdots" in subject._repr_latex_()) == abridged


def test_print_shows_the_table():
    assert "   3  0.688675134594813  0.111324865405187" in str(sc.cubature(sc.Simplex(2)))
    assert "sqrt" in str(sc.cubature(sc.Cube(2), sympy.symbols("a b")))


def test_evaluated_numbers_are_shown_with_their_digits():
    assert "0.5773502691896257645091487805019574556476" in (
        sc.cubature(sc.Cube(1)).evaluate(40)._repr_latex_()
    )
