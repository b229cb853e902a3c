"""The commands that make rules and derivations. Each returns the exit status."""

from __future__ import annotations

import re
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager

import sympy

import symcub as sc
from symcub import limits
from symcub.cli.inputs import (
    dimension_text,
    functional_maker,
    in_order,
    read_count,
    read_moments,
    read_symbol,
)
from symcub.cli.outputs import write, write_latex
from symcub.cli.terminal import remark
from symcub.constructions.decomposition import middle_level
from symcub.decomposition.split import choose_split
from symcub.errors import InputError, SplitError
from symcub.exact.number import Expr
from symcub.exact.reading.parse_number import Names, parse
from symcub.exact.writing.to_sympy import to_sympy
from symcub.formats.export import DEFAULT_DIGITS, lines, require_room
from symcub.functionals.functional import measure_of
from symcub.rule import scheme_of
from symcub.typesetting.options import check_name
from symcub.typesetting.text import derivation_text

_QUICK = 100  # Dimensions in which a rule is built before anybody waits.


def rule(arguments: Namespace) -> int:
    n = read_count(dimension_text(arguments), limits.DIMENSION)
    digits, places = accuracy(arguments)
    digits = digits or places
    degree = 3 if arguments.degree is None else read_count(arguments.degree, limits.RULE_DEGREE)
    limits.DIGITS_IN_ALL.check(2 * n * (digits or 0))  # Refused before any work is done.
    if arguments.format not in ("table", "latex", "json", "c", "fortran"):
        limits.OUTPUT.check(2 * n * (n + 1) * ((digits or 0) + 6))
    functional = functional_maker(arguments)(n)
    with _explaining(arguments.split):
        split, measure = _split(arguments.split), measure_of(functional)
        in_full = arguments.layout or arguments.format in ("csv", "json")
        exact = digits is None and in_full
        if (
            exact
            and n > _QUICK
            and degree == 3
            and measure.permutation_symmetric
            and not (arguments.inside or arguments.fewest)
        ):
            few = middle_level(measure, choose_split(measure, split))
            require_room(few, 2 * n, arguments.format)
        made = sc.cubature(
            functional, split, degree=degree, inside=arguments.inside, fewest=arguments.fewest
        )
    write_rule(made, arguments)
    if not made.positive:
        remark("the rule has a negative weight")
    if outside := scheme_of(made).outside_and_boundary[0]:
        count = f"{len(outside)} of the {len(made)} nodes {'lie' if outside[1:] else 'lies'}"
        remark(f"{count} outside the region; --inside keeps them all inside")
    return 0


def gauss(arguments: Namespace) -> int:
    accuracy(arguments)
    nodes = None if arguments.nodes is None else read_count(arguments.nodes, limits.GAUSS_NODES)
    fixed = [x for text in arguments.fixed or () for x in _items(text)]
    write_rule(sc.gauss_rule(_weight(arguments), nodes, fixed=fixed), arguments)
    return 0


def _weight(arguments: Namespace) -> object:
    """The moments or the density of a Gauss rule."""
    if bool(arguments.moments) == (arguments.density is not None):
        raise InputError("give either MOMENTS or --density; see symcub gauss --help")
    if arguments.moments:
        if arguments.support is not None:
            raise InputError("--support goes with --density; leave it out")
        return in_order(*read_moments(" ".join(arguments.moments)))
    ends = _items(arguments.support or "")
    if len(ends) != 2 or arguments.nodes is None:
        raise InputError("--density needs --support LOWER,UPPER and --nodes M; give both")
    return sc.Density(arguments.density, ("x", *ends))


def _items(text: str) -> list[str]:
    """Of a list or an interval, with or without brackets: 0,pi or [0, inf)."""
    items = text.strip().removeprefix("[").removesuffix("]").split(",")
    if items[0].count("(") > items[0].count(")"):
        items[0] = items[0].removeprefix("(")
    if items[-1].count(")") > items[-1].count("("):
        items[-1] = items[-1].removesuffix(")")
    return items


def derive(arguments: Namespace) -> int:
    text = dimension_text(arguments)
    n = sympy.Symbol(text) if re.fullmatch("[A-Za-z]", text) else read_count(text, limits.DIMENSION)
    general = arguments.split == "t"
    with _explaining(arguments.split):
        split = sympy.IndexedBase("t") if general else _split(arguments.split, read_symbol)
        derivation = sc.derive(functional_maker(arguments, read_symbol)(n), split)
    proof = sc.prove(derivation)
    if arguments.format == "latex":
        write_latex(arguments, [derivation, proof])
    else:
        write(arguments, [*derivation_text(derivation, arguments.layout), "", "Proof", str(proof)])
    return 0


def accuracy(arguments: Namespace) -> tuple[int | None, int | None]:
    """The digits and the places, of which one at most is given."""
    if arguments.name is not None:
        check_name(arguments.name)
    if arguments.exact and arguments.format not in ("table", "csv", "json", "latex"):
        raise InputError(f"{arguments.format} has no exact numbers; leave out --exact")
    if arguments.digits is not None:
        return read_count(arguments.digits, limits.DIGITS), None
    if (places := arguments.places) is not None:
        return None, 0 if places == "0" else read_count(
            places, limits.DIGITS._replace(name="places")
        )
    return None if arguments.exact else DEFAULT_DIGITS.get(arguments.format), None


@contextmanager
def _explaining(split: str | None) -> Iterator[None]:
    try:
        yield
    except (SplitError, InputError) as error:
        if not (letter := re.search(r"\b[Ee]\b", split or "")):
            raise
        raise type(error)(f"{error}. In --split, {letter[0]} is Euler's number, 2.718...") from None


def _split(text: str | None, names: Names = lambda name: None) -> list[Expr] | None:
    return None if text is None else [to_sympy(parse(t, names)) for t in text.split(",")]


def write_rule(made: sc.Rule, arguments: Namespace) -> None:
    digits, places = accuracy(arguments)
    if arguments.exact and arguments.format != "json" and not scheme_of(made).written_out:
        why = (
            "closed forms that are too long" if made.exact else "no closed forms that symcub knows"
        )
        raise InputError(f"this rule's numbers have {why}; give --digits in place of --exact")
    if arguments.format == "latex":
        write_latex(arguments, made, digits, places)
    else:
        options = arguments.name, digits, places, arguments.normalize, arguments.layout
        write(arguments, lines(made, arguments.format, *options))
