import pickle

import pytest
import sympy
from reference import mp, number
from sympy import (
    Abs,
    Max,
    Piecewise,
    Rational,
    cos,
    cosh,
    erf,
    exp,
    floor,
    log,
    oo,
    pi,
    sin,
    sqrt,
    stats,
    tanh,
)

import symcub as sc
from symcub.exact.balls import Precision, RealBall
from symcub.exact.reading.from_sympy import from_sympy
from symcub.marginals.densities.density import Weight, density_definition
from symcub.marginals.densities.integrals import Integrals
from symcub.marginals.functions.order import X
from symcub.marginals.marginal import Marginal

x = sympy.Symbol("x")
THIRD = Rational(1, 3)

# A density, and the points between which it is smooth.
CLOSED = [
    (x**2 + 1, [-1, 2]),
    (-log(x), [0, 1]),
    (sqrt(x) * log(x) ** 2, [0, 2]),
    (exp(-(x**3)), [0, oo]),
    (exp(-sqrt(-x)), [-oo, 0]),
    (exp(-(x**4)), [-oo, 0, oo]),
    ((x - 1) ** Rational(5, 2) * exp(-3 * x), [1, oo]),
    (exp(-((x - 1) ** 2) / 2), [-1, 2]),
    (exp(2 * x), [0, 1]),
    ((3 - x) ** Rational(1, 4) * sqrt(2 * x + 2), [-1, 3]),
    (exp(-x) - exp(-2 * x), [0, oo]),
    (exp(-Abs(x)), [-oo, 0, oo]),
    (Max(0, 1 - x**2), [-2, -1, 1, 2]),
    (Piecewise((1, x < 1), (0, x < 2), (exp(-x), True)), [0, 1, 2, oo]),
    (floor(x), [0, 1, 2, 3]),
]
ENCLOSED = [
    (1 / (exp(x) + 1), [-5, 0]),
    (cos(x) / sqrt(x), [0, 1]),
    (x**x, [0, 1]),
    (Abs(sin(x)), [0, pi, 4]),
    (1 - cos(x), [0, 2 * pi]),
    (sin(x) / x, [-1, 0, 1]),
    (exp(sin(pi * x)), [0, 1]),
    (exp(-1 / (1 - x**2)), [-1, 1]),
    (log(x) * log(1 - x), [0, 1]),
    (x**3 / (exp(x) - 1), [0, oo]),
    (1 / cosh(x - 1), [-oo, 1, oo]),
    (exp(-(x**2)) * (1 + erf(3 * x)), [-oo, 0, oo]),
    (log(1 + exp(-x)), [0, oo]),
    (1 - tanh(x), [0, oo]),
    (1 - erf(x), [0, oo]),
    (exp(-(x**2) / 2) * sympy.erfc(-x), [-oo, 0, oo]),
    (sympy.acot(x), [1, 2]),
    (sympy.acsch(x), [1, 2]),
    (1 / (1 + x) ** 8, [0, oo]),
]


@pytest.mark.parametrize(("function", "points"), CLOSED + ENCLOSED, ids=str)
def test_moments_against_mpmath(function, points):
    density = sc.Density(function, (x, points[0], points[-1]))
    with mp.workdps(50):
        w = sympy.lambdify(x, function, [{name: getattr(mp, name) for name in dir(mp)}])
        ends = [number(p) if abs(p) != oo else mp.inf * sympy.sign(p).p for p in points]
        for k in (0, 3, 5):
            moment = density.moment([k])
            expected = mp.quad(lambda t, k=k: t**k * w(t), ends, maxdegree=8)
            assert abs(mp.mpf(sympy.N(moment, 30)) - expected) <= 1e-22 * max(1, abs(expected))
    assert sc.gauss_rule(density, nodes=1).exact == ((function, points) in CLOSED)


@pytest.mark.parametrize(
    ("text", "high", "true"),
    [
        ("sin(x)", pi, lambda k: [RealBall(2), RealBall.pi(), RealBall.pi() ** 2 - 4][k]),
        ("x^(-99/100)", 1, lambda k: RealBall(100) / (100 * k + 1)),
        ("1/sqrt(x*(1 - x))", 1, lambda k: RealBall.pi() * [8, 4, 3][k] / 8),
        ("x/(exp(x) - 1)", oo, lambda k: RealBall(k + 2).gamma() * RealBall(k + 2).zeta()),
        ("(1 + x)^(-7/2)", oo, lambda k: RealBall([6, 4, 16][k]) / 15),
        ("exp(-(x - 50)^2*10^4)", 100, lambda k: RealBall.pi().sqrt() / 100 * _normal(k)),
    ],
)
@pytest.mark.parametrize("bits", [128, 384])
def test_a_ball_holds_the_true_moment(text, high, true, bits):
    ends = from_sympy(sympy.S(0)), None if high == oo else from_sympy(sympy.S(high))
    integrals = Integrals([(text, *ends)])
    for k in (2, 1, 0):
        ball = integrals.ball(k, bits)
        with Precision(2 * bits):
            assert ball.contains(true(k)) and ball.rel_accuracy_bits() > bits - 30


def _normal(k):
    return [RealBall(1), RealBall(50), 2500 + RealBall(1) / 20_000][k]


@pytest.mark.parametrize(
    ("function", "low", "high", "cause"),
    [
        (x, -1, 1, "negative at x = -0"),
        (-1, 0, 1, "negative"),
        (sin(x), 0, 4, "negative at x = 3"),
        (sin(x), 0, Rational(355, 113), "negative at x = 3.14159"),
        (log(x), 0, 2, "negative"),
        ((x - THIRD) ** 2 - Rational(1, 10**20), 0, 1, "negative at x = 0.333333"),
        ((1000 - x) * exp(-x), 0, oo, "negative"),
        (Piecewise((1, x < 1), (-1, x < 1.001), (1, True)), 0, 2, "negative at x = 1.000"),
        (sqrt(x), -1, 1, "not real"),
        (0, 0, 1, "mass .* is 0"),
        (1 / x, 0, 1, "moment 0 .* infinite"),
        (1 / (x - THIRD) ** 2, 0, 1, "moment 0 .* goes to 1/3"),
        (1, 0, oo, "moment 0 .* goes to oo"),
        (exp(-(x**3)), -oo, oo, "goes to -oo"),
        (1 / (x * log(x) ** 2), 0, THIRD, "cannot be bounded"),
        (Abs(cos(x) - x), 0, 2, "cannot be proved .* near x = 0.739"),
    ],
    ids=str,
)
def test_what_is_not_proved_a_measure_is_refused(function, low, high, cause):
    with pytest.raises(sc.MomentError, match=cause):
        sc.Density(function, (x, low, high))


def test_a_heavy_tail_has_only_its_first_moments():
    density = sc.Density(1 / x**7, (x, 1, oo))
    assert abs(number(density.moment([5])) - 1) < 1e-100
    assert "degree 6 are unknown or infinite" in str(sc.verify(sc.gauss_rule(density, nodes=3)))
    with pytest.raises(sc.MomentError, match="moment 6 .* fewer nodes"):
        sc.gauss_rule(density, nodes=4)


@pytest.mark.parametrize(
    ("function", "interval", "cause"),
    [
        (x, (0, 1), r"give \(x, lower, upper\)"),
        (x, sympy.Interval(0, 1), r"give \(x, lower, upper\)"),
        (x, (x, 1, 0), "lower end first"),
        (x, (x, 0, sympy.Symbol("b")), "holds a symbol"),
        (sympy.Symbol("a") * x, (x, 0, 1), "holds a beside"),
        (lambda t: t, (x, 0, 1), "Python function"),
        (sympy.besselk(0, x), (x, 0, oo), "besselk has no error bounds"),
        (sympy.I * x, (x, 0, 1), "not real"),
        ("max(sqrt(-1 - x^2), 1)", (x, 0, 1), "not real"),
        (Piecewise((1, x < 1)), (x, 0, 2), "no value from x = 1 to 2"),
        (Piecewise((1, x < cos(x)), (2, True)), (x, 0, 2), "changes its formula"),
        ("2x", (x, 0, 1), "out of place"),
        ("Piecewise((1, x), (2, True))", (x, 0, 1), "out of place"),
        ("__import__('os')", (x, 0, 1), "out of place"),
        ("(x + 1)^(10^9)", (x, 0, 1), "limit"),
    ],
)
def test_bad_arguments(function, interval, cause):
    with pytest.raises(sc.InputError, match=cause):
        sc.Density(function, interval)


@pytest.mark.parametrize(
    ("function", "interval"),
    [
        (x**2.5 * exp(-0.1 * x), (x, 0.0, float("inf"))),
        ("t^2.5 * exp(-t/10)", ("t", 0, "inf")),
        (sympy.Lambda(x, x ** Rational(5, 2) * exp(-x / 10)), [sympy.Symbol("u"), 0, None]),
        (sympy.Symbol("x", positive=True) ** 2.5 * exp(-x / 10), (x, 0, oo)),
    ],
)
def test_ways_to_write_one_density(function, interval):
    density = sc.Density(function, interval)
    assert density == sc.Density(x ** Rational(5, 2) * exp(-x / 10), (x, 0, oo))
    assert density.moment([1]) / density.moment([0]) == 35


@pytest.mark.parametrize(
    "text",
    [
        "1 - abs(x - 1)",
        "min(x, 2 - x)",
        "x - 2*(x - 1)*Heaviside(x - 1)",
        "Piecewise((x, x <= 1), (2 - x, True))",
        "Piecewise((2 - x, (x > 3) & (x > 4) | ((x + 1)*2 >= 4)), (x, True))",
    ],
)
def test_a_tent_in_text(text):
    density = sc.Density(text, ("x", 0, 2))
    assert [density.moment([k]) for k in range(3)] == [1, 1, Rational(7, 6)]


def test_a_density_from_sympy_stats():
    density = sc.Density(stats.density(stats.StudentT("t", 5))(x), (x, -oo, oo))
    assert abs(number(density.moment([2])) - mp.mpf(5) / 3) < 1e-100 and density.moment([3]) == 0


def test_a_pickle():
    density = sc.Density(Abs(sin(x)), (x, 0, 4))
    again = pickle.loads(pickle.dumps(density))
    assert again == density and hash(again) == hash(density)
    assert again.moment([9]) == density.moment([9]) and again != sc.Density(Abs(sin(x)), (x, 0, 5))
    wider = sc.Iid(2, density, support=(0, None))
    assert pickle.loads(pickle.dumps(wider)) == wider != sc.Iid(2, density)


def test_the_definition_of_a_density_in_memory_and_from_a_file():
    weight = Weight(exp(-(X**3)), sympy.S.One, oo)
    from_file = Marginal(weight.moments, weight.support, weight.name)
    assert density_definition(weight) is weight.function_and_ends
    assert density_definition(from_file) == weight.function_and_ends == (exp(-(X**3)), 1, oo)
    assert density_definition(Marginal(weight.moments, None, "Exponential(1)")) is None


def test_a_jump_at_the_root_of_a_quintic():
    density = sc.Density(exp(-x) * Piecewise((1, x**5 - x > 1), (2, True)), (x, 0, 3))
    with mp.workdps(40):
        jump = mp.findroot(lambda t: t**5 - t - 1, 1.2)
        assert abs(number(density.moment([])) - (2 - mp.exp(-jump) - mp.exp(-3))) < 1e-35


@pytest.mark.parametrize("option", ["inside", "fewest"])
def test_the_centroid_needs_no_variance(option):
    rule = sc.cubature(sc.Density(x**-3, (x, 1, oo)), degree=1, **{option: True})
    assert rule.to_numpy()[0].tolist() == [[2.0]]
