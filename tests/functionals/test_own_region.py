"""A contributor's region, which has no symmetry at all: the area under the parabola y = x²."""

import pickle

import pytest
import sympy
from gmpy2 import mpq

import symcub as sc
from symcub.functionals.functional import Functional
from symcub.functionals.geometry.support import BoxSupport
from symcub.functionals.measure import Measure
from symcub.marginals.interval import Interval

x, y = sympy.symbols("x y")


class Spandrel(Functional):
    def __init__(self):
        super().__init__(2)


class SpandrelMeasure(Measure, of=Spandrel):
    kind = "spandrel"
    fixed_dimension = 2
    is_volume = True
    needs_parameters = True  # This keeps it out of the lists of regions that other tests compare.
    mass = mpq(1, 3)

    def monomial_mean(self, exponents):
        a, b = exponents
        return mpq(3, (b + 1) * (a + 2 * b + 3))


class PlacedSpandrel(Spandrel):
    """The same region, which also states where it lies."""


def below_the_parabola(point):
    return [point[0] * point[0] - point[1]]


class PlacedSpandrelMeasure(SpandrelMeasure, of=PlacedSpandrel):
    kind = "placed-spandrel"
    support = BoxSupport((Interval(mpq(0), mpq(1)), Interval(mpq(0))), below_the_parabola)


def integral(f):
    return sympy.integrate(f, (y, 0, x**2), (x, 0, 1))


def good_rule(region):
    """With y = t·x², x has the weight x² and t is uniform. Two nodes in t and three in x."""
    in_x = sc.gauss_rule([sympy.Rational(1, k + 3) for k in range(6)])
    in_t = sc.gauss_rule([sympy.Rational(1, k + 1) for k in range(4)])
    pairs = [((u, t * u**2), a * b) for (u,), a in in_x for (t,), b in in_t]
    return sc.Rule(region, *zip(*pairs))


@pytest.mark.parametrize("exponents", [(), (1,), (0, 1), (2, 1), (1, 2), (0, 5)])
def test_its_moments_are_its_integrals(exponents):
    a, b = (*exponents, 0, 0)[:2]
    assert Spandrel().moment(exponents) == integral(x**a * y**b)


def test_a_good_rule_is_proved():
    found = sc.verify(good_rule(PlacedSpandrel()))
    assert (found.degree, found.positive, found.outside, found.boundary) == (2, True, (), ())
    assert found.monomial == (0, 3)  # y³ = t³·x⁶ is past the degree 5 in x.


def test_the_centroid_has_degree_1_and_its_mirror_image_does_not():
    centroid = [integral(x) * 3, integral(y) * 3]
    good = sc.verify(sc.Rule(PlacedSpandrel(), [centroid], ["1/3"]))
    bad = sc.verify(sc.Rule(PlacedSpandrel(), [centroid[::-1]], ["1/3"]))
    assert (good.degree, good.outside) == (1, ())
    assert (bad.degree, bad.monomial, bad.outside) == (0, (1, 0), (0,))
    assert bad.error == centroid[1] / 3 - integral(x)


def test_a_rule_that_is_right_in_x_alone_is_not_proved():
    """It would pass if y were taken to have the moments of x."""
    found = sc.verify(sc.Rule(Spandrel(), [["3/4", "3/4"]], ["1/3"]))
    assert (found.degree, found.monomial, found.outside) == (0, (0, 1), None)


def test_a_mapped_rule_has_the_moments_of_the_image():
    rule = good_rule(Spandrel()).affine([[1, 2], [0, 3]], [1, 0])
    assert rule.functional.moment((2, 1)) == 3 * integral((x + 2 * y + 1) ** 2 * 3 * y)
    assert rule.degree == 2


def test_the_search_finds_a_rule_inside():
    rule = sc.cubature(PlacedSpandrel(), degree=3)
    found = sc.verify(rule)
    assert (found.degree, found.positive, found.outside, found.boundary) == (3, True, (), ())
    points, weights = rule.to_numpy()
    assert weights @ (points[:, 0] * points[:, 1] ** 2) == pytest.approx(float(integral(x * y**2)))


def test_it_is_saved_pickled_and_typeset(tmp_path):
    rule = sc.cubature(Spandrel(), degree=1)
    sc.save(rule, tmp_path / "rule.json")
    assert sc.load(tmp_path / "rule.json") == rule == pickle.loads(pickle.dumps(rule))
    assert "of degree 1 for Spandrel()" in sc.latex(rule)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sc.cubature(Spandrel()), "does not state its support.*in SpandrelMeasure"),
        (lambda: sc.plot(sc.cubature(Spandrel(), degree=1)), "does not state its outline"),
        (lambda: sc.cubature(Spandrel(), [1, 1]), "decomposition does not apply"),
        (lambda: sc.derive(Spandrel()), "decomposition does not apply"),
        (lambda: sc.least_split(PlacedSpandrel()), "decomposition does not apply"),
        (lambda: good_rule(Spandrel()).to_box([0, 0], [1, 1]), "needs a rule for Cube"),
    ],
)
def test_what_it_does_not_state_is_not_assumed(call, message):
    with pytest.raises(sc.InputError, match=message):
        call()


def test_a_region_that_states_too_little():
    class Bare(Functional):
        pass

    with pytest.raises(sc.InputError, match=r"define class BareMeasure\(Measure, of=Bare\)"):
        Bare(2).moment(())

    class BareMeasure(Measure, of=Bare):
        pass

    with pytest.raises(sc.InputError, match="does not state its mass"):
        Bare(2).moment(())
