"""What is printed is read back by a reader of its own, and must be the rule."""

import re
from fractions import Fraction
from itertools import permutations

import pytest
import sympy
from hypothesis import given, settings
from reference import EXPRESSIONS, TINY, mp, number, rows_of
from sympy import factorial, gamma, pi, sqrt, stats
from sympy.parsing import sympy_parser

import symcub as sc
from symcub.typesetting.widths import latex_width

n, t = sympy.symbols("n t")
WORDS = {r"\pm": "+ pm*", r"\mp": "- pm*", r"\cdot": "*", r"\Gamma": " G", "^": "**"}
SILENT = r"\\(left|right|displaystyle|quad|,|\\\*?)|\{\}|[&$]"
SYNTAX = (*sympy_parser.standard_transformations, sympy_parser.implicit_multiplication)


def read(latex):
    text = re.sub(r"\\?([A-Za-z]+)_\{(\w+)\}", r" \1_\2 ", re.sub(SILENT, " ", latex))
    text = re.sub(r"\\sqrt\[(\d+)\]\{(\w+)\}", r" root(\2, \1)", text)
    for old, new in WORDS.items():
        text = text.replace(old, new)
    for _ in range(text.count("{")):
        text = re.sub(r"\\t?frac\{([^{}]*)\}\{([^{}]*)\}", r"((\1)/(\2))", text)
        text = re.sub(r"(?<=\*\*)\{([^{}]*)\}|(?<=\\sqrt)\{([^{}]*)\}", r"(\1\2)", text)
    text = re.sub(r"(?<=\d)(?=[A-Za-z])", " ", text.replace("\\", " "))
    names = {x: sympy.Symbol(x) for x in ("beta", "gamma", "Q", "N")} | {"G": gamma, "e": sympy.E}
    return sympy_parser.parse_expr(" ".join(text.split()), names, SYNTAX)


def definitions(text):
    """Every equation of every display."""
    displays = re.findall(
        r"(?:\\\[|\\begin\{(?:align|gather)\*\})(.*?)(?:\\\]|\\end\{[ag])", text, re.S
    )
    parts = (
        x for d in displays for x in re.split(r"(?<!\\), \\(?:qquad|\\)", d.strip().rstrip(".,"))
    )
    return [[side.strip() for side in x.replace("&=", "=").split("=")] for x in parts]


def resolved(expr, values):
    while known := expr.free_symbols & values.keys():
        expr = expr.xreplace({x: values[x] for x in known})
    return expr


def nodes_in(text, size):
    """The rows x1, ..., xn, w that an exact table stands for."""
    named = definitions(text)
    signs = {x[0]: re.findall(r"((?:\{[+-]\}\\,)+)", x[-1]) for x in named if "matrix" in x[-1]}
    shared = {read(x[0]): read(x[-1]) for x in named if x[0] not in signs}
    header, *rows = (x[:-3].split(" & ") for x in text.splitlines() if " & " in x)
    for key, *cells in rows:
        own = {"w" if "w" in x else read(x): read(y) for x, y in zip(header[1:], cells) if y}
        weight = own.pop("w") * (sympy.Symbol("V") if "$w/V$" in header else 1)
        key = key.replace(r"\displaystyle ", "").strip("$")
        if key in signs:
            letters = {"+": read(r"\alpha"), "-": read(r"\beta")}
            points = [[letters[x] for x in re.findall("[+-]", row)] for row in signs[key]]
        else:
            runs = re.sub(
                r"\\underbrace\{(.*?), \\dots, \1\}_\{(\d+)\}",
                lambda m: ", ".join([m[1]] * int(m[2])),
                key,
            )
            items = runs[1 : runs.rindex(")")].split(", ")
            point = list(map(read, items[:1] * size if r"\dots" in items else items))
            points = set(permutations(point)) if "permuted" in key else [point]
        for point in points:
            row = [resolved(x, shared | own) for x in (*point, weight)]
            for side in (1, -1) if any(x.free_symbols for x in row) else (1,):
                yield [number(x.subs("pm", side)) for x in row]


def same_rows(found, rule):
    def rounded(rows):
        return sorted([mp.nstr(mp.chop(x, 1e-90), 40) for x in row] for row in rows)

    return rounded(found) == rounded(rows_of(rule))


@pytest.mark.parametrize(
    "make",
    [
        lambda: sc.cubature(sc.Simplex(3)),
        lambda: sc.cubature(sc.Simplex(3), ["93/85", "378/391", "108/115"]),
        lambda: sc.cubature(sc.Simplex(3), [1, 1, 2]),
        lambda: sc.cubature(sc.Simplex(7)),
        lambda: sc.cubature(sc.Simplex(6), inside=True),
        lambda: sc.cubature(sc.Simplex(4), inside=True),
        lambda: sc.cubature(sc.Cube(6), inside=True),
        lambda: sc.cubature(sc.Ball(3)),
        lambda: sc.cubature(sc.Gaussian(2)).to_gaussian([1, 2], [[2, 1], [1, 3]]),
        lambda: sc.cubature(sc.Iid(3, stats.Exponential("x", 1))),
    ],
)
def test_an_exact_table_is_the_rule(make):
    rule = make()
    text = sc.latex(rule, width=900)
    assert same_rows(nodes_in(text, rule.dimension), rule)
    assert not same_rows(nodes_in(text.replace(r"\mp", r"\pm", 1), rule.dimension), rule)


def follow(recipe, size):
    """The rows that a reader gets who carries out a recipe in plain text."""

    def value(text):
        return read(text.replace("+/-", r"\pm").replace("-/+", r"\mp"))

    lines = [line.strip() for line in recipe.splitlines() if line.startswith("  ")]
    known = {value(x.split("=")[0]): value(x.split("=")[-1]) for x in lines if "=" in x}
    tables = [re.split("  +", line) for line in lines if "=" not in line and line[:5] != "level"]
    moments, lifts = tables[: len(tables) // 2], tables[len(tables) // 2 :]
    split = [known.get(sympy.Symbol(f"t_{k + 1}"), 1) for k in range(size)]
    V, j, R, *M = sympy.symbols("V j R M_0 M_1 M_2 M_3")
    for k in range(1, size + 1):
        kind = 0 if k == 1 else -1 if k == size else 1
        level = known | {j: sympy.S(size - k + 1), R: 1 - sympy.S(sum(split[: k - 1])) / size}
        level |= dict(zip(M, [V * split[k - 1] / size, *(V * value(x) for x in moments[kind][1:])]))
        level |= dict(zip(map(read, ("alpha", "beta")), map(value, lifts[kind][2:])))
        names = ["alpha"] * (size - k + 1) + ["beta"] * (k > 1) + ["gamma"] * (k - 2)
        for side in (1, -1):
            values = {x: y.xreplace({read("pm"): side}) for x, y in level.items()}
            yield [number(resolved(read(x), values)) for x in (*names, "w")]


@pytest.mark.parametrize(
    "make",
    [
        lambda: sc.cubature(sc.BallSector(2)),
        lambda: sc.cubature(sc.BallSector(5)),
        lambda: sc.cubature(sc.BallSector(4), ["6/5", 1, 1, "4/5"]),
        lambda: sc.cubature(sc.Iid(3, stats.LogNormal("x", 0, 1))),
    ],
)
def test_a_recipe_gives_the_rule(make):
    rule = make()
    recipe = sc.export(rule, "table")
    assert same_rows(follow(recipe, rule.dimension), rule)
    assert not same_rows(follow(recipe.replace("2*D", "3*D"), rule.dimension), rule)


@pytest.mark.parametrize("kind", [sc.Simplex, sc.BallSector])
def test_quantities_in_terms_of_earlier_ones_are_right(kind):
    named = definitions(sc.latex(sc.derive(kind(n))))
    known = {read(x[0]): read(x[-1]) for x in named} | {n: sympy.S(7)}
    m = {
        key: kind(7).moment(key) / kind(7).moment(())
        for key in [(2,), (1, 1), (3,), (2, 1), (1, 1, 1)]
    }
    d = m[2,] - m[1, 1]
    expected = {"V": kind(7).moment(()), "D": d, "c": (3 * m[2, 1] - m[3,] - 2 * m[1, 1, 1]) / d}
    expected["s_3"] = 7 * m[3,] + 126 * m[2, 1] + 210 * m[1, 1, 1]
    for name, value in expected.items():
        assert abs(number(resolved(read(name), known)) / number(value) - 1) < TINY


def test_the_sector_names_only_what_means_something():
    text = sc.latex(sc.derive(sc.BallSector(n)))
    assert text.count(r"\Gamma") == 3 and r"c = -\frac{(4 - \pi)\gamma}{\pi - 2}," in text


@pytest.mark.parametrize(
    ("expr", "expected"),
    [
        (sqrt(2) * sqrt(n) / (sqrt(n + 1) * sqrt(n + 2)), r"\sqrt{\frac{2n}{(n + 1)(n + 2)}}"),
        (1 / (2 - pi), r"-\frac{1}{\pi - 2}"),
        (pi - 2, r"\pi - 2"),
        (pi / (16 * 10**24), r"\frac{\pi}{16 \cdot 10^{24}}"),
        (1 / (n * factorial(n)), r"\frac{1}{n \cdot n!}"),
        (1 / factorial(100), r"\frac{1}{100!}"),
        (sc.BallSector(100).moment(()), r"\frac{\pi^{50}}{2^{100} \cdot 50!}"),
        (sc.BallSector(n).moment(()), r"\frac{\pi^{n/2}}{2^{n}\,\Gamma(n/2 + 1)}"),
        (sc.cubature(sc.Simplex(3)).nodes[0][0], r"\frac{185 + 4\sqrt{370}}{765}"),
        (sc.cubature(sc.Simplex(3)).weights[0], r"\frac{1}{36} - \frac{29\sqrt{370}}{42624}"),
        (Fraction(-1, 3), r"-\frac{1}{3}"),
        (sympy.Symbol(r"\input{x}"), r"\text{\textbackslash{}input\{x\}}"),
    ],
    ids=str,
)
def test_a_single_expression(expr, expected):
    assert sc.latex(expr) == expected


def test_a_piecewise_function_is_displayed_as_sympy_prints_it():
    ramp = sympy.Piecewise((t, t > 0), (0, True))
    assert sympy.latex(ramp) in sc.latex(ramp, width=300)


def test_a_single_expression_in_decimals():
    assert sc.latex(pi / 10**9, digits=5) == r"3.1416\times 10^{-9}"
    assert sc.latex(-pi, places=3) == "-3.142" and sc.latex(Fraction(1, 8), places=2) == "0.12"


@settings(max_examples=150)
@given(EXPRESSIONS)
def test_a_formula_has_the_value_of_its_expression(expr):
    assert abs(number(read(sc.latex(expr))) - number(expr)) < TINY


@pytest.mark.parametrize("functional", [sc.BallSector(12), sc.Simplex(60)], ids=str)
def test_abbreviations_keep_the_value(functional):
    made = sc.cubature(functional)
    for expr in (made.nodes[4][0], made.weights[4]):
        joined = re.sub(r"(?<=\d) \\\\\*?\n&\\quad (?=\d)", "", sc.latex(expr, width=200))
        (short,), *named = definitions(joined)
        values = {read(left): read(right) for left, right in named}
        assert values and abs(number(resolved(read(short), values)) / number(expr) - 1) < TINY


def test_our_names_keep_clear_of_the_users():
    mu = sympy.Symbol("mu")
    text = sc.latex(sc.derive(sc.Iid(n, stats.Normal("x", mu, 1))))
    assert r"\mu' = \frac{M_{1}}{M_{0}}" in text and r"\gamma = \mu," in text


def test_widths_are_never_too_small_and_seldom_much_too_large(pdflatex):
    rules = [sc.cubature(f(size)) for f in (sc.Simplex, sc.BallSector) for size in (2, 5)]
    level = sc.derive(sc.BallSector(n)).level(n)
    numbers = [*(x for r in rules for x in (*r.weights, *r.nodes[0])), *level.moments, *level.alpha]
    formulas = list(dict.fromkeys(map(sc.latex, numbers)))
    body = "".join(rf"\setbox0\hbox{{$\displaystyle {x}$}}\typeout{{<\the\wd0>}}" for x in formulas)
    log = pdflatex(
        rf"\documentclass{{article}}\usepackage{{amsmath}}\begin{{document}}{body}\end{{document}}"
    ).log
    for formula, true in zip(formulas, re.findall(r"<([\d.]+)pt>", log), strict=True):
        assert float(true) - 0.1 <= latex_width(formula) <= 1.2 * float(true) + 4, formula


def test_short_fractions_are_not_joined_by_a_sign():
    simpson = sc.Rule(sc.Simplex(1), [0, "1/2", 1], ["1/6", "2/3", "1/6"])
    triangle = sc.Rule(sc.Simplex(2), [["1/6", "1/6"], ["2/3", "1/6"], ["1/6", "2/3"]], ["1/6"] * 3)
    assert not re.search(r"\\(pm|mp)", sc.latex([simpson, triangle, sc.gauss_rule([1, 1, 2, 4])]))


@pytest.mark.parametrize("k", [1, 2, n, sympy.Symbol("k"), sympy.Symbol("i")])
def test_a_level_goes_by_its_own_name(k):
    text = sc.latex(sc.derive(sc.BallSector(n)).level(k))
    assert f"evel ${k}$ has" in text and "'" not in text and ("$k" in text) == (str(k) == "k")


def test_a_long_frame_is_short_on_a_terminal():
    text = sc.export(sc.cubature(sc.BallSector(5), inside=True), "table")
    assert max(map(len, text.splitlines())) <= 100 and "H[1] = +" in text and "\\" not in text
