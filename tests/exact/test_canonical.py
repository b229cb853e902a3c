"""Every expression that users get is in sympy's own form, so that == and doit() behave."""

import pytest
import sympy
from hypothesis import given, settings
from reference import EXPRESSIONS, REGIONS, seven
from releases.release_1_0 import RULES
from sympy import pi, sqrt, stats

import symcub as sc
from symcub.exact.reading.from_sympy import from_sympy
from symcub.exact.writing.to_sympy import to_sympy

n, k, a, b = sympy.symbols("n k a b")


def rebuilt(expr):
    is_leaf = not expr.args or isinstance(expr, sympy.CRootOf | sympy.Indexed | sympy.Sum)
    return expr if is_leaf else expr.func(*map(rebuilt, expr.args))


def assert_canonical(numbers):
    assert [x for x in set(numbers) if not x == x.doit() == rebuilt(x)] == []


def numbers_of(rule):
    found = sc.verify(rule)
    parameters = [x for numbers in rule.parameters.values() for x in numbers]
    error = [] if found.error is None else [found.error]
    return [*rule.weights, *(x for node in rule.nodes for x in node), *parameters, *error]


@settings(max_examples=400)
@given(EXPRESSIONS)
def test_any_number(expr):
    assert_canonical([to_sympy(from_sympy(expr))])


MORE = {
    "irrational-split": lambda: sc.cubature(sc.BallSector(3), [sqrt(2), pi - 2, 5 - pi - sqrt(2)]),
    "family": lambda: sc.cubature(sc.BallSector(2), [a, 2 - a]),
    "weibull": lambda: sc.cubature(sc.Iid(2, stats.Weibull("x", 1, 3))),
    "gauss-30": lambda: sc.gauss_rule([f"1/{k + 1}" for k in range(10)]),
    "laguerre": lambda: sc.gauss_rule([1, 1, 2, 6, 24, 120]),
    "sector-box": lambda: sc.cubature(sc.BallSector(2)).affine([[sqrt(2), 1], [0, pi]], [1, 0]),
}
SMALL = [name for name in RULES if not name.endswith(("10", "13", "20", "33", "100"))]


@pytest.mark.parametrize("name", [*(s for s in SMALL if "0-" not in s and "3-" not in s), *MORE])
def test_a_rule(name):
    assert_canonical(numbers_of((RULES | MORE)[name]()))


@pytest.mark.parametrize(
    "functional",
    [
        *(kind(size) for kind in REGIONS.values() for size in (3, n)),
        sc.Dirichlet(n, a),
        sc.Moments(n, seven(*sympy.symbols("m:7"))),
    ],
    ids=str,
)
def test_a_derivation(functional):
    d = sc.derive(functional)
    assert_canonical([d.c_n, d.c, d.gamma, functional.moment((2, 1))])
    for level in map(d.level, (1, k if functional.n == n else 2, functional.n)):
        assert_canonical([*level.moments, *level.nodes, *level.weights, *level.alpha, *level.beta])


def test_a_least_split_and_an_integral():
    least = sc.least_split(sc.BallSector(3))
    assert_canonical(
        [*least, least.excess, sc.integrate(a**5, MORE["sector-box"](), variables=[a, b])]
    )


def test_the_check_notices_an_unevaluated_form():
    with pytest.raises(AssertionError):
        assert_canonical([sympy.Mul(sqrt(pi - 1), 1 / (pi - 1), evaluate=False)])
