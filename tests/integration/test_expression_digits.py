"""The digits and the steps of a sympy integrand do not rest on sympy's own evaluation."""

import mpmath
import pytest
import sympy
from sympy import I, Rational

import symcub as sc
from symcub.exact.evaluation.complex_balls import accurate_ball
from symcub.exact.evaluation.flint_functions import FUNCTIONS
from symcub.exact.evaluation.precise import to_mpf
from symcub.exact.reading.from_sympy import from_sympy
from symcub.exact.reading.parse_function import parse_function
from symcub.integration.rounding import centre_of

x = sympy.Symbol("x")
GAUSS = sc.gauss_rule(sc.Simplex(1), nodes=2)
fine = mpmath.MPContext()
fine.dps = 250
NODES = [(3 + sign * fine.sqrt(3)) / 6 for sign in (-1, 1)]
NOT_ZERO = sympy.acos(1 - x / 10**8)  # Sympy takes it for 0.


def assert_digits(found, g, digits):
    true = fine.fsum(map(g, NODES)) / 2
    assert str(found.real) == fine.nstr(true.real, digits)
    assert str(found.imag) == fine.nstr(true.imag, digits)


@pytest.mark.parametrize(
    ("f", "g"),
    [
        (sympy.acosh(1 + x / 10**40), lambda t: fine.acosh(1 + t / 10**40)),
        (sympy.exp(I * 10**30 * x), lambda t: fine.expj(10**30 * t)),
        (sympy.sec(10**25 * x), lambda t: fine.sec(10**25 * t)),
        (sympy.cot(10**35 * x), lambda t: fine.cot(10**35 * t)),
        (sympy.atanh(1 - x / 10**40), lambda t: fine.atanh(1 - t / 10**40)),
        (sympy.besselj(0, 10**30 * x), lambda t: fine.j0(10**30 * t)),
        (sympy.loggamma(1 + x / 10**40), lambda t: fine.loggamma(1 + t / 10**40)),
        (sympy.Ci(10**30 * x), lambda t: fine.ci(10**30 * t)),
        (sympy.airyai(-(10**20) * x), lambda t: fine.airyai(-(10**20) * t)),
        (x + I * sympy.sinh(x / 10**60), lambda t: t + 1j * fine.sinh(t / 10**60)),
        (NOT_ZERO, lambda t: fine.acos(1 - t / 10**8)),
        (sympy.tan(2 * NOT_ZERO), lambda t: fine.tan(2 * fine.acos(1 - t / 10**8))),
        (sympy.exp(NOT_ZERO) / NOT_ZERO, lambda t: fine.exp(a := fine.acos(1 - t / 10**8)) / a),
        (
            x * NOT_ZERO.subs(x, 1) + sympy.sqrt(2),
            lambda t: t * fine.acos("0.99999999") + fine.sqrt(2),
        ),
        # The table of FLINT's functions has neither of these.
        (sympy.harmonic(x / 10**60), lambda t: fine.harmonic(t / 10**60)),
        (sympy.jn(1, 10**40 * x), lambda t: (fine.sinc(z := 10**40 * t) - fine.cos(z)) / z),
    ],
)
def test_ill_conditioned_functions(f, g):
    assert_digits(sc.integrate(f, GAUSS, digits=20), g, 20)


def test_a_sum_that_is_zero():
    assert sc.integrate(sympy.sinh(2 * x - 1), GAUSS, digits=20) == 0
    assert_digits(
        sc.integrate(sympy.exp(I * (2 * x - 1)), GAUSS, digits=20),
        lambda t: fine.cos(2 * t - 1),
        20,
    )
    with pytest.raises(sc.InputError, match="may be 0"):
        sc.integrate(
            sympy.besselj(1, x) * x
            - sympy.besselj(0, x) * x**2 / 2
            - sympy.besselj(2, x) * x**2 / 2,
            GAUSS,
            digits=20,
        )


def test_an_undefined_function_stays_exact():
    f = sympy.Function("g")(x)
    assert sc.integrate(f, GAUSS, digits=20) == sc.integrate(f, GAUSS)


@pytest.mark.parametrize(
    "tiny", [NOT_ZERO, sympy.acosh(1 + x / 10**40), sympy.log(1 + x / 10**300)]
)
def test_steps_follow_the_true_sign(tiny):
    t = sympy.Symbol("t")
    steps = {
        sympy.sign(t): 1,
        sympy.Heaviside(-t): 0,
        sympy.floor(-t): -1,
        sympy.ceiling(t): 1,
        sympy.Piecewise((2, t > 0), (3, True)): 2,
        sympy.sign(sympy.Max(t, 0) + sympy.Abs(t)): 1,
    }
    for step, expected in steps.items():
        assert sc.integrate(step.xreplace({t: tiny}), GAUSS) == expected


def test_a_node_exactly_on_a_step():
    three = 36 * (x - Rational(1, 2)) ** 2
    assert (
        sc.integrate(sympy.floor(three) + sympy.Piecewise((1, three < 3), (7, True)), GAUSS) == 10
    )


def test_constants_that_sympy_takes_for_zero():
    small, true = NOT_ZERO.subs(x, 1), fine.acos("0.99999999")
    for name in "sinh", "tanh", "tan", "erfc":
        exact = from_sympy(getattr(sympy, name)(small, evaluate=False))
        assert str(to_mpf(exact, 30)) == fine.nstr(getattr(fine, name)(true), 30)
    assert parse_function("sign(acos(1 - 10^-8)) * x", x) == x
    assert parse_function("sqrt(x) * max(0, sign(acos(1 - 10^-8)))", x) == sympy.sqrt(x)


POINTS = [Rational(3, 10), Rational(-3, 10), Rational(5, 2), Rational(-5, 2)]
POINTS += [5 * I / 2, -5 * I / 2, I / 3, Rational(-1, 3) + I / 2]
REAL_ONLY = sympy.atan2, sympy.Heaviside, sympy.Max, sympy.Min, sympy.Mod, sympy.frac


def calls_of(function):
    if function is sympy.hyper:
        return [sympy.hyper([Rational(1, 3), 2], [Rational(3, 4)], z) for z in POINTS]
    if function in (sympy.erfinv, sympy.erfcinv):
        return [function(POINTS[0])]
    if function is sympy.LambertW:
        return [function(z, k) for z in POINTS for k in (0, -1)]
    if function is sympy.polygamma:
        return [function(2, z, evaluate=False) for z in POINTS]
    counts = [2] if function in (sympy.Max, sympy.Min) else function.nargs
    first = [Rational(1, 3), Rational(1, 5), Rational(1, 7)]
    points = POINTS[:4] if function in REAL_ONLY else POINTS
    if function in (sympy.elliptic_pi, sympy.lerchphi):
        counts, points = [3], POINTS[:2]  # Mpmath takes seconds for each other value.
    return [function(*first[: n - 1], z, evaluate=False) for n in counts for z in points]


@pytest.mark.parametrize("function", FUNCTIONS)
def test_flint_has_sympys_conventions_also_on_branch_cuts(function):
    compared = 0
    for call in calls_of(function):
        expected = call.doit().replace(sympy.erfcinv, lambda z: sympy.erfinv(1 - z)).evalf(25)
        if not expected.atoms(sympy.Function):
            found = centre_of(accurate_ball(call, 80), 80)
            assert complex(found) == pytest.approx(complex(expected), rel=1e-13), call
            compared += 1
    assert compared
