"""Misprints are planted in other libraries' tables, and must be found."""

import numpy as np
import pytest
from numpy.polynomial import legendre
from reference import TABLES, mp, number, paper_rule

import symcub as sc

RULES = [("triangle", 4), ("triangle", 10), ("triangle", 19), ("tetrahedron", 6), ("interval", 15)]


def assert_found(found, right, places, tolerance=1e-13):
    assert [(row, column) for row, column, _ in found.suspects] == list(map(tuple, places))
    assert all(abs(value - right[row, column]) < tolerance for row, column, value in found.suspects)


@pytest.mark.parametrize("kind", ["entry", "orbit", "sign"])
@pytest.mark.parametrize(("cell", "degree"), RULES)
@pytest.mark.parametrize("seed", range(3))
def test_a_planted_misprint(seed, cell, degree, kind, check, basix_rule):
    random, right = np.random.default_rng([seed, degree]), basix_rule(cell, degree)
    row, column = map(random.integers, right.shape)
    wrong = np.zeros(right.shape, bool)
    wrong[row, column] = True
    if kind == "orbit":
        wrong = abs(right - right[row, column]) < 1e-14
    change = -2 * right if kind == "sign" else 10.0 ** -random.integers(1, 11)
    found = check(right + wrong * change, degree=degree if seed else None)
    assert found.degree < 2 and f"it would have degree {degree}" in str(found)
    assert_found(found, right, np.argwhere(wrong))


def test_the_report_names_the_place_and_both_values(check, basix_rule):
    rows = [[f"{x:.10f}" for x in row] for row in basix_rule("triangle", 6)]
    right, rows[7][1] = rows[7][1], "-" + rows[7][1]
    sentence = f"row 8, column 2 (line 9) is -{right}, and should be {right}, with the other sign"
    assert sentence in str(check([["x", "y", "w"], *rows]))


def test_a_lost_sign_that_makes_two_rows_equal(check):
    right = np.column_stack(legendre.leggauss(8))
    for row in range(8):
        rows = right.copy()
        rows[row, 0] *= -1
        assert_found(check(rows, "cube"), right, [(row, 0)])
    assert "row 1 is the same as row 8" in str(check(rows, "cube"))


def test_a_wrong_sign_that_makes_the_nodes_pass_for_weights(check, basix_rule):
    right = basix_rule("interval", 7)  # Its nodes add up to 2.
    assert_found(check(right * [[1, 1], [1, 1], [1, -1], [1, 1]], "cube"), right, [(2, 1)])


def test_a_misprint_is_given_in_the_tables_own_columns_and_cell(check, basix_rule):
    rows = basix_rule("triangle", 8)
    biunit = np.column_stack([4 * rows[:, 2], 2 * rows[:, :2] - 1])
    barycentric = np.column_stack([1 - rows[:, :2].sum(axis=1), rows[:, :2], 2 * rows[:, 2]])
    for right in (biunit, barycentric):
        for column in range(right.shape[1]):
            for wrong in (np.arange(16)[:, None] == 5, abs(right - right[5, column]) < 1e-14):
                wrong = wrong & (np.arange(right.shape[1]) == column) if wrong.sum() == 1 else wrong
                found = check(right + wrong * 2e-6)
                assert found.degree < 2
                assert_found(found, right, np.argwhere(wrong))


def test_a_wrong_generator_of_an_orbit(check, basix_rule):
    right = basix_rule("triangle", 6)
    a = right[2, 0]
    changes = 1e-5 * (abs(right - a) < 1e-14) - 2e-5 * (abs(right - (1 - 2 * a)) < 1e-14)
    assert_found(check(right + changes), right, np.argwhere(changes))


@pytest.mark.parametrize("size", ["0.1", "1e-33"])
def test_a_long_table_is_mended_to_all_its_digits(size, check):
    rows = [list(row) for row in zip(*mp.gauss_quadrature(7, "legendre"))]
    right = rows[3][1]
    rows[3][1] += mp.mpf(size)
    found = check([[mp.nstr(mp.chop(x), 40) for x in row] for row in rows], "cube")
    [(row, column, value)] = found.suspects
    assert (found.degree, row, column) == (-1, 3, 1) and abs(number(value) - right) < 1e-38


def test_a_misprint_in_an_exact_table(check):
    found = check("-1 7/45\n-1/2 32/45\n0 12/45\n1/2 23/45\n1 7/45", "cube")
    assert found.exact and str(found.suspects) == "((3, 1, 32/45),)"


def test_rows_that_are_missing_doubled_or_scaled(check, basix_rule):
    rows = basix_rule("triangle", 10)
    x, y, w = rows[9]
    for changed, words in [
        (
            np.delete(rows, 9, 0),
            f"missing, with a node near ({x:.6g}, {y:.6g}) and a weight near {w:.6g}",
        ),
        (np.vstack([rows, rows[9]]), "row 26 (line 26) seems to be doubled: it repeats row 10"),
        (rows * [1, 1, 7], "every weight seems to be"),
    ]:
        found = check(changed)
        assert (found.degree, found.suspects) == (-1, ())
        assert words in str(found) and "it would have degree 10" in str(found)


def test_no_cause_is_named_where_none_explains_the_residual(check, basix_rule):
    rows = basix_rule("triangle", 10)
    rows[3, 0], rows[17, 1] = rows[3, 0] + 1e-4, rows[17, 1] - 2e-4
    assert "Suspect" not in str(check(rows, degree=10))
    assert "Suspect" not in str(check(basix_rule("triangle", 8), degree=9))
    assert "Suspect" not in str(check("-1.0 1.0\n1.0 1.0", "cube"))  # No misprint of Gauss's rule.


def test_the_papers_tables(check):
    found = {table["table"]: check(table["rows"], table["functional"]) for table in TABLES}
    assert [name for name, one in found.items() if one.suspects] == [6]
    right = np.column_stack(paper_rule(TABLES[5]).to_numpy())
    assert_found(found[6], right, [(5, 4), (8, 4)], 2e-14)
    assert "Suspect" in found[6]._repr_latex_() and "row 9, column 5" in sc.latex(found[6])
