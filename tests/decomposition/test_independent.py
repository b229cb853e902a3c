"""Rules for unlike marginals, against scipy's moments and sums written out here."""

import dataclasses
import math
import pickle

import numpy as np
import pytest
import sympy
from reference import monomials
from scipy import stats as sp
from sympy import Rational, oo, sqrt, stats

import symcub as sc

MIXTURE = [
    *(sp.norm(1, 2), sp.uniform(-1, 3), sp.lognorm(0.5), sp.expon(), sp.gamma(2.5)),
    *(sp.beta(5, 2), sp.triang(0.3), sp.truncnorm(-1, 2), sp.weibull_min(1.5)),
    *(sp.gumbel_r(), sp.poisson(3), sp.binom(10, 0.3)),
]
RANGES = [(63070, 115600), (990, 1110), (63.1, 116), (700, 820), (1120, 1680), (9855, 12045)]
BOREHOLE = [sp.norm(0.1, 0.0161812), sp.lognorm(1.0056, scale=math.exp(7.71))]
BOREHOLE += [sp.uniform(a, b - a) for a, b in RANGES]
PAIR = sc.Independent([stats.Normal("a", 1, 2), stats.Exponential("b", 1)])


def assert_degree_3(rule, frozen):
    points, weights = rule.to_numpy()
    moments = [[1, *map(one.moment, (1, 2, 3))] for one in frozen]
    for exponents in monomials(len(frozen)):
        true = math.prod(own[a] for own, a in zip(moments, exponents))
        assert weights @ (points**exponents).prod(axis=1) == pytest.approx(true, 1e-9, 1e-12)
    assert weights.min() > 0 and sc.verify(rule).degree == 3


def assert_inside(rule, frozen):
    assert_degree_3(rule, frozen)
    lower, upper = np.transpose([one.support() for one in frozen])
    assert ((lower < (points := rule.to_numpy()[0])) & (points < upper)).all()


@pytest.mark.parametrize("n", [1, 2, 12])
def test_2n_positive_nodes(n):
    rule = sc.cubature(sc.Independent(MIXTURE[-n:]))
    assert len(rule) == 2 * n
    assert_degree_3(rule, MIXTURE[-n:])


def test_the_equal_split_is_hongs_point_estimate():
    rule = sc.cubature(PAIR)
    assert rule.nodes == (
        (1 + 2 * sqrt(2), 1),
        (1 - 2 * sqrt(2), 1),
        (1, 2 + sqrt(3)),
        (1, 2 - sqrt(3)),
    )
    assert rule.weights[:2] == (Rational(1, 4),) * 2
    found = sc.verify(rule)
    assert (found.monomial, found.error, found.outside) == ((4, 0), 2 * 16 - 3 * 16, ())


def test_masses_multiply():
    x = sympy.Symbol("x")
    measure = sc.Independent([sc.Density(x, (x, 0, 2)), [3, 3, 6, 18], sp.norm()])
    y, z = sympy.symbols("y z")
    assert sc.integrate(x**2 * y + z**2, sc.cubature(measure), variables=[x, y, z]) == 4 * 3 + 6


def test_equal_means_share_runs():
    frozen = [sp.norm(), sp.norm(), sp.norm(2), sp.norm(), sp.norm(2)]
    rule = sc.cubature(sc.Independent(frozen), ["5/4", "5/4", "5/4", "1/4", "1/2"])
    assert rule.nodes[2] == (0, 2, 2, 0, 2) and rule.nodes[-1] == (0, 0, 2, 0, 2)
    assert rule == sc.Rule(rule.functional, rule.nodes, rule.weights)
    assert_degree_3(rule, frozen)


def test_a_thousand_variables():
    shapes = np.arange(1, 1001)
    lists = [[1, a, a * (a + 1), a * (a + 1) * (a + 2)] for a in shapes.tolist()]
    rule = sc.cubature(sc.Independent(lists))
    points, weights = rule.to_numpy()
    assert len(rule) == 2000 and weights.min() > 0 and rule.degree == 3
    assert weights @ ((y := points - shapes) * y * y) == pytest.approx(2 * shapes)


def test_splits():
    rule = sc.cubature(PAIR, [2, 1])
    assert len(rule) == 5 and rule.weights[-1] == Rational(-1, 2) and rule.degree == 3
    for split, message in ([1, 0], "t2 = 0 is not positive"), ([1], "one for each of the 2"):
        with pytest.raises(sc.SplitError, match=message):
            sc.cubature(PAIR, split)


def test_symbols():
    s, t = sympy.symbols("s t", positive=True)
    measure = sc.Independent([stats.Normal("a", 1, s), stats.Exponential("b", 1)])
    rule = sc.cubature(measure, [t, 2 - t])
    assert rule.degree == 3 and rule.subs({s: 2, t: 1}) == sc.cubature(PAIR)
    assert sc.derive(measure).subs(s, 2) == sc.derive(PAIR) and sc.prove(sc.derive(measure))
    with pytest.raises(sc.InputError, match="holds symbols"):
        sc.cubature(measure, inside=True)


def test_the_derivation():
    derivation = sc.derive(PAIR)
    assert (derivation.mean, derivation.variance, derivation.third) == ((1, 1), (4, 1), (0, 2))
    level, rule = derivation.level(2), sc.cubature(PAIR)
    assert level.moments == (Rational(1, 2), 0, 1, 2) and level.weights == rule.weights[2:]
    assert level.coordinates == tuple(node[1] for node in rule.nodes[2:])
    t = sympy.IndexedBase("t")
    general = sc.derive(PAIR, t)
    assert general.level(1).moments[0] == t[1] / 2
    assert general.level(2).subs({t[1]: 1, t[2]: 1}) == level
    assert pickle.loads(pickle.dumps(derivation)) == derivation
    with pytest.raises(sc.InputError, match="no level 3"):
        derivation.level(3)


@pytest.mark.parametrize(
    ("name", "failing"),
    [("mean", "L(l_i*l_j) = 0"), ("variance", "M_2 = L(l_i^2)"), ("third", "M_3 = L(l_i^3)")],
)
def test_the_proof_rejects_a_wrong_constant(name, failing):
    derivation = sc.derive(PAIR)
    assert sc.prove(derivation).holds
    first, second = getattr(derivation, name)
    proof = sc.prove(dataclasses.replace(derivation, **{name: (first, second + 1)}))
    assert failing in [identity.statement for identity in proof.identities if not identity.holds]


def test_the_least_split_puts_a_node_on_an_end():
    frozen = [sp.uniform(), sp.expon(), sp.beta(5, 2), sp.norm()]
    least = sc.least_split(sc.Independent(frozen))
    assert (least[0], least[1], least[3]) == (Rational(4, 3), Rational(4, 3), 0)
    assert least.feasible and least.excess == sum(least) - 4
    found = sc.verify(sc.cubature(sc.Independent(frozen), [*least[:3], -least.excess]))
    assert (found.outside, found.boundary) == ((), (0, 1, 3, 4))
    assert not sc.least_split(sc.Independent([sp.uniform()] * 3)).feasible
    assert oo not in sc.least_split(sc.Independent(BOREHOLE))


@pytest.mark.parametrize(
    ("frozen", "construction", "nodes"),
    [
        (MIXTURE[:4], "decomposition", 8),
        ([sp.norm(), sp.gumbel_l(), sp.logistic()], "decomposition", 6),
        ([sp.uniform(i) for i in range(3)], "axis frame", 8),
        (BOREHOLE, "axis frame", 18),
        (MIXTURE, "axis frame", 44),
        ([sp.gamma(0.1), sp.beta(3, 0.1), sp.poisson(0.1)], "product", 8),
        ([sp.gamma(1 / k) for k in (5, 8, 10, 16, 20)] + [sp.norm()], "product", 64),
    ],
)
def test_inside(frozen, construction, nodes):
    rule = sc.cubature(sc.Independent(frozen), inside=True)
    assert (rule.construction, len(rule)) == (construction, nodes)
    assert_inside(rule, frozen)
    assert pickle.loads(pickle.dumps(rule)) == rule


def test_the_scale_of_a_variable_does_not_change_the_search():
    plain = sc.cubature(sc.Independent([sp.uniform(), sp.expon()]), inside=True)
    far = sc.Independent([sp.uniform(1e20, 1e-20), sp.expon(scale=1e-200)])
    assert sc.cubature(far, inside=True).weights == plain.weights


def test_a_product_in_many_roots_integrates_exactly():
    shapes, x = [Rational(1, k) for k in (5, 8, 10, 16, 20)], sympy.symbols("x1:6")
    rule = sc.cubature(sc.Independent([stats.Gamma("g", a, 1) for a in shapes]), inside=True)
    assert sc.integrate(x[0] ** 2 * x[4] ** 3, rule) == sympy.rf(shapes[0], 2) * sympy.rf(
        shapes[4], 3
    )


def test_a_product_with_two_weights_swapped_is_rejected():
    shapes = [Rational(1, k) for k in (10, 10, 10, 10, 20)]
    rule = sc.cubature(sc.Independent([stats.Gamma("g", a, 1) for a in shapes]), inside=True)
    assert rule.construction == "product"
    swapped = [rule.weights[1], rule.weights[0], *rule.weights[2:]]
    assert sc.Rule(rule.functional, rule.nodes, swapped).degree == 0


def test_the_product_serves_identical_variables():
    rule = sc.cubature(sc.Iid(5, sp.gamma(0.1)), inside=True)
    assert (rule.construction, len(rule)) == ("product", 32)
    assert_inside(rule, [sp.gamma(0.1)] * 5)


@pytest.mark.parametrize(("n", "alpha", "nodes"), [(5, "1/20", 22), (10, "1/2", 67)])
def test_the_product_serves_a_dirichlet(n, alpha, nodes):
    rule = sc.cubature(sc.Dirichlet(n, alpha), inside=True)
    assert (rule.construction, len(rule)) == ("product", nodes)
    (points, weights), a = rule.to_numpy(), Rational(alpha)
    assert min(points.min(), weights.min(), 1 - points.sum(axis=1).max()) > 0
    for powers in monomials(n):
        true = math.prod(sympy.rf(a, p) for p in powers) / sympy.rf((n + 1) * a, sum(powers))
        assert weights @ (points**powers).prod(axis=1) == pytest.approx(float(true))


@pytest.mark.parametrize(
    ("frozen", "inside"),
    [(MIXTURE[:4], False), (MIXTURE[:5], True), ([sp.gamma(0.1), sp.gamma(0.2)] * 2, True)],
)
def test_verify_rejects_a_spoilt_rule(frozen, inside):
    rule = sc.cubature(measure := sc.Independent(frozen), inside=inside)
    nodes, weights = list(map(list, rule.nodes)), list(rule.weights)
    assert sc.Rule(measure, nodes, weights).degree == 3
    assert sc.Rule(measure, nodes, [2 * weights[0], *weights[1:]]).degree == -1
    nodes[-1][3] -= 100
    found = sc.verify(sc.Rule(measure, nodes, weights))
    assert (found.degree, found.monomial.index(1), found.outside[-1]) == (0, 3, len(rule) - 1)
    assert sympy.simplify(found.error + 100 * weights[-1]) == 0


@pytest.mark.parametrize(
    ("nodes", "degree", "monomial", "error"),
    [
        ([(1, 1, 1), (-1, -1, -1)], 1, (1, 1, 0), 1),
        ([(1, 1, 1), (1, -1, -1), (-1, 1, -1), (-1, -1, 1)], 2, (1, 1, 1), 1),
        ([(a, b, c) for a in (1, -1) for b in (1, -1) for c in (1, -1)], 3, (4, 0, 0), -2),
        ([(a, b, c) for a in (1, -1) for b in (2, -2) for c in (1, -1)], 1, (0, 2, 0), 3),
    ],
)
def test_verify_finds_the_first_monomial_that_fails(nodes, degree, monomial, error):
    measure = sc.Independent([sp.norm(), sp.norm(), sp.norm()])
    found = sc.verify(sc.Rule(measure, nodes, [Rational(1, len(nodes))] * len(nodes)))
    assert (found.degree, found.monomial, found.error) == (degree, monomial, error)


def test_verify_with_few_moments_or_few_atoms():
    assert sc.verify(sc.cubature(sc.Independent([[1, 1, 2, 6]] * 3))).monomial == (2, 2, 0)
    assert sc.verify(sc.cubature(sc.Independent([[1, 1, 2, 6]]))).monomial is None
    coins = sc.Independent([sp.bernoulli(0.5), sp.bernoulli(0.25)])
    atoms = sc.Rule(coins, [(0, 0), (1, 0), (0, 1), (1, 1)], ["3/8", "3/8", "1/8", "1/8"])
    assert atoms.degree == math.inf and sc.verify(atoms).boundary == (0, 1, 2, 3)


def test_a_table_of_decimals_is_judged_by_each_variables_own_moments(tmp_path):
    measure, path = sc.Independent(MIXTURE[:4]), tmp_path / "rule.csv"
    path.write_text(sc.export(sc.cubature(measure), "csv", digits=12))
    assert sc.verify_table(path, measure).degree == 3
    assert sc.verify_table(path, sc.Independent(MIXTURE[3::-1])).degree == 0


def test_a_mapped_rule():
    rule = sc.cubature(PAIR).affine([[1, 1], [0, 2]], [0, 1])
    assert rule.degree == 3 and rule.functional.moment((1, 1)) == 1 * 3 + (2 * 2 + 1)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: sc.Independent([]), "empty"),
        (lambda: sc.Independent(sp.norm()), "must be a list"),
        (lambda: sc.Independent([1, 1, 2, 6]), "marginal 1: 1 is not a distribution"),
        (lambda: sc.Independent([sp.norm(), [1, 0, 1]]), "marginal 2: moment 3 is missing"),
        (lambda: sc.Independent([sp.norm(), [1, 2, 4, 8]]), "marginal 2: the variance is 0"),
        (
            lambda: sc.least_split(sc.Independent([sp.norm(), [1, 0, 1, 0]])),
            "marginal 2 is unknown",
        ),
        (
            lambda: sc.cubature(sc.Independent([sp.bernoulli(0.5), sp.norm()]), inside=True),
            "no rule",
        ),
        (lambda: sc.cubature(sc.Independent([sp.gamma(0.1)] * 13), inside=True), "4,096 nodes"),
    ],
)
def test_refusals(make, message):
    with pytest.raises(sc.SymcubError, match=message):
        make()
