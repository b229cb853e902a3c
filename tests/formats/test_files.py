import json
import os
from fractions import Fraction

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import DATA, TINY, apply, monomials, number, rows_of, seven
from sympy import cos, pi, sqrt, stats

import symcub as sc

# Each has a file in data/version-1, which must never be rewritten.
RULES = {
    "simplex": lambda: sc.cubature(sc.Simplex(4), ["104/75", "3577/2775", "9947/8880", "49/60"]),
    "sector": lambda: sc.cubature(sc.BallSector(4)),
    "dirichlet": lambda: sc.cubature(sc.Dirichlet(2, "1/2")),
    "half-normal": lambda: sc.cubature(sc.Iid(3, abs(stats.Normal("x", 0, 1)))),
    "moments": lambda: sc.cubature(sc.Moments(3, seven(2, 2, 4, 2, 12, 4, 2)), [2, "1/2", "1/2"]),
    "gauss": lambda: sc.gauss_rule([1, 1, 2, 6, 24, 120]),
    "mapped": lambda: sc.cubature(sc.Gaussian(2)).to_gaussian([1, 2], [[2, 1], [1, 3]]),
    "given": lambda: sc.Rule(sc.Ball(2), [(cos(pi / 7), sqrt(1 + sqrt(2)))], [sympy.log(2)]),
}
OTHERS = {
    "frame": lambda: sc.cubature(sc.BallSector(5), inside=True),
    "simplex-frame": lambda: sc.cubature(sc.Simplex(5), inside=True),
    "lognormal": lambda: sc.cubature(sc.Iid(2, stats.LogNormal("x", 0, "1/2"))),
    "list": lambda: sc.cubature(sc.Iid(2, [1, 1, 2, 6], support=(0, None))),
    "gauss-30": lambda: sc.gauss_rule([Fraction(1, k + 1) for k in range(60)]),
    "gauss-pi": lambda: sc.gauss_rule([sympy.gamma(sympy.Rational(k + 1, 2)) for k in range(6)]),
    "wide": lambda: sc.cubature(sc.Cube(300)),
}


def same(loaded, rule):
    assert loaded == rule and hash(loaded) == hash(rule)
    assert (loaded.construction, loaded.parameters) == (rule.construction, rule.parameters)
    assert loaded.evaluate(40) == rule.evaluate(40)
    assert str(sc.verify(loaded)) == str(sc.verify(rule))


@pytest.mark.parametrize("name", RULES | OTHERS)
def test_round_trip(name, tmp_path):
    rule = (RULES | OTHERS)[name]()
    sc.save(rule, tmp_path / "rule.json")
    same(sc.load(tmp_path / "rule.json"), rule)


@pytest.mark.parametrize("name", RULES)
def test_files_of_version_1_still_open(name):
    same(sc.load(DATA / "version-1" / f"{name}.json"), RULES[name]())


def edited(tmp_path, **changes):
    document = json.loads((DATA / "version-1" / "simplex.json").read_text()) | changes
    (tmp_path / "rule.json").write_text(json.dumps(document))
    return tmp_path / "rule.json"


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"version": 4}, "version 4.*upgrade"),
        ({"format": "other"}, "symcub saved"),
        ({"functional": {"kind": "simplex", "n": 10**9}}, "limit"),
        ({"functional": {"kind": "simplex", "n": 3}}, "3 coordinates"),
        ({"normalized_weights": ["1"]}, "damaged"),
        ({"definitions": {"v": "9**9**9"}}, "limit"),
        ({"definitions": {"v": "v + 1"}}, "out of place"),
        ({"definitions": {"a": "9^99999", "b": "a*a", "c": "b*b"}}, "limit"),
        (
            {
                "definitions": {
                    "p": ["1", "-2", "1"],
                    "v": {"root": 0, "of": "p", "numerator": "p", "denominator": "p"},
                }
            },
            "repeated|zero",
        ),
    ],
)
def test_bad_files(changes, cause, tmp_path):
    with pytest.raises(sc.InputError, match=cause):
        sc.load(edited(tmp_path, **changes))


def test_text_is_never_executed(tmp_path):
    trap = tmp_path / "trap"
    with pytest.raises(sc.InputError):
        sc.load(edited(tmp_path, definitions={"v": f"open({str(trap)!r}, 'w')"}))
    assert not trap.exists()


@pytest.mark.parametrize(
    "text", ["", "[" * 10**5, '{"format": "symcub-rule"', "\0\1\2abcdefghijkl"]
)
def test_files_that_are_not_json(text, tmp_path):
    (tmp_path / "rule.json").write_text(text)
    with pytest.raises(sc.InputError):
        sc.load(tmp_path / "rule.json")


@settings(max_examples=300)
@given(st.sampled_from(["gauss", "mapped", "moments", "half-normal"]), st.data())
def test_any_damage_gives_a_rule_or_an_input_error(tmp_path, name, data):
    part = document = json.loads((DATA / "version-1" / f"{name}.json").read_text())
    while True:
        key = data.draw(st.sampled_from(list(part) if isinstance(part, dict) else range(len(part))))
        if (
            not isinstance(part[key], dict | list)
            or not part[key]
            or data.draw(st.integers(0, 3)) == 0
        ):
            break
        part = part[key]
    part[key] = data.draw(
        st.sampled_from([None, -1, 0, 2, 1.5, "0", "-1", "x", "v1", [], ["0"], {}, True])
    )
    (tmp_path / "rule.json").write_text(json.dumps(document))
    try:
        rule = sc.load(tmp_path / "rule.json")
    except sc.InputError as error:
        assert "cannot load" in str(error)
        return
    # What does load is judged truly: sympy's own sums agree with its certificate.
    found, rows = sc.verify(rule), rows_of(rule)

    def error_on(exponents):
        return apply(rows, exponents) - number(rule.functional.moment(exponents))

    proved = monomials(rule.dimension, range(min(found.degree, 5) + 1))
    assert all(abs(error_on(exponents)) < TINY for exponents in proved)
    assert found.monomial is None or abs(error_on(found.monomial)) > TINY
    assert found.positive == all(row[-1] > 0 for row in rows)


def test_a_failed_write_leaves_the_old_file_whole(tmp_path, monkeypatch):
    path = tmp_path / "rule.json"
    path.write_text("precious")

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    for rule in (RULES["simplex"](), sc.cubature(sc.Simplex(2), sympy.symbols("a b"))):
        with pytest.raises(sc.InputError):
            sc.save(rule, path)
    assert path.read_text() == "precious" and os.listdir(tmp_path) == ["rule.json"]


def test_the_limit_on_file_size(tmp_path):
    with open(tmp_path / "rule.json", "wb") as file:
        file.truncate(2**28)
    with pytest.raises(sc.InputError, match="limit"):
        sc.load(tmp_path / "rule.json")


@pytest.mark.parametrize(
    "node",
    [
        sympy.exp(20000),
        sympy.log(10**5000 + 1),
        sqrt(1 + sympy.cbrt(2)),
        sympy.gamma(sqrt(2)) * pi ** sqrt(2),
    ],
    ids=range(4),
)
def test_unusual_numbers_load_again(node, tmp_path):
    sc.save(rule := sc.Rule(sc.Cube(1), [node], [2]), tmp_path / "rule.json")
    assert sc.load(tmp_path / "rule.json") == rule


@pytest.mark.parametrize(
    "node", [sympy.Integer(10) ** 300_000, sympy.exp(10**21), sympy.sin(10**9)], ids=range(3)
)
def test_what_would_not_load_is_not_saved(node, tmp_path):
    with pytest.raises(sc.InputError, match="would not load again"):
        sc.save(sc.Rule(sc.Cube(1), [node], [2]), tmp_path / "rule.json")
    assert os.listdir(tmp_path) == []
