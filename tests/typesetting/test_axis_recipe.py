"""The recipe for independent variables is carried out as a reader would, and must be the rule."""

import math
import re
from itertools import product

import pytest
import sympy
from reference import number
from scipy import stats as sp
from sympy import stats
from test_formulas import read, resolved, same_rows

import symcub as sc
from symcub.rules.rule import scheme_of
from symcub.typesetting.blocks import Style
from symcub.typesetting.notation import PLAIN
from symcub.typesetting.rule_recipe import recipe_blocks
from symcub.typesetting.text import plain_lines

MIXED = [sp.norm(1, 2), sp.lognorm(0.5), sp.uniform(), sp.uniform(), sp.beta(5, 2)]
SKEWED = [sp.gamma(0.1), sp.beta(3, 0.1), sp.poisson(0.1)]


def follow(text):
    def value(formula):
        formula = formula.replace("+/-", r"\pm").replace("-/+", r"\mp")
        return read(re.sub(r"(sigma|s)(_\d+)?\^2", r"\1sq\2", formula))

    def pair(own, name):
        for side in (1, -1):
            values = {x: y.xreplace({read("pm"): side}) for x, y in (known | own).items()}
            yield [resolved(read(x), values) for x in ("x", name)]

    lines = [line.strip() for line in text.splitlines() if line.startswith("  ")]
    signs = [line.split("= ")[1] for line in lines if line.startswith("H[")]
    sides = [line.split("=") for line in reversed(lines) if "=" in line and line[0] != "H"]
    known = {value(x[0]): value(x[-1]) for x in sides}
    known |= {read("xi"): value(x) for x in re.findall(r"share xi = (\S+)", text)}
    header, *table = (re.split("  +", line) for line in lines if "=" not in line)
    own = [dict(zip(map(value, header[1:]), map(value, x))) for k, *x in table for _ in k.split()]
    mean = [resolved(row[read("mu")], known) for row in own]
    if "two values" in text:
        for choice in product(*(pair(row, "p") for row in own)):
            yield [*(x for x, _ in choice), math.prod(p for _, p in choice)]
        return
    for k, row in enumerate(own):
        for x, w in pair(row, "w") if row.get(read("xi")) != 0 else ():
            yield [*mean[:k], x, *mean[k + 1 :], w]
    weights = re.findall(r"the\sweight\s([\d/]+)", text)
    yield from ([*mean, read(w)] for w in weights if not signs)
    for row, side in product(signs, (1, -1)):
        steps = (sympy.sqrt(resolved(read("ssq"), known | x)) for x in own)
        column = (side * int(sign + "1") for sign in row)
        yield [*(m + s * next(column) if s else m for m, s in zip(mean, steps)), read(weights[0])]


@pytest.mark.parametrize(
    ("marginals", "options", "construction"),
    [
        (MIXED, {}, "decomposition"),
        (MIXED, {"split": [1, "3/2", 1, 1, "1/4"]}, "decomposition"),
        (MIXED, {"inside": True}, "axis frame"),
        (SKEWED, {"inside": True}, "product"),
    ],
)
def test_a_recipe_gives_the_rule(marginals, options, construction):
    rule = sc.cubature(sc.Independent(marginals), **options)
    text = "\n".join(plain_lines(recipe_blocks(scheme_of(rule), Style(PLAIN, 100))))
    assert rule.construction == construction and r"\kappa" in sc.latex(rule)
    for given, right in (text, True), (text.replace("kappa/(2", "kappa/(3"), False):
        assert same_rows([list(map(number, row)) for row in follow(given)], rule) == right


def test_a_users_mu_keeps_its_name():
    measure = sc.Independent([stats.Normal("a", sympy.Symbol("mu"), 1), sp.expon()])
    assert r"has the mean $\mu'$" in sc.latex(sc.derive(measure))


def test_a_notebook_shows_many_variables_briefly():
    measure = sc.Independent([[1, k, k * k + 1, k**3] for k in range(60)])
    for subject in measure, sc.derive(measure), sc.cubature(measure):
        assert r"\vdots" in (shown := subject._repr_latex_()) and len(shown) < 3000
