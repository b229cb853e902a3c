"""A rule as the plain data that its pickle holds.

Its numbers are written as in a rule file, whose format every later release reads. If they hold
symbols, or are past a limit on files, they are sympy expressions instead.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from symcub.errors import InputError
from symcub.exact.json_values import JsonFields
from symcub.exact.number import Exact, Expr
from symcub.exact.reading.decoder import NumberDecoder
from symcub.exact.reading.reader import NumberReader
from symcub.exact.writing.encoder import NumberEncoder
from symcub.functionals.functional import Functional, measure_of
from symcub.functionals.geometry.points import Runs
from symcub.rules.construction import construction_named
from symcub.rules.scheme import Scheme

_FILE_VERSION = 2  # The first that writes a sum of cosines as it is.


class PickledRule(NamedTuple):
    """The parts of a `Scheme`. It is pickled as a plain tuple, so its order is fixed for good."""

    functional: Functional
    values: Sequence[str | Expr]
    rows: Sequence[Runs[int]]
    shares: Sequence[str | Expr]
    construction: str
    parameters: Mapping[str, Sequence[str | Expr]]
    definitions: JsonFields
    """What the written numbers refer to by name, as in a rule file."""


def pack(scheme: Scheme) -> PickledRule:
    encoder = NumberEncoder(_FILE_VERSION)
    try:
        return _packed(scheme, encoder.number, encoder.definitions)
    except InputError:
        return _packed(scheme, scheme.measure.show, {})


def _packed(
    scheme: Scheme, write: Callable[[Exact], str | Expr], definitions: JsonFields
) -> PickledRule:
    return PickledRule(
        scheme.measure.functional,
        list(map(write, scheme.values)),
        scheme.rows,
        list(map(write, scheme.shares)),
        scheme.construction.name,
        {name: list(map(write, numbers)) for name, numbers in scheme.parameters.items()},
        definitions,
    )


def unpack(pickled: PickledRule) -> Scheme:
    measure, decoder = measure_of(pickled.functional), NumberDecoder(pickled.definitions)
    reader = NumberReader("a pickled rule")

    def read(numbers: Sequence[str | Expr]) -> list[Exact]:
        return [
            decoder.number(x) if isinstance(x, str) else measure.read(x, reader) for x in numbers
        ]

    return Scheme(
        measure,
        read(pickled.values),
        pickled.rows,
        read(pickled.shares),
        construction_named(pickled.construction),
        {name: read(numbers) for name, numbers in pickled.parameters.items()},
    )
