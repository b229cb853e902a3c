"""Gauss rules and their peers, which `peers.py` times."""

from fractions import Fraction

import flint
import mpmath
import sympy
from mpmath.matrices.eigen_symmetric import tridiag_eigen

import symcub as sc

x = sympy.Symbol("x")


def golub_welsch(moment, m, digits):
    """Chebyshev's algorithm at an ample precision, and then the Jacobi matrix at `digits`."""
    mp = mpmath.MPContext()
    mp.dps = digits + 2 * m
    row = [moment(mp, k) for k in range(2 * m)]
    alpha, beta, before = [row[1] / row[0]], [row[0]], [mp.zero] * (2 * m)
    for _ in range(m - 1):
        a, b = alpha[-1], beta[-1]
        new = [row[i + 2] - a * row[i + 1] - b * before[i + 2] for i in range(len(row) - 2)]
        alpha.append(new[1] / new[0] - row[1] / row[0])
        beta.append(new[0] / row[0])
        before, row = row, new
    mp.dps = digits + 10
    first = mp.zeros(1, m)
    first[0, 0] = 1
    tridiag_eigen(mp, alpha, [*map(mp.sqrt, beta[1:]), mp.zero], first)
    return alpha, [beta[0] * first[0, i] ** 2 for i in range(m)]


def flint_legendre():
    with flint.ctx.workdps(110):
        return [flint.arb.legendre_p_root(100, k, weight=True) for k in range(100)]


def our_legendre():
    return sc.gauss_rule([Fraction(2 * (k % 2 == 0), k + 1) for k in range(200)]).evaluate(100)


WEIGHTS = {
    "exp(−x³), 40 nodes": (
        (sympy.exp(-(x**3)), (x, 0, sympy.oo)),
        lambda mp, k: mp.gamma(mp.mpf(k + 1) / 3) / 3,
        40,
    ),
    "−log x, 200 nodes": ((-sympy.log(x), (x, 0, 1)), lambda mp, k: mp.one / (k + 1) ** 2, 200),
}


def densities(seconds):
    for name, (density, moment, m) in WEIGHTS.items():

        def ours(density=density, m=m):
            return sc.gauss_rule(sc.Density(*density), nodes=m).evaluate(50)

        def theirs(moment=moment, m=m):
            return golub_welsch(moment, m, 50)

        assert abs(ours()[0][0][0] / theirs()[0][0] - 1) < 1e-45
        peer = "Chebyshev and Golub–Welsch in mpmath"
        yield f"{name}, 50 digits", seconds(ours, 3), peer, seconds(theirs, 3)
