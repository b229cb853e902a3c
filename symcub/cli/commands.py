"""One function a command. Each returns the exit status."""

from __future__ import annotations

import os
import re
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

import sympy
from gmpy2 import mpz

import symcub as sc
from symcub import limits
from symcub.cli.terminal import end_progress, remark
from symcub.decomposition.split import choose_split, middle_level
from symcub.errors import InputError, MomentError, SplitError, brief
from symcub.exact.from_sympy import from_sympy
from symcub.exact.number import Exact, Expr
from symcub.exact.parse import Names, parse
from symcub.exact.to_sympy import to_sympy
from symcub.formats.disk import read_text, write_lines
from symcub.formats.export import lines, require_room
from symcub.formats.source import LANGUAGES
from symcub.functionals.base import Functional, measure_of
from symcub.functionals.moments import SEVEN
from symcub.functionals.names import named
from symcub.rules.rule import scheme_of
from symcub.tables.sheet import read_moment_list
from symcub.typesetting.options import check_name
from symcub.typesetting.text import derivation_text

_DEFAULT_DIGITS = {"table": 15, "csv": 17}
_QUICK = 100  # Dimensions in which a rule is built before anybody waits.
_OWN_OPTIONS = {"alpha": ["dirichlet"], "moments": ["iid", "moments"], "support": ["iid"]}


def rule(arguments: Namespace) -> int:
    n, digits = _count(arguments.n, limits.DIMENSION), _digits(arguments)
    limits.DIGITS_IN_ALL.check(2 * n * (digits or 0))  # Refused before any work is done.
    if arguments.format not in ("table", "latex", "json", "c", "fortran"):
        limits.OUTPUT.check(2 * n * (n + 1) * ((digits or 0) + 6))
    functional = _maker(arguments)(n)
    with _explaining(arguments.split):
        split, measure = _split(arguments.split), measure_of(functional)
        exact = digits is None and arguments.format not in LANGUAGES
        if exact and n > _QUICK and not arguments.inside:
            few = middle_level(measure, choose_split(measure, split))
            require_room(few, 2 * n, arguments.format)
        made = sc.cubature(functional, split, inside=arguments.inside)
    _write_rule(made, arguments)
    if not made.positive:
        remark("the rule has a negative weight")
    if outside := scheme_of(made).strays[0]:
        count = f"{len(outside)} of the {len(made)} nodes {'lie' if outside[1:] else 'lies'}"
        remark(f"{count} outside the region; --inside keeps them all inside")
    return 0


def gauss(arguments: Namespace) -> int:
    _digits(arguments)
    _write_rule(sc.gauss_rule(_in_order(*_moments(" ".join(arguments.moments)))), arguments)
    return 0


def derive(arguments: Namespace) -> int:
    symbolic = re.fullmatch("[A-Za-z]", arguments.n)
    n = sympy.Symbol(arguments.n) if symbolic else _count(arguments.n, limits.DIMENSION)
    general = arguments.split == "t"
    with _explaining(arguments.split):
        split = sympy.IndexedBase("t") if general else _split(arguments.split, _symbol)
        derivation = sc.derive(_maker(arguments, _symbol)(n), split)
    proof = sc.prove(derivation)
    if arguments.format == "latex":
        document = sc.latex([derivation, proof], standalone=arguments.standalone)
        _write(arguments, document.splitlines())
    else:
        _write(arguments, [*derivation_text(derivation), "", "Proof", str(proof)])
    return 0


def verify(arguments: Namespace) -> int:
    on = None if arguments.region is None else _maker(arguments)
    digits = None if arguments.digits is None else _count(arguments.digits, limits.DIGITS)
    found = sc.verify_table(arguments.file, on, digits=digits)
    if arguments.format == "latex":
        _write(arguments, sc.latex(found, standalone=arguments.standalone).splitlines())
    else:
        _write(arguments, [f"A rule for {found.functional}", str(found)])
    return int(found.degree < 3)


def _count(text: str, limit: limits.Limit) -> int:
    return limit.count(int(mpz(text)) if re.fullmatch(r"[+-]?[0-9]+", text) else text)


def _digits(arguments: Namespace) -> int | None:
    if arguments.name is not None:
        check_name(arguments.name)
    if arguments.exact and arguments.format not in ("table", "csv", "json", "latex"):
        raise InputError(f"{arguments.format} has no exact numbers; leave out --exact")
    if arguments.digits is not None:
        return _count(arguments.digits, limits.DIGITS)
    return None if arguments.exact else _DEFAULT_DIGITS.get(arguments.format)


def _symbol(name: str) -> Exact | None:
    return from_sympy(sympy.Symbol(name)) if re.fullmatch(r"[A-Za-z]+[0-9]*", name) else None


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


def _maker(
    arguments: Namespace, names: Names = lambda name: None
) -> Callable[[int | Expr], Functional]:
    """The functional that the arguments describe, as a function of its dimension."""
    region = arguments.region.lower()
    kind = None if region in _OWN_OPTIONS["moments"] else named(region, _OWN_OPTIONS["moments"])
    for option, regions in _OWN_OPTIONS.items():
        if getattr(arguments, option) is not None and region not in regions:
            raise InputError(f"--{option} goes with {' or '.join(regions)}, not with {region}")
    if arguments.alpha is not None:
        return lambda n: sc.Dirichlet(n, parse(arguments.alpha, names))
    if kind is not None:
        return kind
    if arguments.moments is None:
        raise InputError(f"{region} needs its moments; add --moments with a list or a file")
    labels, values = _moments(arguments.moments)
    if region == "iid":
        ends = arguments.support and [
            None if end.strip().lower() in (side + "inf", side + "oo", "") else end
            for side, end in zip(["-", "", ""], arguments.support.split(","))
        ]
        return lambda n: sc.Iid(n, _in_order(labels, values), ends)
    return lambda n: sc.Moments(n, dict(zip(_keys(labels, len(values), n), values)))


def _moments(text: str) -> tuple[list[str] | None, list[object]]:
    """From the file of this name, or else from the text itself."""
    from_file = os.path.exists(text) or re.search(r"\.[A-Za-z]{2,}$", text)
    try:
        return read_moment_list(read_text(text) if from_file else text)
    except InputError as error:
        raise InputError(f"the moments {brief(text)}: {error}") from None


def _in_order(labels: list[str] | None, values: list[object]) -> list[object]:
    by_order = dict(zip(map(int, labels) if labels else range(len(values)), values))
    if missing := [k for k in range(len(values)) if k not in by_order]:
        raise MomentError(f"m{missing[0]} is missing; give each of m0, m1, m2, ... once")
    return [by_order[k] for k in range(len(values))]


def _keys(labels: list[str] | None, count: int, n: int | Expr) -> list[tuple[int, ...]]:
    if labels:
        if len(set(labels)) < count:
            raise MomentError("a moment is named twice; give each once")
        return [tuple(map(int, label)) for label in labels]
    keys = [key for key in SEVEN if count == len(SEVEN) or not isinstance(n, int) or len(key) <= n]
    if count != len(keys):
        order = ",".join("m" + ("".join(map(str, key)) or "0") for key in keys)
        raise MomentError(f"{count} moments were given; give {order}")
    return keys


def _write_rule(made: sc.Rule, arguments: Namespace) -> None:
    options = {
        "name": arguments.name,
        "digits": _digits(arguments),
        "normalize": arguments.normalize,
    }
    if arguments.format == "latex":
        _write(arguments, sc.latex(made, standalone=arguments.standalone, **options).splitlines())
    else:
        _write(arguments, lines(made, arguments.format, **options))


def _write(arguments: Namespace, text: Iterable[str]) -> None:
    if arguments.standalone and arguments.format != "latex":
        raise InputError("--standalone goes with --format latex; add that")
    if arguments.output is not None:
        write_lines(arguments.output, text)
        return
    shared_screen = sys.stdout.isatty()
    for line in text:
        if shared_screen:
            end_progress()
        sys.stdout.write(line + "\n")
    sys.stdout.flush()
