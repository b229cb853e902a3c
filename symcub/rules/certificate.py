"""What was proved of a rule, and its sentences."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property

from symcub.exact.number import Exact, Expr, is_symbolic
from symcub.exact.text import short_text
from symcub.functionals.base import Functional, measure_of
from symcub.functionals.moments import Exponents, monomial_text
from symcub.functionals.support import Indices
from symcub.hooks import Displayed
from symcub.rules.scheme import plural

_LISTED = 12  # Node numbers that a sentence lists before it gives only a count.


@dataclass(frozen=True, repr=False)
class Certificate(Displayed):
    """What `verify` proved of a rule. Nodes count from 0; None means that it cannot be known."""

    functional: Functional
    degree: int | float
    """Polynomials up to this degree are integrated exactly: -1 for none, `math.inf` for all."""
    monomial: Exponents | None
    """The exponents of the first monomial that fails; None if none is known to."""
    positive: bool | None
    negative: Indices
    outside: Indices | None
    boundary: Indices | None
    _error: Exact | None
    _basis: str = field(default="exactly", kw_only=True)
    """On what the degree rests, in words that follow "proved"."""
    _undecided: bool = field(default=False, kw_only=True)

    @cached_property
    def error(self) -> Expr | None:
        """The rule's value on `monomial`, less the true one."""
        return None if self._error is None else measure_of(self.functional).show(self._error)

    def __repr__(self) -> str:
        outside = "unknown" if self.outside is None else len(self.outside)
        degree = f"{'>=' if self.monomial is None and self.degree < math.inf else '='}{self.degree}"
        return (
            f"<{type(self).__name__} degree{degree}, positive={self.positive}, {outside} outside>"
        )

    def __str__(self) -> str:
        return "\n".join(f"{label + ':':9}{text}" for label, text in self._findings())

    def _findings(self) -> list[tuple[str, str]]:
        weights = {True: "all positive", None: "their signs depend on symbols"}.get(
            self.positive,
            f"negative at {listed(self.negative)}" if self.negative else "some are zero",
        )
        places = [
            f"{listed(indices)} {where}"
            for indices, where in ((self.outside, "outside"), (self.boundary, "on the boundary"))
            if indices
        ]
        nodes = "; ".join(places) or "all strictly inside"
        if self.outside is None:
            nodes = "not placed, as the support is unknown or the nodes hold symbols"
        return [("Degree", self._degree_text()), ("Weights", weights), ("Nodes", nodes)]

    def _degree_text(self) -> str:
        proved, following = f"proved {self._basis}", self.degree + 1
        if self.degree == math.inf:
            return f"every degree, {proved}; the rule is the measure itself"
        if self._undecided:
            lower = f"at least {self.degree}, {proved}" if following else "none is proved"
            return f"{lower}; an error of degree {following} is too close to 0 to be decided"
        if self.monomial is None or self._error is None:
            return (
                f"at least {self.degree}, {proved}; "
                f"the moments of degree {following} are unknown or infinite"
            )
        degree = "none" if self.degree < 0 else f"{self.degree}, {proved}"
        size = "" if is_symbolic(self._error) else f", by {short_text(self._error)}"
        return f"{degree}; the first monomial that fails is {monomial_text(self.monomial)}{size}"


def listed(indices: Indices) -> str:
    if len(indices) > _LISTED:
        return plural(len(indices), "node")
    return f"node{'s' * (len(indices) > 1)} {', '.join(str(i + 1) for i in indices)}"


def findings(certificate: Certificate) -> list[tuple[str, str]]:
    """(label, sentence) pairs. Here, as in every printed table, nodes count from 1."""
    return certificate._findings()
