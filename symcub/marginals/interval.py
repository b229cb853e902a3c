"""Intervals of the real line, such as the support of one variable."""

from __future__ import annotations

from dataclasses import dataclass

from symcub.exact.number import Exact
from symcub.pickling import stable_name


@stable_name("Interval")
@dataclass(frozen=True)
class Interval:
    """The closed interval from `lower` to `upper`. None stands for an infinite end."""

    lower: Exact | None = None
    upper: Exact | None = None

    @property
    def finite_ends(self) -> list[Exact]:
        return [end for end in (self.lower, self.upper) if end is not None]
