import json
import pickle

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import DATA, mp
from scipy import stats as sp
from sympy import Piecewise, Rational, exp, gamma, log, oo, sin

import symcub as sc
from symcub.cli.main import main

x = sympy.Symbol("x")


def fermi():
    return sc.Density(1 / (exp(x) + 1), (x, -5, 0))


# Each has a file in data/version-2, which must never be rewritten.
RULES = {
    "density": lambda: sc.gauss_rule(fermi(), nodes=4),
    "lobatto": lambda: sc.gauss_rule(
        sc.Density(Piecewise((sin(x), x < 1), (sin(2 - x), True)), (x, 0, 2)), 5, fixed=[0, 2]
    ),
    "long-forms": lambda: sc.gauss_rule(sc.Density(exp(-(x**3)), (x, 0, oo)), nodes=9),
    "iid-density": lambda: sc.cubature(sc.Iid(2, fermi())),
    "truncated": lambda: sc.cubature(sc.Iid(2, sp.truncnorm(-1, 2))),
    "independent": lambda: sc.cubature(
        sc.Independent([sp.norm(0, 1), sp.beta(2, 5), [1, 1, 2, 6]])
    ),
    "conical": lambda: sc.cubature(sc.Dirichlet(2, "1/2"), degree=5),
    "ball-product": lambda: sc.cubature(sc.Ball(2), degree=5),
    "surface": lambda: sc.cubature(sc.Simplex(2)).to_simplex([(0, 0, 0), (1, 0, 0), (0, 1, 1)]),
}
OF_VERSION_1 = {
    "lobatto": lambda: sc.gauss_rule(sc.Cube(1), nodes=7, fixed=[-1, 1]),
    "rational": lambda: sc.gauss_rule(sc.Density(-log(x), (x, 0, 1)), nodes=5),
    "gamma": lambda: sc.gauss_rule([gamma(Rational(k + 1, 3)) for k in range(6)]),
    "held": lambda: sc.cubature(sc.Iid(2, sp.gumbel_r())),
    "scipy": lambda: sc.cubature(sc.Iid(3, sp.beta(2, 5))),
}


def fixture(name):
    return json.loads((DATA / "version-2" / f"{name}.json").read_text())


def degree_of(document, tmp_path):
    """None if it does not load."""
    (tmp_path / "rule.json").write_text(json.dumps(document))
    try:
        return sc.verify(sc.load(tmp_path / "rule.json")).degree
    except sc.InputError as error:
        assert "cannot load" in str(error)
        return None


def same(loaded, rule):
    assert loaded == rule and hash(loaded) == hash(rule) and loaded.exact == rule.exact
    assert (loaded.construction, loaded.parameters) == (rule.construction, rule.parameters)
    assert loaded.evaluate(40) == rule.evaluate(40)
    assert str(sc.verify(loaded)) == str(sc.verify(rule))


@pytest.mark.parametrize(
    ("version", "make"),
    [*((2, f) for f in RULES.values()), *((1, f) for f in OF_VERSION_1.values())],
    ids=[*RULES, *OF_VERSION_1],
)
def test_a_round_trip_in_the_lowest_version(version, make, tmp_path):
    sc.save(rule := make(), path := tmp_path / "rule.json")
    assert json.loads(path.read_text())["version"] == version
    same(sc.load(path), rule)
    same(pickle.loads(pickle.dumps(rule)), rule)


@pytest.mark.parametrize("name", RULES)
def test_files_of_version_2_still_open(name):
    same(sc.load(DATA / "version-2" / f"{name}.json"), RULES[name]())


def test_a_file_whose_keys_were_sorted(tmp_path):
    (tmp_path / "rule.json").write_text(json.dumps(fixture("density"), sort_keys=True))
    same(sc.load(tmp_path / "rule.json"), RULES["density"]())


def test_a_file_gives_any_digits():
    nodes, weights = sc.load(DATA / "version-2" / "density.json").evaluate(110)
    assert abs(mp.fsum(map(mp.mpf, weights)) - mp.log((mp.exp(5) + 1) / 2)) < 1e-110


def nudges(part):
    """Copies of a part of a file, each with one number changed."""
    if isinstance(part, str):
        yield f"{part} + 1e-40"
    elif isinstance(part, list):
        for i, item in enumerate(part):
            yield from ([*part[:i], new, *part[i + 1 :]] for new in nudges(item))
    elif isinstance(part, dict):
        for key in part.keys() & {"parts", "moments", "fixed"}:
            yield from (part | {key: new} for new in nudges(part[key]))


@pytest.mark.parametrize("name", RULES)
@pytest.mark.parametrize("key", ["nodes", "normalized_weights"])
def test_a_nudged_node_or_weight_is_rejected(name, key, tmp_path):
    document = fixture(name)
    found = [degree_of(document | {key: new}, tmp_path) for new in nudges(document[key])]
    assert found and max(found) < 1


@pytest.mark.parametrize("name", ["density", "lobatto", "long-forms", "iid-density"])
def test_a_nudged_system_is_rejected(name, tmp_path):
    document = fixture(name)
    true, definitions = degree_of(document, tmp_path), document["definitions"]
    found = [
        degree_of(document | {"definitions": definitions | {key: new}}, tmp_path)
        for key, form in definitions.items()
        if isinstance(form, dict)
        for new in nudges(form)
    ]
    assert found and all(degree is None or degree < true for degree in found)


def test_verify_fails_on_a_file_for_another_density(tmp_path, capsys):
    text = (DATA / "version-2" / "density.json").read_text()
    (path := tmp_path / "rule.json").write_text(text.replace('[["1/(exp', '[["1.001/(exp'))
    assert main(["verify", str(path)]) == 2
    assert "moment 0 is not that of Density(1/(exp(x) + 1)" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("form", "cause"),
    [
        ({"system": "magic"}, "no kind of system"),
        ({"system": "integrals", "parts": [["x", "-1", "1"]]}, "negative"),
        ({"system": "integrals", "parts": [["x", "1", "0"]]}, "empty"),
        ({"system": "integrals", "parts": [["open('f')", "0", "1"]]}, "out of place"),
        ({"system": "gauss", "moments": ["1", "0", "-1", "0", "1", "0"], "fixed": []}, "Hankel"),
        ({"system": "gauss", "moments": ["1"] * 2000, "fixed": []}, "limit"),
        ({"number": 16, "of": "v10"}, "no number 16"),
        ({"number": 10**9, "of": "v1"}, "limit"),
        ({"number": 0, "of": "v2"}, "missing"),
    ],
)
def test_bad_definitions(form, cause, tmp_path):
    document = fixture("density")
    document["definitions"]["bad"] = form
    (tmp_path / "rule.json").write_text(json.dumps(document))
    with pytest.raises(sc.InputError, match=cause):
        sc.load(tmp_path / "rule.json")


@settings(max_examples=100)
@given(st.sampled_from(["density", "long-forms", "truncated", "independent", "surface"]), st.data())
def test_any_damage_gives_a_rule_or_an_input_error(tmp_path, name, data):
    part = document = fixture(name)
    while True:
        key = data.draw(st.sampled_from(list(part) if isinstance(part, dict) else range(len(part))))
        if not (part[key] and isinstance(part[key], dict | list) and data.draw(st.integers(0, 5))):
            break
        part = part[key]
    part[key] = data.draw(
        st.sampled_from([None, -1, 0, 2, "0", "-1", "x", "v1", "v2", [], ["0"], {}])
    )
    degree = degree_of(document, tmp_path)
    assert degree is None or degree <= degree_of(fixture(name), tmp_path)
