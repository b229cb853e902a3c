"""Each speed goal beside its peer, in one run. Every figure is the best of several cold runs."""

import gc
import os
import platform
import time
from fractions import Fraction
from functools import _lru_cache_wrapper
from itertools import combinations_with_replacement
from math import prod

import mpmath
import numpy as np
import quadpy
import sympy

import symcub as sc


def clear_caches():
    """Sympy's, symcub's and the peers': all are functools caches, but for sympy's factors."""
    sympy.factor_cache.cache_clear()
    for thing in gc.get_objects():
        if type(thing) is _lru_cache_wrapper:
            thing.cache_clear()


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


def plain_loop(rule):
    n = rule.functional.n
    for degree in range(4):
        for monomial in combinations_with_replacement(range(n), degree):
            terms = (w * prod(x[i] for i in monomial) for x, w in zip(rule.nodes, rule.weights))
            moment = rule.functional.moment([monomial.count(i) for i in range(n)])
            assert sympy.expand(sympy.Add(*terms) - moment) == 0


def legendre():
    moments = [Fraction(2 * (k % 2 == 0), k + 1) for k in range(200)]
    return sc.gauss_rule(moments).evaluate(100)


def integrand(x):
    return x[0] * x[1] + x[2] ** 2


PRECISE, HUNDRED = mpmath.MPContext(), mpmath.MPContext()
PRECISE.dps, HUNDRED.dps = 10_000, 100
RADICAND = PRECISE.mpf(1) / 3


def main():
    cells = np.random.default_rng(0).random((10**6, 4, 3))
    by_vertex = np.ascontiguousarray(cells.transpose(1, 0, 2))
    scheme = quadpy.t3.schemes["xiao_gimbutas_03"]()

    def ours_on_cells():
        return sc.integrate(integrand, sc.cubature(sc.Simplex(3)), simplices=cells)

    assert np.allclose(ours_on_cells(), scheme.integrate(integrand, by_vertex))
    simplex = seconds(lambda: expressions(sc.Simplex(100)), 9)
    loop = seconds(plain_loop, 1, simplex_rule(20))
    rows = [  # The work, our time, the peer, its time, and the least ratio of its time to ours.
        ("exact simplex rule, n = 100", simplex, "quadpy stroud_tn_3_2",
         seconds(lambda: quadpy.tn.stroud_tn_3_2(100), 3), 10),
        ("exact ball-sector rule, n = 100", seconds(lambda: expressions(sc.BallSector(100)), 9),
         "our simplex", simplex, 1 / 5),
        ("n = 100 to 10,000 digits",
         seconds(lambda: sc.cubature(sc.Simplex(100)).evaluate(10_000), 9),
         "100 mpmath square roots", seconds(square_roots, 9), 1 / 4),
        ("normalised float64 rule, n = 1000",
         seconds(lambda: sc.cubature(sc.Simplex(1000)).to_numpy(normalize=True), 5),
         "quadpy walkington_3", seconds(lambda: quadpy.tn.walkington_3(1000), 3), 20),
        ("verify, n = 20", seconds(sc.verify, 5, simplex_rule(20)), "plain sympy loop", loop, 50),
        ("verify, n = 100", seconds(sc.verify, 5, simplex_rule(100)), "that loop, n = 20", loop, 1),
        ("Gauss-Legendre, 100 nodes, 100 digits", seconds(legendre, 5), "mpmath gauss_quadrature",
         seconds(lambda: HUNDRED.gauss_quadrature(100, "legendre"), 3), 5),
        ("a million tetrahedra", seconds(ours_on_cells, 5), "quadpy xiao_gimbutas_03",
         seconds(lambda: scheme.integrate(integrand, by_vertex), 3), 5),
    ]  # fmt: skip
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores\n")
    print("| work | symcub | beside | its time | ratio | goal | met |\n" + "|---" * 7 + "|")
    for work, ours, peer, theirs, goal in rows:
        ratio, met = theirs / ours, "yes" if theirs / ours >= goal else "**no**"
        times = f"{1000 * ours:,.1f} ms | {peer} | {1000 * theirs:,.1f} ms"
        print(f"| {work} | {times} | {in_words(ratio, 1)} | {in_words(goal, 0)} | {met} |")


def in_words(ratio, places):
    return f"{ratio:,.{places}f}× faster" if ratio >= 1 else f"{1 / ratio:.{places}f}× slower"


if __name__ == "__main__":
    main()
