"""The two functions by which the pickles of release 4475a54 make a rule again.

A pickle stores the name of a function and its arguments, and loading it calls that function.
`stable_name` keeps these two under the names that the old pickles hold. A *rule* is the nodes and
weights for an integral, and the *functional* names that integral.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from symcub.exact.number import Expr
from symcub.formats.rule_file import from_json
from symcub.functionals.functional import Functional, measure_of
from symcub.functionals.geometry.points import Runs
from symcub.pickling import stable_name
from symcub.rule import Rule, rule_of
from symcub.rules.pickles import PickledRule, unpack


@stable_name("from_file")
def from_file(text: str, functional: Functional | None) -> Rule:
    """Return the rule of a rule file. A distribution comes beside it, with all its moments."""
    scheme = from_json(text, "a pickled rule")
    if functional is not None:
        scheme = replace(scheme, measure=measure_of(functional))
    return rule_of(scheme)


@stable_name("from_expressions")
def from_expressions(
    functional: Functional,
    values: Sequence[Expr],
    rows: Sequence[Runs[int]],
    shares: Sequence[Expr],
    construction: str,
    parameters: Mapping[str, Sequence[Expr]],
) -> Rule:
    """Return a rule from its parts in sympy.

    `values` are the distinct coordinates, and a row gives a node as pairs (index into `values`,
    count of repeats). `shares` are the weights divided by the integral of 1.
    """
    parts = PickledRule(functional, values, rows, shares, construction, parameters, definitions={})
    return rule_of(unpack(parts))
