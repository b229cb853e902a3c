"""A contributor's region, which has no symmetry at all: the area under the parabola y = x²."""

import pickle
from dataclasses import dataclass, field

import pytest
import sympy
from gmpy2 import mpq

import symcub as sc
from symcub.exact.reading.from_sympy import from_sympy
from symcub.functionals.functional import Functional, measure_of
from symcub.functionals.geometry.support import BoxSupport
from symcub.functionals.measure import Measure
from symcub.marginals.interval import Interval
from symcub.rules.scheme import Scheme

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
    with pytest.raises(sc.InputError, match="does not state its is_volume"):
        assert measure_of(Bare(2)).is_volume


def test_a_float_is_no_moment_and_a_kind_is_not_inherited():
    class Careless(Spandrel):
        pass

    class CarelessMeasure(SpandrelMeasure, of=Careless):
        def monomial_mean(self, exponents):
            return 0.5 if exponents[1] > 3 else super().monomial_mean(exponents)

    with pytest.raises(sc.InputError, match=r"gave 0\.5, which is no exact number"):
        Careless().moment((0, 4))
    with pytest.raises(sc.InputError, match="does not state its kind"):
        sc.export(sc.cubature(Careless(), degree=1), "json")


@dataclass(frozen=True, repr=False)
class SquareRing(Functional):
    """The square [-1, 1]² without the square [-r, r]². Its support leaves out only a disc."""

    n: int = field(default=2, init=False)
    r: sympy.Expr = sympy.S.Half


class SquareRingMeasure(Measure, of=SquareRing):
    kind = "square-ring"
    fixed_dimension = 2
    is_volume = needs_parameters = permutation_symmetric = True
    support = BoxSupport(
        (Interval(mpq(-1), mpq(1)),) * 2, lambda p: [4 * (p[0] * p[0] + p[1] * p[1]) - 1]
    )

    @property
    def mass(self):
        return from_sympy(4 - 4 * self.functional.r**2)

    def monomial_mean(self, exponents):
        r = from_sympy(self.functional.r)
        on_the_square = measure_of(sc.Cube(2)).mean(exponents)
        return on_the_square * (1 - r ** (sum(exponents) + 2)) / (1 - r * r)


def test_a_parameter_is_kept_everywhere(tmp_path):
    ring = SquareRing(sympy.Rational(3, 4))
    assert ring != SquareRing() and repr(ring) == "SquareRing(r=3/4)"
    rule = sc.cubature(ring)
    sc.save(rule, tmp_path / "rule.json")
    for again in (sc.load(tmp_path / "rule.json"), pickle.loads(pickle.dumps(rule))):
        assert again.functional == ring and sum(again.weights) == 4 - sympy.Rational(9, 4)


def test_a_parameter_that_is_no_field_is_refused():
    class Stretched(Spandrel):
        def __init__(self, width):
            super().__init__()
            self.width = width

    with pytest.raises(sc.InputError, match="holds width, which == and save would lose"):
        Stretched(2).moment(())


def test_the_least_split_is_not_claimed_for_a_region_with_a_hole():
    with pytest.raises(sc.InputError, match="known to be convex"):
        sc.least_split(SquareRing())
    assert sc.verify(sc.cubature(SquareRing(), inside=True)).outside == ()


def test_a_construction_cannot_make_a_malformed_rule():
    measure, half = measure_of(Spandrel()), mpq(1, 2)
    with pytest.raises(ValueError, match="1 nodes, but 2 weights"):
        Scheme.of(measure, [[(half, 2)]], [half, half])
    with pytest.raises(ValueError, match="has 3 coordinates"):
        Scheme.of(measure, [[(half, 3)]], [mpq(1)])
