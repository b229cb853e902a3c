import pickle
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import permutations
from math import prod

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from reference import REGIONS, TINY, apply, moment, monomials, mp, number, residual, rows_of, seven
from sympy import Rational, sqrt, stats

import symcub as sc


def real_rule_exists(region, split):
    """From the paper's Theorem 2 and the discriminant of each level's orthogonal quadratic."""
    n = len(split)
    m0, m1, m2, m11, m3, m21, m111 = (
        moment(region, [*a, *[0] * n][:n]) if len(a) <= n else mp.zero for a in seven(*range(7))
    )
    d, e = m2 - m11, m3 - 3 * m21 + 2 * m111
    c, c_n, rest = -e / d, -(m3 + (n - 3) * m21 - (n - 2) * m111) / d, m0
    s1, s2 = n * m1, n * m2 + n * (n - 1) * m11
    s3 = n * m3 + 3 * n * (n - 1) * m21 + n * (n - 1) * (n - 2) * m111
    for k, t in enumerate(split, 1):
        j, a = n - k + 1, m0 * t.numerator / t.denominator / n
        b, u, v = c * rest, j * (j + 1) * d + c**2 * rest, c**3 * rest - j * (j + 1) * (j + 2) * e
        if k == 1:
            b, u = s1 + c_n * m0, s2 + 2 * c_n * s1 + c_n**2 * m0
            v = s3 + 3 * c_n * s2 + 3 * c_n**2 * s1 + c_n**3 * m0
        if k < n and (a * v - b * u) ** 2 <= 4 * (a * u - b * b) * (b * v - u * u):
            return False
        rest -= a
    return True


@pytest.mark.parametrize("region", ["simplex", "ball-sector"])
@pytest.mark.parametrize("extra", [False, True])
def test_a_random_split_gives_an_exact_rule_or_truly_has_none(region, extra):
    outcomes = Counter()

    @settings(max_examples=40)
    @given(
        st.lists(
            st.integers(0, 30).map(lambda i: 20 + (-1) ** i * (i // 2)), min_size=2, max_size=6
        ),
        st.randoms(use_true_random=False),
    )
    def check(parts, random):
        n = len(parts)
        split = [Fraction(part * n, sum(parts) + extra * (sum(parts) // 5 + 1)) for part in parts]
        if not real_rule_exists(region, split):
            with pytest.raises(sc.SplitError, match=r"level \d.*must exceed"):
                sc.cubature(REGIONS[region](n), split)
            outcomes["refused"] += 1
            return
        rule = sc.cubature(REGIONS[region](n), split)
        cubic, rows = {a: random.randint(1, 9) for a in monomials(n)}, rows_of(rule)
        assert abs(sum(c * (apply(rows, a) - moment(region, a)) for a, c in cubic.items())) < TINY
        assert len(rule) == 2 * n + extra and sc.verify(rule).degree == 3
        assert rule.positive == all(row[-1] > 0 for row in rows)
        outcomes["exact"] += 1

    check()
    assert outcomes["exact"] > 2 * outcomes["refused"]


@settings(max_examples=60)
@given(
    st.integers(2, 4).flatmap(
        lambda n: st.lists(
            st.tuples(st.integers(1, 5), st.tuples(*[st.integers(-4, 6)] * n)),
            min_size=1,
            max_size=4,
        )
    )
)
def test_random_symmetrised_discrete_measures(atoms):
    assume(any(len(set(point)) > 1 for _, point in atoms))
    n = len(atoms[0][1])
    rows = [[*image, mass] for mass, point in atoms for image in permutations(point)]
    known = {a: int(apply(rows, a)) for a in monomials(n)}
    rule = sc.cubature(sc.Moments(n, known))
    derived = rows_of(rule)
    assert rule.positive and len(rule) <= 2 * n
    assert all(abs(apply(derived, a) - value) < TINY for a, value in known.items())


@pytest.mark.parametrize("region", REGIONS)
@pytest.mark.parametrize("n", [1, 2, 7])
def test_the_default_rule(region, n):
    rule = sc.cubature(REGIONS[region](n))
    assert rule.parameters == {"split": (1,) * n} and rule.positive and len(rule) == 2 * n
    assert residual(region, rows_of(rule)) < TINY


def test_results_are_in_sympys_own_simplest_form():
    assert sc.cubature(sc.Simplex(3)).nodes[4] == (
        Rational(1, 3) + sqrt(30) / 20,
        Rational(1, 3) - sqrt(30) / 20,
        Rational(1, 6),
    )
    for rule in (sc.cubature(sc.Simplex(9)), sc.cubature(sc.BallSector(4))):
        for x in {*rule.weights, *(x for node in rule.nodes for x in node)}:
            assert not x.atoms(sympy.Float)
            assert all(part == sympy.Add(*part.args) for part in x.atoms(sympy.Add))
    assert all(x == x.doit() for x in sc.cubature(sc.Simplex(9)).weights)


def test_every_spelling_of_a_split():
    rule = sc.cubature(sc.Simplex(3), ["1.31", "69/100", "1"])
    for split in (
        [1.31, Fraction(69, 100), 1],
        [Rational(131, 100), sympy.Float(0.69), np.int64(1)],
        np.array([1.31, 0.69, 1]),
    ):
        assert sc.cubature(sc.Simplex(3), split) == rule
    assert rule != sc.cubature(sc.Simplex(3))
    assert sc.verify(sc.cubature(sc.Simplex(3), [sqrt(2), 2 - sqrt(2), 1])).degree == 3


def test_rounded_floats_are_noticed():
    with pytest.warns(UserWarning, match="string"), pytest.raises(sc.SplitError, match="rounding"):
        sc.cubature(sc.Simplex(3), [93 / 85, 378 / 391, 108 / 115])
    assert len(sc.cubature(sc.Simplex(2), [1, "1.000001"])) == 5


@pytest.mark.parametrize(
    ("split", "message"),
    [
        (["1/10", "29/20", "29/20"], "level 1.*must exceed 15/32"),
        ([2, 1, 0], "level 3.*exceed 0"),
        ([2, -1, 2], "level 2"),
        ([1, 2], "2 entries"),
    ],
)
def test_splits_without_a_rule(split, message):
    with pytest.raises(sc.SplitError, match=message):
        sc.cubature(sc.Simplex(3), split)


def test_the_bound_in_the_message_is_sharp():
    above, below = (
        sc.cubature(sc.Simplex(3), [Fraction(15, 32) + Fraction(k, 10**6), 1, 1]) for k in (1, -1)
    )
    assert above.positive and not below.positive


def test_a_negative_weight_is_returned_and_declared():
    rule = sc.cubature(sc.Iid(3, stats.LogNormal("x", 0, 1)), [1, 1, 1])
    assert rule.positive is False and "negative weight" in repr(rule)
    assert sc.verify(rule).degree == 3


@pytest.mark.parametrize("n", [2, 3, 30])
def test_the_default_split_steps_in_for_the_exponential(n):
    functional = sc.Iid(n, stats.Exponential("x", 1))
    with pytest.raises(sc.SplitError):
        sc.cubature(functional, [1] * n)
    rule = sc.cubature(functional)
    rows = rows_of(rule)
    assert len(rule) == 2 * n and all(row[-1] > 0 for row in rows)
    for a in [(3,), (2, 1), (1, 1, 1)][:n]:
        assert abs(apply(rows, a) - prod(map(mp.factorial, a))) < TINY


def test_a_measure_on_a_hyperplane():
    uniform = sc.Dirichlet(3, 1)
    rule = sc.cubature(sc.Moments(4, {a: uniform.moment(a) for a in seven(*range(7))}))
    assert len(rule) == 7 and rule.positive and sc.verify(rule).degree == 3
    assert all(sympy.expand(sum(node)) == 1 for node in rule.nodes)


@pytest.mark.parametrize("functional", [sc.Simplex(12), sc.BallSector(5)], ids=str)
@pytest.mark.parametrize("digits", [1, 16, 100])
def test_digits_against_sympy_at_higher_precision(functional, digits):
    rule = sc.cubature(functional)
    nodes, weights = rule.evaluate(digits)
    for node, weight, row in zip(nodes, weights, rows_of(rule)):
        for found, expected in zip((*node, weight), row):
            assert isinstance(found, mpmath.mpf)
            assert abs(mp.mpf(found) / expected - 1) < mp.mpf(10) ** -(digits + 9)
    assert np.column_stack(rule.to_numpy()).tolist() == [
        list(map(float, row)) for row in rows_of(rule)
    ]


def test_zero_is_exact_and_its_neighbour_has_every_digit():
    on, off = (
        sc.cubature(sc.Simplex(3), ["93/85", f"378/391 + {e}", f"108/115 - {e}"])
        for e in ("0", "1e-70")
    )
    assert on.evaluate(30)[0][2][2] == 0 and on.to_numpy()[0][2, 2] == 0
    assert abs(mp.mpf(off.evaluate(30)[0][2][2]) / number(off.nodes[2][2]) - 1) < 1e-38


@pytest.mark.parametrize("functional", [sc.Simplex(170), sc.Simplex(400), sc.Cube(1100)], ids=str)
def test_weights_beyond_float64(functional):
    rule = sc.cubature(functional)
    with pytest.raises(sc.InputError, match="normalize=True"):
        rule.to_numpy()
    assert rule.to_numpy(normalize=True)[1].sum() == pytest.approx(1, 1e-13)


@pytest.mark.parametrize("digits", [0, -3, 2.5, "9", True, 10**9])
def test_bad_digits(digits):
    with pytest.raises(sc.InputError, match="digits"):
        sc.cubature(sc.Simplex(2)).evaluate(digits)


@pytest.mark.parametrize(
    "make",
    [
        lambda: sc.cubature(sc.BallSector(3)),
        lambda: sc.gauss_rule([1, 1, 2, 6, 24, 120]),
        lambda: sc.cubature(sc.Iid(2, stats.LogNormal("x", 0, 1))),
    ],
)
def test_rules_are_immutable_picklable_and_safe_in_threads(make):
    rule = make()
    for name in ("nodes", "weights", "functional"):
        with pytest.raises(AttributeError):
            setattr(rule, name, None)
    precisions = [10, 100, 30, 75] * 8
    with ThreadPoolExecutor(8) as pool:
        results = list(pool.map(lambda digits: rule.evaluate(digits)[1][0], precisions))
    expected = number(rule.weights[0])
    assert all(
        abs(mp.mpf(w) / expected - 1) < mp.mpf(10) ** -d for w, d in zip(results, precisions)
    )
    copy = pickle.loads(pickle.dumps(rule))
    assert copy == rule and hash(copy) == hash(rule) and copy.construction == rule.construction
