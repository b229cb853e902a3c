"""How a refined rule was reached from its table, in words."""

from __future__ import annotations

from collections.abc import Iterator

from gmpy2 import mpq

from symcub.exact.rounding import to_decimal
from symcub.rules.scheme import Scheme, plural

_LISTED = 8  # Held entries.


def refinement_lines(scheme: Scheme) -> Iterator[str]:
    """In the manner of a certificate. None after a map, which leaves them true of another rule."""
    if scheme.construction == "refined" and not scheme.measure.map:
        yield from (f"{label + ':':9}{text}" for label, text in _findings(scheme))


def _findings(scheme: Scheme) -> Iterator[tuple[str, str]]:
    def whole(name: str) -> list[int]:
        return [int(x) for x in scheme.parameters.get(name, ()) if isinstance(x, mpq)]

    for order, orbits in zip(whole("symmetries"), whole("orbits")):
        text = f"{plural(orbits, 'orbit')}, under {order:,} symmetries"
        yield "Orbits", text if order > 1 else "one for each node, as it has no symmetry"
    if len(moved := [to_decimal(x, 2) for x in scheme.parameters.get("moved", ())]) == 2:
        yield "Moved", f"coordinates by up to {moved[0]}, and weights by up to {moved[1]}"
    held = [
        f"{'the weight' if column == scheme.measure.n else f'x{column + 1}'} of node {row + 1}"
        for row, column in zip(whole("held rows"), whole("held columns"))
    ]
    more = [f"and {len(held) - _LISTED} more"] * (len(held) > _LISTED)
    yield "Held", ", ".join(held[:_LISTED] + more) or "nothing"
