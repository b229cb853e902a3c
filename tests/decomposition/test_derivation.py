from dataclasses import replace

import pytest
import sympy
from reference import TINY, number, seven
from sympy import gamma, pi, sqrt

import symcub as sc
from symcub.decomposition import proof
from symcub.decomposition.symmetric import levels

n, k, alpha = sympy.symbols("n k alpha")
t = sympy.IndexedBase("t")
m0, m1, m2, m11, m3, m21, m111 = FREE = sympy.symbols("m0 m1 m2 m11 m3 m21 m111")
SYMBOLIC = [
    sc.Simplex(n),
    sc.BallSector(n),
    sc.Ball(n),
    sc.Cube(n),
    sc.Gaussian(n),
    sc.Dirichlet(n, alpha),
    sc.Moments(n, seven(*FREE)),
]


@pytest.mark.parametrize("n", [n, sympy.Symbol("d", positive=True, integer=True)])
def test_factored_constants(n):
    assert sc.derive(sc.Simplex(n)).c_n == sympy.factor(-(n + 2) / (n + 3))
    d = sc.derive(sc.BallSector(n))
    assert d.gamma == gamma(n / 2 + 2) / (sqrt(pi) * gamma((n + 5) / 2))
    assert sympy.cancel(d.c / d.gamma + (4 - pi) / (pi - 2)) == 0
    assert sympy.cancel(d.c_n / d.gamma + ((n - 1) * pi - 2 * n + 4) / (pi - 2)) == 0


def test_free_moments_give_the_papers_theorems():
    d, spread = sc.derive(SYMBOLIC[-1]), m2 - m11
    assert sympy.cancel(d.c_n + (m3 + (n - 3) * m21 - (n - 2) * m111) / spread) == 0
    assert sympy.cancel(d.c + (m3 - 3 * m21 + 2 * m111) / spread) == 0
    assert sympy.cancel(d.level(1).moments[1] - n * m1 - d.c_n * m0) == 0
    assert d.level(n).moments == (m0 / n, 0, 2 * spread, 0)


@pytest.mark.parametrize("kind", [sc.Simplex, sc.BallSector])
def test_symbolic_levels_become_the_rule_when_given_numbers(kind):
    split = [sympy.Rational(x, 10) for x in (12, 9, 11, 10, 8)]
    d, rule = sc.derive(kind(n), split=t), sc.cubature(kind(5), split)
    for symbol, level in [(1, 1), (k, 2), (k, 4), (n - 2, 3), (n, 5)]:

        def value(x, level=level):
            x = x.xreplace({s: s.subs({n: 5, k: level}).doit() for s in x.atoms(sympy.Sum)})
            x = x.xreplace({n: sympy.S(5), k: sympy.S(level)})
            return number(x.xreplace({t[i]: s for i, s in enumerate(split, 1)}))

        found = d.level(symbol)
        counts = [int(value(count)) for count in found.counts]
        for i in (0, 1):
            values = found.alpha[i], found.beta[i] if found.beta else 0, found.gamma
            row = [*(x for x, count in zip(values, counts) for _ in range(count)), found.weights[i]]
            expected = *rule.nodes[2 * level - 2 + i], rule.weights[2 * level - 2 + i]
            assert len(row) == 6 and all(
                abs(value(a) - number(b)) < TINY for a, b in zip(row, expected)
            )


def test_integer_levels_are_the_rule():
    level, rule = sc.derive(sc.Simplex(3)).level(2), sc.cubature(sc.Simplex(3))
    assert level.weights == rule.weights[2:4] and level.counts == (2, 1, 0)
    assert (level.alpha[0], level.beta[0]) == rule.nodes[2][1:]
    assert [
        sympy.expand(sum(w * x**p for x, w in zip(level.nodes, level.weights))) for p in range(4)
    ] == list(level.moments)


@pytest.mark.parametrize("kind", [sc.Simplex, sc.BallSector])
def test_a_family_of_rules(kind):
    a, b, c = sympy.symbols("a b c")
    family = sc.cubature(kind(3), [a, b, c])
    assert len(family) == 7 and family.positive is None
    assert family.subs({a: "94/85", b: 1, c: "76/85"}) == sc.cubature(
        kind(3), ["94/85", 1, "76/85"]
    )
    level = sc.derive(kind(3), [a, b, 3 - a - b]).level(2)
    assert (
        abs(number(level.alpha[0].subs({a: 1, b: 1})) - number(sc.cubature(kind(3)).nodes[2][0]))
        < TINY
    )
    with pytest.raises(sc.InputError, match="subs"):
        family.evaluate()


def test_a_family_is_verified_for_all_its_members_and_refuses_a_bad_one():
    a, b = sympy.symbols("a b")
    family = sc.cubature(sc.Simplex(3), [a, b, 3 - a - b])
    assert sc.verify(family).degree == 3
    with pytest.raises(sc.SplitError, match="no real rule"):
        family.subs({a: "1/10", b: "29/20"})


@pytest.mark.parametrize("level", [0, 4, -1, 1.0, "1", n + 1])
def test_levels_that_do_not_exist(level):
    with pytest.raises(sc.InputError, match="count from 1"):
        sc.derive(sc.Simplex(n if level == n + 1 else 3)).level(level)


@pytest.mark.parametrize("functional", [*SYMBOLIC, *map(sc.BallSector, (1, 2, 3))], ids=str)
def test_the_proof_holds(functional):
    result = sc.prove(sc.derive(functional))
    assert result.holds and result.conditions
    assert {"Level 1", "Lifting", "Two-point rule"} <= {i.step for i in result.identities}


@pytest.mark.parametrize(
    ("name", "step"), [("c_n", "Theorem 1"), ("c", "Step"), ("gamma", "Lifting")]
)
def test_the_proof_fails_if_a_constant_is_changed(name, step):
    d = sc.derive(sc.BallSector(n))
    result = sc.prove(replace(d, **{name: getattr(d, name) + sympy.Rational(1, 10**30)}))
    failed = [identity for identity in result.identities if not identity.holds]
    assert (
        not result.holds
        and step in {i.step for i in failed}
        and all(i.residual != 0 for i in failed)
    )


def test_the_proof_fails_if_a_formula_is_changed(monkeypatch):
    d, moments, two_point = sc.derive(sc.Simplex(n)), levels.Levels.moments, proof.two_point
    monkeypatch.setattr(
        levels.Levels, "moments", lambda s, k, mass, rest: moments(s, k, mass, rest - mass)
    )
    monkeypatch.setattr(proof, "two_point", lambda m: two_point([*m[:3], -m[3]]))
    assert {i.step for i in sc.prove(d).identities if not i.holds} == {"Step", "Two-point rule"}
