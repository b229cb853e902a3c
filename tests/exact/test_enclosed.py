import pickle

import pytest
import sympy
from flint import arb_poly, ctx
from reference import mp, number
from sympy import E, Rational, exp, log, pi

import symcub as sc
from symcub.exact.balls import Precision, RealBall
from symcub.exact.kinds.unexpanded import unexpanded_product
from symcub.exact.number import is_zero, sign
from symcub.exact.polynomials.newton import enclose_roots
from symcub.exact.reading.from_sympy import from_sympy

x = sympy.Symbol("x")
LOG_2 = sc.Density(1 / x, (x, 1, 2)).moment([0])


def test_sympy_evaluates_and_prints_one():
    assert abs(number(exp(LOG_2)) - 2) < 1e-115 and float(LOG_2) == float(mp.log(2))
    assert str(LOG_2) == "0.693147180559945..." and sympy.latex(LOG_2) == r"0.693147180559945\dots"
    assert pickle.loads(pickle.dumps(LOG_2)) == LOG_2 == LOG_2.doit()


def test_a_negative_one_is_bracketed_only_within_a_formula():
    negative = sc.Density(-1 / x, (x, -2, -1)).moment([1])
    assert str(negative) == "-1.00000000000000..." and str(negative**2) == f"({negative})**2"
    assert (
        str(x - negative) == f"x - ({negative})"
        and str(x + negative) == f"x - {-float(negative):.14f}..."
    )
    assert sympy.latex(2 * negative) == r"2 \left(-1.00000000000000\dots\right)"


def test_algebra_decides_identities_and_balls_decide_signs():
    a = from_sympy(LOG_2)
    assert is_zero((a + 1) ** 2 - a * a - 2 * a - 1)
    for side in (-1, 1):
        assert sign(a - from_sympy(log(2) - side * Rational(1, 10**100))) == side


def test_a_zero_that_needs_the_value_is_not_guessed():
    with pytest.raises(sc.InputError, match="cannot decide"):
        is_zero(from_sympy(LOG_2 - log(2)))


def test_a_held_number_is_opened_to_decide_a_zero():
    a, b = from_sympy(pi + E), from_sympy(pi - E)
    assert is_zero(unexpanded_product(a, b) - from_sympy(pi**2 - E**2))
    assert sign(unexpanded_product(a, b) - from_sympy(pi**2 - E**2 + Rational(1, 10**900))) == -1


@pytest.mark.parametrize("bits", [200, 333, 1000, 5000])
def test_each_ball_holds_its_root(bits):
    with Precision(bits + 40):
        balls = enclose_roots(
            arb_poly([0, -2, 0, 1]), list(map(RealBall, [-1.4, 0.01, 1.41421])), bits
        )
        assert ctx.prec == bits + 40
    with Precision(2 * bits):
        for ball, root in zip(balls, [-RealBall(2).sqrt(), 0, RealBall(2).sqrt()], strict=True):
            assert ball.contains(root) and ball.rad() < RealBall((1, 4 - bits))


@pytest.mark.parametrize(
    ("coefficients", "guesses"),
    [
        ([-2, 0, 1], [1.4, 1.5]),
        ([2, 0, 1], [-1.3, 1.3]),
        ([0, -2, 0, 1], [-1.4, 1.4]),
        ([1, -2, 1], [0.9, 1.1]),
        ([RealBall(-2, 1e-10), 0, 1], [-1.4, 1.4]),
    ],
    ids=["one root twice", "no real root", "a root left out", "a double root", "a wide ball"],
)
def test_roots_that_are_not_proved(coefficients, guesses):
    with Precision(240):
        assert enclose_roots(arb_poly(coefficients), list(map(RealBall, guesses)), 200) is None
