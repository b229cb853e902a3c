"""The stored rules, and the search."""

import itertools
import math

import numpy as np
import pytest
import scipy.stats
from reference import REGIONS, moment, monomials, mp, slack

import symcub as sc
from symcub import progress
from symcub.constructions.searched import remake, stored
from symcub.constructions.searched.construction import SEARCHED
from symcub.functionals.functional import measure_of
from symcub.solve.krawczyk import NoProof
from symcub.solve.prove import prove_seed
from symcub.solve.search.groups import MatrixGroup
from symcub.solve.search.scheduling import search

# The counts to reach: those of basix, and of the best tables and searches that we know.
MOST = {("simplex", 2, d): k for d, k in enumerate([6, 7, 12, 15, 16, 19, 25, 28, 33], 4)}
MOST |= {("simplex", 3, d): k for d, k in enumerate([11, 14, 23, 31, 44], 4)}
MOST |= {("simplex", n, 4): k for n, k in enumerate([16, 23, 34], 4)}
MOST |= {("simplex", n, 5): k for n, k in enumerate([26, 44, 77], 4)}
MOST |= {(r, n, 5): k for r in ("cube", "gaussian") for n, k in enumerate([7, 13, 21, 32], 2)}
MOST |= {("gaussian", 4, 5): 22}  # The search has found no 21.
MOST |= {("simplex", n, 3): frame - 1 for n, frame in enumerate([22, 24, 32, 33], 7)}
MOST |= {("ball-sector", n, 3): frame - 1 for n, frame in enumerate([23, 24, 33, 34], 7)}


def true_moment(region, a):
    if region != "gaussian":
        return float(moment(region, a))
    return float(mp.fprod(0 if k % 2 else mp.fac2(k - 1) for k in a))


def worst(points, weights, degree, expected):
    """Relative to the mass."""
    exponents = list(monomials(points.shape[1], range(degree + 1)))
    found = weights @ (points[:, None] ** np.array(exponents)).prod(axis=2)
    return abs(found - list(map(expected, exponents))).max() / weights.sum()


@pytest.mark.parametrize(("region", "n", "degree"), MOST)
def test_a_stored_rule(region, n, degree):
    functional = REGIONS.get(region, sc.Gaussian)(n)
    rule = sc.cubature(functional, degree=degree, fewest=degree == 3)
    points, weights = rule.to_numpy()
    assert rule.construction == "searched" and len(rule) <= MOST[region, n, degree]
    assert worst(points, weights, degree, lambda a: true_moment(region, a)) < 1e-14
    assert weights.min() / weights.sum() > 1e-4
    assert region == "gaussian" or min(slack(region, node) for node in points) > 1e-4


def test_a_stored_rule_is_proved_and_not_trusted():
    measure = measure_of(sc.Simplex(2))
    seed = stored.stored_for(measure, 8)[0].seed(measure)
    assert "8, proved by Krawczyk" in str(sc.verify(sc.cubature(sc.Simplex(2), degree=8)))
    with pytest.raises(NoProof):
        prove_seed(measure, seed._replace(start=(*seed.start[:-1], seed.start[-1] / 2)), SEARCHED)


def test_a_stored_rule_serves_a_lower_degree_and_leaves_degree_3_alone():
    assert sc.cubature(sc.Cube(3), degree=4) == sc.cubature(sc.Cube(3), degree=5)
    assert (
        sc.cubature(sc.Dirichlet(2), degree=8).nodes == sc.cubature(sc.Simplex(2), degree=8).nodes
    )
    assert sc.cubature(sc.Simplex(7), degree=3).construction == "decomposition"
    assert sc.cubature(sc.Simplex(7), inside=True).construction == "simplex frame"


def test_the_sector_has_no_product_so_it_searches_and_says_so():
    told = []
    token = progress.listener.set(lambda task, done, total: told.append(task))
    try:
        rule = sc.cubature(sc.BallSector(2), degree=4)
    finally:
        progress.listener.reset(token)
    points, weights = rule.to_numpy()
    assert len(rule) == 6 and "searching at degree 4" in told
    assert worst(points, weights, 4, lambda a: true_moment("ball-sector", a)) < 1e-15
    assert min(slack("ball-sector", node) for node in points) > 0 and weights.min() > 0


def test_fewest_searches_for_unlike_variables():
    laws = scipy.stats.beta(2, 5), scipy.stats.norm(100, 20)
    rule = sc.cubature(sc.Independent(laws), degree=4, fewest=True)
    points, weights = rule.to_numpy()
    assert len(rule) == 6 and 0 < points[:, 0].min() < points[:, 0].max() < 1
    for a in monomials(2, range(5)):
        expected = math.prod(law.moment(k) for law, k in zip(laws, a))
        assert weights @ (points**a).prod(axis=1) == pytest.approx(expected, rel=1e-9)


def test_the_effort_is_counted_so_that_a_search_can_be_repeated():
    measure = measure_of(sc.Simplex(2))
    best, *others = search(measure, 7, 300, 1, 0)
    again = search(measure, 7, best.effort, 1, 0)[0]
    assert np.array_equal(again.rule.points, best.rule.points)
    assert search(measure, 7, others[-1].effort, 1, 0)[0].rule.node_count > best.rule.node_count


def test_widening_spends_the_spare_unknowns():
    found = search(measure_of(sc.Simplex(3)), 4, 1000, 0, 13)[0]
    nodes, shares = found.nodes_and_shares()
    assert min(nodes.min(), 1 - nodes.sum(axis=0).max()) > 0.02
    assert worst(nodes.T, shares / 6, 4, lambda a: true_moment("simplex", a)) < 1e-10


def test_the_kinds_of_orbit_on_the_tetrahedron():
    kinds = [MatrixGroup(measure_of(sc.Simplex(3)).symmetry).generic_type]
    for kind in kinds:
        kinds += [smaller for smaller in kind.smaller_types if smaller not in kinds]
    points = [(1, 2, 3, 4), (1, 1, 2, 3), (1, 1, 2, 2), (1, 1, 1, 2), (1, 1, 1, 1)]
    expected = {(len(set(itertools.permutations(p))), len(set(p))) for p in points}
    assert {(kind.size, kind.unknown_count) for kind in kinds} == expected


def test_the_command_that_remakes_the_seeds(tmp_path, capsys):
    stored.write(path := tmp_path / "seeds.json", [])
    for words in ["Simplex(2)", "--degree", "5", "--enough", "7"], []:
        remake.main([*words, "--file", str(path)])
    remake.main(["Simplex(2)", "--degree", "5", "--enough", "20", "--file", str(path)])
    first, again, worse = capsys.readouterr().out.splitlines()
    assert first.endswith("7 nodes, stored") and again.endswith("7 nodes, as before")
    assert worse.endswith("so the stored 7 stay") and stored.read(path)[0].nodes == 7
