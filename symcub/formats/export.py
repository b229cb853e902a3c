"""One door to every text form of a rule."""

from __future__ import annotations

from collections.abc import Iterable

from symcub.errors import InputError, brief
from symcub.formats.csv import csv
from symcub.formats.rule_file import require_file_room, to_json
from symcub.formats.source import LANGUAGES, source
from symcub.rule import Rule, scheme_of
from symcub.rules.scheme import Scheme
from symcub.typesetting.latex import latex
from symcub.typesetting.options import check_layout, check_name, read_decimals, require_exact_room
from symcub.typesetting.text import table

DEFAULT_DIGITS = {"table": 15, "csv": 17}


def export(
    rule: Rule,
    format: str,
    *,
    name: str | None = None,
    digits: int | None = None,
    places: int | None = None,
    normalize: bool = False,
    layout: str | None = None,
) -> str:
    """A rule as "c", "fortran", "julia" or "python" source, or as "table", "csv", "json", "latex".

    Source holds correctly rounded float64 in `<name>_nodes` and `<name>_weights`; more than 17
    `digits` choose the language's wider type. The other formats are exact unless given `digits`
    or `places`, but for enclosed numbers, which get 17 digits in CSV and else 15. `layout` is as
    for `latex`.
    """
    return "".join(
        line + "\n" for line in lines(rule, format, name, digits, places, normalize, layout)
    )


def lines(
    rule: Rule,
    format: str,
    name: str | None,
    digits: int | None,
    places: int | None,
    normalize: bool,
    layout: str | None,
) -> Iterable[str]:
    scheme = scheme_of(rule)
    prefix, kind = "cubature" if name is None else check_name(name), str(format).lower()
    decimals = read_decimals(digits, places)
    if check_layout(layout) and kind not in ("table", "latex"):
        raise InputError(f"layout goes with the formats table and latex, not with {brief(format)}")
    if kind in LANGUAGES:
        if places is not None:
            raise InputError("source code holds significant digits; give digits, not places")
        return source(scheme, kind, prefix, digits, normalize)
    if kind in DEFAULT_DIGITS and not (decimals or scheme.written_out or scheme.symbolic):
        decimals = read_decimals(DEFAULT_DIGITS[kind], None)
    if kind == "table":
        return table(scheme, decimals, normalize, layout)
    if kind == "csv":
        return csv(scheme, decimals, normalize)
    if kind == "latex":
        return latex(
            rule, digits=digits, places=places, normalize=normalize, name=name, layout=layout
        ).splitlines()
    if kind != "json":
        known = ", ".join(["table", "csv", "json", "latex", *LANGUAGES])
        raise InputError(f"unknown format {brief(format)}; choose from {known}")
    if decimals or normalize:
        raise InputError(
            "JSON holds the exact rule; leave out digits, places and normalize, or use csv"
        )
    return [to_json(scheme)]


def require_room(few: Scheme, nodes: int, format: str) -> None:
    """Refuse the exact form of a rule with so many nodes like these, before it is made."""
    if format == "json":
        require_file_room(few, nodes)
    else:
        require_exact_room(few, nodes, None if format == "csv" else 2 * nodes)
