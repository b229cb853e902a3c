"""The recipe of a Gauss rule: the three-term recurrence of its orthogonal polynomials."""

from __future__ import annotations

from collections.abc import Iterator

import sympy

from symcub.recipes.context import RecipeContext
from symcub.recipes.formulas import DOTS, Equals, OrderedSum, SideBySide
from symcub.recipes.items import FormulaRow, FormulaTable, RecipeItem, Sentence
from symcub.rules.scheme import Scheme


def has_recipe(scheme: Scheme) -> bool:
    """Return whether a rule holds the recurrence's coefficients, and has not been mapped since."""
    return {"alpha", "beta"} <= scheme.parameters.keys() and not scheme.measure.map


def recipe(scheme: Scheme, context: RecipeContext) -> Iterator[RecipeItem]:
    """Yield the recurrence, Christoffel's formula for the weights, and the coefficients."""
    show = scheme.measure.base.show
    alphas = [show(x) for x in scheme.parameters["alpha"]]
    betas = [show(x) for x in scheme.parameters["beta"]]
    context.reserve([*alphas, *betas])
    x, k = context.symbols("x k")
    p, alpha, beta = map(sympy.IndexedBase, ("p", "alpha", "beta"))
    count = len(alphas)

    first_term = sympy.Mul(OrderedSum(x, -alpha[k]), p[k], evaluate=False)
    recurrence = Equals(p[k + 1], OrderedSum(first_term, -beta[k] * p[k - 1]))
    yield Sentence(
        "The nodes are the roots of ",
        p[count],
        ", where ",
        Equals(p[-1], 0),
        ", ",
        Equals(p[0], 1),
        " and ",
        recurrence,
        ".",
    )
    term = SideBySide(p[k] ** 2, "/(", beta[0], " ", DOTS, " ", beta[k], ")")
    yield Sentence(
        "The reciprocal of a node's weight is the sum of ",
        term,
        " there, over ",
        SideBySide(k, " < ", count),
        ".",
    )
    rows = [
        FormulaRow(sympy.Integer(i), ["For ", Equals(k, i), ","], {alpha[k]: a, beta[k]: b})
        for i, (a, b) in enumerate(zip(alphas, betas))
    ]
    yield FormulaTable([k], rows)
