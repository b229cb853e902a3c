"""Pickles of rules. They hold a rule file, or sympy expressions, and none of the internals.

Pickles name the two functions that read them, so those keep their names and their arguments.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from symcub.decomposition.split import Decomposed
from symcub.errors import InputError
from symcub.exact.number import Exact, Expr
from symcub.exact.read import Reader
from symcub.formats.rule_file import from_json, to_json
from symcub.functionals.base import Functional, measure_of
from symcub.functionals.marginal import Marginal
from symcub.functionals.support import Runs
from symcub.rules.rule import Rule, rule_of, scheme_of
from symcub.rules.scheme import Scheme


def reduce_rule(rule: Rule) -> tuple[Callable[..., Rule], tuple[object, ...]]:
    scheme = scheme_of(rule)
    try:
        base = scheme.measure.base
        # A file keeps only some moments of a distribution, which has them all.
        named = any(isinstance(x, Marginal) and x.name for x in (base.source, *base.marginals))
        whole = rule.functional if named else None
        return from_file, (to_json(scheme, lowest=False), whole)
    except InputError:  # It holds symbols, or is past a limit on files.
        values, shares = (list(map(scheme.measure.show, x)) for x in (scheme.values, scheme.shares))
        parts = values, scheme.rows, shares, rule.construction, rule.parameters
        return from_expressions, (rule.functional, *parts)


def from_file(text: str, functional: Functional | None) -> Rule:
    scheme = from_json(text, "a pickled rule")
    return rule_of(
        scheme if functional is None else replace(scheme, measure=measure_of(functional))
    )


def from_expressions(
    functional: Functional,
    values: Sequence[Expr],
    rows: Sequence[Runs[int]],
    shares: Sequence[Expr],
    construction: str,
    parameters: Mapping[str, Sequence[Expr]],
) -> Rule:
    measure, reader = measure_of(functional), Reader("a pickled rule")

    def read(numbers: Sequence[Expr]) -> list[Exact]:
        return [measure.read(x, reader) for x in numbers]

    kind = Decomposed if construction == "decomposition" else Scheme
    used = {name: read(numbers) for name, numbers in parameters.items()}
    return rule_of(kind(measure, read(values), rows, read(shares), construction, used))
