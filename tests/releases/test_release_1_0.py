"""The same call gives the same rule as in release 1.0, and what that saved still opens."""

import json
import pickle

import pytest
from reference import DATA

import symcub as sc
from releases.release_1_0 import OTHER_PICKLES, PICKLED, RULES, fingerprint

FOLDER = DATA / "release-1.0"
VALUES = json.loads((FOLDER / "values.json").read_text())


def opened(name):
    return pickle.loads((FOLDER / f"{name}.pickle").read_bytes())


@pytest.mark.parametrize("name", RULES)
def test_the_same_call_gives_the_same_rule(name):
    assert fingerprint(RULES[name]()) == VALUES[name]


@pytest.mark.parametrize("name", PICKLED)
def test_a_pickled_rule_opens_whole(name):
    old, new = opened(name), PICKLED[name]()
    assert old == new and fingerprint(old) == VALUES[name]
    assert old.parameters == new.parameters and str(sc.verify(old)) == str(sc.verify(new))


@pytest.mark.parametrize("name", OTHER_PICKLES)
def test_other_pickles_open(name):
    old, new = opened(name), OTHER_PICKLES[name]()
    assert type(old) is type(new) and old == new and str(old) == str(new)
    assert sc.latex(old) == sc.latex(new) if name != "root" else old.evalf(40) == new.evalf(40)


def test_a_pickled_distribution_still_has_all_its_moments():
    assert opened("exponential").functional.moment((9,)) * 2**9 == 362880


def test_a_pickled_table_certificate_opens():
    found = opened("table-certificate")
    assert (found.degree, found.negative, found.exact) == (3, (0,), False)
    assert "negative at node 1" in str(found)
