import re
from dataclasses import replace
from fractions import Fraction

import pytest
import sympy
from reference import REGIONS, TABLES, mp, number, rows_of, seven
from scipy import stats as sp
from sympy import stats

import symcub as sc

n = sympy.Symbol("n")
FREE = sc.Moments(n, seven(*sympy.symbols("m0 m1 m2 m11 m3 m21 m111")))


def case(make, *arguments, **options):
    return lambda: (make(*arguments), options)


def rule(kind, n, inside=False, **options):
    return case(lambda: sc.cubature(kind(n), inside=inside), **options)


def hilbert(nodes):
    return sc.gauss_rule([Fraction(1, k + 1) for k in range(2 * nodes)])


def unlike(*marginals):
    return sc.Independent([*marginals, sp.uniform(2, 3), sp.beta(5, 2), sp.uniform()])


def steps(measure):
    derivation = sc.derive(measure)
    return [measure, derivation, derivation.level(1), sc.prove(derivation), sc.least_split(measure)]


DOCUMENTS = {
    "axes": case(lambda: sc.cubature(unlike(sp.lognorm(1.0056, scale=2230.542258185662)))),
    "axis-frame": case(lambda: sc.cubature(unlike(sp.gumbel_r(), sp.uniform()), inside=True)),
    "axis-steps": case(lambda: steps(unlike(sp.truncnorm(-1, 2)))),
    "truncated": case(lambda: sc.cubature(sc.Iid(2, sp.truncnorm(-1, 2)))),
    "enclosed-steps": case(lambda: steps(unlike(sc.Density("1/(exp(x) + 1)", ("x", -5, 0))))),
    "flat": case(lambda: sc.cubature(sc.Simplex(2)).to_simplex([(0, 0, 0), (1, 0, 0), (0, 1, 1)])),
    **{f"{k.__name__}-{n}": rule(k, n) for k in (sc.Simplex, sc.BallSector) for n in (1, 4, 12)},
    "expanded": rule(sc.BallSector, 3, layout="list"),
    "expanded-table": rule(sc.BallSector, 2, layout="table"),
    "long-mass": rule(sc.Simplex, 25, layout="list"),
    **{
        f"digits-{n}-{d}": rule(sc.BallSector, n, digits=d)
        for n, d in [(4, 100), (2, 17), (12, 2), (1, 5000)]
    },
    "wide-table": rule(sc.Simplex, 2, digits=90, layout="table"),
    "tiny-weights": rule(sc.Simplex, 60, digits=40, name="my_rule"),
    "long-table": case(hilbert, 70, digits=20),
    "frame": rule(sc.BallSector, 10, inside=True),
    "simplex-frame": rule(sc.Simplex, 30, inside=True, normalize=True),
    "gauss": case(hilbert, 9),
    "recurrence": case(hilbert, 40),
    "lognormal": case(lambda: sc.cubature(sc.Iid(3, stats.LogNormal("x", 0, 1)))),
    "family": case(sc.cubature, sc.Simplex(3), sympy.symbols("t1:4")),
    "mapped": case(lambda: sc.cubature(sc.BallSector(2)).affine([[2, 1], [1, 3]], [1, 0])),
    "cosines": case(
        sc.Rule, sc.Cube(1), [sympy.cos(k * sympy.pi / 7) for k in (1, 2, 3)], [1, 2, -1]
    ),
    **{
        f"derive-{f}": case(sc.derive, f)
        for f in (sc.Simplex(4), sc.BallSector(4), sc.Dirichlet(n, sympy.Symbol("alpha")), FREE)
    },
    "general-split": case(sc.derive, sc.BallSector(n), sympy.IndexedBase("t")),
    "levels": case(
        lambda: [sc.derive(f(n)).level(k) for f in (sc.Cube, sc.Simplex) for k in (1, 2, n)]
    ),
    "proof": case(lambda: sc.prove(sc.derive(sc.Simplex(n)))),
    "certificate": case(lambda: sc.verify(sc.cubature(sc.BallSector(10)))),
    "list": case(lambda: [sc.derive(sc.Cube(2)), sc.cubature(sc.Cube(2)), hilbert(3).weights]),
    "least": case(sc.least_split, sc.BallSector(4)),
}
HOSTS = {  # A preamble, what goes before and after the fragment, and its width.
    "two columns": (r"\documentclass[twocolumn]{article}", "", "", 229),
    "float": (r"\documentclass{article}", r"\begin{table}", r"\caption{Mine}\end{table}", 345),
    "beamer": (r"\documentclass{beamer}", r"\begin{frame}", r"\end{frame}", 307),
    "amsart": (r"\documentclass{amsart}", "", "", 360),
    "12 points": (r"\documentclass[12pt]{article}", "", "", 390),
}


def within(preamble, body, packages="amsmath,booktabs"):
    return f"{preamble}\\usepackage{{{packages}}}\\begin{{document}}\n{body}\n\\end{{document}}"


def published(table):
    return sc.cubature(REGIONS[table["functional"]](table["n"]), table["split"])


def cells(text):
    rows = (line for line in text.splitlines() if line.startswith("$") and "x_" not in line)
    return [re.findall(r"-?\d+\.\d+", row) for row in rows]


@pytest.mark.parametrize("name", DOCUMENTS)
def test_a_fragment_fits_the_narrowest_article_and_a_column(name, pdflatex):
    subject, options = DOCUMENTS[name]()
    fragment = sc.latex(subject, **options)
    assert not pdflatex(within(r"\documentclass[11pt]{article}", fragment, "amsmath")).complaints
    narrow = sc.latex(subject, width=229, **options)
    assert not pdflatex(within(HOSTS["two columns"][0], narrow)).complaints


def test_a_wide_formula_is_noticed(pdflatex):
    assert "Overfull" in pdflatex(within(HOSTS["amsart"][0], rf"\[{'9' * 80}\]")).complaints[0]


@pytest.mark.parametrize(("ci", "outcome"), [("", pytest.skip), ("true", pytest.fail)])
def test_a_missing_package_skips_a_test_except_in_ci(ci, outcome, pdflatex, program, monkeypatch):
    program("pdflatex")
    monkeypatch.setenv("CI", ci)
    with pytest.raises((pytest.skip.Exception, pytest.fail.Exception), match="absent.sty") as ended:
        pdflatex(within(r"\documentclass{article}", "text", packages="absent"))
    assert ended.type is outcome.Exception


@pytest.mark.parametrize("table", TABLES, ids=lambda table: table["table"])
@pytest.mark.parametrize("options", [{"standalone": True}, {"layout": "table"}], ids=str)
def test_the_papers_tables_are_tables(table, options):
    made = published(table)
    text = sc.latex(made, places=14, **options)
    assert text.count(r"\begin{tabular}") == 1 and "longtable" not in text
    for row, true in zip(cells(text), rows_of(made), strict=True):
        assert all(len(x.partition(".")[2]) == 14 for x in row)
        assert all(abs(mp.mpf(x) - y) <= 5e-15 for x, y in zip(row, true, strict=True))
    assert table["table"] != 1 or cells(text) == table["rows"]


def test_the_papers_tables_compile(pdflatex):
    rules = list(map(published, TABLES))
    assert not pdflatex(sc.latex(rules, places=14, standalone=True)).complaints
    body = sc.latex(rules, places=14, layout="table")
    assert not pdflatex(within(r"\documentclass{article}", body)).complaints


@pytest.mark.parametrize("host", HOSTS)
def test_tables_in_each_host_leave_the_numbering_alone(host, pdflatex):
    preamble, before, after, width = HOSTS[host]
    fragments = [
        *(
            sc.latex(published(x), places=14, layout="table", width=width, heading=False)
            for x in TABLES
        ),
        sc.latex(published(TABLES[0]), width=width),
    ]
    body = "".join(before + fragment + after + r"\clearpage" for fragment in fragments)
    done = pdflatex(within(preamble, body + r"\typeout{tables: \thetable}"))
    assert not done.complaints and f"tables: {len(fragments) * (host == 'float')}\n" in done.log


@pytest.mark.parametrize("host", ["two columns", "amsart", "beamer"])
def test_a_caption_is_text_and_numbers_one_table(host, pdflatex, tmp_path):
    preamble, before, after, width = HOSTS[host]
    caption = "100% of $x_1^2 & {y} #1 ~ <a|b> \\input{x}\n\nErdős, ½² α ≤ – “q”".replace("½", "")
    long = sc.gauss_rule([Fraction(1, k + 1) for k in range(140)])
    rules = [published(TABLES[0])]
    if host != "beamer":  # A slide cannot break across pages.
        rules.append(long)
    options = {"places": 10, "width": width, "caption": caption}
    body = "".join(sc.latex(x, label=f"t:{i}", **options) for i, x in enumerate(rules, 1))
    assert body.isascii() and r"\input" not in body
    assert not pdflatex(within(preamble, before + body + after)).complaints
    labels = re.findall(r"newlabel\{t:(\d)\}\{\{(\d)", (tmp_path / "a.aux").read_text())
    assert sorted(labels) == [(str(i + 1),) * 2 for i in range(len(rules))]


def test_a_letter_that_pdflatex_lacks_is_kept_with_a_warning():
    with pytest.warns(UserWarning, match="lualatex"):
        assert "表" in sc.latex(published(TABLES[0]), caption="表")


def test_the_heading():
    text = " ".join(sc.latex(published(TABLES[4]), places=3).replace("$", "").split())
    assert "A rule of degree 3 for the simplex in 4 dimensions, with 9 nodes" in text
    assert "split (104/75, 3577/2775, 9947/8880, 49/60). Node 9 has a negative weight." in text
    first = published(TABLES[0])
    assert "Node 1 lies outside" in sc.latex(first)
    assert "degree" not in sc.latex(first, heading=False) + sc.latex(first, heading="A & B")
    assert r"A \& B" in sc.latex(first, heading="A & B")
    assert r"\caption{A rule of degree 3" in sc.latex(first, label="t")
    assert "degree 1 " in sc.latex(sc.Rule(sc.Simplex(2), [["1/3", "1/3"]], ["1/2"]))


@pytest.mark.parametrize("options", [{}, {"standalone": True}, {"width": 345}, {"layout": "list"}])
def test_fifty_digits_stay_on_one_line(options):
    made = sc.cubature(sc.BallSector(4))
    assert mp.nstr(number(made.weights[0]), 50) in sc.latex(made, digits=50, **options)


def test_a_long_decimal_keeps_every_digit_on_one_page():
    made = sc.cubature(sc.BallSector(4))
    text = sc.latex(made, digits=200)
    assert str(made.weights[0].evalf(260).evalf(200)) in text.replace(" \\\\*\n&\\quad ", "")


@pytest.mark.parametrize(
    "make",
    [
        lambda: sc.derive(sc.Simplex(n)),
        lambda: sc.derive(sc.BallSector(n)),
        lambda: sc.cubature(sc.Simplex(5)),
        lambda: sc.cubature(sc.BallSector(5)),
        lambda: sc.cubature(sc.Simplex(6), inside=True),
    ],
)
def test_one_page(make, pdflatex):
    for text in (
        sc.latex(make(), standalone=True),
        within(r"\documentclass{article}", sc.latex(make())),
    ):
        done = pdflatex(text)
        assert (done.complaints, done.pages) == ([], 1) and not re.search(
            r"\b[pq]_", text.replace("s_{p}", "")
        )


def test_a_failed_proof_says_so():
    assert "FAILS" in sc.latex(sc.prove(replace(sc.derive(sc.Simplex(n)), c=sympy.S.One)))


@pytest.mark.parametrize(
    "options",
    [
        {"name": r"a}\input"},
        {"label": "a}b"},
        {"caption": 3},
        {"heading": 3},
        {"digits": 5, "places": 5},
        {"places": -1},
        {"layout": "grid"},
        {"width": 8.5},
        {"width": "8cm"},
    ],
)
def test_bad_options(options):
    with pytest.raises(sc.InputError):
        sc.latex(sc.cubature(sc.Simplex(2)), **options)


@pytest.mark.parametrize("subject", ["x^2", None, [], n, sc.derive(sc.Simplex(2))], ids=repr)
def test_what_has_no_decimals(subject):
    with pytest.raises(sc.InputError):
        sc.latex(subject, digits=5)


def test_a_label_alone_keeps_the_headings_of_a_list():
    rules = [sc.cubature(sc.Simplex(2)), sc.cubature(sc.Cube(2))]
    assert sc.latex(rules, label="t", places=3, width="229.0pt").count("A rule of degree 3") == 2


def test_what_is_too_tall_does_not_float(pdflatex):
    fragment = sc.latex(sc.derive(sc.BallSector(n)), caption="D")
    assert not pdflatex(within(r"\documentclass{article}", fragment)).complaints


@pytest.mark.parametrize(
    ("fixed", "lead"),
    [
        ([], "Gauss rule of degree 5"),
        ([0], "Radau rule of degree 4"),
        ([0, 1], "Lobatto rule of degree 3"),
    ],
)
def test_a_heading_names_the_rule_and_sets_its_density(fixed, lead):
    text = sc.latex(sc.gauss_rule(sc.Density("sqrt(x)", ("x", 0, 1)), nodes=3, fixed=fixed))
    assert rf"A {lead} for the density $\sqrt{{x}}$ on $[0, 1]$, with 3 nodes." in text


def test_a_density_among_other_laws_is_set():
    measure = sc.Independent([sc.Density("exp(-x^3)", ("x", 0, None)), sp.norm()])
    assert r"laws $e^{- x^{3}}$ on $[0, \infty)$ and Normal(0, 1)" in sc.latex(measure)


def test_a_certificate_sets_its_error():
    small = sc.gauss_rule(sc.Density("x^x", ("x", 0, 1)), nodes=5)
    assert re.search(r"by about \$-1\.\d{5}\\times 10\^\{-6\}\$\.", sc.latex(sc.verify(small)))
    wide = sc.cubature(sc.Iid(1, stats.Uniform("u", -sympy.pi, sympy.pi)))
    assert r"by $-4\pi^{4}/45$." in sc.latex(sc.verify(wide))
