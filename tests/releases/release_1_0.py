"""Calls whose results a release recorded, in data/release-1.0. Those files are never rewritten.

`values.json` has each rule to 30 digits, as `fingerprint` gives it. Each pickle holds the rule of
its name, after it had been evaluated and verified, so that it holds that release's caches too.
"""

import hashlib
from fractions import Fraction

import sympy
from reference import REGIONS, seven
from sympy import cos, pi, sqrt, stats

import symcub as sc

n, t = sympy.symbols("n t")


def _region(kind, size, inside):
    return lambda: sc.cubature(kind(size), inside=inside)


PICKLED = {
    "simplex": lambda: sc.cubature(sc.Simplex(4), ["104/75", "3577/2775", "9947/8880", "49/60"]),
    "sector": lambda: sc.cubature(sc.BallSector(4)),
    "sector-frame": lambda: sc.cubature(sc.BallSector(5), inside=True),
    "cube": lambda: sc.cubature(sc.Cube(3)),
    "ball": lambda: sc.cubature(sc.Ball(3)),
    "dirichlet": lambda: sc.cubature(sc.Dirichlet(2, "1/2")),
    "half-normal": lambda: sc.cubature(sc.Iid(3, abs(stats.Normal("x", 0, 1)))),
    "exponential": lambda: sc.cubature(sc.Iid(6, stats.Exponential("x", 2)), inside=True),
    "list": lambda: sc.cubature(sc.Iid(2, [1, 1, 2, 6], support=(0, None))),
    "moments": lambda: sc.cubature(sc.Moments(3, seven(2, 2, 4, 2, 12, 4, 2)), [2, "1/2", "1/2"]),
    "gauss": lambda: sc.gauss_rule([Fraction(1, k + 1) for k in range(14)]),
    "gauss-pi": lambda: sc.gauss_rule([sympy.gamma(sympy.Rational(k + 1, 2)) for k in range(6)]),
    "mapped": lambda: sc.cubature(sc.Gaussian(2)).to_gaussian([1, 2], [[2, 1], [1, 3]]),
    "given": lambda: sc.Rule(sc.Ball(2), [(cos(pi / 7), sqrt(1 + sqrt(2)))], [sympy.log(2)]),
}
RULES = PICKLED | {
    **{
        f"{name}-{size}{'-inside' * inside}": _region(kind, size, inside)
        for name, kind in REGIONS.items()
        for size in (1, 2, 3, 4, 5, 6, 7, 8, 10, 13, 20, 33)
        for inside in (False, True)
    },
    "simplex-100": _region(sc.Simplex, 100, False),
    "sector-100": _region(sc.BallSector, 100, False),
    "gaussian-inside": _region(sc.Gaussian, 5, True),
    "dirichlet-inside": lambda: sc.cubature(sc.Dirichlet(7, 3), inside=True),
    "lognormal": lambda: sc.cubature(sc.Iid(4, stats.LogNormal("x", 0, 1))),
    "lognormal-inside": lambda: sc.cubature(sc.Iid(4, stats.LogNormal("x", 0, 1)), inside=True),
    "uniform-inside": lambda: sc.cubature(sc.Iid(6, stats.Uniform("x", 1, 3)), inside=True),
    "beta-inside": lambda: sc.cubature(sc.Iid(5, stats.Beta("x", 2, 5)), inside=True),
    "poisson": lambda: sc.cubature(sc.Iid(3, stats.Poisson("x", 2))),
    "tetrahedron": lambda: sc.cubature(sc.Simplex(3)).to_simplex(
        [(1, 0, 2), (3, 1, 1), (0, 5, 1), (2, 2, "7/2")]
    ),
}
OTHER_PICKLES = {
    "family": lambda: sc.cubature(sc.Simplex(2), [t, 2 - t]),
    "symbolic-functional": lambda: sc.Dirichlet(n, t),
    "certificate": lambda: sc.verify(sc.cubature(sc.BallSector(4))),
    "derivation": lambda: sc.derive(sc.Simplex(n)),
    "level": lambda: sc.derive(sc.Simplex(3)).level(2),
    "proof": lambda: sc.prove(sc.derive(sc.BallSector(3))),
    "least-split": lambda: sc.least_split(sc.Simplex(4)),
    "root": lambda: PICKLED["gauss-pi"]().nodes[0][0],
}


def fingerprint(rule):
    """The first and last rows for a reader, and a digest of them all."""
    text = sc.export(rule, "csv", digits=30)
    _, first, *_, last = ["", *text.splitlines()[1:], text.splitlines()[-1]]
    ends = [[row.split(",")[0], row.split(",")[-1]] for row in (first, last)]
    return [len(rule), rule.construction, *ends, hashlib.sha256(text.encode()).hexdigest()[:24]]
