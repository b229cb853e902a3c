"""After Ctrl-C, and beside other threads, every object still gives the right values."""

import linecache
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from reference import DATA
from scipy import stats as sp

import symcub as sc
from symcub.exact.balls import Precision
from symcub.exact.cached import cached_property

PACKAGE = str(Path(sc.__file__).parent)


def moments(density):
    return [density.moment([k]) for k in (12, 5, 14)]


def digits(rule):
    return rule.evaluate(150), rule.degree


def gauss(text, low, high, nodes):
    return sc.gauss_rule(sc.Density(text, ("x", low, high)), nodes=nodes)


# How to make an object whose caches are still empty, and a task that fills them.
CASES = {
    "beta": (lambda: sc.Density("sqrt(1 - x)", ("x", -1, 1)), moments),
    "gaussian": (lambda: sc.Density("exp(-x^2)", ("x", 0, 1)), moments),
    "exponential": (lambda: sc.Density("exp(-x)", ("x", 0, 1)), moments),
    "marginal": (lambda: sc.Iid(1, sp.beta(2, 5)), moments),
    "roots": (lambda: gauss("-log(x)", 0, 1, 5), digits),
    "integrals": (lambda: gauss("1/(x + 7)", 0, 1, 3), digits),
    "product": (lambda: sc.cubature(sc.Dirichlet(2, "1/2"), degree=5), digits),
    "krawczyk": (lambda: sc.load(DATA / "version-2" / "refined.json"), digits),
}


def fresh(make):
    """An object that shares no numbers with earlier ones through the package's caches."""
    for name, module in list(sys.modules.items()):
        if name.startswith("symcub.exact."):
            for value in vars(module).values():
                if hasattr(value, "cache_clear"):
                    value.cache_clear()
    return make()


def run_until_new_line(task, seen):
    """Run a task, but interrupt it at the first line of symcub at which it was not yet stopped.

    Return whether it was interrupted. The lines that open a `with` or a `try` are passed over,
    since an exception that a tracer raises there can skip the cleanup of an enclosing `with`.
    """

    def trace(frame, event, _):
        code = frame.f_code
        if not code.co_filename.startswith(PACKAGE) or code.co_name in ("__enter__", "__exit__"):
            return None
        place = code.co_filename, frame.f_lineno
        if event == "line" and place not in seen:
            seen.add(place)
            if not linecache.getline(*place).lstrip().startswith(("with ", "try:")):
                raise KeyboardInterrupt
        return trace

    before = sys.gettrace()
    sys.settrace(trace)
    try:
        task()
    except KeyboardInterrupt:
        return True
    finally:
        sys.settrace(before)
    return False


@pytest.mark.parametrize("name", CASES)
def test_an_interrupt_at_every_line(name):
    make, task = CASES[name]
    expected = task(fresh(make))
    subject, seen, interrupts = fresh(make), set(), 0
    while run_until_new_line(lambda: task(subject), seen):
        interrupts += 1
    assert interrupts > 20 and task(subject) == expected


@pytest.mark.parametrize("name", CASES)
def test_four_threads_share_one_object(name):
    make, task = CASES[name]
    expected = task(fresh(make))
    subject, interval = fresh(make), sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            assert list(pool.map(task, [subject] * 4)) == [expected] * 4
    finally:
        sys.setswitchinterval(interval)


def test_a_cached_property_does_not_wait_for_another_thread():
    entered = threading.Event()

    class Lazy:
        @cached_property
        def value(self):
            entered.set()
            with Precision(64):
                return 1

    with ThreadPoolExecutor(1) as pool:
        with Precision(64):
            other = pool.submit(lambda: Lazy().value)
            entered.wait()
            assert Lazy().value == 1
        assert other.result() == 1
