"""Each job beside a peer, in one run. Every figure is the best of several cold runs."""

import gc
import os
import platform
import sys
import time
from functools import _lru_cache_wrapper
from math import factorial, prod

import flint
import mpmath
import numpy as np
import quadpy
import sympy
from gauss import densities, flint_legendre, our_legendre
from gmpy2 import mpq
from refining import triangle

import symcub as sc


def clear_caches():
    """Sympy's, symcub's and the peers': all are functools caches, but for sympy's factors."""
    sympy.factor_cache.cache_clear()
    for thing in gc.get_objects():
        if type(thing) is _lru_cache_wrapper:
            thing.cache_clear()


def speed_ratio(ours, theirs):
    return f"{theirs / ours:,.1f}× faster" if theirs >= ours else f"{ours / theirs:,.1f}× slower"


def seconds(work, runs, prepare=lambda: ()):
    times = []
    for _ in range(runs):
        arguments = prepare()
        clear_caches()
        gc.collect()
        start = time.perf_counter()
        work(*arguments)
        times.append(time.perf_counter() - start)
    return min(times)


def expressions(functional):
    rule = sc.cubature(functional)
    return rule.nodes, rule.weights


def square_roots():
    for k in range(100):
        PRECISE.sqrt(RADICAND + k)


def simplex_rule(n):
    return lambda: (sc.cubature(sc.Simplex(n)),)


def in_quadratic_fields(n):
    """One node of each conjugate pair of the simplex rule, as (ρ, weight, coordinates)."""

    def parts(x):
        rational, rest = x.as_coeff_Add()
        factor, root = rest.as_coeff_Mul()
        return mpq(rational.p, rational.q), mpq(factor.p, factor.q), root

    rule = sc.cubature(sc.Simplex(n))
    rows = [[parts(x) for x in (w, *node)] for node, w in zip(rule.nodes[::2], rule.weights[::2])]
    return [(mpq(int(row[1][2] ** 2)), row[0][:2], [x[:2] for x in row[1:]]) for row in rows]


def surd_loop(pairs, terms=None, monomial=()):
    """Every monomial to degree 3, with a + b√ρ as two gmpy2 rationals and products shared."""
    n, terms = len(pairs), terms or [weight for _, weight, _ in pairs]
    top = prod(factorial(monomial.count(i)) for i in set(monomial))
    assert 2 * sum(a for a, _ in terms) == mpq(top, factorial(n + len(monomial)))
    for i in range(max(monomial, default=0), n if len(monomial) < 3 else 0):
        products = [
            (a * x[i][0] + b * x[i][1] * rho, a * x[i][1] + b * x[i][0])
            for (a, b), (rho, _, x) in zip(terms, pairs)
        ]
        surd_loop(pairs, products, (*monomial, i))


def proved(functional):
    assert sc.verify(sc.cubature(functional)).degree == 3


def integrand(x):
    return x[0] * x[1] + x[2] ** 2


PRECISE, HUNDRED = mpmath.MPContext(), mpmath.MPContext()
PRECISE.dps, HUNDRED.dps = 10_000, 100
RADICAND = PRECISE.mpf(1) / 3


def building():
    simplex = seconds(lambda: expressions(sc.Simplex(100)), 25)
    stroud = seconds(lambda: quadpy.tn.stroud_tn_3_2(100), 3)
    yield "exact simplex rule, n = 100", simplex, "quadpy stroud_tn_3_2", stroud
    sector = seconds(lambda: expressions(sc.BallSector(100)), 25)
    yield "exact ball-sector rule, n = 100", sector, "our simplex", simplex
    digits = seconds(lambda: sc.cubature(sc.Simplex(100)).evaluate(10_000), 25)
    yield "n = 100 to 10,000 digits", digits, "100 mpmath square roots", seconds(square_roots, 25)
    floats = seconds(lambda: sc.cubature(sc.Simplex(1000)).to_numpy(normalize=True), 5)
    walkington = seconds(lambda: quadpy.tn.walkington_3(1000), 3)
    yield "normalised float64 rule, n = 1000", floats, "quadpy walkington_3", walkington


def proving():
    for n in (20, 50):
        loop = seconds(surd_loop, 3, lambda n=n: (in_quadratic_fields(n),))
        yield f"verify, n = {n}", seconds(sc.verify, 5, simplex_rule(n)), "a gmpy2 loop", loop
    sector, simplex = (
        seconds(proved, 3, lambda L=L: (L(1000),)) for L in (sc.BallSector, sc.Simplex)
    )
    yield "build and prove the ball sector, n = 1000", sector, "our simplex", simplex


def mapping():
    vertices = np.random.default_rng(0).integers(-9, 10, (101, 100))
    edges, rows = (vertices[1:] - vertices[0]).T.tolist(), vertices.tolist()
    moved = seconds(lambda rule: rule.to_simplex(rows), 3, simplex_rule(100))
    inverse = seconds(lambda: flint.fmpq_mat(edges).inv(), 3)
    yield "to_simplex, n = 100", moved, "FLINT's inverse of its matrix", inverse
    proof = seconds(sc.verify, 3, lambda: (sc.cubature(sc.Simplex(100)).to_simplex(rows),))
    yield "verify that rule", proof, "our to_simplex", moved


def gauss():
    theirs = seconds(lambda: HUNDRED.gauss_quadrature(100, "legendre"), 3)
    ours = seconds(our_legendre, 25)
    yield "Gauss-Legendre, 100 nodes, 100 digits", ours, "mpmath gauss_quadrature", theirs
    yield "the same", ours, "FLINT's legendre_p_root", seconds(flint_legendre, 25)
    yield from densities(seconds)


def refining():
    yield from triangle(seconds)


def integrating():
    cells = np.random.default_rng(0).random((10**6, 4, 3))
    by_vertex = np.ascontiguousarray(cells.transpose(1, 0, 2))
    scheme = quadpy.t3.schemes["xiao_gimbutas_03"]()

    def ours():
        return sc.integrate(integrand, sc.cubature(sc.Simplex(3)), simplices=cells)

    def theirs():
        return scheme.integrate(integrand, by_vertex)

    assert np.allclose(ours(), theirs())
    yield "a million tetrahedra", seconds(ours, 5), "quadpy xiao_gimbutas_03", seconds(theirs, 3)


GROUPS = [building, proving, mapping, gauss, refining, integrating]


def main(names):
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores\n")
    print("| work | symcub | beside | its time | ratio |\n" + "|---" * 5 + "|")
    for group in GROUPS:
        for work, ours, peer, theirs in group() if not names or group.__name__ in names else ():
            times = f"{1000 * ours:,.1f} ms | {peer} | {1000 * theirs:,.1f} ms"
            print(f"| {work} | {times} | {speed_ratio(ours, theirs)} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
