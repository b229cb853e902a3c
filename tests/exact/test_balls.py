"""An enclosure encloses, whatever the precisions of other libraries are."""

import _thread
import os
import signal
import subprocess
import sys
import threading

import flint
import gmpy2
import mpmath
import pytest
import sympy
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from sympy import Rational

import symcub as sc
from symcub.exact.balls import Precision, fixed_point
from symcub.exact.kinds.atom import constant_ball
from symcub.exact.number import enclose, sign
from symcub.exact.reading.parse_number import parse
from symcub.exact.writing.rounding import round_binary, to_decimal, to_small_float

fine = mpmath.MPContext()
fine.dps = 900

# Each function, with the points at which it has a pole, a zero, a turn or the end of its domain.
HARD_POINTS = {
    "exp": [0, 50],
    "log": [0, 1],
    "sin": [0, sympy.pi, sympy.pi / 2],
    "cos": [0, sympy.pi / 2],
    "atan": [0, 10**30],
    "asin": [-1, 0, 1],
    "acos": [-1, 1],
    "erf": [0, 9],
    "erfc": [0, 9],
    "gamma": [-3, 0, 1, Rational("1.4616321449683623412626595423257")],
    "zeta": [-2, 0, 1, Rational("-2.7172628292045741015705806617")],
}
CASES = st.sampled_from([(f, x) for f, points in HARD_POINTS.items() for x in points])
NUDGES = st.builds(lambda m, e: Rational(m, 10**e), st.integers(-99, 99), st.integers(1, 150))


def holds(ball, value):
    mid, rad, exponent = fixed_point(ball)
    return abs(fine.ldexp(value, -exponent) - mid) <= rad + fine.ldexp(abs(mid), -2000)


def true_value(name, point):
    assume(not point.is_Integer)  # It may be a pole.
    value = getattr(fine, name)(fine.mpf(sympy.N(point, 950)))
    assume(isinstance(value, fine.mpf) and fine.isfinite(value))
    return value


@settings(max_examples=300)
@given(CASES, NUDGES.filter(bool), st.integers(8, 400))
def test_a_ball_holds_the_true_value_near_a_hard_point_at_any_precision(case, nudge, bits):
    name, point = case
    value = true_value(name, point + nudge)
    ball = constant_ball(getattr(sympy, name)(point + nudge, evaluate=False), bits)
    assert not ball.is_finite() or holds(ball, value)


@settings(max_examples=200)
@given(CASES, NUDGES.filter(bool), st.integers(1, 200), st.integers(1, 200))
def test_digits_are_right_when_the_leading_ones_cancel(case, nudge, cancelled, accuracy):
    name, point = case
    assume(abs(point) < 100)
    value = true_value(name, point + nudge)
    rounded = fine.nstr(value, cancelled)
    ball = enclose(parse(f"{name}({point + nudge}) - ({rounded})"), accuracy)
    assert holds(ball, value - fine.mpf(rounded)) and ball.rel_accuracy_bits() >= accuracy


def test_the_check_notices_a_ball_that_misses():
    assert not holds(enclose(parse("pi"), 100), fine.pi + fine.ldexp(1, -95))


def test_a_pole_closer_than_the_first_precision():
    (node,), *_ = sc.gauss_rule([1, "1/2+zeta(1+10^-80)/10^79"]).to_numpy()[0]
    assert node == 10.5


def test_gmpy2s_context_changes_nothing():
    with gmpy2.context(gmpy2.ieee(32)):
        assert to_decimal(parse("1/3+10^400*sin(10^-400)"), 5) == "1.3333"
        rules = [sc.cubature(sc.BallSector(5), inside=True), sc.gauss_rule([1, 1, 2, 6, 24, 120])]
        inside = [rule.evaluate(40) for rule in rules]
    again = [sc.cubature(sc.BallSector(5), inside=True), sc.gauss_rule([1, 1, 2, 6, 24, 120])]
    assert inside == [rule.evaluate(40) for rule in again]


def results():
    rules = sc.cubature(sc.BallSector(6)), sc.gauss_rule([f"1/{k + 1}" for k in range(18)])
    return [(rule.evaluate(60), str(sc.verify(rule))) for rule in rules]


def test_flints_precision_is_neither_changed_nor_felt():
    expected = results()
    with flint.ctx.workprec(5):
        assert results() == expected and flint.ctx.prec == 5
    assert flint.ctx.prec == 53


def test_an_interrupt_during_flints_work_restores_the_precision_and_frees_the_lock():
    class Interrupted:
        # As after a long product of balls, Python sees this interrupt only at its next call.
        __neg__ = staticmethod(_thread.interrupt_main)

    # A shell starts a background job with SIGINT ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt) as kept_alive:
        with Precision(500):
            _ = -Interrupted()
        results()
    assert flint.ctx.prec == 53, kept_alive
    thread = threading.Thread(target=results, daemon=True)
    thread.start()
    thread.join(60)
    assert not thread.is_alive()


def test_a_thread_that_meddles_with_flints_precision_changes_no_digit():
    expected, done = results(), threading.Event()

    def meddle():
        while not done.wait(0.001):
            flint.ctx.prec = 10

    thread = threading.Thread(target=meddle)
    thread.start()
    try:
        assert all(results() == expected for _ in range(5))
    finally:
        done.set()
        thread.join()
        flint.ctx.prec = 53


@pytest.mark.parametrize("seed", range(4))
def test_a_sign_does_not_depend_on_sympys_opinion(seed):
    """Sympy orders its questions at random, so each try needs a process."""
    program = """if True:
        import symcub as sc
        rule = sc.Rule(sc.Cube(1), [0], ["log(1+2.67893853470774763-gamma(1/3))"])
        print(rule.positive, f"{rule.to_numpy()[1][0]:.2e}")"""
    environment = os.environ | {"PYTHONHASHSEED": str(seed)}
    printed = subprocess.check_output([sys.executable, "-c", program], env=environment, text=True)
    assert printed == "False -3.66e-18\n"


def test_a_root_follows_the_true_sign():
    tiny = "log(1+2.67893853470774763-gamma(1/3))"
    assert sign(parse(tiny)) == -1 and sign(parse(f"sqrt(-{tiny})")) == 1
    with pytest.raises(sc.InputError, match="not real"):
        parse(f"sqrt({tiny})")


@given(st.fractions(max_denominator=10**9).filter(bool), st.integers(2, 70), st.integers(-9, 9))
def test_binary_rounding_agrees_with_mpmaths(q, bits, ulps):
    near_a_power = 1 + sympy.Rational(ulps, 2 ** (bits + 2))
    for top, bottom in (q.as_integer_ratio(), near_a_power.as_numer_denom()):
        disguised = parse(f"{top}/{bottom} + sqrt(3 + 2*sqrt(2)) - 1 - sqrt(2)")
        expected = mpmath.libmp.from_rational(int(top), int(bottom), bits, "n")
        assert mpmath.libmp.from_man_exp(*round_binary(disguised, bits)) == expected


@given(st.integers(-(10**20), 10**20), st.integers(1060, 1150))
def test_underflow_is_ieees(top, shift):
    assert to_small_float(gmpy2.mpq(top, 2**shift)) == top / 2**shift
