from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import REGIONS, TINY, moment, residual, rows_of, seven, slack
from sympy import Rational, stats

import symcub as sc
from symcub.constructions import decomposition
from symcub.constructions.frames.hadamard import hadamard

MOST_NODES = {
    "simplex": {1: 2, 2: 4, 3: 6, 4: 12, 5: 20, 6: 21, 8: 24, 10: 33, 20: 60, 100: 300},
    "ball-sector": {2: 4, 3: 6, 4: 8, 5: 21, 6: 22, 8: 24, 10: 34, 20: 60, 100: 300},
    "cube": {2: 4, 3: 6, 4: 8, 5: 10, 6: 16, 8: 16, 10: 24, 20: 40, 100: 200},
    "ball": {2: 4, 9: 18, 100: 200},
}


@pytest.mark.parametrize(("region", "n"), [(r, n) for r in MOST_NODES for n in MOST_NODES[r]])
def test_inside_rules(region, n):
    rule = sc.cubature(REGIONS[region](n), inside=True)
    points, weights = rule.to_numpy()
    assert len(rule) <= MOST_NODES[region][n] and weights.min() > 0
    assert min(slack(region, node) for node in points) > 1e-6
    if n <= 8:
        assert residual(region, rows_of(rule)) < TINY
    for variables in np.random.default_rng(n).integers(n, size=(20, 3)):
        expected = float(moment(region, np.bincount(variables, minlength=n).tolist()))
        assert abs(weights @ points[:, variables].prod(axis=1) - expected) < 1e-13 * weights.sum()


def test_the_construction_is_named_repeatable_and_short():
    names = [sc.cubature(sc.Simplex(n), inside=True).construction for n in (3, 4, 5)]
    assert names == ["decomposition", "balanced frame", "simplex frame"]
    assert sc.cubature(sc.BallSector(7), inside=True) == sc.cubature(sc.BallSector(7), inside=True)
    assert all(t.q <= 100 for t in sc.cubature(sc.BallSector(4), inside=True).parameters["split"])


def test_a_candidate_that_fails_the_exact_check_is_not_returned(monkeypatch):
    monkeypatch.setattr(decomposition, "inside_split", lambda measure: [measure.size / 3] * 3)
    assert sc.cubature(sc.Simplex(3), inside=True).construction != "decomposition"


@pytest.mark.parametrize("n", [2, 3, 5, 10])
@pytest.mark.parametrize(
    ("variable", "top"), [(stats.Exponential("x", 1), np.inf), (stats.Beta("x", 2, 5), 1)]
)
def test_a_known_support_is_honoured(n, variable, top):
    rule = sc.cubature(sc.Iid(n, variable), inside=True)
    points, weights = rule.to_numpy()
    assert 0 < points.min() < points.max() < top and weights.min() > 0
    assert weights @ (points[:, 0] ** 2 * points[:, -1]) == pytest.approx(
        float(stats.E(variable**2) * stats.E(variable))
    )


@pytest.mark.parametrize("n", [4, 8])
def test_a_narrow_support_far_from_the_origin(n):
    rule = sc.cubature(sc.Iid(n, stats.Uniform("x", 10**9, 10**9 + 1)), inside=True)
    assert len(rule) == 2 * n and abs(rule.to_numpy()[0] - 10**9 - 0.5).max() < 0.5


def test_the_simplex_frame_serves_a_dirichlet():
    rule = sc.cubature(sc.Dirichlet(5, "1/2"), inside=True)
    points, weights = rule.to_numpy()
    assert rule.construction == "simplex frame"
    assert weights @ points[:, 0] ** 3 == pytest.approx(0.5 * 1.5 * 2.5 / (3 * 4 * 5))


def test_refusals():
    with pytest.raises(sc.NoInsideRuleError, match="tried every split of 4 nodes.*frame"):
        sc.cubature(sc.Iid(2, stats.Bernoulli("x", Rational(1, 2))), inside=True)
    with pytest.raises(sc.InputError, match="support"):
        sc.cubature(sc.Moments(3, seven(1, 1, 2, 1, 6, 2, 1)), inside=True)
    with pytest.raises(sc.InputError, match="one or the other"):
        sc.cubature(sc.Simplex(2), [1, 1], inside=True)
    with pytest.raises(sc.InputError, match="limit"):
        sc.cubature(sc.Simplex(1000), inside=True)


def test_the_least_split_is_what_the_paper_found_by_hand():
    assert sc.least_split(sc.Simplex(3)) == tuple(map(Rational, ("93/85", "378/391", "27/40")))
    least = sc.least_split(sc.Simplex(4))
    assert least == tuple(map(Rational, ("104/75", "3577/2775", "9947/8880", "49/60")))
    assert (least.feasible, least.excess) == (False, Rational(49, 80))


@pytest.mark.parametrize(
    ("region", "means"),
    [
        ("simplex", [0.6652, 0.9120, 1.1531, 1.4286]),
        ("ball-sector", [0.5359, 0.7632, 0.9870, 1.2135]),
        ("cube", [0.3333, 0.5, 0.7222, 0.9722, 1.2389]),
    ],
)
def test_least_splits_touch_the_boundary_at_every_level(region, means):
    for n, mean in enumerate(means, 2):
        least = sc.least_split(REGIONS[region](n))
        assert float(sum(least)) / n == pytest.approx(mean, abs=5e-5)
        assert least.feasible == (mean < 1)
        if n <= 3:
            found = sc.verify(sc.cubature(REGIONS[region](n), least))
            assert not found.outside and {i // 2 for i in found.boundary} == set(range(n))


@settings(max_examples=80)
@given(st.lists(st.integers(-15, 25), min_size=3, max_size=3))
def test_no_split_near_the_least_needs_less(changes):
    least = sc.least_split(sc.Simplex(3))
    found = sc.verify(
        sc.cubature(sc.Simplex(3), [t + Fraction(c, 100) for t, c in zip(least, changes)])
    )
    assert found.outside or min(np.cumsum(changes)) >= 0


def test_least_splits_far_past_feasibility():
    assert sc.least_split(sc.Simplex(20))[-1] == sympy.oo
    least = sc.least_split(sc.BallSector(30))
    assert not least.feasible and float(least.excess) > 0 and "no split fits" in repr(least)


@pytest.mark.parametrize("order", [2, *(m for m in range(4, 105, 4) if m != 92)])
def test_hadamard_matrices(order):
    matrices = list(hadamard(order))
    assert matrices
    for matrix in matrices:
        assert (abs(matrix) == 1).all() and (matrix.T @ matrix == order * np.eye(order)).all()
