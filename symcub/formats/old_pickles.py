"""The two functions by which the pickles of release 4475a54 make a rule again."""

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
    parts = PickledRule(functional, values, rows, shares, construction, parameters, definitions={})
    return rule_of(unpack(parts))
