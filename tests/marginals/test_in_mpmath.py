"""The floating-point evaluator, where FLINT gives the value and where mpmath must."""

import pytest
import sympy
from reference import mp
from sympy import Rational, oo

from symcub.marginals.functions.in_mpmath import Evaluator, Unchecked

x = sympy.Symbol("x")


def value(expr, point):
    evaluate = Evaluator()
    return mp.mpf(evaluate(expr)({x: evaluate(sympy.S(point))({})}))


@pytest.mark.parametrize(
    ("expr", "point"),
    [
        (sympy.besselk(Rational(1, 3), x) * sympy.EulerGamma, 2),
        (sympy.hyper([1, 2], [Rational(7, 2)], x), Rational(1, 3)),
        (sympy.lowergamma(Rational(5, 2), x) / sympy.uppergamma(Rational(1, 2), x), 3),
        # FLINT lacks these functions, or these arguments.
        (sympy.catalan(x) + sympy.FallingFactorial(x, Rational(1, 3)), Rational(3, 2)),
        (sympy.harmonic(x) + sympy.KroneckerDelta(x, 4), 4),
        (sympy.hyper([1, 2, 3], [4, 5], x), Rational(-3, 4)),
        (sympy.atan(x) + sympy.erf(x), oo),
    ],
    ids=str,
)
def test_values_against_sympy(expr, point):
    expected = mp.mpf(expr.subs(x, point).evalf(45))
    assert abs(value(expr, point) / expected - 1) < 1e-35


def test_poles_and_infinite_values():
    assert mp.isnan(value(sympy.gamma(x), -2)) and mp.isnan(value(1 / x, 0))
    assert value(sympy.log(x), 0) == -mp.inf
    assert value(sympy.binomial(5, x), 7) == 0


@pytest.mark.parametrize("expr", [sympy.log(x), sympy.besselk(0, x), sympy.sqrt(x)])
def test_a_complex_value_is_refused(expr):
    with pytest.raises(Unchecked, match="not real"):
        value(expr, -2)


def test_a_function_whose_moments_sympy_would_seek_in_vain_is_refused():
    with pytest.raises(Unchecked, match="airyai cannot be evaluated"):
        value(sympy.airyai(x), 1)
