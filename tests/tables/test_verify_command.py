import shlex

import numpy as np
import pytest

from symcub.cli.main import main


@pytest.fixture
def run(capsys, tmp_path, monkeypatch, basix_rule):
    monkeypatch.chdir(tmp_path)
    rows = basix_rule("triangle", 6)
    np.savetxt("six.txt", rows)
    np.savetxt("x.txt", rows[:, :2] * [2, 1])
    np.savetxt("w.txt", rows[:, 2] * 2)
    rows[4, 0] += 1e-7
    np.savetxt("wrong.txt", rows)
    (tmp_path / "two.txt").write_text("0 2\n\n-1 1/3\n0 4/3\n1 1/3")
    (tmp_path / "spoilt.txt").write_text("0 2\n\n-1 1/3\n0 4/3\n1 1/3\n\n-1 1\n1 2")
    return lambda line: (main(["verify", *shlex.split(line)]), "".join(capsys.readouterr()))


@pytest.mark.parametrize(
    ("line", "status", "text"),
    [
        ("six.txt", 0, "A rule for Simplex(2)\nDegree:  6"),
        ("six.txt --on simplex --degree 6", 0, "Rows:    12, whose weights add up to 0.5"),
        ("six.txt --on simplex --degree 7", 1, "degree 7 was expected"),
        ("six.txt --on simplex --cell biunit", 1, "bi-unit"),
        ("wrong.txt --on simplex", 1, "Suspect: row 5, column 1 (line 5)"),
        ("wrong.txt --on simplex --digits 6", 0, "Degree:  6"),
        ("x.txt --weights w.txt --vertices '0,0;2,0;0,1'", 0, "Degree:  6"),
        ("two.txt --on cube", 0, "Rule 2 of 2, for Cube(1)\nDegree:  3"),
        ("two.txt --on cube --degree 4", 1, "Rule 1 of 2, for Cube(1)\nDegree:  1"),
        ("two.txt --on cube --rule 1", 1, "A rule for Cube(1)\nDegree:  1"),
        ("two.txt --on cube --rule 1 --degree 1", 0, "Degree:  1"),
        ("spoilt.txt --on cube", 1, "Rule 3 of 3, for Cube(1)\nDegree:  none"),
        ("two.txt --on cube --rule 3", 2, "holds 2 rules"),
        ("six.txt --degree high", 2, "'high'"),
        ("six.txt --alpha 2", 2, "--on"),
        ("six.txt --marginal 'normal(0,1)'", 2, "--on"),
        ("six.txt --weights none.txt", 2, "cannot read none.txt"),
    ],
)
def test_the_report_and_the_exit_status(run, line, status, text):
    found, printed = run(line)
    assert found == status and text in printed


@pytest.mark.parametrize("name", ["wrong.txt", "two.txt --width 229"])
def test_the_report_as_latex(run, pdflatex, name):
    _, document = run(f"{name} --format latex --standalone --heading 'Our check'")
    assert "Our check" in document and pdflatex(document).complaints == []
