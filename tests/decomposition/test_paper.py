"""The nine tables of Meng and Luo, and the closed forms of their section 3."""

import pytest
import sympy
from reference import TABLES, TINY, mp, number, paper_rule, residual, rows_of
from sympy import Rational, factorial, factorial2, pi

import symcub as sc

n, k = sympy.symbols("n k")
t = sympy.IndexedBase("t")


@pytest.mark.parametrize("table", TABLES, ids=lambda table: table["table"])
def test_tables(table):
    derived = rows_of(paper_rule(table))
    printed = [list(map(number, row)) for row in table["rows"]]
    assert len(derived) == len(printed)
    wrong = [
        i
        for i, pair in enumerate(zip(derived, printed))
        if mp.norm(mp.matrix(pair[0]) - mp.matrix(pair[1]), "inf") > 2e-14
    ]
    assert [i + 1 for i in wrong] == table["misprinted_rows"]
    assert residual(table["functional"], derived) < TINY
    assert sc.verify(paper_rule(table)).degree == 3
    assert (residual(table["functional"], printed) > 1e-11) == bool(wrong)
    for i in wrong:  # Each misprinted row spoils the rule on its own.
        assert residual(table["functional"], [*derived[:i], printed[i], *derived[i + 1 :]]) > 1e-12


def test_the_corrections_of_table_5():
    rule = paper_rule(TABLES[4])
    assert rule.nodes[6][0] == Rational(4, 7) and rule.weights[8] == Rational(-49, 7680)
    assert sc.verify(rule).boundary == (0, 2, 4, 6, 7)


def test_simplex_closed_forms():
    d = sc.derive(sc.Simplex(n), split=t)
    assert (d.c_n, d.c, d.gamma) == (sympy.factor(-(n + 2) / (n + 3)), -2 / (n + 3), 1 / (n + 3))
    middle = d.level(k + 1)  # The paper's k is one less than the level.
    (used,) = middle.moments[1].atoms(sympy.Sum)
    assert used.subs(k, 2).doit() == t[1] + t[2]
    unit, rest, j = 1 / (n * factorial(n)), n - used, n - k
    printed = {
        1: (
            t[1] * unit,
            -2 / (factorial(n + 1) * (n + 3)),
            (n**2 + 5 * n + 8) / (factorial(n + 3) * (n + 3)),
            -2 * (n + 2) * (n + 4) / ((n + 3) ** 2 * factorial(n + 3)),
        ),
        k + 1: (
            t[k + 1] * unit,
            -2 * rest * unit / (n + 3),
            j * (j + 1) / factorial(n + 2) + 4 * rest * unit / (n + 3) ** 2,
            -2 * j * (j + 1) * (j + 2) / factorial(n + 3) - 8 * rest * unit / (n + 3) ** 3,
        ),
        n: (t[n] * unit, 0, 2 / factorial(n + 2), 0),
    }
    plain = {
        factorial(n + i): sympy.rf(n + 1, i).expand(func=True) * factorial(n) for i in (1, 2, 3)
    }
    for level, moments in printed.items():
        for ours, theirs in zip(d.level(level).moments, moments):
            assert sympy.cancel((ours - theirs).xreplace(plain | {used: sympy.Symbol("u")})) == 0


def printed_sector(n, k, rest):
    """The constants and the moments of levels 1, k + 1 and n, with t = 1 at each."""

    def half(*terms):  # (π/2) to a sum of multiples of [(n - i)/2].
        return (pi / 2) ** sum(times * ((n - i) // 2) for times, i in terms)

    f0, f1, f2, f3 = (factorial2(n + i) for i in range(4))
    g, q, j = f2 / f3, (4 - pi) / (pi - 2), n - k
    p, mass, gamma = (
        ((n - 1) * pi - (2 * n - 4)) / (pi - 2),
        half((1, 0)) / (n * f0),
        g * half((1, 1), (-1, 0)),
    )
    first = (
        mass,
        2 * (n * pi - 3 * n + pi - 4) / (f3 * (pi - 2)) * half((1, 1)),
        n * (pi / 2 + n - 1) / f2 * half((1, 2))
        - 2 * n * f2 / (f1 * f3) * half((2, 1), (-1, 0)) * p
        + (n + 2) / f3**2 * half((2, 1), (-1, 0)) * p**2,
        (3 * n**2 - n) / f3 * half((1, 1))
        + n * (n - 1) * (n - 2) / f3 * half((1, 3))
        - 3 * n * (pi / 2 + n - 1) / f3 * half((1, 3)) * p
        + 3 * n / f1 * g**2 * half((3, 3), (-2, 0)) * p**2
        - g**3 / f0 * half((3, 3), (-2, 0)) * p**3,
    )
    middle = (
        mass,
        -(n + 2) * rest / (n * f3) * half((1, 1)) * q,
        j * (j + 1) / f2 * half((1, 2)) * (pi / 2 - 1)
        + rest * g**2 / (n * f0) * q**2 * half((2, 1), (-1, 0)),
        j * (j + 1) * (j + 2) / f3 * half((1, 3)) * (pi / 2 - 2)
        - rest * g**3 / (n * f0) * q**3 * half((3, 1), (-2, 0)),
    )
    last = mass, 0, 2 / f2 * half((1, 2)) * (pi / 2 - 1), 0
    return -gamma * p, -gamma * q, gamma, *first, *middle, *last


def test_sector_closed_forms_of_which_two_are_misprinted():
    d = sc.derive(sc.BallSector(n))
    ours = [d.c_n, d.c, d.gamma, *(m for level in (1, k + 1, n) for m in d.level(level).moments)]
    for size, before in [(3, 1), (4, 1), (4, 2), (7, 3), (10, 8)]:
        printed = printed_sector(size, before, size - before)
        values = [number(x.subs({n: size, k: before})) for x in ours]
        assert [
            i for i, (a, b) in enumerate(zip(values, printed)) if abs(a - number(b)) > TINY
        ] == [5, 6]
    assert [float(x) for x in printed_sector(3, 1, 2)[5:7]] == pytest.approx(
        [-0.619151, -1.19257], 1e-5
    )
    x = sympy.symbols("x:3")
    for power in (2, 3):  # The derived ones are L(l²) and L(l³), as they should be.
        terms = sympy.Poly((sum(x) + d.c_n.subs(n, 3)) ** power, *x).terms()
        direct = sum(c * sc.BallSector(3).moment(a) for a, c in terms)
        assert abs(number(direct) - number(ours[3 + power].subs(n, 3))) < TINY
