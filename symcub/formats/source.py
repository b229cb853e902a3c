"""Rules as source code in C, Fortran, Julia and Python."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from symcub import limits
from symcub.exact.number import Exact, is_zero
from symcub.exact.writing.rounding import binary_exponent, to_decimal
from symcub.rules.floats import FloatType, floats, require_range
from symcub.rules.scheme import Scheme

_DOUBLE_DIGITS = 17  # Up to this many, the literals are those of the correctly rounded float64.
_QUAD_DIGITS = 40  # More than any floating type of C or Fortran holds.
_WIDE_TYPES = {
    "c": FloatType("long double", -16381, 16384),
    "fortran": FloatType("real128", -16381, 16384),
}
_LONGEST_NAME = 60


class _Listing(NamedTuple):
    name: str
    comment: str
    nodes: Sequence[Sequence[str]]
    weights: Sequence[str]
    digits: int | None  # None for float64.


def source(
    scheme: Scheme, language: str, name: str, digits: int | None, normalize: bool
) -> Iterator[str]:
    if digits is not None and limits.DIGITS.count(digits) <= _DOUBLE_DIGITS:
        digits = None
    if digits and language in _WIDE_TYPES:
        digits = min(digits, _QUAD_DIGITS)
    limits.OUTPUT.check(len(scheme) * (scheme.measure.n + 1) * ((digits or _DOUBLE_DIGITS) + 8))
    if not digits:
        values, weights = (list(map(repr, part)) for part in floats(scheme, normalize))
    elif language in _WIDE_TYPES:
        require_range(scheme, kind := _WIDE_TYPES[language], normalize)
        values, weights = scheme.convert(partial(_literal, digits, kind.least), normalize)
    else:
        values, weights = scheme.convert(partial(_literal, digits, -math.inf), normalize)
    about = f"{_harmless(str(scheme.measure))}{', weights divided by L(1)' * normalize}"
    comment = f"Cubature rule for {about}. Made by symcub."
    return LANGUAGES[language](_Listing(name, comment, scheme.nodes_from(values), weights, digits))


def _literal(digits: int, least: float, x: Exact) -> str:
    """A compiler complains of a literal that underflows. Here it is negligible, and so 0."""
    return "0.0" if is_zero(x) or binary_exponent(x) < least else to_decimal(x, digits)


def _harmless(text: str) -> str:
    """A functional's name, which may come from a file, in a form that cannot end a comment."""
    text = text.replace("**", "^").encode("ascii", "replace").decode()
    text = re.sub(r"(?<=\*)(?=/)|(?<=/)(?=\*)|(?<=\?)(?=\?)", " ", re.sub(r"[^ -~]|\\", "?", text))
    return text if len(text) <= _LONGEST_NAME else text[:_LONGEST_NAME].rsplit(" ", 1)[0] + " ..."


def _c(listing: _Listing) -> Iterator[str]:
    name, comment, nodes, weights, digits = listing
    kind, suffix = ("long double", "L") if digits else ("double", "")
    yield f"/* {comment} */"
    yield f"enum {{ {name}_dimension = {len(nodes[0])}, {name}_count = {len(nodes)} }};"
    yield f"static const {kind} {name}_nodes[{len(nodes)}][{len(nodes[0])}] = {{"
    yield from (f"    {{{', '.join(x + suffix for x in node)}}}," for node in nodes)
    yield from ("};", f"static const {kind} {name}_weights[{len(nodes)}] = {{")
    yield from (f"    {w}{suffix}," for w in weights)
    yield "};"


def _fortran(listing: _Listing) -> Iterator[str]:
    # One statement a value keeps within the limits on line length and on continuation lines.
    name, comment, nodes, weights, digits = listing
    yield f"! {comment}"
    yield f"module {name}_rule"
    yield f"  use, intrinsic :: iso_fortran_env, only: wp => real{128 if digits else 64}"
    yield from ("  implicit none", "  private :: wp")
    yield f"  integer, parameter :: {name}_dimension = {len(nodes[0])}"
    yield f"  integer, parameter :: {name}_count = {len(nodes)}"
    yield f"  real(wp), protected :: {name}_nodes({len(nodes[0])}, {len(nodes)})"
    yield f"  real(wp), protected :: {name}_weights({len(nodes)})"
    for k, (node, weight) in enumerate(zip(nodes, weights), 1):
        yield from (f"  data {name}_nodes({i}, {k}) / {x}_wp /" for i, x in enumerate(node, 1))
        yield f"  data {name}_weights({k}) / {weight}_wp /"
    yield f"end module {name}_rule"


def _arrays(listing: _Listing, declare: str, literal: str) -> Iterator[str]:
    name, _, nodes, weights, _ = listing
    yield f"{declare}{name}_nodes = ["
    yield from (f"    [{', '.join(map(literal.format, node))}]," for node in nodes)
    yield from ("]", f"{declare}{name}_weights = [")
    yield from (f"    {literal.format(w)}," for w in weights)
    yield "]"


def _julia(listing: _Listing) -> Iterator[str]:
    big = f'BigFloat("{{}}"; precision={(listing.digits or 0) * 10 // 3 + 8})'
    yield f"# {listing.comment}"
    yield from _arrays(listing, "const ", big if listing.digits else "{}")


def _python(listing: _Listing) -> Iterator[str]:
    yield f"# {listing.comment}"
    yield from ("from decimal import Decimal", "") if listing.digits else ()
    yield from _arrays(listing, "", 'Decimal("{}")' if listing.digits else "{}")


LANGUAGES: dict[str, Callable[[_Listing], Iterator[str]]] = {
    "c": _c,
    "fortran": _fortran,
    "julia": _julia,
    "python": _python,
}
