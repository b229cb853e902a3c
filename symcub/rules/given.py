"""Nodes and weights as a user gives them."""

from __future__ import annotations

import sympy

from symcub.errors import InputError
from symcub.exact.number import Exact, Expr
from symcub.exact.reading.reader import NumberReader, as_list, as_rows
from symcub.functionals.functional import Functional, measure_of, require_dimension
from symcub.rules.scheme import Scheme


def read_scheme(
    functional: Functional, nodes: object, weights: object
) -> tuple[Scheme, dict[Exact, Expr]]:
    """The scheme, and the form in which each irrational coordinate was written."""
    n, measure = require_dimension(functional), measure_of(functional)
    node_reader, weight_reader = NumberReader("a node"), NumberReader("a weight")
    rows, given = as_rows(nodes, "the nodes"), as_list(weights, "the weights")
    if len(rows) != len(given) or not rows:
        raise InputError(f"{len(rows)} nodes and {len(given)} weights; give one of each a row")
    points = []
    written: dict[Exact, Expr] = {}
    for i, row in enumerate(rows):
        scalar = n == 1 and (isinstance(row, str) or not hasattr(row, "__len__"))
        forms = [row] if scalar else as_list(row, f"node {i}")
        if len(forms) != n:
            raise InputError(f"node {i} has {len(forms)} coordinates, but {functional} needs {n}")
        points.append([(measure.read(x, node_reader), 1) for x in forms])
        written |= {x: form for (x, _), form in zip(points[-1], forms) if _is_irrational(form)}
    shares = [measure.read(w, weight_reader) / measure.mass for w in given]
    return Scheme.of(measure, points, shares), written


def _is_irrational(value: object) -> bool:
    return isinstance(value, sympy.Expr) and not value.is_Rational and not value.has(sympy.Float)
