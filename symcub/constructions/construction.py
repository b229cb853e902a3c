"""What the front door needs to know of a construction."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple

from symcub.functionals.base import Measure
from symcub.functionals.measures import Dirichlet
from symcub.functionals.regions import Simplex
from symcub.rules.scheme import Scheme


class Attempt(NamedTuple):
    """One try at an inside rule. Its result is proved before anybody gets it."""

    name: str
    least_nodes: int
    make: Callable[[], Scheme | None]
    last_resort: bool = False


class Construction(NamedTuple):
    applies_to: Callable[[Measure], bool]
    attempts: Callable[[Measure], Iterable[Attempt]]
    """By rising `least_nodes`. Listing them costs nothing."""


def stored_name(measure: Measure) -> str:
    """The name under which its rules are stored. Dirichlet(1) takes those of the simplex."""
    is_uniform = isinstance(measure.functional, Dirichlet) and measure.functional.alpha == 1
    return str(Simplex(measure.n) if is_uniform else measure)
