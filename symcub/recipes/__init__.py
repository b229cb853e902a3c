"""Mathematical text as data: phrases, named formulas and tables, in no particular notation.

Regions describe themselves in these terms, and constructions give their recipes in them.
`typesetting` turns them into LaTeX or plain text, without knowing whose they are.

A *recipe* tells a reader how to compute a rule. It is printed in place of the nodes and weights
where those are too long to read. It is a generator of sentences, formulas and tables:

    def recipe(scheme: Scheme, context: RecipeContext) -> Iterator[RecipeItem]:
        mass = scheme.measure.show(scheme.measure.mass)
        context.reserve([mass])  # If the user's mass holds a symbol w, ours becomes w'.
        x, w = context.symbols("x w")
        yield Sentence("Each of the two nodes ", x, " has the weight ", w, ", where")
        yield NamedFormulas([(x, PLUS_MINUS / sympy.sqrt(3)), (w, mass / 2)])

items       what a recipe yields: `Sentence`, `NamedFormulas`, `FormulaTable` and `SignMatrix`
phrases     the parts of a sentence
formulas    what sympy's expressions lack: sums and products that keep their order, ±, points
context     what a recipe may ask of the typesetter: symbols, and the widths of formulas
quantities  named constants, each written in terms of earlier ones where that is shorter
"""
