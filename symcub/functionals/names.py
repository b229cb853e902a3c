"""The names by which files and the command line know the functionals."""

import difflib
import re
from collections.abc import Sequence

from symcub.errors import InputError, brief
from symcub.functionals.base import Functional
from symcub.functionals.measures import Dirichlet, Gaussian
from symcub.functionals.regions import Ball, BallSector, Cube, Simplex

NAMED: dict[str, type[Functional]] = {
    "simplex": Simplex,
    "ball-sector": BallSector,
    "cube": Cube,
    "ball": Ball,
    "gaussian": Gaussian,
    "dirichlet": Dirichlet,
}
_SYNONYMS = {"triangle": "simplex", "tetrahedron": "simplex", "normal": "gaussian"}


def named(name: str, others: Sequence[str] = ()) -> type[Functional]:
    """The class of a name, whatever its case and its separators. `others` are offered too."""
    key = re.sub(r"[-_ ]", "", name).lower()
    for known, kind in NAMED.items():
        if key == known.replace("-", ""):
            return kind
    close = difflib.get_close_matches(key, [*NAMED, *others, *_SYNONYMS], n=1)
    hint = f"did you mean {_SYNONYMS.get(close[0], close[0])}? " if close else ""
    raise InputError(
        f"unknown region {brief(name)}; {hint}choose from {', '.join([*NAMED, *others])}"
    )
