import pytest
import sympy
from reference import REGIONS, TINY, moment, monomials, number, seven
from sympy import E, Rational, cos, oo, pi, sin, sqrt, stats

import symcub as sc

x, y, z, r, s, t = sympy.symbols("x y z r s t", positive=True)
EXPONENTS = [(0, 0, 0), (1, 0, 0), (0, 2, 0), (1, 1, 0), (1, 0, 2), (1, 1, 1), (2, 2, 0), (4, 1, 0)]


@pytest.mark.parametrize("a", EXPONENTS)
def test_moments_equal_direct_integrals(a):
    f = x ** a[0] * y ** a[1] * z ** a[2]
    polar = f.subs({x: r * sin(s) * cos(t), y: r * sin(s) * sin(t), z: r * cos(s)}) * r**2 * sin(s)
    integrals = {
        sc.Simplex: (f, (z, 0, 1 - x - y), (y, 0, 1 - x), (x, 0, 1)),
        sc.Cube: (f, (x, -1, 1), (y, -1, 1), (z, -1, 1)),
        sc.BallSector: (polar, (r, 0, 1), (s, 0, pi / 2), (t, 0, pi / 2)),
        sc.Ball: (polar, (r, 0, 1), (s, 0, pi), (t, 0, 2 * pi)),
    }
    for kind, integral in integrals.items():
        assert kind(3).moment(a) == sympy.integrate(*integral)


@pytest.mark.parametrize("region", REGIONS)
@pytest.mark.parametrize("n", [1, 2, 4, 5])
def test_moments_equal_the_papers_formulas(region, n):
    for a in monomials(n, range(5)):
        assert abs(number(REGIONS[region](n).moment(a)) - moment(region, a)) < TINY


def test_distributions():
    assert [sc.Gaussian(2).moment(a) for a in [(), (1,), (2,), (4, 2)]] == [1, 0, 1, 3]
    density = x**2 * y**2 * (1 - x - y) ** 2
    mass, mean = (sympy.integrate(f * density, (y, 0, 1 - x), (x, 0, 1)) for f in (1, x**2 * y))
    assert sc.Dirichlet(2, alpha=3).moment((2, 1)) == mean / mass
    assert sc.Dirichlet(1, alpha="1/2").moment((2,)) == Rational(3, 8)  # The arcsine law.
    assert sc.Iid(3, [2, 1, 1, 1]).moment((1,)) == 4


@pytest.mark.parametrize(
    ("variable", "third", "support_known"),
    [
        (stats.Exponential("x", 0.5), 48, True),
        (abs(stats.Normal("x", 0, 1)), 2 * sqrt(2 / pi), True),
        (stats.LogNormal("x", 0, 1), E ** Rational(9, 2), True),
        (stats.Die("x"), Rational(147, 2), True),
        (stats.Poisson("x", 2), 22, True),
        (stats.Weibull("x", 1, 3), 1, True),
        (2 * stats.Uniform("x", 0, 1) + 1, 10, True),
        (stats.StudentT("x", 5), 0, True),
        ([1, sqrt(2 / pi), 1, 2 * sqrt(2 / pi)], 2 * sqrt(2 / pi), False),
    ],
)
def test_marginals(variable, third, support_known):
    functional = sc.Iid(3, variable)
    found = sc.verify(sc.cubature(functional))
    assert functional.moment((3,)) == third
    assert (found.degree, found.positive, found.outside is not None) == (3, True, support_known)


def test_the_support_of_a_function_of_a_variable():
    functional = sc.Iid(1, 2 * stats.Uniform("x", 0, 1) + 1)
    found = sc.verify(sc.Rule(functional, ["1/2", 1, 2, 3, 4], [1] * 5))
    assert (found.outside, found.boundary) == ((0, 4), (1, 3))


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: sc.Moments(3, seven(0, 1, 2, 1, 6, 2, 1)), "mass"),
        (lambda: sc.Moments(3, seven(1, 1, 2, 2, 6, 2, 1)), "D = "),
        (lambda: sc.Moments(3, seven(1, 0, 1, -1, 0, 0, 0)), "covariance"),
        (lambda: sc.Moments(3, seven(1, 0, 2, -1, 1, 0, 0)), "hyperplane"),
        (lambda: sc.Moments(3, seven(1, 1, 2, 1, 6, 2)), r"missing.*\(1, 1, 1\)"),
        (lambda: sc.Moments(3, seven(1, 1, 2, 1, oo, 2, 1)), "infinite"),
        (lambda: sc.Moments(3, seven(1, 1, 2, 1, 6, 2, 1) | {(1, 2): 3}), "not symmetric"),
        (lambda: sc.Iid(3, [1, 1, 2]), "moment 3 is missing"),
        (lambda: sc.Iid(3, [1, 1, 1, 1]), "D = "),
        (lambda: sc.Iid(3, [1, 2, 1, 1]), "no positive measure"),
        (lambda: sc.Iid(3, [1, 1, 2, 6], support=(0, 2)), "stated support"),
        (lambda: sc.Iid(3, [1, 1, 2, 3], support=(0, oo)), "stated support"),
        (lambda: sc.Iid(3, stats.StudentT("x", 3)), "moment 3 .* infinite"),
        (lambda: sc.Iid(3, stats.Pareto("x", 1, 3)), "moment 3 .* infinite"),
        (lambda: sc.Iid(3, stats.Cauchy("x", 0, 1)), "infinite"),
        (lambda: sc.Dirichlet(3, 0), "alpha"),
    ],
)
def test_impossible_moments_name_the_condition(make, cause):
    with pytest.raises(sc.MomentError, match=cause):
        make()


@pytest.mark.parametrize(
    "make",
    [
        *(lambda n=n: sc.Simplex(n) for n in (0, -1, 2.0, "3", True, None, x + 1, 10**9, 10**5000)),
        *(lambda a=a: sc.Simplex(2).moment(a) for a in ((1, 1, 1), (-1,), (0.5,), 2, (10**9,))),
        lambda: sc.Iid(2, stats.Exponential),
        lambda: sc.Iid(2, x),
        lambda: sc.Iid(2, [1, 1, 2, 6], support=(1, 0)),
        lambda: sc.Moments(2, [1, 2]),
        lambda: sc.cubature(sc.Simplex(x)),
        lambda: sc.cubature("simplex"),
    ],
)
def test_bad_arguments(make):
    with pytest.raises(sc.InputError):
        make()


@pytest.mark.parametrize(
    "make",
    [
        lambda variables: sc.Iid(4, variables),
        lambda variables: sc.gauss_rule(variables),
        lambda variables: sc.Moments(2, seven(1, *variables, 1)),
        lambda variables: sc.Dirichlet(2, variables[0] + 1),
        lambda variables: sc.cubature(sc.Cube(4), variables),
    ],
)
def test_random_variables_are_not_taken_for_numbers(make):
    with pytest.raises(sc.InputError, match="random variable, not a number"):
        make([stats.Uniform(name, 0, i) for i, name in enumerate("abcd", 1)])
