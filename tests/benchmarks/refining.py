"""The triangle rule of 79 nodes and degree 20, from float64 to 1,000 digits.

We read the arrays, find the symmetry and prove the rule. `findroot` is handed the same 44 reduced
equations, and proves nothing. It is timed as it comes, and with a Jacobian written out for it.
"""

from itertools import permutations
from math import factorial, prod

import basix
import mpmath

import symcub as sc

DEGREE, DIGITS = 20, 1000
POINTS, WEIGHTS = basix.make_quadrature(basix.CellType.triangle, DEGREE)
CLASSES = [
    (a, b, DEGREE - a - b)
    for a in range(DEGREE + 1)
    for b in range(a + 1)
    if 0 <= DEGREE - a - b <= b
]
mp = mpmath.MPContext()
mp.dps = DIGITS


def orbits():
    """Each as the counts of its distinct barycentric coordinates, a share, and all but the last."""
    found = {}
    for (x, y), weight in zip(POINTS.tolist(), WEIGHTS.tolist()):
        node = sorted([x, y, 1 - x - y])
        rough = [round(value, 9) for value in node]
        distinct = sorted(set(rough), key=rough.count, reverse=True)
        values = [node[rough.index(value)] for value in distinct[:-1]]
        found[tuple(rough)] = list(map(rough.count, distinct)), [2 * weight, *values]
    return list(found.values())


ORBITS = orbits()
MEANS = [mp.mpf(2 * prod(map(factorial, powers))) / factorial(DEGREE + 2) for powers in CLASSES]


def expanded(unknowns):
    """For each orbit: its share, counts, the powers of its values, and its nodes as indices."""
    rest = iter(unknowns)
    for counts, start in ORBITS:
        share, *values = (next(rest) for _ in start)
        values.append((1 - mp.fdot(counts, values)) / counts[-1])
        powers = [[mp.one] for _ in values]
        for row, value in zip(powers, values):
            for _ in range(DEGREE):
                row.append(row[-1] * value)
        labels = [k for k, count in enumerate(counts) for _ in range(count)]
        yield share, counts, powers, set(permutations(labels))


def terms(powers, nodes, a, b, c):
    return [powers[i][a] * powers[j][b] * powers[k][c] for i, j, k in nodes]


def residuals(*unknowns):
    rule = list(expanded(unknowns))
    return [
        mp.fsum(share * mp.fsum(terms(powers, nodes, *row)) for share, _, powers, nodes in rule)
        / mean
        - 1
        for row, mean in zip(CLASSES, MEANS)
    ]


def jacobian(*unknowns):
    columns = []
    for share, counts, powers, nodes in expanded(unknowns):
        table = [terms(powers, nodes, *row) for row in CLASSES]
        columns.append(list(map(mp.fsum, table)))
        slopes = []
        for label, (_, value, *_) in enumerate(powers):
            times = [
                [sum(p for p, k in zip(row, x) if k == label) for x in nodes] for row in CLASSES
            ]
            factor = share / value
            slopes.append([mp.fdot(*pair) * factor for pair in zip(times, table)])
        for slope, count in zip(slopes[:-1], counts):
            columns.append([x - y * count / counts[-1] for x, y in zip(slope, slopes[-1])])
    return mp.matrix([[x / mean for x in row] for row, mean in zip(zip(*columns), MEANS)])


def findroot(**options):
    return mp.findroot(residuals, [x for _, start in ORBITS for x in start], **options)


def ours():
    return sc.refine((POINTS, WEIGHTS), on="simplex").evaluate(DIGITS, normalize=True)


def triangle(seconds):
    assert abs(findroot(J=jacobian)[0] - mp.mpf(ours()[1][0])) < mp.mpf(10) ** (20 - DIGITS)
    work, time = "refine the 79-node triangle to 1,000 digits", seconds(ours, 5)
    yield work, time, "mpmath findroot", seconds(findroot, 1)
    yield work, time, "the same, given the Jacobian", seconds(lambda: findroot(J=jacobian), 3)
