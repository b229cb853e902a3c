"""`verify_table` on a file, beside loading the file and looping over its monomials.

The tables are products of Gauss rules. A loop is told the degree, and `verify_table` finds it.
"""

from itertools import product
from math import factorial, prod
from pathlib import Path
from tempfile import TemporaryDirectory

import basix
import mpmath
import numpy as np
from peers import seconds, speed_ratio

import symcub as sc

MP = mpmath.MPContext()
MP.dps = 45


def exponents(n, degree):
    return [a for a in product(range(degree + 1), repeat=n) if sum(a) <= degree]


def long_table(*counts):
    lines = [list(zip(*MP.gauss_quadrature(count, "legendre"))) for count in counts]
    rows = ([*(x for x, _ in pairs), prod(w for _, w in pairs)] for pairs in product(*lines))
    return [[MP.nstr(MP.chop(x), 38) for x in row] for row in rows]


def float_table(degree):
    rows = np.column_stack(basix.make_quadrature(basix.CellType.tetrahedron, degree))
    return [list(map(repr, row)) for row in rows.tolist()]


def mpmath_loop(path, degree):
    rows = [list(map(MP.mpf, line.split())) for line in path.read_text().splitlines()]
    for a in exponents(len(rows[0]) - 1, degree):
        value = sum(prod((x**k for x, k in zip(row, a)), start=row[-1]) for row in rows)
        assert abs(value - prod(MP.mpf(2 * (k % 2 == 0)) / (k + 1) for k in a)) < 1e-35


def numpy_loop(path, degree):
    x, y, z, w = np.loadtxt(path, unpack=True)
    for a, b, c in exponents(3, degree):
        exact = factorial(a) * factorial(b) * factorial(c) / factorial(a + b + c + 3)
        assert abs(w @ (x**a * y**b * z**c) - exact) < 1e-13


def judged(path, region, degree):
    assert sc.verify_table(path, region).degree == degree


def main():
    print("\n| table | symcub | beside | its time | ratio |\n" + "|---" * 5 + "|")
    for kind, rows, region, degree, loop in [
        ("38 digits, square", long_table(11, 45), "cube", 21, mpmath_loop),
        ("float64, tetrahedron", float_table(41), "simplex", 41, numpy_loop),
    ]:
        with TemporaryDirectory() as folder:
            path = Path(folder, "table.txt")
            path.write_text("\n".join(map(" ".join, rows)))
            ours = seconds(judged, 3, lambda given=(path, region, degree): given)
            theirs = seconds(loop, 1, lambda given=(path, degree): given)
        work = f"{kind}, {len(rows):,} nodes, degree {degree}"
        peer = loop.__name__.replace("_", " ")
        times = f"{1000 * ours:,.1f} ms | {peer} | {1000 * theirs:,.1f} ms"
        print(f"| {work} | {times} | {speed_ratio(ours, theirs)} |", flush=True)


if __name__ == "__main__":
    main()
