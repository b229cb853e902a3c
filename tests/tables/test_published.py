"""Tables as papers print them: by orbits, in short decimals, or for a region that is not known."""

import numpy as np
import pytest
from numpy.polynomial import chebyshev, hermite, legendre

import symcub as sc

RADON = """\
0.225000000000000 0.333333333333333 0.333333333333333 0.333333333333334
0.132394152788506 0.059715871789770 0.470142064105115 0.470142064105115
0.125939180544827 0.797426985353087 0.101286507323456 0.101286507323456
"""
GAUSS = "2 ±0.577350... 1\n3 0 0.888889...\n±0.774597... 0.555556...\n"


def gauss(count, family=legendre.leggauss):
    return np.column_stack(family(count))


@pytest.mark.parametrize(
    ("text", "degree", "rows"),
    [
        (RADON, 5, 7),
        ("5 7 " + RADON, 5, 7),
        ("".join(f"{line} {k}\n" for line, k in zip(RADON.splitlines(), (1, 3, 3))), 5, 7),
        ("1/4 1/4 1/4 1/4 -4/5\n1/2 1/6 1/6 1/6 9/20", 3, 5),
        ("sqrt(7/15) 0 40/49\nsqrt(7/9) sqrt(7/9) 9/49", 5, 8),
    ],
)
def test_one_node_for_each_orbit(text, degree, rows, check):
    found = check(text, None)
    assert found.degree == degree and f"Rows:    {rows}," in str(found)
    assert "each line stands for" in str(found)


@pytest.mark.parametrize("count", [2, 5, 32])
@pytest.mark.parametrize("family", [legendre.leggauss, hermite.hermgauss])
def test_the_positive_half(count, family, check):
    assert check(gauss(count, family)[count // 2 :], None, "%.14e").degree == 2 * count - 1


def test_several_halves(check):
    text = "".join(
        f"n = {n}\n" + "".join(f"{x:.10f} {w:.10f}\n" for x, w in gauss(n)[n // 2 :])
        for n in (3, 4, 5)
    )
    assert [check(text, "cube", rule=k).degree for k in (1, 2, 3)] == [5, 7, 9]


def test_a_misprint_in_an_orbit(check):
    report = str(check(RADON.replace("0.1323941", "0.1323491")))
    assert "(line 2) is 0.132349152788506, and should be 0.13239415278850" in report


@pytest.mark.parametrize(
    ("right", "wrong"), [("0.797426985", "0.797462985"), ("0.101286507", "0.101268507")]
)
def test_a_wrong_coordinate_of_an_orbit(right, wrong, check):
    report = str(check(RADON.replace(right, wrong, 1)))
    assert f"(line 3) is {wrong}" in report and f"should be {right}" in report


def test_a_rule_for_a_part_of_the_cube_is_not_completed(check, basix_rule):
    assert check(basix_rule("interval", 7), "cube", cell="biunit").degree < 1
    with pytest.raises(sc.InputError, match="--vertices"):
        check(basix_rule("triangle", 6) @ [[1, 0, 0], [1, 1, 0], [0, 0, 1]], None)


def test_a_count_before_the_first_row_of_each_rule(check):
    assert [check(GAUSS, "cube", rule=k).degree for k in (1, 2)] == [3, 5]


def test_the_exponent_before_the_number(check):
    text = "±0.52464 76233  (-1)8.04914 09001\n±1.65068 01239  (-2)8.13128 35447"
    assert check(text, "gaussian").degree == 7


def test_one_place_is_no_rounding(check):
    assert check("0.0 0.1667\n0.5 0.6667\n1.0 0.1667").degree == 3
    found = check("1/3 1/3 -27/96\n0.6 0.2 25/96\n0.2 0.6 25/96\n0.2 0.2 25/96")
    assert (found.degree, found.boundary) == (3, ())


def test_no_misprint_is_invented_to_suit_a_guessed_region(check):
    with pytest.raises(sc.InputError, match="no known region"):
        check(gauss(5, chebyshev.chebgauss), None)


def test_a_guess_of_degree_1_is_doubted(check, basix_rule):
    rows = basix_rule("triangle", 6) @ [[-1.5, 0.75**0.5, 0], [-1.5, -(0.75**0.5), 0], [0, 0, 2]]
    assert "give --on or --vertices" in str(check(rows + np.array([1, 0, 0]), None))


def test_another_region_is_hinted_at(check, basix_rule):
    rows = basix_rule("triangle", 5)
    assert "Hint:    it has degree 5 on Simplex(2)" in str(check(rows, "cube"))
    rows[0, 0] += 1e-3
    assert "Hint" not in str(check(rows))


def test_a_doubled_row_on_a_guessed_region(check, basix_rule):
    rows = basix_rule("quadrilateral", 5)
    assert "doubled" in str(check(np.insert(rows, 5, rows[5], axis=0), None, "%.12f"))


def test_the_degree_when_an_outer_node_is_mended(check):
    rows = gauss(8, hermite.hermgauss)
    rows[0, 0] -= 3e-8
    assert "it would have degree 15" in str(check(rows, "gaussian", "%.12f"))
