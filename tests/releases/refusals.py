"""Calls that raise one of symcub's errors, by name."""

import math

import scipy.stats
import sympy
from reference import seven
from sympy import oo, stats

import symcub as sc

n, t, x = sympy.symbols("n t x")


def triangle():
    return sc.cubature(sc.Simplex(2))


def family():
    return sc.cubature(sc.Simplex(2), [t, 2 - t])


def error_of(name):
    """The error that the call of this name raises."""
    try:
        REFUSALS[name]()
    except sc.SymcubError as error:
        return error
    raise AssertionError(f"the call {name} is no longer refused")


REFUSALS = {
    "dimension-zero": lambda: sc.Simplex(0),
    "dimension-fraction": lambda: sc.Cube(2.5),
    "dimension-symbol": lambda: sc.cubature(sc.Simplex(n)),
    "dimension-huge": lambda: sc.cubature(sc.Simplex(10**9)),
    "alpha-negative": lambda: sc.Dirichlet(2, -1),
    "exponent-negative": lambda: sc.Simplex(2).moment((-1, 0)),
    "exponents-too-many": lambda: sc.Simplex(2).moment((1, 1, 1)),
    "no-functional": lambda: sc.cubature([1, 2]),
    "number-is-code": lambda: sc.Dirichlet(2, "__import__('os')"),
    "number-is-nan": lambda: sc.Dirichlet(2, math.nan),
    "moments-missing": lambda: sc.Moments(3, {(): 1, (1,): 0}),
    "moments-of-no-measure": lambda: sc.cubature(sc.Moments(3, seven(1, 1, 0, 1, 0, 0, 0))),
    "moments-too-few": lambda: sc.cubature(sc.Iid(2, [1, 0])),
    "moments-too-few-for-degree": lambda: sc.cubature(sc.Iid(2, [1, 1, 2, 6]), degree=5),
    "moments-off-support": lambda: sc.cubature(sc.Iid(2, [1, 1, 2, 6], support=(0, 1))),
    "moments-infinite": lambda: sc.cubature(sc.Iid(2, scipy.stats.t(2))),
    "support-reversed": lambda: sc.Iid(2, [1, 1, 2, 6], support=(1, 0)),
    "marginals-none": lambda: sc.Independent([]),
    "marginal-invalid": lambda: sc.Iid(2, scipy.stats.beta(-1, 2)),
    "density-negative": lambda: sc.Density(x, (x, -1, 1)),
    "density-with-symbol": lambda: sc.Density(t * x, (x, 0, 1)),
    "density-heavy-tail": lambda: sc.gauss_rule(sc.Density(1 / x**7, (x, 1, oo)), nodes=4),
    "split-too-short": lambda: sc.cubature(sc.Simplex(3), [1, 2]),
    "split-negative": lambda: sc.cubature(sc.Simplex(2), [3, -1]),
    "split-rounded": lambda: sc.cubature(sc.Simplex(2), ["1.0000000001", 1]),
    "split-without-real-rule": lambda: sc.cubature(sc.Simplex(3), ["1/100", 1, "199/100"]),
    "split-substituted": lambda: family().subs(t, 3),
    "degree-negative": lambda: sc.cubature(sc.Simplex(2), degree=-1),
    "degree-huge": lambda: sc.cubature(sc.Ball(30), degree=41),
    "inside-none": lambda: sc.cubature(sc.Iid(30, stats.LogNormal("x", 0, 1)), inside=True),
    "inside-of-two-values": lambda: sc.cubature(sc.Iid(2, scipy.stats.bernoulli(0.5)), inside=True),
    "inside-unknown-support": lambda: sc.cubature(sc.Iid(2, [1, 1, 2, 6]), inside=True),
    "gauss-without-count": lambda: sc.gauss_rule(sc.Cube(1)),
    "gauss-of-no-measure": lambda: sc.gauss_rule([1, 0, -1, 0]),
    "gauss-of-two-variables": lambda: sc.gauss_rule(sc.Cube(2), nodes=2),
    "gauss-three-fixed": lambda: sc.gauss_rule(sc.Cube(1), nodes=4, fixed=[-1, 0, 1]),
    "rule-unequal-lengths": lambda: sc.Rule(sc.Cube(1), [(0,)], [1, 1]),
    "rule-wrong-dimension": lambda: sc.Rule(sc.Cube(2), [(0,)], [4]),
    "evaluate-no-digits": lambda: triangle().evaluate(0),
    "evaluate-symbols": lambda: family().evaluate(),
    "map-flat": lambda: triangle().to_simplex([(0, 0), (1, 1), (2, 2)]),
    "map-wrong-region": lambda: triangle().to_box([0, 0], [1, 1]),
    "map-indefinite": lambda: sc.cubature(sc.Gaussian(2)).to_gaussian([0, 0], [[1, 2], [2, 1]]),
    "level-out-of-range": lambda: sc.derive(sc.Simplex(3)).level(4),
    "integrate-math-digits": lambda: sc.integrate(lambda p: math.exp(p[0]), triangle(), digits=30),
    "integrate-variables": lambda: sc.integrate(x, triangle(), variables=[x]),
    "export-format": lambda: sc.export(triangle(), "cobol"),
    "export-name": lambda: sc.export(triangle(), "c", name="2 bad"),
    "latex-digits-and-places": lambda: sc.latex(triangle(), digits=5, places=5),
    "latex-layout": lambda: sc.latex(triangle(), layout="round"),
    "save-symbols": lambda: sc.save(family(), "family.json"),
    "load-absent": lambda: sc.load("absent.json"),
    "load-table": lambda: sc.load("radon.txt"),
    "load-newer": lambda: sc.load("newer.json"),
    "table-empty": lambda: sc.verify_table("empty.txt"),
    "table-ragged": lambda: sc.verify_table("ragged.txt", "simplex"),
    "table-region": lambda: sc.verify_table("radon.txt", "torus"),
    "table-rule-number": lambda: sc.verify_table("two-rules.txt", "cube", rule=3),
    "refine-degree-too-high": lambda: sc.refine("radon.txt", "simplex", degree=7),
}
