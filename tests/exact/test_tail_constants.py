"""The constants in the tails of distributions: how they are shown, saved and limited."""

import json

import pytest
import sympy
from reference import mp
from scipy import stats
from sympy import erf, log, sqrt
from sympy.stats import LogNormal, given

import symcub as sc
from symcub.exact.reading.from_sympy import from_sympy
from symcub.exact.reading.parse_number import parse
from symcub.exact.writing.text import to_text


@pytest.mark.parametrize(("lower", "upper"), [(100, 115), (-115, -100), (30, sympy.oo)])
@pytest.mark.parametrize("k", [0, 1, 4])
def test_sympy_can_evaluate_a_moment_of_a_far_tail(lower, upper, k):
    moment = sc.Density("exp(-x^2/2)", ("x", lower, upper)).moment([k])
    near, far = sorted(mp.inf if end is sympy.oo else mp.mpf(abs(end)) for end in (lower, upper))
    s = mp.mpf(k + 1) / 2
    expected = 2 ** (s - 1) * (mp.gammainc(s, near**2 / 2) - mp.gammainc(s, far**2 / 2))
    if lower < 0:
        expected *= (-1) ** k
    assert abs(mp.mpf(str(sympy.N(moment, 30))) / expected - 1) < 1e-28


def test_only_a_far_tail_is_written_with_erfc_and_it_reads_back():
    assert to_text(parse("erf(5) - erf(6)")).count("erf(") == 2
    tail = parse("erf(80) - erf(70)")
    assert to_text(tail).count("erfc(") == 2 and parse(to_text(tail)) == tail


def test_erf_is_odd_however_its_argument_is_bracketed():
    negative, positive = sqrt(2) * (-1 - log(2)), sqrt(2) * (1 + log(2))
    assert from_sympy(erf(negative)) + from_sympy(erf(positive)) == 0
    assert from_sympy(erf(sqrt(2) * (log(7) - 1))) + from_sympy(erf(sqrt(2) * (1 - log(7)))) == 0


def cut_log_normal():
    x = LogNormal("x", 1, 2)
    return given(x, (x > sympy.S.Half) & (x < 7))


@pytest.mark.parametrize(
    "variable",
    [
        cut_log_normal,
        lambda: stats.truncnorm(0, 1e6),
        lambda: stats.truncnorm(-1000, 1000),
        lambda: stats.truncexpon(1e6),
    ],
)
def test_the_rule_of_a_cut_distribution_loads_as_it_was_saved(variable, tmp_path):
    rule = sc.cubature(sc.Iid(2, variable()))
    sc.save(rule, tmp_path / "rule.json")
    assert sc.load(tmp_path / "rule.json") == rule


@pytest.mark.parametrize(
    ("node", "weight", "cause"),
    [
        ("(exp(10^12) + 1)/(e - 2) + 1", "1", "steps of one size"),
        ("exp(10^12) + 1", "1/(e - 2)", "steps of one size"),
        ("1/(e - 2)", "exp(10^12) + 1", "steps of one size"),
        ("1/(sqrt(1 + exp(-10^12)) - 1)", "1", "cancels"),
        ("exp(10^12*log(3))", "1", "limited"),
        ("exp(10^30)", "1", "limited"),
        ("exp(exp(10^12))", "1", "limit"),
        ("sin(exp(10^12))", "1", "limit"),
        ("2^exp(10^12)", "1", "limit"),
    ],
)
def test_a_file_cannot_make_a_large_exponent_costly(node, weight, cause, tmp_path):
    document = json.loads(sc.export(sc.Rule(sc.Cube(1), [0], [2]), "json"))
    document |= {"nodes": [[node]], "normalized_weights": [weight]}
    (tmp_path / "rule.json").write_text(json.dumps(document))
    with pytest.raises(sc.InputError, match=cause):
        sc.load(tmp_path / "rule.json")


def test_a_typed_exponent_keeps_the_lower_limit():
    with pytest.raises(sc.InputError, match="limited to 400,000"):
        parse("exp(-500000)")
