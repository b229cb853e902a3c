"""Each ball that Newton's method gives contains the root that it was asked for."""

import math

import pytest
from flint import arb_poly, ctx
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st

from symcub.exact.balls import Precision, RealBall
from symcub.exact.kinds.algebraic import Algebraic
from symcub.exact.kinds.surd import sqrt
from symcub.exact.number import ONE, ZERO, ball_around
from symcub.exact.polynomials.newton import enclose_roots
from symcub.exact.polynomials.roots import RealRoots
from symcub.exact.polynomials.univariate import UNIT, DensePolynomial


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


def assert_finds(roots, bits, guesses=()):
    """Multiply out the polynomial that has these roots, and find each of them again."""
    found = RealRoots(math.prod((DensePolynomial([-x, ONE]) for x in roots), start=UNIT), guesses)
    for index, root in enumerate(roots):
        ball = found.ball(index, bits)
        assert ball.rel_accuracy_bits() >= bits
        with Precision(bits + 20_000):
            assert ball.overlaps(ball_around(root, bits + 20_000))


TINY, THIRD, ROOT_2 = mpq(1, 10**60), mpq(1, 3), sqrt(mpq(2))
HARD_ROOTS = {
    "a close pair": [THIRD, THIRD + TINY, mpq(5)],
    "a cluster": [THIRD + k * TINY for k in range(5)],
    "far from 0": [1 / TINY + k * THIRD for k in range(4)],
    "next to 0": [-ONE, ZERO, TINY**5, ONE],
    "Wilkinson's": [k + THIRD for k in range(20)],
    "an odd polynomial": [k * THIRD for k in range(-5, 6)],
    "irrational": [-ROOT_2, ROOT_2, ROOT_2 + TINY],
}


@pytest.mark.parametrize("bits", [10, 100, 3000])
@pytest.mark.parametrize("name", HARD_ROOTS)
def test_hard_roots(name, bits):
    assert_finds(HARD_ROOTS[name], bits)


@settings(max_examples=60)
@given(st.sets(st.fractions(max_denominator=10**6), min_size=1, max_size=7), st.integers(1, 500))
def test_any_rational_roots(roots, bits):
    assert_finds(sorted(map(mpq, roots)), bits)


def test_wrong_guesses_do_no_harm():
    assert_finds([THIRD, 2 * THIRD, 7 * THIRD], 200, guesses=[0.3, 0.34, 0.35])


def test_a_step_that_lands_on_another_root_is_refused():
    roots = RealRoots(DensePolynomial([mpq(-2), ZERO, ONE]))
    assert roots._newton(0, mpq(3, 2), 0, 100) is None
    assert roots._newton(1, mpq(3, 2), 0, 100) > 1


def test_the_trace_at_the_one_root_of_a_linear_polynomial():
    """At x = 3, (x² + 1)/(x + 2) is 2."""
    modulus, top, bottom = (
        DensePolynomial(list(map(mpq, c))) for c in ([-3, 1], [1, 0, 1], [2, 1])
    )
    assert Algebraic(RealRoots(modulus), 0, top, bottom).trace() == 2
