"""A recipe or a phrase that the typesetter has never seen is set in both notations."""

import pickle

import pytest
import sympy

import symcub as sc
from symcub.recipes.formulas import (
    DOTS,
    PLUS_MINUS,
    Equals,
    FunctionCall,
    OrderedProduct,
    OrderedSum,
    PointFormula,
    ProductOver,
    SideBySide,
    SumOver,
)
from symcub.recipes.items import FormulaRow, FormulaTable, NamedFormulas, Sentence, SignMatrix
from symcub.recipes.phrases import IntervalPower, MonomialFormula, Numeral, UserFormula, UserText
from symcub.typesetting.blocks import Style
from symcub.typesetting.notation import LATEX, PLAIN
from symcub.typesetting.phrases import set_phrase
from symcub.typesetting.recipe_setter import RecipeSetter
from symcub.typesetting.text import plain_lines

a, b, i, n = sympy.symbols("a b i n")


@pytest.mark.parametrize(
    ("part", "plain", "latex"),
    [
        (UserText("50% & more"), "50% & more", r"50\% \& more"),
        (UserFormula(sympy.exp(-a)), "exp(-a)", "$e^{- a}$"),
        (IntervalPower(-1, 1, n), "[-1, 1]^n", "$[-1, 1]^{n}$"),
        (IntervalPower(sympy.S.Half, sympy.oo), "[1/2, oo)", r"$[1/2, \infty)$"),
        (IntervalPower(-sympy.oo, 0), "(-oo, 0]", r"$(-\infty, 0]$"),
        (MonomialFormula((2, 0, 1)), "x1^2*x3", "$x_{1}^{2}x_{3}$"),
        (MonomialFormula((0, 0)), "1", "1"),
        (Numeral("-1/36"), "-1/36", "$-$1/36"),
        (Numeral("-2.5e-7"), "-2.5e-7", r"$-2.5\times 10^{-7}$"),
        (Equals(b, a / 2), "b = a/2", "$b = a/2$"),
        (OrderedSum(b, DOTS, -a), "b + ... - a", r"$b + \dots - a$"),
        (OrderedProduct(b, 1, a + 1, a), "b*(a + 1)*a", "$b(a + 1)a$"),
        (SideBySide("1 < ", i, " < ", n), "1 < i < n", "$1 < i < n$"),
        (FunctionCall("cos", 0), "cos(0)", r"$\cos(0)$"),
        (SumOver(i, a), "sum_i a", r"$\sum_{i} a$"),
        (ProductOver(i, a + 1), "prod_i (a + 1)", r"$\prod_{i} (a + 1)$"),
        (
            PointFormula((a, n), (b, 1)),
            "(a [n times], b)",
            r"$(\underbrace{a, \dots, a}_{n}, b)$",
        ),
    ],
)
def test_each_part_of_a_phrase(part, plain, latex):
    assert set_phrase(["see ", part], Style(PLAIN, 100)) == "see " + plain
    assert set_phrase(["see ", part], Style(LATEX, 300)) == "see " + latex


def test_a_new_recipe_is_set_and_keeps_clear_of_the_users_symbols():
    def recipe(mass, context):
        context.reserve([mass])
        x, w, k, matrix = context.symbols("x w k H")
        yield Sentence("Each node ", x, " has the weight ", w, ", where")
        yield NamedFormulas([(x, PLUS_MINUS / sympy.sqrt(3)), (w, mass / 2)])
        yield FormulaTable([k], [FormulaRow(sympy.S.One, ["For 1,"], {x: a, w: b})], {x: "node"})
        yield SignMatrix(matrix, [[True, False]])

    setter = RecipeSetter(Style(PLAIN, 100))
    assert list(plain_lines(setter.blocks(recipe(sympy.Symbol("w"), setter)))) == [
        "Each node x has the weight w', where",
        "  x  = +/- sqrt(3)/3",
        "  w' = w/2",
        "  k  node  w'",
        "  1  a     b",
        "  H[1] = +-",
    ]


def test_what_is_no_item_of_a_recipe_is_refused():
    with pytest.raises(TypeError, match="a recipe yields"):
        list(RecipeSetter(Style(PLAIN, 100)).blocks([a]))


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: sc.derive(sc.Simplex(2)), "is the lift of a node"),
        (lambda: sc.derive(sc.Independent([[1, 1, 2, 6], [1, 0, 1, 0]])), "is scaled to 1"),
        (lambda: sc.cubature(sc.Simplex(4), fewest=True), "sum of the residues"),
    ],
)
def test_a_pickled_proof_names_no_recipe_classes_and_still_has_its_introduction(make, words):
    proof = sc.prove(make())
    saved = pickle.dumps(proof)
    loaded = pickle.loads(saved)
    assert b"symcub.recipes" not in saved and loaded == proof
    assert words in sc.latex(loaded) and sc.latex(loaded) == sc.latex(proof)
