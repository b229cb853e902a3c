"""A variable stays usable after an interrupt, and when threads share it."""

import sys
from concurrent.futures import ThreadPoolExecutor

import mpmath
import pytest
from sympy import Rational as R
from sympy import stats

from symcub.exact.writing.rounding import to_decimal
from symcub.marginals.reading import read_marginal

NORMAL = stats.Normal("x", 0, 1)
VARIABLES = [
    stats.Kumaraswamy("x", R(5, 2), 3),
    stats.given(NORMAL, NORMAL > 12),
    stats.given(NORMAL, (NORMAL > 100) & (NORMAL < 115)),
    stats.Gompertz("x", 1, 2),
]


def digits(marginal, k):
    return to_decimal(marginal.central(k), 30)


def interrupt(function, calls):
    """Run a function, and press Ctrl-C at the given call within the code that reads variables."""

    def trace(frame, event, argument):
        nonlocal calls
        if frame.f_globals.get("__name__", "").startswith("symcub.marginals.variables"):
            calls -= 1
            if calls == 0:
                raise KeyboardInterrupt

    before = sys.gettrace()
    sys.settrace(trace)
    try:
        function()
    except KeyboardInterrupt:
        return True
    finally:
        sys.settrace(before)
    return False


@pytest.mark.parametrize("variable", VARIABLES, ids=range(4))
def test_an_interrupt_leaves_a_variable_usable(variable):
    marginal, precision = read_marginal(variable), mpmath.mp.prec
    stopped = [interrupt(lambda: digits(marginal, 7), 2**i) for i in range(12)]
    assert stopped[0] and mpmath.mp.prec == precision
    assert digits(marginal, 7) == digits(read_marginal(variable), 7)


def test_threads_share_variables():
    precision, interval = mpmath.mp.prec, sys.getswitchinterval()
    tasks = [(i, k) for i in range(len(VARIABLES)) for k in (7, 6, 5, 4)]
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            shared = list(pool.map(read_marginal, VARIABLES))
            found = list(pool.map(lambda task: digits(shared[task[0]], task[1]), tasks))
    finally:
        sys.setswitchinterval(interval)
    assert mpmath.mp.prec == precision
    alone = list(map(read_marginal, VARIABLES))
    assert found == [digits(alone[i], k) for i, k in tasks]
