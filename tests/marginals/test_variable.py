"""Variables of sympy.stats, against scipy.stats, textbook densities and literal values."""

import math
import pickle

import mpmath
import pytest
import sympy
from scipy import integrate, special
from scipy import stats as sp
from sympy import Abs, E, Interval, Max, Min, Piecewise, Range, S, exp, oo, pi, sqrt, stats
from sympy import Rational as R
from sympy.stats import crv_types, drv_types, frv_types

import symcub as sc
from symcub.exact.writing.to_sympy import to_sympy
from symcub.marginals.functions.order import X
from symcub.marginals.functions.piece import Piece
from symcub.marginals.moment_errors import problem_of
from symcub.marginals.reading import read_marginal
from symcub.marginals.variables.closed_forms import textbook
from symcub.marginals.variables.estimate import Estimator
from symcub.marginals.variables.law import Law
from symcub.marginals.variables.variable import Variable

HALF, INF = S.Half, math.inf
a, b = sympy.symbols("a b", positive=True)
m, t = sympy.symbols("m t", real=True)
n = sympy.Symbol("n", positive=True, integer=True)
NORMAL, UNIFORM = stats.Normal("x", 0, 1), stats.Uniform("x", 0, 1)
EXPONENTIAL, POISSON = stats.Exponential("x", 1), stats.Poisson("x", 1)


class Density:
    """A density up to a factor, with the two methods of scipy's distributions that are used."""

    def __init__(self, density, low, high):
        self.density, self.ends = density, (low, high)

    def moment(self, k):
        top, mass = (
            integrate.quad(lambda x, j=j: x**j * self.density(x), *self.ends)[0] for j in (k, 0)
        )
        return top / mass

    def support(self):
        return self.ends


class Masses:
    def __init__(self, masses, unbounded=False):
        self.masses, self.unbounded = masses, unbounded

    def moment(self, k):
        return sum(x**k * mass for x, mass in self.masses.items()) / sum(self.masses.values())

    def support(self):
        return min(self.masses), INF if self.unbounded else max(self.masses)


def robust_soliton(k, delta, c):
    ripple = c * math.log(k / delta) * math.sqrt(k)
    spike = round(k / ripple)
    extra = {i: 1 / i for i in range(1, spike)} | {spike: math.log(ripple / delta)}
    ideal = {1: 1 / k} | {i: 1 / (i * (i - 1)) for i in range(2, k + 1)}
    return Masses({i: mass + ripple / k * extra.get(i, 0) for i, mass in ideal.items()})


def hermite(i):
    return sum(sp.poisson(1).pmf(i - 2 * j) * sp.poisson(2).pmf(j) for j in range(i // 2 + 1))


def beta_noncentral(x):
    return sum(sp.poisson.pmf(j, 0.5) * sp.beta.pdf(x, 2 + j, 3) for j in range(15))


FAMILIES = {
    "Arcsin": ((1, 3), sp.arcsine(1, 2)),
    "Benini": (
        (2, 3, 1),
        Density(lambda x: x ** (-3 - 3 * math.log(x)) * (2 + 6 * math.log(x)), 1, INF),
    ),
    "Bernoulli": ((R(1, 3),), sp.bernoulli(1 / 3)),
    "Beta": ((R(3, 2), R(5, 2)), sp.beta(1.5, 2.5)),
    "BetaBinomial": ((4, 2, HALF), sp.betabinom(4, 2, 0.5)),
    "BetaNoncentral": ((2, 3, 1), Density(beta_noncentral, 0, 1)),
    "BetaPrime": ((2, 7), sp.betaprime(2, 7)),
    "Binomial": ((5, R(1, 3), 2, 1), sp.binom(5, 1 / 3, loc=5)),
    "BoundedPareto": ((2, 1, 3), Density(lambda x: x**-3, 1, 3)),
    "Chi": ((3,), sp.chi(3)),
    "ChiNoncentral": ((3, 1), Density(lambda x: x * sp.ncx2.pdf(x * x, 3, 1), 0, INF)),
    "ChiSquared": ((3,), sp.chi2(3)),
    "Dagum": ((2, 6, 3), sp.burr(6, 2, scale=3)),
    "Davis": ((2, 7, 1), Density(lambda x: (x - 1) ** -8 / special.expm1(2 / (x - 1)), 1, INF)),
    "Die": ((6,), sp.randint(1, 7)),
    "DiscreteUniform": (([1, 2, 5],), Masses({1: 1, 2: 1, 5: 1})),
    "Erlang": ((3, 2), sp.erlang(3, scale=0.5)),
    "ExGaussian": ((1, 2, 3), sp.exponnorm(1 / 6, 1, 2)),
    "Exponential": ((2,), sp.expon(scale=0.5)),
    "ExponentialPower": ((1, 2, 3), sp.gennorm(3, 1, 2)),
    "FDistribution": ((3, 12), sp.f(3, 12)),
    "FiniteRV": (({0: R(1, 3), 2: R(2, 3)},), Masses({0: 1, 2: 2})),
    "FisherZ": (
        (3, 4),
        Density(
            lambda x: special.expit(y := 2 * x + math.log(3 / 4)) ** 1.5 * special.expit(-y) ** 2,
            -INF,
            INF,
        ),
    ),
    "FlorySchulz": ((R(1, 3),), sp.nbinom(2, 1 / 3, loc=1)),
    "Frechet": ((7, 2, -1), sp.invweibull(7, -1, 2)),
    "Gamma": ((R(5, 2), 2), sp.gamma(2.5, scale=2)),
    "GammaInverse": ((7, 2), sp.invgamma(7, scale=2)),
    "GaussianInverse": ((2, 3), sp.invgauss(2 / 3, scale=3)),
    "Geometric": ((R(1, 3),), sp.geom(1 / 3)),
    "Gompertz": ((3, 2), sp.gompertz(2, scale=1 / 3)),
    "Gumbel": ((2, 1, True), sp.gumbel_l(1, 2)),
    "Hermite": ((1, 2), Masses({i: hermite(i) for i in range(50)}, unbounded=True)),
    "Hypergeometric": ((10, 7, 5), sp.hypergeom(10, 7, 5)),
    "IdealSoliton": ((4,), Masses({1: 1 / 4, 2: 1 / 2, 3: 1 / 6, 4: 1 / 12})),
    "Kumaraswamy": ((2, 3), Density(lambda x: x * (1 - x * x) ** 2, 0, 1)),
    "Laplace": ((1, 2), sp.laplace(1, 2)),
    "Logarithmic": ((R(1, 3),), sp.logser(1 / 3)),
    "Logistic": ((1, 2), sp.logistic(1, 2)),
    "LogitNormal": (
        (1, 2),
        Density(lambda x: sp.norm.pdf(special.logit(x), 1, 2) / x / (1 - x), 0, 1),
    ),
    "LogLogistic": ((HALF, 5), sp.fisk(5, scale=0.5)),
    "LogNormal": ((1, HALF), sp.lognorm(0.5, scale=math.e)),
    "Lomax": ((7, 2), sp.lomax(7, scale=2)),
    "Maxwell": ((2,), sp.maxwell(scale=2)),
    "Moyal": ((1, 2), sp.moyal(1, 2)),
    "Nakagami": ((2, 3), sp.nakagami(2, scale=3**0.5)),
    "NegativeBinomial": ((3, R(1, 3)), sp.nbinom(3, 1 / 3)),
    "Normal": ((1, 2), sp.norm(1, 2)),
    "Pareto": ((2, 7), sp.pareto(7, scale=2)),
    "Poisson": ((2,), sp.poisson(2)),
    "PowerFunction": ((2, 1, 3), sp.powerlaw(2, 1, 2)),
    "QuadraticU": ((1, 4), Density(lambda x: (x - 2.5) ** 2, 1, 4)),
    "Rademacher": ((), Masses({-1: 1, 1: 1})),
    "RaisedCosine": ((1, 2), sp.cosine(1, 2 / math.pi)),
    "Rayleigh": ((2,), sp.rayleigh(scale=2)),
    "Reciprocal": ((1, 3), sp.loguniform(1, 3)),
    "RobustSoliton": ((10, HALF, R(1, 5)), robust_soliton(10, 0.5, 0.2)),
    "ShiftedGompertz": (
        (1, 2),
        Density(lambda x: math.exp(-x - 2 * math.exp(-x)) * (3 - 2 * math.exp(-x)), 0, INF),
    ),
    "Skellam": ((1, 2), sp.skellam(1, 2)),
    "StudentT": ((7,), sp.t(7)),
    "Trapezoidal": ((0, 1, 2, 4), sp.trapezoid(1 / 4, 1 / 2, 0, 4)),
    "Triangular": ((0, 3, 1), sp.triang(1 / 3, 0, 3)),
    "Uniform": ((1, 3), sp.uniform(1, 2)),
    "UniformSum": ((3,), sp.irwinhall(3)),
    "VonMises": ((1, 2), Density(lambda x: math.exp(2 * math.cos(x - 1)), 0, 2 * math.pi)),
    "Wald": ((1, 1), sp.wald()),
    "Weibull": ((2, 3), sp.weibull_min(3, scale=2)),
    "WignerSemicircle": ((2,), sp.semicircular(scale=2)),
    "YuleSimon": ((7,), sp.yulesimon(7)),
    "Zeta": ((R(13, 2),), sp.zipf(6.5)),
}
REFUSED = {
    "Cauchy": ((0, 1), "infinite or undefined"),
    "Levy": ((0, 1), "infinite or undefined"),
    "LogCauchy": ((0, 1), "infinite or undefined"),
}
TESTED_APART = {"Coin", "ContinuousRV", "DiscreteRV"}


def moments(variable, *orders):
    return [to_sympy(variable.moment(k)) for k in orders]


def ends(variable):
    if variable.support is None:
        return None
    pairs = ((variable.support.lower, -oo), (variable.support.upper, oo))
    return tuple(far if end is None else to_sympy(end) for end, far in pairs)


def test_the_sweep_is_complete():
    modules = (crv_types, drv_types, frv_types)
    exported = {name for module in modules for name in module.__all__}
    homes = {module.__name__ for module in modules}
    exported |= {name for name in stats.__all__ if getattr(stats, name).__module__ in homes}
    makers = {name for name in exported if not name.endswith("Handmade")}
    assert makers == {*FAMILIES, *REFUSED, *TESTED_APART}


@pytest.mark.parametrize("family", FAMILIES)
def test_every_family(family):
    parameters, expected = FAMILIES[family]
    variable = Variable(getattr(stats, family)("x", *parameters))
    found = moments(variable, *range(5))
    assert not any(moment.has(sympy.Float) for moment in found)
    reference = [expected.moment(k) for k in range(5)]
    assert list(map(float, found)) == pytest.approx(reference, rel=1e-6, abs=1e-9)
    assert tuple(map(float, ends(variable))) == pytest.approx(expected.support())


@pytest.mark.parametrize("family", REFUSED)
def test_refused_families(family):
    parameters, reason = REFUSED[family]
    with pytest.raises(sc.MomentError, match=f"moment 1 of {family}.*{reason}"):
        sc.Iid(2, getattr(stats, family)("x", *parameters))


@pytest.mark.parametrize(
    ("given", "problem"),
    [
        ([1, 0, 1, 0], "moment 4 is missing: the list has 4, counted from m0, the mass"),
        (stats.StudentT("x", 4), "moment 4 of StudentT(4) is infinite or undefined"),
    ],
)
def test_the_problem_of_a_moment_comes_apart_from_its_cure(given, problem):
    with pytest.raises(sc.MomentError) as caught:
        read_marginal(given).moment(4)
    assert caught.type is sc.MomentError and str(caught.value).startswith(f"{problem}; ")
    assert problem_of(caught.value) == problem


def test_moments_that_sympy_gets_wrong():
    log_logistic = sc.Iid(2, stats.LogLogistic("x", HALF, 5))
    assert [round(float(log_logistic.moment((k,))), 4) for k in (2, 3)] == [0.3303, 0.2477]
    assert sc.Iid(2, stats.Kumaraswamy("x", 2, 2)).moment((1,)) == R(8, 15)
    assert sc.Iid(2, stats.QuadraticU("x", 1, 3)).moment((2,)) == R(23, 5)


@pytest.mark.parametrize(
    ("expr", "k", "expected"),
    [
        (stats.Normal("x", 10**6, R(1, 1000)), 2, 10**12 + R(1, 10**6)),
        (stats.Poisson("x", 1000), 2, 1001000),
        (stats.Poisson("x", 10**9), 2, 10**18 + 10**9),
        (stats.Gamma("x", 500, 1), 2, 500 * 501),
        (stats.Beta("x", R(1, 10), R(1, 10)), 3, R(7, 16)),
        (stats.Beta("x", R(1, 1000), R(1, 1000)), 1, HALF),
        (stats.Pareto("x", 1, R(31, 10)), 3, 31),
        (stats.Zeta("x", R(9, 2)), 3, sympy.zeta(R(3, 2)) / sympy.zeta(R(9, 2))),
        (stats.Geometric("x", R(1, 10**6)), 1, 10**6),
        (stats.Die("x", 10**9), 1, R(10**9 + 1, 2)),
        (stats.Exponential("x", 10**100), 2, R(2, 10**200)),
        (stats.Exponential("x", R(1, 10**100)), 2, 2 * 10**200),
        (stats.LogNormal("x", 0, 30), 3, exp(4050)),
        (EXPONENTIAL, 300, math.factorial(300)),
        (NORMAL, 100, math.prod(range(1, 100, 2))),
    ],
    ids=range(15),
)
def test_hard_integrals(expr, k, expected):
    assert moments(Variable(expr), k) == [expected]


@pytest.mark.parametrize(
    ("expr", "k"),
    [
        (stats.Zeta("x", R(9, 2)), 4),
        (stats.Zeta("x", 4), 3),
        (stats.YuleSimon("x", R(7, 2)), 4),
        (stats.LogLogistic("x", 1, R(7, 2)), 4),
        (stats.StudentT("x", 5), 5),
        (stats.Frechet("x", R(7, 2)), 4),
        (stats.Cauchy("x", m, a), 1),
        (1 / NORMAL, 1),
        (1 / POISSON, 1),
        (sympy.tan(2 * UNIFORM), 1),
        (exp(stats.Exponential("x", 1)), 1),
        (3 ** stats.Geometric("x", HALF), 1),
    ],
)
def test_divergent_moments(expr, k):
    with pytest.raises(sc.MomentError, match=f"moment {k} of .* is infinite or undefined"):
        sc.Iid(1, expr).moment((k,))


@pytest.mark.parametrize(
    ("expr", "mean", "support"),
    [
        (Min(EXPONENTIAL, 1), 1 - 1 / E, (0, 1)),
        (Max(NORMAL, 0), 1 / sqrt(2 * pi), (0, oo)),
        (Abs(NORMAL - 1), sqrt(2 / pi / E) + sympy.erf(1 / sqrt(2)), (0, oo)),
        (Piecewise((1, EXPONENTIAL > 1), (0, True)), 1 / E, (0, 1)),
        (sympy.floor(3 * UNIFORM), 1, (0, 2)),
        (UNIFORM * (1 - UNIFORM), R(1, 6), (0, R(1, 4))),
        (sympy.sin(pi * UNIFORM), 2 / pi, (0, 1)),
        (sympy.log(UNIFORM), -1, (-oo, 0)),
        (sqrt(stats.LogLogistic("x", 1, 2)), pi * sqrt(2) / 4, (0, oo)),
        ((POISSON - HALF) ** 2, R(5, 4), (R(1, 4), oo)),
        (Min(POISSON, 2), 2 - 3 / E, (0, 2)),
        ((-1) ** POISSON, exp(-2), None),
        (
            (stats.Binomial("x", 1000, HALF) - R(1001, 2)) ** 2,
            R(1001, 4),
            (R(1, 4), R(1001, 2) ** 2),
        ),
        (stats.Bernoulli("x", 1), 1, (1, 1)),
        (stats.Binomial("x", 5, 0), 0, (0, 0)),
        (stats.Geometric("x", 1), 1, (1, 1)),
        (stats.FiniteRV("x", {0: HALF, 1: HALF, 5: 0}), HALF, (0, 1)),
        (stats.ContinuousRV(t, Max(0, 1 - Abs(t)), Interval(-5, 5)), 0, (-1, 1)),
        (stats.ContinuousRV(t, Piecewise((1, (t > 1) & (t < 2)), (0, True))), R(3, 2), (1, 2)),
        (stats.ContinuousRV(t, HALF, Interval(0, 1) | Interval(2, 3)), R(3, 2), (0, 3)),
        (
            stats.ContinuousRV(t, (exp(-(t**2)) + exp(-((t - 99) ** 2))) / sqrt(4 * pi)),
            R(99, 2),
            (-oo, oo),
        ),
        (stats.DiscreteRV(t, t / 10, Range(5)), 3, (1, 4)),
        (stats.DiscreteRV(t, R(1, 4), Range(1, 12, 3)), R(11, 2), (1, 10)),
        (stats.DiscreteRV(t, t / 2 ** (t + 1), S.Naturals0), 3, (1, oo)),
        (stats.DiscreteRV(t, sympy.binomial(5, t) / 32, S.Naturals0), R(5, 2), None),
    ],
)
def test_functions_and_handmade_variables(expr, mean, support):
    variable = Variable(expr)
    assert abs((moments(variable, 1)[0] - mean).evalf(30)) < 1e-25
    assert ends(variable) == support


@pytest.mark.parametrize(
    ("expr", "mean"),
    [
        # From 1 to 5, cot(x) > 1 holds only between its pole at π and 5π/4.
        (Piecewise((1, sympy.cot(stats.Uniform("x", 1, 5)) > 1), (2, True)), 2 - pi / 16),
        (sympy.sign(sympy.sec(stats.Uniform("x", 0, 2))), pi / 2 - 1),
        (a * Piecewise((1, sympy.csc(stats.Uniform("x", 1, 4)) > 0), (0, True)), a * (pi - 1) / 3),
        # Of 1, ..., 6, the cotangent is positive at 1 and 4.
        (Piecewise((1, sympy.cot(stats.Die("x", 6)) > 0), (0, True)), R(1, 3)),
        (Piecewise((1, (POISSON - 2) ** 2 > 0), (0, True)), 1 - 1 / (2 * E)),
    ],
    ids=range(5),
)
def test_a_branch_changes_at_a_pole_or_at_one_atom(expr, mean):
    assert sympy.expand(sc.Iid(1, expr).moment([1]) - mean) == 0


def test_a_branch_whose_sign_change_is_not_proved_is_not_guessed():
    piece = Piece(S(-3) / 2, -S.Half, Piecewise((1, sympy.gamma(X) > 0), (2, True)))
    assert piece.smoothed() == [piece]  # Γ has a pole at -1.


def test_a_node_below_the_least_atom_is_outside():
    rule = sc.Rule(sc.Iid(1, (POISSON - HALF) ** 2), ["1/10", "1/4", 1], [1] * 3)
    found = sc.verify(rule)
    assert (found.outside, found.boundary) == ((0,), (1,))


@pytest.mark.parametrize(
    ("expr", "second", "support"),
    [
        (
            stats.Normal("x", sympy.Symbol("x", real=True), a),
            sympy.Symbol("x", real=True) ** 2 + a**2,
            (-oo, oo),
        ),
        (stats.Uniform("x", a, b), (a**2 + a * b + b**2) / 3, (a, b)),
        (stats.StudentT("x", a), a / (a - 2), (-oo, oo)),
        (stats.Pareto("x", b, a), a * b**2 / (a - 2), (b, oo)),
        (stats.Binomial("x", n, a), n * a * (1 - a + n * a), (0, n)),
        (stats.Bernoulli("x", HALF, a, b), (a**2 + b**2) / 2, (Min(a, b), Max(a, b))),
        (stats.ContinuousRV(t, 1 / a, Interval(0, a)), a**2 / 3, (0, a)),
        (m * EXPONENTIAL, 2 * m**2, None),
    ],
)
def test_symbolic_parameters(expr, second, support):
    variable = Variable(expr)
    assert sympy.cancel(moments(variable, 2)[0] - second) == 0
    assert ends(variable) == support


def test_the_sides_of_a_coin_are_symbols():
    assert moments(Variable(stats.Coin("x")), 1) == [sum(sympy.symbols("H T")) / 2]


@pytest.mark.parametrize(
    ("expr", "cause"),
    [
        (stats.ContinuousRV(t, t, Interval(0, 1)), "mass 0.5, and not 1"),
        (stats.FiniteRV("x", {0: 1, 1: 2}), "mass 3.0, and not 1"),
        (stats.ContinuousRV(t, 4 * t - 1, Interval(0, 1)), "negative"),
        (stats.FiniteRV("x", {0: R(3, 2), 1: -HALF}), "negative"),
        (sqrt(NORMAL), "not real"),
        (sympy.Function("f")(NORMAL), "f cannot be evaluated"),
        (stats.ChiNoncentral("x", 2, 1), "cannot hold .*besseli"),
    ],
)
def test_refusals_name_the_cause(expr, cause):
    with pytest.raises(sc.MomentError, match=f"{cause}.*give the moments as a list"):
        sc.Iid(1, expr)


@pytest.mark.parametrize(
    "expr",
    [stats.Normal("x", oo, 1), NORMAL + stats.Normal("y", 0, 1), stats.Normal("y", NORMAL, 1)],
)
def test_what_is_not_one_variable(expr):
    with pytest.raises(sc.InputError):
        sc.Iid(1, expr)


@pytest.mark.parametrize("rate", [R(7, 5), a])
def test_a_slightly_wrong_formula_is_passed_over(monkeypatch, rate):
    right = textbook.MOMENTS["Exponential"]
    wrong = lambda k, rate: right(k, rate) * (1 + R(1, 10**14))  # noqa: E731
    monkeypatch.setitem(textbook.MOMENTS, "Exponential", wrong)
    assert moments(Variable(stats.Exponential("x", rate)), 1, 2) == [1 / rate, 2 / rate**2]


@pytest.mark.parametrize(("expr", "form"), [(POISSON, R(1, 3)), (Abs(m * UNIFORM), m / 2)])
def test_no_closed_form_is_better_than_a_wrong_one(monkeypatch, expr, form):
    monkeypatch.setattr("symcub.marginals.variables.variable.closed_forms", lambda *_: [form])
    with pytest.raises(sc.MomentError, match="moment 1 .* quadrature of the density disagrees"):
        Variable(expr)


def test_the_density_stands_in_for_a_wrong_closed_form(monkeypatch):
    monkeypatch.setattr("symcub.marginals.variables.variable.closed_forms", lambda *_: [R(1, 3)])
    assert moments(Variable(UNIFORM**2), 1, 2) == [R(1, 3), R(1, 5)]


def test_a_rule_for_a_variable_without_closed_moments(tmp_path):
    measure = sc.Independent([1 - stats.Gompertz("x", 1, 2), stats.LogitNormal("y", 0, 1)])
    assert float(measure.moment((1, 0))) == pytest.approx(1 - math.exp(2) * special.exp1(2))
    assert measure.moment((0, 1)) == HALF
    rule = sc.cubature(measure, inside=True)
    sc.save(rule, tmp_path / "rule.json")
    assert sc.load(tmp_path / "rule.json") == rule == pickle.loads(pickle.dumps(rule))
    assert rule.degree == 3 and not sc.verify(rule).outside


def test_a_density_with_symbols_cannot_stand_in():
    with pytest.raises(sc.MomentError, match="moment 1 of Gompertz.*exponential integrals"):
        sc.Iid(2, stats.Gompertz("x", a, 2))


def test_an_endless_oscillation_is_checked_roughly():
    mean = Estimator(Law(crv_types.CauchyDistribution(0, 1), sympy.cos(X))).moment(1)
    assert mean.agrees(1 / math.e) and not mean.agrees(1.05 / math.e)


@pytest.mark.parametrize("digits", [3, 200])
def test_the_global_precision_changes_nothing(digits):
    exprs = [stats.Beta("x", R(1, 10), 2), stats.Zeta("x", R(9, 2)), stats.Gamma("x", a, 2)]
    expected = list(map(Variable, exprs))
    with mpmath.workdps(digits):
        assert list(map(Variable, exprs)) == expected
        assert mpmath.mp.dps == digits


def test_names():
    assert Variable(2 * Abs(NORMAL) + HALF).name == "2*Abs(Normal(0, 1)) + 1/2"
    assert Variable(stats.Exponential("x", 0.5)).name == "Exponential(1/2)"
    assert (
        Variable(stats.Bernoulli("x", HALF, 10**5000)).name == f"Bernoulli(1/2, 1{'0' * 5000}, 0)"
    )


@pytest.mark.parametrize(
    "expr",
    [
        Min(UNIFORM, HALF),
        stats.FiniteRV("x", {0: HALF, 1: HALF}),
        stats.ContinuousRV(t, 2 * t, Interval(0, 1)),
    ],
)
def test_a_pickle_keeps_a_stated_support_and_no_numerical_state(expr):
    functional = sc.Iid(2, expr, support=(-1, 7))
    data = pickle.dumps(functional)
    copy = pickle.loads(data)
    assert b"mpmath" not in data and copy == functional != sc.Iid(2, expr)
    assert copy.moment((5,)) == functional.moment((5,))
