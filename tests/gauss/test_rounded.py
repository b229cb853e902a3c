"""Rounded moments come with a warning of what they determine."""

import re
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from reference import mp, seven

import symcub as sc


def warned(make):
    """The result, and the digits and nodes that its one warning names."""
    with pytest.warns(UserWarning, match="look rounded") as caught:
        result = make()
    (text,) = (str(warning.message) for warning in caught)
    digits, nodes = re.search(r"about (\d+) digit", text), re.search(r"support (\d+)", text)
    return result, int(digits[1]) if digits else 0, nodes and int(nodes[1])


def test_the_fermi_weight():
    moments = [mpmath.quad(lambda u, k=k: u**k / (mpmath.exp(u) + 1), [-5, 0]) for k in range(26)]
    _, digits, nodes = warned(lambda: sc.gauss_rule(moments))
    assert digits == 0 and 8 <= nodes <= 11
    with mp.workdps(50):
        finer = [mp.quad(lambda u, k=k: u**k / (mp.exp(u) + 1), [-5, 0]) for k in range(26)]
    rule, digits, _ = warned(lambda: sc.gauss_rule(finer))
    assert digits > 25 and rule.to_numpy()[0][-1, 0] == pytest.approx(-0.0416519, abs=5e-8)


SPELLINGS = {
    "float": float,
    "numpy": np.float64,
    "mpmath": lambda q: mpmath.mpf(q.numerator) / q.denominator,
    "sympy": lambda q: sympy.N(sympy.Rational(q), 20),
    "decimal": lambda q: Decimal(q.numerator) / q.denominator,
    "text": lambda q: f"{float(q):.14e}",
}


@pytest.mark.parametrize("spelling", SPELLINGS)
@pytest.mark.parametrize("m", [2, 5, 8])
def test_the_digits_that_are_promised_hold_and_few_more_do(spelling, m):
    moments = [SPELLINGS[spelling](Fraction(1, k + 1)) for k in range(2 * m)]
    rule, digits, _ = warned(lambda: sc.gauss_rule(moments))
    true = sorted(zip(*mp.gauss_quadrature(m, "legendre")))
    errors = [
        abs(mp.mpf(found) / expected - 1)
        for (x,), w, (node, mass) in zip(*rule.evaluate(40), true)
        for found, expected in ((x, (node + 1) / 2), (w, mass / 2))
    ]
    assert 10.0 ** -(digits + 5) < max(errors) < 10.0 ** (1 - digits)


def test_too_many_rounded_moments_are_refused_with_the_number_that_would_do():
    with pytest.raises(sc.MomentError, match=r"rounded to 16 digits.*at most (9|10|11) nodes"):
        sc.gauss_rule([1 / (k + 1) for k in range(40)])


def test_short_decimals_get_a_warning_only_where_they_fail():
    assert warned(lambda: sc.gauss_rule([f"{1 / (k + 1):.7f}" for k in range(10)]))[1] < 3


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "moments",
    [
        [1, 0.5, "0.333333", 0.25],
        [1.0, 0.1, 1.01, 0.301],
        [float(sympy.factorial(k)) for k in range(18)],
        [(1 + 0.5**k + 0.25**k) for k in range(6)],
        [mpmath.mpf(k) for k in (1, 1, 2, 6)],
    ],
)
def test_moments_that_look_exact_get_none(moments):
    assert len(sc.gauss_rule(moments)) == len(moments) // 2


def test_a_rule_of_degree_3_from_rounded_moments():
    near, far = ([((a + 1) ** k - a**k) / k for k in range(1, 5)] for a in (0, 10**4))
    assert warned(lambda: sc.Iid(3, near))[1] >= 13
    assert warned(lambda: sc.Iid(3, far))[1] <= 2
    moments = [mpmath.mpf(sympy.N(sc.BallSector(3).moment(a), 30)) for a in seven(*range(7))]
    assert 12 <= warned(lambda: sc.Moments(3, seven(*moments)))[1] <= 15


def test_single_precision_is_rounded_too():
    _, digits, _ = warned(lambda: sc.gauss_rule(1 / np.arange(1, 7, dtype=np.float32)))
    assert 3 <= digits <= 6
