"""Arguments as counts, moments and functionals."""

from __future__ import annotations

import os
import re
from argparse import Namespace
from collections.abc import Callable

import sympy
from gmpy2 import mpz

import symcub as sc
from symcub import limits
from symcub.cli.marginals import marginal_of
from symcub.errors import InputError, MomentError, brief
from symcub.exact.number import Exact, Expr
from symcub.exact.reading.from_sympy import from_sympy
from symcub.exact.reading.parse_number import Names, parse
from symcub.formats.disk import read_text
from symcub.functionals.functional import Functional
from symcub.functionals.means import SEVEN
from symcub.functionals.names import measure_named
from symcub.tables.reading.rows import read_moment_list

_OWN_OPTIONS = {
    "alpha": ["dirichlet"],
    "moments": ["iid", "moments"],
    "support": ["iid"],
    "marginal": ["iid", "independent"],
}
_DESCRIBED = "iid", "independent", "moments"  # The regions that options describe.


def read_count(text: str, limit: limits.Limit) -> int:
    return limit.count(int(mpz(text)) if re.fullmatch(r"[+-]?[0-9]+", text) else text)


def read_symbol(name: str) -> Exact | None:
    return from_sympy(sympy.Symbol(name)) if re.fullmatch(r"[A-Za-z]+[0-9]*", name) else None


def dimension_text(arguments: Namespace) -> str:
    """Return the dimension as it was given, or else as the region or the marginals imply it."""
    if arguments.n is not None:
        return str(arguments.n)
    region = arguments.region.lower()
    if region == "independent":
        return str(len(arguments.marginal or ()) or 1)
    if region not in _DESCRIBED and (n := measure_named(region, _DESCRIBED).fixed_dimension):
        return str(n)
    raise InputError(
        f"the following arguments are required: n; see symcub {arguments.command} --help"
    )


def functional_maker(
    arguments: Namespace, names: Names = lambda name: None
) -> Callable[[int | Expr], Functional]:
    """The functional that the arguments describe, as a function of its dimension."""
    region = arguments.region.lower()
    kind = None if region in _DESCRIBED else measure_named(region, _DESCRIBED)
    for option, regions in _OWN_OPTIONS.items():
        if getattr(arguments, option) is not None and region not in regions:
            raise InputError(f"--{option} goes with {' or '.join(regions)}, not with {region}")
    if arguments.alpha is not None:
        return lambda n: sc.Dirichlet(n, parse(arguments.alpha, names))
    if kind is not None:
        return kind.in_dimension
    if arguments.marginal or region == "independent":
        return _of_marginals(arguments, names)
    if arguments.moments is None:
        raise InputError(f"{region} needs its moments; add --moments with a list or a file")
    labels, values = read_moments(arguments.moments)
    if region == "iid":
        ends = arguments.support and [
            None if end.strip().lower() in (side + "inf", side + "oo", "") else end
            for side, end in zip(["-", "", ""], arguments.support.split(","))
        ]
        return lambda n: sc.Iid(n, in_order(labels, values), ends)
    return lambda n: sc.Moments(n, dict(zip(_keys(labels, len(values), n), values)))


def _of_marginals(arguments: Namespace, names: Names) -> Callable[[int | Expr], Functional]:
    if not arguments.marginal:
        raise InputError("independent needs a --marginal for each variable, such as 'normal(0,1)'")
    if arguments.moments or arguments.support:
        raise InputError("--marginal takes the place of --moments and --support; leave those out")
    marginals = [marginal_of(text, names) for text in arguments.marginal]
    if arguments.region.lower() == "iid":
        if len(marginals) > 1:
            raise InputError("iid takes one --marginal; for several, use independent")
        return lambda n: sc.Iid(n, marginals[0])

    def independent(n: int | Expr) -> Functional:
        if n != len(marginals):
            raise InputError(f"the dimension is {n}, but {len(marginals)} --marginal were given")
        return sc.Independent(marginals)

    return independent


def read_moments(text: str) -> tuple[list[str] | None, list[object]]:
    """From the file of this name, or else from the text itself."""
    from_file = os.path.exists(text) or re.search(r"\.[A-Za-z]{2,}$", text)
    try:
        return read_moment_list(read_text(text) if from_file else text)
    except InputError as error:
        raise InputError(f"the moments {brief(text)}: {error}") from None


def in_order(labels: list[str] | None, values: list[object]) -> list[object]:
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
