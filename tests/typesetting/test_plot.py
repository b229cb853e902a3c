import sys

import numpy as np
import pytest
from matplotlib import pyplot

import symcub as sc


@pytest.fixture(autouse=True)
def closing():
    yield
    pyplot.close("all")


@pytest.mark.parametrize("kind", [sc.Simplex, sc.BallSector, sc.Cube, sc.Ball, sc.Gaussian])
@pytest.mark.parametrize("n", [1, 2, 3, 6])
def test_every_view_draws(kind, n):
    ax = sc.plot(sc.cubature(kind(n)))
    ax.figure.canvas.draw()
    assert (ax.name == "3d") == (n == 3)
    assert sum(len(c.get_offsets()) for c in ax.collections) >= 2 * n


def test_marks_and_sizes():
    rule = sc.Rule(sc.Simplex(2), [(0.1, 0.2), (0.3, 0.3), (1, 1), (0.2, 0.1)], [1, 2, 1, -1])
    marks = {c.get_label(): c for c in sc.plot(rule).collections}
    assert marks["outside"].get_offsets().tolist() == [[1, 1]]
    assert marks["negative weight"].get_offsets().tolist() == [[0.2, 0.1]]
    assert marks["node"].get_sizes()[1] == 2 * marks["node"].get_sizes()[0]


def test_a_mapped_region_is_drawn_where_it_lies():
    ax = sc.plot(sc.cubature(sc.Simplex(2)).to_simplex([(5, 5), (7, 5), (5, 9)]))
    assert set(map(tuple, np.vstack([line.get_xydata() for line in ax.lines]))) == {
        (5, 5),
        (7, 5),
        (5, 9),
    }


def test_without_matplotlib_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(sc.SymcubError, match=r"\[plot\]"):
        sc.plot(sc.cubature(sc.Simplex(2)))
