import copy
import io
import pickle
import pickletools
import subprocess
import sys

import pytest
import sympy
from reference import DATA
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
    assert not [text for text in texts if text.startswith(("symcub.", "gmpy2", "flint"))]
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


class Recorder(pickle.Unpickler):
    """Notes which of symcub's classes and functions a pickle names."""

    def __init__(self, data):
        super().__init__(io.BytesIO(data))
        self.named = set()

    def find_class(self, module, name):
        if module.startswith("symcub"):
            self.named.add((module, name))
        return super().find_class(module, name)


@pytest.mark.parametrize("path", sorted(DATA.rglob("*.pickle")), ids=lambda path: path.stem)
def test_a_new_pickle_of_any_object_names_only_the_public_rule(path):
    old = pickle.loads(path.read_bytes())
    recorder = Recorder(pickle.dumps(old))
    again = recorder.load()
    assert recorder.named <= {("symcub", "Rule")}
    assert type(again) is type(old) and repr(again) == repr(old)


def test_a_pickle_opens_in_a_process_that_has_imported_nothing():
    made = sc.verify(sc.cubature(sc.Iid(2, stats.Exponential("x", 1))))
    program = "import pickle, sys; print(pickle.load(sys.stdin.buffer))"
    done = subprocess.run(
        [sys.executable, "-c", program], input=pickle.dumps(made), capture_output=True
    )
    assert done.stdout.decode().strip() == str(made)
