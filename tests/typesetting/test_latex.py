import re
import subprocess
from dataclasses import replace
from fractions import Fraction

import pytest
import sympy
from reference import TINY, mp, number, seven
from sympy import stats

import symcub as sc
from symcub.typesetting.abbreviate import Abbreviations

n = sympy.Symbol("n")
FREE = sc.Moments(n, seven(*sympy.symbols("m0 m1 m2 m11 m3 m21 m111")))


def rule(kind, n, **options):
    return lambda: sc.latex(sc.cubature(kind(n)), **options)


DOCUMENTS = {
    **{f"{k.__name__}-{n}": rule(k, n) for k in (sc.Simplex, sc.BallSector) for n in (3, 4, 12)},
    **{
        f"digits-{n}-{d}": rule(sc.BallSector, n, digits=d)
        for n, d in [(4, 100), (3, 10), (2, 17), (12, 2), (2, 500)]
    },
    "tiny-weights": rule(sc.Simplex, 60, digits=40, name="my_rule"),
    "long-mass": rule(sc.Simplex, 60),
    "long-table": lambda: sc.latex(
        sc.gauss_rule([Fraction(1, k + 1) for k in range(140)]), digits=20
    ),
    "frame": lambda: sc.latex(sc.cubature(sc.BallSector(10), inside=True)),
    "simplex-frame": lambda: sc.latex(sc.cubature(sc.Simplex(30), inside=True), normalize=True),
    "gauss": lambda: sc.latex(sc.gauss_rule([Fraction(1, k + 1) for k in range(18)])),
    "lognormal": lambda: sc.latex(sc.cubature(sc.Iid(3, stats.LogNormal("x", 0, 1)))),
    "family": lambda: sc.latex(sc.cubature(sc.Simplex(3), sympy.symbols("t1:4"))),
    "mapped": lambda: sc.latex(sc.cubature(sc.Gaussian(2)).to_gaussian([1, 2], [[2, 1], [1, 3]])),
    **{
        f"derive-{f}": lambda f=f: sc.latex(sc.derive(f))
        for f in (
            sc.Simplex(n),
            sc.BallSector(n),
            sc.BallSector(4),
            sc.Dirichlet(n, sympy.Symbol("a")),
            FREE,
        )
    },
    "general-split": lambda: sc.latex(sc.derive(sc.BallSector(n), sympy.IndexedBase("t"))),
    "proof": lambda: sc.latex(sc.prove(sc.derive(sc.Simplex(n)))),
    "certificate": lambda: sc.latex(sc.verify(sc.cubature(sc.BallSector(10)))),
    "list": lambda: sc.latex([sc.derive(sc.Cube(2)), sc.cubature(sc.Cube(2))]),
    "least": lambda: sc.latex(sc.least_split(sc.BallSector(4))),
}


def compile_latex(program, folder, document):
    """The complaints of pdflatex."""
    (folder / "a.tex").write_text(document)
    command = [program("pdflatex"), "-interaction=nonstopmode", "a.tex"]
    log = subprocess.run(
        command, cwd=folder, capture_output=True, text=True, errors="replace"
    ).stdout
    return re.findall(r"^(?:!|Overfull|No pages).*", log, re.M)


def at_12_points(fragment):  # The narrowest of the standard pages, measured in digits.
    preamble = r"\documentclass[12pt]{article}\usepackage{amsmath,longtable}"
    return rf"{preamble}\begin{{document}}{fragment}\end{{document}}"


@pytest.mark.parametrize("name", DOCUMENTS)
def test_a_fragment_compiles_with_no_overfull_box(name, program, tmp_path):
    assert compile_latex(program, tmp_path, at_12_points(DOCUMENTS[name]())) == []


def test_a_standalone_document_compiles_and_a_wide_one_is_noticed(program, tmp_path):
    assert compile_latex(program, tmp_path, rule(sc.Simplex, 4, standalone=True)()) == []
    assert "Overfull" in compile_latex(program, tmp_path, at_12_points(rf"\[{'9' * 80}\]"))[0]


def test_the_form_of_a_rule():
    text = rule(sc.Simplex, 12)()
    assert (
        r"(\underbrace{\alpha_{9}, \dots, \alpha_{9}}_{8}, \beta_{9}, \gamma, \gamma, \gamma)"
        in text
    )
    radicand = max(p.base for p in sc.cubature(sc.Simplex(12)).nodes[4][0].atoms(sympy.Pow))
    assert text.count(str(radicand)) == 1


def test_a_repeated_polynomial_is_written_once():
    assert DOCUMENTS["BallSector-3"]().count(r"373 \pi^{3}") == 1


def test_long_decimals_keep_every_digit():
    weight = sc.cubature(sc.BallSector(4)).weights[0]
    assert mp.nstr(number(weight), 100) in re.sub(
        r"\\,|\s|\\\\|&\\quad|\{\}", "", DOCUMENTS["digits-4-100"]()
    )


@pytest.mark.parametrize("functional", [sc.BallSector(12), sc.Simplex(60)], ids=str)
def test_abbreviations_keep_the_value(functional):
    made = sc.cubature(functional)
    for expr in (made.nodes[4][0], made.weights[4]):
        names = Abbreviations([expr])
        short = names._shorten(expr)
        assert short.free_symbols
        for meaning, name in reversed(names._names.items()):
            short = short.xreplace({name: meaning})
        assert abs(number(short) / number(expr) - 1) < TINY


def test_a_failed_proof_says_so():
    assert "FAILS" in sc.latex(sc.prove(replace(sc.derive(sc.Simplex(n)), c=sympy.S.One)))


@pytest.mark.parametrize(
    "call",
    [
        lambda: sc.latex(3),
        lambda: sc.latex(sc.derive(sc.Simplex(2)), digits=5),
        rule(sc.Simplex, 2, name=r"a}\input"),
    ],
)
def test_refusals(call):
    with pytest.raises(sc.InputError):
        call()


def displayed():
    big, d = sc.cubature(sc.Simplex(100)), sc.derive(sc.BallSector(n))
    gauss = sc.gauss_rule([Fraction(1, k + 1) for k in range(200)])
    mapped = sc.cubature(sc.Cube(2)).to_box([0, 0], [1, 2])
    return [
        sc.cubature(sc.Simplex(3)),
        sc.cubature(sc.BallSector(4)),
        sc.cubature(sc.BallSector(100)),
        big,
        sc.verify(big),
        sc.cubature(sc.Cube(100), inside=True),
        gauss,
        gauss.functional,
        mapped,
        mapped.functional,
        sc.gauss_rule([1, 1, 2, 6, 24, 120]),
        sc.gauss_rule([1, 2]).functional,
        d,
        d.level(1),
        sc.prove(d),
        sc.derive(sc.Simplex(100)),
        sc.derive(sc.BallSector(100)),
        FREE,
        sc.Simplex(2),
        sc.least_split(sc.Simplex(20)),
        sc.Iid(2, stats.Normal("x", 0, 1) ** 2),
    ]


def test_everything_displays_briefly_in_what_mathjax_and_katex_share():
    shared = """displaystyle begin end text textbf frac sqrt left right quad alpha beta gamma Gamma
        pi rho tau theta xi mu ell dots underbrace approx sum times cdot hline pm mp ne textstyle
        infty phantom"""
    for subject in displayed():
        shown = subject._repr_latex_()
        assert len(repr(subject)) < 160 and len(shown) < 12_000
        assert shown.count("$") == 2 and shown.count("{") == shown.count("}")
        assert set(re.findall(r"\\([A-Za-z]+)", shown)) <= set(shared.split())
        assert set(re.findall(r"\\begin\{(\w+)", shown)) <= {"array", "aligned"}
