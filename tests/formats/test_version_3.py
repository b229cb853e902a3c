import json

import numpy as np
import pytest
from reference import DATA
from scipy.stats import gamma, randint

import symcub as sc

FOLDER = DATA / "version-3"


def refined_prism():
    """The 6-node triangle rule of degree 4, times Gauss's 3 nodes, rounded to float64."""
    triangle, heights = sc.cubature(sc.Simplex(2), degree=4), sc.gauss_rule(sc.Cube(1), 3)
    rows = np.array([[*p, *h, a * b] for p, a in triangle for h, b in heights], float)
    return sc.refine((rows[:, :3], rows[:, 3]), "prism")


# Each has a file in data/version-3, which must never be rewritten.
RULES = {
    "prism": (3, lambda: sc.cubature(sc.Prism())),
    "prism-product": (5, lambda: sc.cubature(sc.Prism(), degree=5)),
    "prism-refined": (4, refined_prism),
    "finite-factor": (7, lambda: sc.cubature(sc.Independent([randint(0, 3), gamma(2)]), degree=7)),
}


def edited(name, change, tmp_path):
    document = json.loads((FOLDER / f"{name}.json").read_text())
    systems = [x for x in document["definitions"].values() if "system" in x]
    change({system["system"]: system for system in systems})
    (path := tmp_path / "edited.json").write_text(json.dumps(document))
    return path


@pytest.mark.parametrize("name", RULES)
def test_a_file_of_version_3_opens_whole(name):
    degree, make = RULES[name]
    assert json.loads((FOLDER / f"{name}.json").read_text())["version"] == 3
    loaded = sc.load(FOLDER / f"{name}.json")
    assert loaded == make() and loaded.degree == degree


@pytest.mark.parametrize("shape", [[[], [0]], [[], [3], []], [[], ["0"], []], "cone", 7])
def test_a_damaged_shape_is_refused(shape, tmp_path):
    path = edited("prism-product", lambda x: x["gauss product"].update(shape=shape), tmp_path)
    with pytest.raises(sc.InputError, match="is not the shape of a product"):
        sc.load(path)


def test_the_product_of_another_shape_is_not_proved_for_the_prism(tmp_path):
    path = edited(
        "prism-product", lambda x: x["gauss product"].update(shape=[[], [2], []]), tmp_path
    )
    assert sc.load(path).degree < 5


def test_a_factor_that_is_not_finite_is_refused(tmp_path):
    def change(systems):
        systems["gauss product"]["moments"][0][-1] = "100"

    with pytest.raises(sc.InputError, match="not those of a finite measure"):
        sc.load(edited("finite-factor", change, tmp_path))
