"""Sympy takes acos(1 - 10^-8) for 0. No number or function that holds it may suffer from that."""

import mpmath
import pytest
import sympy
from reference import mp
from sympy.core.cache import clear_cache

import symcub as sc
from symcub.exact.evaluation import global_precision
from symcub.exact.evaluation.precise import to_mpf
from symcub.exact.reading.checked_call import protected
from symcub.exact.reading.from_sympy import from_sympy
from symcub.exact.reading.parse_function import parse_function
from symcub.exact.reading.parse_number import parse
from symcub.exact.reading.reader import NumberReader
from symcub.exact.writing.text import to_text

TEXT = "acos(1-10^-8)"
A = mp.acos(1 - mp.mpf(10) ** -8)


def is_close(found, expected):
    return abs(mp.mpf(found) / expected - 1) < 1e-30


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("exp(A)", mp.exp(A)),
        ("3*exp(A)^2", 3 * mp.exp(2 * A)),
        ("exp(exp(A))", mp.exp(mp.exp(A))),
        ("2^A", 2**A),
        ("(A^2)^(1/2)", A),
        ("sin(pi*exp(A))", mp.sin(mp.pi * mp.exp(A))),
        ("cos(A/3)", mp.cos(A / 3)),
        ("log(A)", mp.log(A)),
        ("erf(-A)", -mp.erf(A)),
        ("erfc(A)", mp.erfc(A)),
        ("gamma(A)", mp.gamma(A)),
    ],
)
def test_typed_numbers_are_right_and_are_written_right(text, expected):
    x = parse(text.replace("A", TEXT))
    assert is_close(to_mpf(x, 40), expected)
    assert is_close(to_mpf(parse(to_text(x)), 40), expected)


@pytest.mark.parametrize("name", ["exp", "sinh", "cosh", "tan", "erfc"])
def test_unevaluated_calls_are_read_right(name):
    argument = sympy.acos(1 - sympy.Rational(1, 10**8))
    x = from_sympy(getattr(sympy, name)(argument, evaluate=False))
    assert is_close(to_mpf(x, 40), getattr(mp, name)(A))


@pytest.mark.parametrize(
    ("text", "mass"),
    [
        ("exp(A*x)", mp.expm1(A) / A),
        ("x*exp(A)", mp.exp(A) / 2),
        ("x^A", 1 / (1 + A)),
        ("abs(A*x)", A / 2),
        ("cosh(A)*x", mp.cosh(A) / 2),
        ("Piecewise((1, x < A), (2, True))", 2 - A),
    ],
)
def test_typed_densities_are_right(text, mass):
    density = sc.Density(text.replace("A", TEXT), ("x", 0, 1))
    assert is_close(to_mpf(from_sympy(density.moment([0])), 40), mass)


def test_a_saved_rule_keeps_the_constant(tmp_path):
    sc.save(sc.Rule(sc.Cube(1), [f"exp({TEXT})/2"], [2]), tmp_path / "rule.json")
    nodes, _ = sc.load(tmp_path / "rule.json").evaluate(40)
    assert is_close(nodes[0][0], mp.exp(A) / 2)


@pytest.mark.parametrize(
    "read",
    [
        lambda: parse("exp(erf(1/7))"),
        lambda: parse("3^erf(1/11)"),
        lambda: parse_function("exp(erf(1/13)*x)", sympy.Symbol("x", positive=True)),
        lambda: NumberReader("a node")(sympy.cosh(sympy.erf(sympy.S(1) / 17), evaluate=False)),
    ],
)
def test_reading_sets_the_global_precision_only_under_its_lock(read, monkeypatch):
    class RecordingLock:
        depth = 0

        def __enter__(self):
            RecordingLock.depth += 1

        def __exit__(self, *_):
            RecordingLock.depth -= 1

    was_locked, workprec = [], mpmath.workprec

    def recording_workprec(bits):
        was_locked.append(RecordingLock.depth > 0)
        return workprec(bits)

    for clear in (clear_cache, from_sympy.cache_clear, protected.cache_clear):
        clear()
    monkeypatch.setattr(global_precision, "_MPMATH_LOCK", RecordingLock())
    monkeypatch.setattr(mpmath, "workprec", recording_workprec)
    read()
    assert was_locked and all(was_locked)
