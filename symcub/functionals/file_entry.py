"""What a measure may ask for when it writes or reads its entry in a rule file.

A rule file is the JSON in which a cubature rule is saved. One entry says which integral the rule is
for, and that integral's `Measure` supplies its fields. The file's code passes it these helpers for
the parts: exact numbers, *marginals* (distributions of one variable), and other measures.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Protocol

from symcub.exact.json_values import Json, JsonFields
from symcub.exact.number import Exact
from symcub.marginals.marginal import Marginal

if TYPE_CHECKING:
    from symcub.functionals.measure import Measure


class EntryWriter(Protocol):
    """Turns the parts of a measure into JSON."""

    def number(self, x: Exact) -> str: ...

    def marginal(self, marginal: Marginal) -> dict[str, Json]: ...

    def measure(self, measure: Measure) -> dict[str, Json]: ...


class EntryReader(Protocol):
    """Reverses `EntryWriter`. Each method raises KeyError or ValueError if a file is damaged."""

    def number(self, text: object) -> Exact: ...

    def numbers(self, texts: object, length: int | None = None) -> tuple[Exact, ...]: ...

    def marginal(self, fields: JsonFields, has_own_support: bool = False) -> Marginal:
        """Read a marginal. With `has_own_support`, a density must have the support it names."""

    def measure(self, fields: JsonFields) -> Measure: ...
