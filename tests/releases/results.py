"""Every recorded result, by a name "kind/case", with the function that gives its facts."""

from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

import sympy
from sympy import exp, stats

import symcub as sc
from releases import facts
from releases.refusals import REFUSALS, error_of
from releases.rules import FUNCTIONALS, PAPER_SPLIT, RULES, SAVED, SEARCHED_ANEW, WITH_SYMBOLS

k, n, t, x1, x2 = sympy.symbols("k n t x1 x2")


class Result(NamedTuple):
    call: Callable
    facts: Callable


@cache
def rule(name):
    """The rule of this name, which is built once for all the tests that only read it."""
    return (RULES | SEARCHED_ANEW)[name]()


def used(name):
    """A functional whose caches are filled."""
    functional = FUNCTIONALS[name]()
    facts.of_functional(functional)
    if not name.startswith("mapped"):
        sc.verify(sc.cubature(functional))
    return functional


def certificate(name):
    return sc.verify(rule(name))


def member(name, attribute):
    return getattr(rule(name), attribute)


def coordinate(name):
    return rule(name).nodes[1][0]


def symbolic_axes():
    return sc.Independent([stats.Normal("a", t, 2), [1, 1, 2, 6]])


SYMBOLIC_FUNCTIONALS = {
    "simplex-n": lambda: sc.Simplex(n),
    "dirichlet-n-t": lambda: sc.Dirichlet(n, t),
    "iid-n": lambda: sc.Iid(n, [1, 1, 2, 6]),
    "independent-t": symbolic_axes,
    "mapped-t": lambda: WITH_SYMBOLS["mapped-family"]().functional,
}
DERIVATIONS = {
    "simplex-3": lambda: sc.derive(sc.Simplex(3), PAPER_SPLIT),
    "sector-3": lambda: sc.derive(sc.BallSector(3)),
    "cube-2-t": lambda: sc.derive(sc.Cube(2), [t, 2 - t]),
    "simplex-n": lambda: sc.derive(sc.Simplex(n)),
    "simplex-n-at-5": lambda: sc.derive(sc.Simplex(n)).subs(n, 5),
    "iid-n": lambda: sc.derive(SYMBOLIC_FUNCTIONALS["iid-n"]()),
    "moments": lambda: sc.derive(FUNCTIONALS["moments"]()),
}
AXIS_DERIVATIONS = {
    "independent": lambda: sc.derive(FUNCTIONALS["independent"]()),
    "independent-t": lambda: sc.derive(symbolic_axes()),
}
LEVELS = {
    "simplex-3": lambda: DERIVATIONS["simplex-3"]().level(2),
    "sector-3": lambda: DERIVATIONS["sector-3"]().level(1),
    "simplex-n": lambda: DERIVATIONS["simplex-n"]().level(k),
}
AXIS_LEVELS = {"independent": lambda: AXIS_DERIVATIONS["independent"]().level(2)}
PROOFS = {
    "simplex-3": lambda: sc.prove(DERIVATIONS["simplex-3"]()),
    "simplex-n": lambda: sc.prove(DERIVATIONS["simplex-n"]()),
    "independent": lambda: sc.prove(AXIS_DERIVATIONS["independent"]()),
    "curve": lambda: sc.prove(rule("curve")),
}
IDENTITIES = {"simplex-3": lambda: PROOFS["simplex-3"]().identities[0]}
LEAST_SPLITS = {
    "simplex-3": lambda: sc.least_split(sc.Simplex(3)),
    "simplex-4": lambda: sc.least_split(sc.Simplex(4)),
    "sector-3": lambda: sc.least_split(sc.BallSector(3)),
    "cube-6": lambda: sc.least_split(sc.Cube(6)),
    "independent": lambda: sc.least_split(FUNCTIONALS["independent-bounded"]()),
}
TABLES = {
    "radon": lambda: sc.verify_table("radon.txt", "simplex"),
    "radon-region-guessed": lambda: sc.verify_table("radon.txt"),
    "radon-short": lambda: sc.verify_table("radon.txt", sc.Simplex(2), degree=6),
    "gauss-to-5-digits": lambda: sc.verify_table("gauss.txt", sc.Cube, digits=5),
    "gauss-on-wrong-region": lambda: sc.verify_table("gauss.txt", "gaussian"),
    "misprint": lambda: sc.verify_table("misprint.txt", "cube", degree=7),
    "wrong-sign": lambda: sc.verify_table("wrong-sign.txt", "simplex"),
    "missing-row": lambda: sc.verify_table("missing-row.txt", "simplex"),
    "doubled-row": lambda: sc.verify_table("doubled-row.txt", "simplex"),
    "tripled": lambda: sc.verify_table("tripled.txt", "cube"),
    "barycentric": lambda: sc.verify_table("barycentric.txt", "simplex"),
    "orbits": lambda: sc.verify_table("orbits.txt", "simplex"),
    "midpoints": lambda: sc.verify_table("midpoints.csv", "simplex"),
    "simpson": lambda: sc.verify_table("simpson.tex", "cube", cell="unit"),
    "hermite": lambda: sc.verify_table("hermite.txt", "gaussian"),
    "square": lambda: sc.verify_table("square.txt", "cube"),
    "disc": lambda: sc.verify_table("disc.txt", "ball"),
    "vertices": lambda: sc.verify_table("wide-triangle.txt", vertices="0,0;2,0;0,1"),
    "two-rules": lambda: sc.verify_table("two-rules.txt", "cube"),
    "first-of-two-rules": lambda: sc.verify_table("two-rules.txt", "cube", rule=1),
    "lists": lambda: sc.verify_table("lists.json", "cube"),
    "two-files": lambda: sc.verify_table("nodes.txt", "simplex", weights="weights.txt"),
}
EVALUATED = {
    "weight": lambda: rule("decomposition").evaluate(40)[1][0],
    "sum": lambda: sum(rule("searched").evaluate(40)[1]),
    "integral": lambda: sc.integrate(exp(x1 * x2), rule("searched"), digits=40),
    "integral-of-function": lambda: sc.integrate(
        lambda p: 1 / (1 + p[0]), rule("gauss"), digits=40
    ),
    "complex-integral": lambda: sc.integrate(exp(sympy.I * x1), rule("radau"), digits=40),
}
# Rules whose nodes are sympy objects of every kind: radicals, roots, cosines and enclosed numbers.
NUMBER_KINDS = [
    "decomposition",
    "decomposition-with-pi",
    "decomposition-enclosed",
    "trigonometric",
    "curve",
    "curve-with-pi",
    "gauss-with-roots",
    "gauss-with-pi",
    "gauss-enclosed",
    "gauss-swelling",
    "gauss-product-conical",
    "gauss-product-ball",
    "gauss-product-enclosed",
    "searched",
    "refined",
    "sympy-cut-normal-default",
]
NUMBERS = {
    **{f"coordinate-of-{name}": partial(coordinate, name) for name in NUMBER_KINDS},
    **{
        f"{attribute}-of-{name}": partial(member, name, attribute)
        for name in ("decomposition", "gauss-enclosed", "gauss-product-enclosed", "refined")
        for attribute in ("nodes", "weights", "parameters")
    },
    "evaluate": lambda: rule("decomposition").evaluate(40),
    "evaluate-normalized": lambda: rule("gauss-enclosed").evaluate(40, normalize=True),
    "to-numpy": lambda: rule("searched").to_numpy(),
    "enclosed-moment": lambda: FUNCTIONALS["singular-text"]().moment((2,)),
    "exact-integral": lambda: sc.integrate(x1**4 * x2, rule("decomposition")),
    "enclosed-integral": lambda: sc.integrate(x1**7, rule("gauss-enclosed")),
}
CERTIFIED = [
    "decomposition",
    "decomposition-with-pi",
    "decomposition-with-centre",
    "decomposition-enclosed",
    "trigonometric",
    "curve",
    "gauss-with-roots",
    "gauss-enclosed",
    "gauss-product-enclosed",
    "searched",
    "refined",
    "given",
    "moments-default",
    "to-simplex",
    "family",
]

KINDS = {
    "rule": ({name: partial(rule, name) for name in RULES | SEARCHED_ANEW}, facts.of_rule),
    "functional": (FUNCTIONALS | SYMBOLIC_FUNCTIONALS, facts.of_functional),
    "used-functional": ({name: partial(used, name) for name in FUNCTIONALS}, facts.of_functional),
    "certificate": (
        {name: partial(certificate, name) for name in CERTIFIED},
        facts.members(facts.CERTIFICATE),
    ),
    "table": (TABLES, facts.of_table_certificate),
    "derivation": (DERIVATIONS, facts.of_derivation),
    "axis-derivation": (AXIS_DERIVATIONS, facts.of_axis_derivation),
    "level": (LEVELS, facts.of_level),
    "axis-level": (AXIS_LEVELS, facts.of_axis_level),
    "proof": (PROOFS, facts.of_proof),
    "identity": (IDENTITIES, facts.members("holds residual")),
    "least-split": (LEAST_SPLITS, facts.of_least_split),
    "evaluated": (EVALUATED, facts.of_evaluated),
    "numbers": (NUMBERS, facts.plain),
    "error": ({name: partial(error_of, name) for name in REFUSALS}, facts.of_error),
}
RESULTS = {
    f"{kind}/{name}": Result(call, facts_of)
    for kind, (calls, facts_of) in KINDS.items()
    for name, call in calls.items()
}
# The file of a curve with irrational moments takes half a megabyte, and is not kept.
FILED = [f"rule/{name}" for name in SAVED | SEARCHED_ANEW if name != "curve-with-pi"]
PICKLED = [
    *FILED,
    *(f"rule/{name}" for name in WITH_SYMBOLS),
    *(name for name in RESULTS if not name.startswith(("rule/", "error/"))),
    "error/dimension-zero",
    "error/moments-missing",
    "error/split-without-real-rule",
    "error/inside-none",
    "error/refine-degree-too-high",
]
