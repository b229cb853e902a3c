"""The layout of a rule: nodes as patterns of names, and then the value of each name."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from symcub.functionals.support import Runs
from symcub.progress import track
from symcub.rules.scheme import Scheme
from symcub.typesetting.abbreviate import decimal, equations, tex
from symcub.typesetting.options import decimals, require_exact_room, sample
from symcub.typesetting.typeset import (
    PAGE,
    Block,
    Equation,
    Heading,
    Table,
    digit_pieces,
    escape,
    screen,
    width,
)

LETTERS = r"\alpha", r"\beta", r"\gamma"
ON_SCREEN = 9  # Nodes that a notebook shows in full.

_SCREEN_CHARACTERS = 9000
_SCREEN_RUNS = 12
_LONG_NUMBER = 1500  # Characters, past which a screen shows decimals without trying exact forms.


def whole_rule(
    scheme: Scheme, digits: int | None = None, normalize: bool = False
) -> Iterator[Block]:
    yield _title(scheme)
    if normalize:
        yield "The weights are divided by $L(1)$."
    if digits is None:
        require_exact_room(sample(scheme), len(scheme), len(scheme.values))
    else:
        scheme.require_numbers()
        digits = scheme.check_digits(digits)
    table = _decimal_table(scheme, digits, normalize) if digits else None
    yield from [table] if table else _listing(scheme, range(len(scheme)), digits, normalize)


def rule_on_screen(scheme: Scheme) -> list[Block]:
    """As much as a glance can take: a few nodes, and decimals if the exact forms are long."""
    shown = range(len(scheme)) if len(scheme) <= ON_SCREEN else [0, 1, 2, len(scheme) - 1]
    note = "This is abridged; latex(rule) is complete and exact."
    if max(len(str(x)) for x in (*scheme.shares[:3], *scheme.values[:3])) < _LONG_NUMBER:
        exact = [_title(scheme), *_listing(scheme, shown, None, False)]
        if len(screen(exact)) <= _SCREEN_CHARACTERS:
            return exact + [note] * (len(shown) < len(scheme))
    rounded = () if scheme.symbolic else _listing(scheme, shown, 10, False, _SCREEN_RUNS)
    return [_title(scheme), *rounded, note]


def _title(scheme: Scheme) -> Heading:
    return Heading(escape(f"Rule for {scheme.measure}: {scheme.summary()}."))


def _listing(
    scheme: Scheme,
    shown: Sequence[int],
    digits: int | None,
    normalize: bool,
    most_runs: int | None = None,
) -> Iterator[Block]:
    mass = scheme.measure.mass
    # A long L(1), such as 1/100!, would swell every weight, so it is named V.
    apart = digits is None and not normalize and len(str(mass)) > 20 and scheme.measure.n > 4
    scale, numbers = 1 if normalize or apart else mass, [("V", mass)] * apart
    names: dict[int, str] = {}
    yield r"$L(f) \approx \sum_i w_i f(P_i)$, with the nodes"
    for k in shown:
        row = scheme.rows[k][:most_runs]
        for i, name in _letters(k, row, has_gamma=LETTERS[2] in names.values()).items():
            if i not in names:
                names[i] = name
                numbers.append((name, scheme.values[i]))
        runs = [(names[i], count) for i, count in row] + [(r"\dots", 1)] * (row != scheme.rows[k])
        yield Equation(f"P_{{{k + 1}}}", point(runs))
        numbers.append((f"w_{{{k + 1}}}{'/V' * apart}", scale * scheme.shares[k]))
    yield "and the values"
    if digits is None:
        yield from equations([(left, scheme.measure.show(x)) for left, x in numbers])
    else:
        yield from (decimal(left, x, digits) for left, x in track(numbers, "evaluating"))


def _letters(k: int, row: Runs[int], has_gamma: bool) -> dict[int, str]:
    """A name for each value of node k. The first γ has no index, as later nodes share it."""
    distinct = list(dict(row))
    if len(distinct) > len(LETTERS):
        return {i: f"x_{{{k + 1},{place}}}" for place, i in enumerate(distinct, 1)}
    indexed = [f"{letter}_{{{k + 1}}}" for letter in LETTERS]
    return dict(zip(distinct, indexed if has_gamma else [*indexed[:2], LETTERS[2]]))


def point(runs: Runs[str]) -> list[str]:
    """Runs of names as the pieces of (α, …, α, β, γ, …, γ)."""
    items: list[str] = []
    for name, count in runs:
        if count in (0, 1, 2, 3):
            items += [name] * int(count)
        else:
            items.append(rf"\underbrace{{{name}, \dots, {name}}}_{{{tex(count)}}}")
    items[0] = "(" + items[0]
    return [*(item + ", " for item in items[:-1]), items[-1] + ")"]


def _decimal_table(scheme: Scheme, digits: int, normalize: bool) -> Table | None:
    """One row a node, if that fits the page."""
    n = scheme.measure.n
    if (n + 1) * (digits + 3) > PAGE:
        return None
    values, weights = decimals(scheme, digits, normalize)
    rows = [
        ["".join(digit_pieces(x)) for x in (*node, w)]
        for node, w in zip(scheme.spread(values), weights)
    ]
    if sum(max(map(width, column)) + 2.4 for column in zip(*rows)) > PAGE:
        return None
    header = [*(f"$x_{{{i + 1}}}$" for i in range(n)), "weight"]
    signed = [any(x.startswith("-") for x in column) for column in zip(*rows)]
    pads = [
        [r"\phantom{-}" * (pad and x[0] != "-") + x for x, pad in zip(row, signed)] for row in rows
    ]
    return Table("l" * (n + 1), header, [[f"${x}$" for x in row] for row in pads])
