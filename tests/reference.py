"""Expected values by routes that share no code with symcub."""

import json
import operator
from itertools import combinations_with_replacement
from pathlib import Path

import mpmath
import sympy
from hypothesis import strategies as st
from sympy import E, Rational, cbrt, exp, pi, sqrt

import symcub as sc

DATA = Path(__file__).parent / "data"
TABLES = json.loads((DATA / "published-tables.json").read_text())["tables"]
REGIONS = {"simplex": sc.Simplex, "ball-sector": sc.BallSector, "cube": sc.Cube, "ball": sc.Ball}

mp = mpmath.MPContext()
mp.dps = 120
TINY = mp.mpf(10) ** -80

OPERATIONS = st.sampled_from([operator.add, operator.sub, operator.mul, operator.truediv])
LEAVES = [Rational(-7, 3), sympy.S(2), pi, E, sqrt(2), sqrt(6), sqrt(3), sqrt(pi), sqrt(4 - pi)]
LEAVES += [sqrt(1 + sqrt(2)), exp(Rational(1, 3)), cbrt(2)]
EXPRESSIONS = st.recursive(
    st.sampled_from(LEAVES),
    lambda parts: st.builds(lambda f, a, b: f(a, b), OPERATIONS, parts, parts),
    max_leaves=6,
).filter(lambda x: not x.has(sympy.zoo, sympy.nan))


def number(x):
    """A sympy expression, a Fraction or a printed entry, to 120 digits."""
    return mp.mpf(sympy.N(sympy.Rational(x) if isinstance(x, str) else x, 130, maxn=2000))


def moment(region, exponents):
    """By the paper's formulas."""
    n, total = len(exponents), sum(exponents)
    odd = sum(a % 2 for a in exponents)
    if region == "simplex":
        return mp.fprod(map(mp.factorial, exponents)) / mp.factorial(n + total)
    if region in ("cube", "ball") and odd:
        return mp.zero
    if region == "cube":
        return mp.fprod(mp.mpf(2) / (a + 1) for a in exponents)
    sector = mp.fprod(mp.fac2(a - 1) for a in exponents) / mp.fac2(n + total)
    return sector * (mp.pi / 2) ** ((n - odd) // 2) * (2**n if region == "ball" else 1)


def monomials(n, degrees=range(4)):
    """Exponents, by degree and then in lexicographic order."""
    for degree in degrees:
        for variables in combinations_with_replacement(range(n), degree):
            yield tuple(variables.count(i) for i in range(n))


def rows_of(rule):
    """A rule's sympy expressions, evaluated by sympy."""
    values = {x: number(x) for x in {x for node in rule.nodes for x in node} | set(rule.weights)}
    return [[values[x] for x in (*node, w)] for node, w in zip(rule.nodes, rule.weights)]


def apply(rows, exponents):
    return mp.fsum(row[-1] * mp.fprod(x**a for x, a in zip(row, exponents) if a) for row in rows)


def residual(region, rows):
    """The largest error up to degree 3, relative to the volume."""
    n = len(rows[0]) - 1
    return max(abs(apply(rows, a) - moment(region, a)) for a in monomials(n)) / moment(
        region, [0] * n
    )


def slack(region, node):
    if region == "cube":
        return 1 - max(map(abs, node))
    radial = 1 - (sum(node) if region == "simplex" else sum(x * x for x in node))
    return radial if region == "ball" else min(radial, *node)


def paper_rule(table):
    return sc.cubature(REGIONS[table["functional"]](table["n"]), table["split"])


def seven(*values):
    return dict(zip([(), (1,), (2,), (1, 1), (3,), (2, 1), (1, 1, 1)], values))
