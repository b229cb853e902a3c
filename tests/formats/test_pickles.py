import copy
import pickle
import pickletools

import pytest
import sympy
from releases.release_1_0 import OTHER_PICKLES, PICKLED
from sympy import stats

import symcub as sc

t = sympy.Symbol("t")
WITHOUT_A_FILE = {
    "family": OTHER_PICKLES["family"],
    "mapped-family": lambda: sc.cubature(sc.Cube(2)).to_box([0, 0], [t, 1]),
    "symbolic-moments": lambda: sc.cubature(sc.Iid(1, [1, 0, t**2 + 1, 0], support=(None, None))),
    "too-long": lambda: sc.Rule(sc.Cube(1), [sympy.Integer(10) ** 300_000], [2]),
}


@pytest.mark.parametrize("name", PICKLED | WITHOUT_A_FILE)
def test_a_rule_is_pickled_without_its_internals(name):
    rule = (PICKLED | WITHOUT_A_FILE)[name]()
    data = pickle.dumps(rule)
    texts = [text for _, text, _ in pickletools.genops(data) if isinstance(text, str)]
    assert any('"format": "symcub-rule"' in text for text in texts) == (name in PICKLED)
    assert not [text for text in texts if text.startswith(("symcub.exact", "gmpy2", "flint"))]
    again = pickle.loads(data)
    assert again == rule and again.parameters == rule.parameters
    assert again.construction == rule.construction and copy.deepcopy(rule) == rule


@pytest.mark.parametrize("name", OTHER_PICKLES)
def test_other_results_pickle(name):
    made = OTHER_PICKLES[name]()
    assert pickle.loads(pickle.dumps(made)) == made


def test_a_distribution_keeps_all_its_moments_and_its_stated_support():
    rule = sc.cubature(sc.Iid(1, stats.Exponential("x", 1), support=(-1, None)))
    functional = pickle.loads(pickle.dumps(rule)).functional
    assert functional.moment((9,)) == 362880
    assert sc.verify(sc.Rule(functional, ["-1/2"], [1])).outside == ()
