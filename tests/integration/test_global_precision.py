"""Threads and interrupts change no result, and leave the global precisions as they were."""

import sys
from concurrent.futures import ThreadPoolExecutor

import flint
import mpmath
import pytest
import sympy

import symcub as sc

x = sympy.Symbol("x")
GAUSS = sc.gauss_rule(sc.Simplex(1), nodes=2)


@pytest.fixture
def frequent_switches():
    before = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield
    sys.setswitchinterval(before)


@pytest.mark.parametrize("f", [sympy.LambertW(x), lambda x: mpmath.lambertw(x[0])])
def test_threads(f, frequent_switches):
    fine = mpmath.MPContext()
    fine.dps = 1100
    true = sum(fine.lambertw((3 + sign * fine.sqrt(3)) / 6) for sign in (-1, 1)) / 2
    weight = GAUSS.evaluate(20)[1][0]

    def work(digits):
        return str(sc.integrate(f, GAUSS, digits=digits)), weight / 3

    digits = [15, 40, 300, 1000] * 8
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(work, digits))
    assert found == [(fine.nstr(true, d), weight / 3) for d in digits]
    assert mpmath.mp.prec == flint.ctx.prec == 53


@pytest.mark.parametrize("error", [KeyboardInterrupt, ArithmeticError])
def test_an_interrupt_restores_the_precision(error):
    def f(x):
        assert mpmath.mp.dps > 50
        raise error

    with mpmath.workprec(70):
        with pytest.raises(error):
            sc.integrate(f, GAUSS, digits=50)
        assert mpmath.mp.prec == 70
    with ThreadPoolExecutor(1) as pool:
        assert str(pool.submit(sc.integrate, x, GAUSS, digits=20).result(60)) == "0.5"


def test_an_integrand_may_integrate():
    def inner(x):
        return sc.integrate(lambda y: x[0] * y[0] ** 2, GAUSS, digits=mpmath.mp.dps)

    assert str(sc.integrate(inner, GAUSS, digits=30)) == "0.1" + "6" * 28 + "7"
