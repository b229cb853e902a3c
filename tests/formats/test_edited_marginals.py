"""A file whose marginal was edited is refused."""

import json

import pytest
import sympy
from reference import DATA
from scipy import stats as sp

import symcub as sc

FERMI = sc.Density("1/(exp(x) + 1)", ("x", -5, 0))
LOG = sc.Density("-log(x)", ("x", 0, 1))
KINDS = {
    "line": lambda density: sc.gauss_rule(density, nodes=3),
    "iid": lambda density: sc.cubature(sc.Iid(2, density)),
    "independent": lambda density: sc.cubature(sc.Independent([density, [1, 1, 2, 6]])),
    "mapped": lambda density: sc.gauss_rule(density, nodes=3).affine([[2]], [1]),
}


def saved(rule, tmp_path):
    sc.save(rule, tmp_path / "rule.json")
    return json.loads((tmp_path / "rule.json").read_text())


def older(name):
    return json.loads((DATA / "version-2" / f"{name}.json").read_text())


def load(document, tmp_path, **edits):
    """Load a copy of a file, with some fields of its first marginal replaced."""
    document = json.loads(json.dumps(document))
    functional = document["functional"].get("base", document["functional"])
    functional.get("marginals", [functional])[0].update(edits)
    (tmp_path / "edited.json").write_text(json.dumps(document))
    return sc.load(tmp_path / "edited.json")


@pytest.mark.parametrize("density", [FERMI, LOG], ids=str)
@pytest.mark.parametrize("kind", KINDS)
def test_an_edited_density(kind, density, tmp_path):
    document = saved(rule := KINDS[kind](density), tmp_path)
    assert load(document, tmp_path) == rule
    names = ["", "Normal(0, 1)", "Density(x, (x, -1, 1))", "Density(f(x), (x, 0, 1))"]
    names += [str(density).replace("Density(", f"Density({term} + ") for term in ("1", "1e-900")]
    edits = [{"name": name} for name in names]
    edits += [{"support": ends} for ends in (["-9", "9"], ["-1", "0"], [None, None], None)]
    edits += [{"moments": ["1", "1/4", "1/9", "1/17"]}, {"support_stated": "no"}]
    for edit in edits:
        with pytest.raises(sc.InputError, match="cannot load"):
            load(document, tmp_path, **edit)


@pytest.mark.parametrize(
    "edit",
    [{"support": ["-9", "9"]}, {"name": "Normal(0, 1)"}, {"name": "Density(x, (x, -5, 0))"}],
    ids=str,
)
def test_an_edited_older_file(edit, tmp_path):
    with pytest.raises(sc.InputError, match="cannot load"):
        load(older("density"), tmp_path, **edit)


def test_integrals_may_be_cut_otherwise_but_not_changed(tmp_path):
    document, function = older("density"), "1/(exp(x) + 1)"
    parts = document["definitions"]["v1"]["parts"]
    parts[:] = [[function, "-5", "-1"], ["exp(-x)/(1 + exp(-x))", "-1", "0"]]
    assert load(document, tmp_path).degree == 7
    for last in ([f"{function} + 1e-900", "-1", "0"], [function, "-1", "1e-900"]):
        parts[1] = last
        with pytest.raises(sc.InputError, match="moment 0 is not that of"):
            load(document, tmp_path)


def test_a_stated_support_is_kept(tmp_path):
    rule = sc.cubature(sc.Iid(2, LOG, support=(0, None)))
    document = saved(rule, tmp_path)
    assert load(document, tmp_path) == rule
    with pytest.raises(sc.InputError, match="do not fit"):
        load(document, tmp_path, support=["1/2", None])
    del document["functional"]["support_stated"]
    with pytest.warns(UserWarning, match="support in this file is not that of"):
        assert load(document, tmp_path) == rule


def test_an_older_density_whose_condition_is_not_proved(tmp_path):
    name = "Density(Piecewise((1, gamma(x) > 0), (2, True)), (x, -5, 0))"
    with pytest.warns(UserWarning, match="cannot be built again"):
        load(older("density"), tmp_path, name=name)


def test_a_density_whose_name_cannot_be_read(tmp_path):
    x = sympy.Symbol("x")
    rule = sc.gauss_rule(sc.Density(sympy.frac(x), (x, 0, 2)), nodes=2)
    assert load(saved(rule, tmp_path), tmp_path) == rule


@pytest.mark.parametrize("ends", [["1/2", "1"], ["0", "1/3"], ["1", "0"], ["2/7", "2/7"]])
def test_a_support_that_does_not_fit_a_distribution(ends, tmp_path):
    document = saved(sc.gauss_rule(sp.beta(2, 5), nodes=3), tmp_path)
    with pytest.raises(sc.InputError, match="do not fit|is empty"):
        load(document, tmp_path, support=ends)
