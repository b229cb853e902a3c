import shlex

import pytest
from reference import mp

import symcub as sc
from symcub.cli.main import main


def run(words, capsys):
    return main(["gauss", *shlex.split(words)]), *capsys.readouterr()


@pytest.mark.parametrize(
    ("words", "rows"),
    [
        ("--density 1 --support -1,1 --nodes 3 --fixed -1,1", "-1,1/3 0,4/3 1,1/3"),
        ("--density 1 --support '[-1, 1]' --nodes 3 --fixed 1 --fixed -1", "-1,1/3 0,4/3 1,1/3"),
        ("--density 1 --support '(-1,(2-1))' --nodes 3 --fixed [-1,1]", "-1,1/3 0,4/3 1,1/3"),
        ("--density exp(-x) --support '[0,inf)' --nodes 2 --fixed 0", "0,1/2 2,1/2"),
        ("--density -log(x) --support 0,1 --nodes 1", "1/4,1"),
        ("--density -x --support -1,0 --nodes 1", "-2/3,1/2"),
        ("--density exp(-x^2/2) --support -inf,inf --nodes 2 --normalize", "-1,1/2 1,1/2"),
        ("1,1,2 --fixed 0", "0,1/2 2,1/2"),
        ("1,1,2,6 --nodes 1", "1,1"),
    ],
)
def test_exact_rules(words, rows, capsys):
    status, out, _ = run(f"{words} --exact --format csv", capsys)
    assert status == 0 and out.split() == ["x1,weight", *rows.split()]


def test_digits_of_an_enclosed_rule(capsys):
    _, out, _ = run("--density sin(x) --support 0,pi --nodes 5 --digits 60 --format csv", capsys)
    rows = [[mp.mpf(entry) for entry in row.split(",")] for row in out.split()[1:]]
    assert abs(mp.fsum(w * t**3 for t, w in rows) - mp.pi**3 + 6 * mp.pi) < 1e-57


@pytest.mark.parametrize("form", ["table", "latex", "c", "fortran", "julia", "python"])
def test_every_format_takes_an_enclosed_rule(form, capsys):
    words = f"--density 1/(exp(x)+1) --support -5,0 --nodes 13 --format {form}"
    status, out, _ = run(words, capsys)
    assert status == 0 and ("-0.0416519" in out or "-4.16519" in out)


def test_a_saved_rule_is_verified(tmp_path, capsys):
    path = tmp_path / "rule.json"
    assert run(f"--density x^x --support 0,1 --nodes 4 --fixed 0 -o {path}", capsys)[0] == 0
    assert main(["verify", str(path)]) == 0 and sc.load(path).degree == 6
    assert "interval arithmetic" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("", "either MOMENTS or --density"),
        ("1,1 --density x", "either MOMENTS or --density"),
        ("1,1 --support 0,1", "--support goes with --density"),
        ("--density x --nodes 2", "needs --support"),
        ("--density x --support 0,1", "--nodes M"),
        ("--density x --support 0,1,2 --nodes 2", "LOWER,UPPER"),
        ("--density x --support 0,1 --nodes two", "whole number"),
        ("--density x --support -1,1 --nodes 2", "negative"),
        ("--density y --support 0,1 --nodes 2", "'y' is out of place"),
        ("--density x --support 0,1 --nodes 2 --fixed a", "a fixed node"),
        ("--density x^x --support 0,1 --nodes 3 --exact", "no closed forms"),
        ("--density exp(-x^3) --support 0,inf --nodes 9 --exact", "too long"),
    ],
)
def test_bad_arguments(words, message, capsys):
    status, out, err = run(words, capsys)
    assert (status, out) == (2, "") and message in err
