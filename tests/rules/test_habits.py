"""A rule and a derivation behave as Python's and sympy's own objects do."""

import math
import pickle

import numpy as np
import pytest
import sympy
from sympy import stats

import symcub as sc

n, k, t, a = sympy.symbols("n k t a")
FAMILY = sc.cubature(sc.Simplex(2), [t, 2 - t])


def test_a_rule_iterates_and_knows_its_degree_and_dimension():
    rule = sc.gauss_rule([2, 0, "2/3", 0, "2/5", 0])
    assert sum(w * x**4 for (x,), w in rule) == sympy.Rational(2, 5)
    assert (rule.degree, rule.dimension) == (5, 1)
    assert sc.Rule(sc.Simplex(2), [["1/3", "1/3"]], ["1/2"]).degree == 1
    assert sc.Rule(sc.Simplex(2), [["1/3", "1/3"]], [1]).degree == -1
    assert sc.cubature(sc.Iid(1, stats.Bernoulli("x", "1/2"))).degree == math.inf


def test_results_are_still_tuples():
    rule = sc.cubature(sc.Cube(2))
    for result in (rule.nodes, rule.weights, rule.evaluate(20), *rule.evaluate(20)):
        assert result == tuple(result) == pickle.loads(pickle.dumps(result))
        assert repr(result) == repr(tuple(result))
    assert sympy.Matrix(rule.nodes).shape == np.array(rule.evaluate()[0]).shape == (4, 2)


@pytest.mark.parametrize(
    "arguments",
    [(t, "9/10"), ({t: 0.9},), ([(t, "9/10")],), ("t", 0.9), (sympy.Symbol("t", real=True), 0.9)],
)
def test_each_form_of_subs(arguments):
    assert FAMILY.subs(*arguments) == sc.cubature(sc.Simplex(2), ["9/10", "11/10"])


@pytest.mark.parametrize("value", [0, -1, 2, 3, "1/5"])
@pytest.mark.parametrize(
    "family", [FAMILY, FAMILY.affine([[1, 1], [0, 2]]), sc.derive(sc.Simplex(2), [t, 2 - t])]
)
def test_subs_checks_a_split_as_cubature_does(family, value):
    with pytest.raises(sc.SplitError) as direct:
        sc.cubature(sc.Simplex(2), [value, 2 - sympy.Rational(value)])
    with pytest.raises(sc.SplitError) as substituted:
        family.subs(t, value)
    assert str(substituted.value) == str(direct.value)


def test_subs_reaches_the_functional_and_the_map():
    assert sc.cubature(sc.Dirichlet(2, a)).subs(a, 3) == sc.cubature(sc.Dirichlet(2, 3))
    cube = sc.cubature(sc.Cube(2))
    assert cube.to_box([0, 0], [t, 1]).subs(t, 5) == cube.to_box([0, 0], [5, 1])
    normal = sc.cubature(sc.Iid(2, stats.Normal("x", a, 2))).subs(a, 1)
    assert normal == sc.cubature(sc.Iid(2, stats.Normal("x", 1, 2)))
    assert sc.gauss_rule([1, 0, t, 0]).subs(t, 4).nodes == ((-2,), (2,))
    with pytest.raises(sc.MomentError, match="alpha is -1"):
        sc.derive(sc.Dirichlet(n, a)).subs(a, -1)


@pytest.mark.parametrize("kind", [sc.Simplex, sc.BallSector])
def test_subs_on_derivations_and_levels(kind):
    general = sc.derive(kind(n))
    assert general.subs(n, 5) == sc.derive(kind(5))
    assert general.level(k).subs({n: 5, k: 3}) == sc.derive(kind(5)).level(3)
    assert general.level(n).subs(n, 4) == general.level(k).subs(k, 4).subs(n, 4)


def test_subs_on_the_general_split():
    ts = sympy.IndexedBase("t")
    general, values = sc.derive(sc.Simplex(n), ts), {ts[1]: "9/10", ts[2]: "11/10"}
    assert general.subs({n: 2} | values) == sc.derive(sc.Simplex(2), ["9/10", "11/10"])
    assert general.subs(n, 2).split == ts
    with pytest.raises(sc.InputError, match="needs a number for n"):
        general.subs(values)


@pytest.mark.parametrize("arguments", [(t,), (3, 4), ({t: "x y"},), ([t, 1, 2],)])
def test_bad_arguments_of_subs(arguments):
    with pytest.raises(sc.InputError):
        FAMILY.subs(*arguments)
