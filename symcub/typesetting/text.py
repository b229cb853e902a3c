"""Rules and derivations as plain text and CSV, a line at a time."""

from __future__ import annotations

from collections.abc import Iterator

from symcub.decomposition.derivation import Derivation
from symcub.exact.text import expr_text, to_text
from symcub.progress import track
from symcub.rules.rule import Rule, rule_of, scheme_of
from symcub.rules.scheme import Scheme, plural
from symcub.rules.verify import verify
from symcub.typesetting import outline
from symcub.typesetting.options import decimals, require_exact_room, sample

_WIDEST = 120  # Characters in a row. A wider table is set node by node.


def entries(scheme: Scheme, digits: int | None, normalize: bool) -> tuple[list[str], list[str]]:
    if digits is not None:
        return decimals(scheme, digits, normalize)
    require_exact_room(sample(scheme), len(scheme), len(scheme.values))
    numbers = track([*scheme.values, *scheme.weights(normalize)], "writing")
    texts = list(map(to_text, numbers))
    return texts[: len(scheme.values)], texts[len(scheme.values) :]


def header(scheme: Scheme) -> list[str]:
    return [*(f"x{i + 1}" for i in range(scheme.measure.n)), "weight"]


def table(scheme: Scheme, digits: int | None, normalize: bool) -> Iterator[str]:
    """The rule and what `verify` proves of it; exact if `digits` is None."""
    values, weights = entries(scheme, digits, normalize)
    found = verify(rule_of(scheme))
    marks = {
        "outside": found.outside,
        "on the boundary": found.boundary,
        "negative": found.negative,
    }
    sets = {mark: set(indices or ()) for mark, indices in marks.items()}
    notes = [", ".join(mark for mark in sets if k in sets[mark]) for k in range(len(scheme))]
    notes = [f"  # {note}" if note else "" for note in notes]
    split = ", ".join(map(to_text, scheme.parameters.get("split", ())))
    how = f" with the split {split}" if 0 < len(split) <= 60 else ""
    yield f"{scheme.measure}: {plural(len(scheme), 'node')}, {scheme.construction}{how}"
    yield from ["The weights are divided by L(1)."] * normalize
    yield ""
    if scheme.measure.n * (max(map(len, values)) + 2) + max(map(len, weights)) + 6 <= _WIDEST:
        yield from _grid(scheme, values, weights, notes)
    else:
        yield from _node_by_node(scheme, values, weights, notes)
    yield from ("", str(found))


def _grid(scheme: Scheme, values: list[str], weights: list[str], notes: list[str]) -> Iterator[str]:
    rows = [["node", *header(scheme)]]
    for k, (node, weight) in enumerate(zip(scheme.spread(values), weights), 1):
        rows.append([f"{k:4}", *node, weight])
    for j in range(1, len(rows[0])):  # A minus sign hangs to the left of its column.
        if any(row[j].startswith("-") for row in rows):
            for row in rows:
                row[j] = row[j] if row[j].startswith("-") else " " + row[j]
    widths = [max(map(len, column)) for column in zip(*rows)]
    for row, note in zip(rows, ["", *notes]):
        yield ("  ".join(map(str.ljust, row, widths)) + note).rstrip()


def _node_by_node(
    scheme: Scheme, values: list[str], weights: list[str], notes: list[str]
) -> Iterator[str]:
    room = max(6, 2 * len(str(scheme.measure.n)) + 4)
    for k, (row, weight, note) in enumerate(zip(scheme.rows, weights, notes), 1):
        yield f"node {k}{note}"
        start = 1
        for i, count in row:
            label = f"x{start}" + (f"..x{start + count - 1}" if count > 1 else "")
            yield f"  {label:{room}} = {values[i]}"
            start += count
        yield f"  {'weight':{room}} = {weight}"


def derivation_text(derivation: Derivation) -> Iterator[str]:
    def formulas(named: dict[str, object]) -> Iterator[str]:
        return (f"  {name:5} = {expr_text(expr)}" for name, expr in named.items())

    yield f"Decomposition of {derivation.functional}"
    yield from formulas(outline.constants(derivation))
    for part in outline.sections(derivation):
        runs = zip(("alpha", "beta", "gamma"), part.level.counts)
        point = ", ".join(name if c == 1 else f"{name} [{c} times]" for name, c in runs if c != 0)
        yield from ("", f"Level {part.level.k}: each node tau lifts to ({point})")
        yield from formulas(part.formulas)
        if not part.solved:
            yield "  tau and w are the two-point Gauss rule of M_0 to M_3."


def for_print(rule: Rule) -> str:
    return "\n".join(table(scheme_of(rule), None if scheme_of(rule).symbolic else 15, False))
