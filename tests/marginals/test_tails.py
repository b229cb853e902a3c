"""Variables that are cut to far tails, against mpmath's quadrature and direct sums."""

import pickle

import mpmath
import pytest
import sympy
from scipy import stats as sp
from sympy import Rational as R
from sympy import S, oo, stats

import symcub as sc
from symcub.exact.number import sign
from symcub.exact.reading.from_sympy import from_sympy
from symcub.marginals.variables.families import truncated

mp = mpmath.MPContext()
mp.dps = 70
NORMAL = stats.Normal("x", 0, 1)


def cut(variable, low, high=oo):
    return truncated(variable, S(low), S(high))


def points(log_density, start, step, count):
    """A composite Gauss rule for the density, over `count` steps from `start`."""
    rule = mpmath.calculus.quadrature.GaussLegendre(mp).calc_nodes(4, mp.prec)
    places = [(start + mp.mpf(step) * (i + (1 + t) / 2), w) for i in range(count) for t, w in rule]
    return [(x, w * mp.exp(log_density(x))) for x, w in places]


def atoms(mass, start):
    return [(mp.mpf(n), mass(n)) for n in range(start, start + 500)]


def gaussian(x):
    return -x * x / 2


# Each variable, and weighted points that stand for it to more than 30 digits.
TAILS = {
    "normal in closed form": lambda: (sp.truncnorm(30, 31), points(gaussian, 30, "0.1", 10)),
    "normal at the last closed form": lambda: (
        sp.truncnorm(-93, -92),
        points(gaussian, -92, "-0.05", 20),
    ),
    "normal": lambda: (sp.truncnorm(100, 115), points(gaussian, 100, "0.05", 25)),
    "normal, moved": lambda: (
        sp.truncnorm(-1e6, -999000, loc=1e6),
        points(lambda x: gaussian(x - 10**6), 1000, "-5e-6", 25),
    ),
    "normal, given": lambda: (stats.given(NORMAL, NORMAL > 12), points(gaussian, 12, "0.4", 25)),
    "normal, given far": lambda: (
        stats.given(-NORMAL, NORMAL > 1000),
        points(gaussian, -1000, "-0.005", 25),
    ),
    "lognormal": lambda: (
        cut(stats.LogNormal("x", 0, R(1, 100)), 10),
        points(lambda x: gaussian(100 * mp.log(x)) - mp.log(x), 10, "0.002", 25),
    ),
    "lognormal, near": lambda: (
        cut(stats.LogNormal("x", 0, R(1, 2)), 10, 20),
        points(lambda x: gaussian(2 * mp.log(x)) - mp.log(x), 10, 1, 10),
    ),
    "rayleigh": lambda: (
        cut(stats.Rayleigh("x", 1), 100),
        points(lambda x: gaussian(x) + mp.log(x), 100, "0.05", 25),
    ),
    "weibull": lambda: (
        cut(stats.Weibull("x", 1, R(5, 2)), 10**4),
        points(lambda x: 1.5 * mp.log(x) - x**2.5, 10**4, "2e-6", 25),
    ),
    "gumbel": lambda: (
        cut(stats.Gumbel("x", 1, 0), -oo, -30),
        points(lambda x: -x - mp.exp(-x), -30, "-5e-13", 25),
    ),
    "beta": lambda: (
        cut(stats.Beta("x", 6014, 2496), R(3, 10)),
        points(lambda x: 6013 * mp.log(x) + 2495 * mp.log(1 - x), mp.mpf("0.6"), "0.005", 42),
    ),
    "gamma": lambda: (
        cut(stats.Gamma("x", 6000, 1), 9000),
        points(lambda x: 5999 * mp.log(x) - x, 9000, 12, 25),
    ),
    "poisson": lambda: (
        cut(stats.Poisson("x", 2), 80),
        atoms(lambda n: 2**n / mp.factorial(n), 80),
    ),
    "geometric": lambda: (
        cut(stats.Geometric("x", R(1, 2)), 1000),
        atoms(lambda n: mp.mpf(2) ** -n, 1000),
    ),
    "negative binomial": lambda: (
        cut(stats.NegativeBinomial("x", R(5, 2), R(1, 3)), 300),
        atoms(lambda n: mp.binomial(n + 1.5, n) * (mp.mpf(2) / 3) ** n, 300),
    ),
    "logarithmic": lambda: (
        cut(stats.Logarithmic("x", R(1, 3)), 60),
        atoms(lambda n: mp.mpf(3) ** -n / n, 60),
    ),
}


def mean_of(function, weighted):
    return mp.fsum(w * function(x) for x, w in weighted) / mp.fsum(w for _, w in weighted)


def assert_close(found, expected):
    assert abs(mp.mpf(str(sympy.N(found, 40))) / expected - 1) < 1e-25


@pytest.mark.parametrize("name", TAILS)
def test_the_moments_of_a_tail(name):
    variable, weighted = TAILS[name]()
    measure = sc.Independent([variable])
    mean = mean_of(lambda x: x, weighted)
    assert_close(measure.moment([1]), mean)
    assert_close(measure.moment([5]), mean_of(lambda x: x**5, weighted))
    assert_close(sc.derive(measure).variance[0], mean_of(lambda x: (x - mean) ** 2, weighted))


@pytest.mark.parametrize("name", TAILS)
def test_rules_for_a_tail_are_proved_saved_and_loaded(name, tmp_path):
    variable, _ = TAILS[name]()
    plain = sc.cubature(sc.Iid(2, variable))
    inside = sc.cubature(sc.Independent([variable, sp.uniform()]), inside=True)
    gauss = sc.gauss_rule(sc.Iid(1, variable), nodes=4)
    assert not sc.verify(inside).outside and not sc.verify(gauss).outside
    for rule, degree in ((plain, 3), (inside, 3), (gauss, 7)):
        sc.save(rule, tmp_path / f"{degree}-{id(rule)}.json")
        loaded = sc.load(tmp_path / f"{degree}-{id(rule)}.json")
        assert loaded == rule and sc.verify(loaded).degree == degree
    assert pickle.loads(pickle.dumps(inside)) == inside


def test_digits_of_a_tail_whose_closed_form_cancels_in_thousands_of_bits():
    measure = sc.Independent([cut(stats.Poisson("x", 2), 500)])
    weighted = atoms(lambda n: 2**n / mp.factorial(n), 500)
    mean = mean_of(lambda x: x, weighted)
    assert_close(sc.derive(measure).variance[0], mean_of(lambda x: (x - mean) ** 2, weighted))


def test_a_tail_that_has_closed_forms_keeps_them():
    assert sc.cubature(sc.Iid(2, sp.truncnorm(90, 91))).exact


@pytest.mark.parametrize(
    ("number", "expected"),
    [
        (sympy.erf(1001) - sympy.erf(1000), 1),
        (sympy.erf(1000) ** 2 - 1, -1),
        (sympy.erf(-1000, evaluate=False) + 1, 1),
        (sympy.erf(1000) + sympy.exp(-(10**6)) / 1772 - 1, 1),  # As 1000·√π is 1772.45.
        (sympy.erf(1000) + sympy.exp(-(10**6)) / 1773 - 1, -1),
        (sympy.cos(R(1, 10**5000)) - 1, -1),
        (sympy.log(1 + R(1, 10**9000)) - R(1, 10**9000), -1),
    ],
    ids=range(7),
)
def test_a_sign_that_is_hard_to_see(number, expected):
    assert sign(from_sympy(number)) == expected


def test_a_cut_density_keeps_its_minus_sign():
    t = sympy.Symbol("t")
    variable = stats.ContinuousRV(t, -sympy.log(t), sympy.Interval(0, 1))
    weighted = points(lambda x: mp.log(-mp.log(x)), mp.mpf("0.5"), "0.1", 5)
    assert_close(sc.Iid(1, cut(variable, R(1, 2))).moment([1]), mean_of(lambda x: x, weighted))


def test_a_fault_is_not_taken_for_a_cut_without_mass(monkeypatch):
    monkeypatch.setattr(stats, "given", lambda variable, condition: {}["missing"])
    with pytest.raises(KeyError, match="missing"):
        cut(stats.Exponential("x", 1), 1)


@pytest.mark.parametrize(
    "variable", [stats.Beta("x", 2, 3), stats.Die("x", 6), stats.Poisson("x", 2)]
)
def test_a_cut_without_mass_is_refused(variable):
    with pytest.raises(sc.InputError, match="mass|probability 0"):
        sc.Iid(1, cut(variable, -3, -2))
