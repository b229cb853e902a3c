"""The proof that a rule is what it claims to be, from its nodes and weights alone."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations_with_replacement, count

from symcub.display import Displayed
from symcub.errors import MomentError
from symcub.exact.number import Exact, Expr, is_symbolic, is_zero
from symcub.exact.sums import lazy_sum
from symcub.exact.text import short_text
from symcub.functionals.base import Exponents, Functional, monomial_text
from symcub.functionals.mapped import Mapped
from symcub.functionals.support import Indices
from symcub.rules.residual import Monomial, Residuals, weighted_terms
from symcub.rules.rule import Rule, plural, require_rule

_LISTED = 12  # Node numbers that a sentence lists before it gives only a count.


@dataclass(frozen=True, repr=False)
class Certificate(Displayed):
    """What `verify` proved of a rule. Nodes count from 0; None means that it cannot be known."""

    functional: Functional
    degree: int
    """Every polynomial up to this degree is integrated exactly; -1 if not even the constants."""
    monomial: Exponents | None
    """The exponents of the first monomial that fails; None if its moment is unknown."""
    positive: bool | None
    negative: Indices
    outside: Indices | None
    boundary: Indices | None
    _error: Exact

    @cached_property
    def error(self) -> Expr | None:
        """The rule's value on `monomial`, less the true one."""
        return None if self.monomial is None else self.functional._shown(self._error)

    def __repr__(self) -> str:
        outside = "unknown" if self.outside is None else len(self.outside)
        degree = f"{'>=' if self.monomial is None else '='}{self.degree}"
        return (
            f"<{type(self).__name__} degree{degree}, positive={self.positive}, {outside} outside>"
        )

    def __str__(self) -> str:
        return "\n".join(f"{label + ':':9}{text}" for label, text in self._findings())

    def _findings(self) -> list[tuple[str, str]]:
        """(label, sentence) pairs. Here, as in every printed table, nodes count from 1."""
        weights = {True: "all positive", None: "their signs depend on symbols"}.get(
            self.positive,
            f"negative at {_listed(self.negative)}" if self.negative else "some are zero",
        )
        places = [
            f"{_listed(indices)} {where}"
            for indices, where in ((self.outside, "outside"), (self.boundary, "on the boundary"))
            if indices
        ]
        nodes = "; ".join(places) or "all strictly inside"
        if self.outside is None:
            nodes = "not placed, as the support is unknown or the nodes hold symbols"
        return [("Degree", self._degree_text()), ("Weights", weights), ("Nodes", nodes)]

    def _degree_text(self) -> str:
        if self.monomial is None:
            return (
                f"at least {self.degree}, proved exactly; "
                f"the moments of degree {self.degree + 1} are unknown or infinite"
            )
        degree = "none" if self.degree < 0 else f"{self.degree}, proved exactly"
        size = "" if is_symbolic(self._error) else f", by {short_text(self._error)}"
        return f"{degree}; the first monomial that fails is {monomial_text(self.monomial)}{size}"


def _listed(indices: Indices) -> str:
    if len(indices) > _LISTED:
        return plural(len(indices), "node")
    return f"node{'s' * (len(indices) > 1)} {', '.join(str(i + 1) for i in indices)}"


def verify(rule: Rule) -> Certificate:
    """Find a rule's true degree, its signs and its outside nodes, in exact arithmetic.

    >>> from symcub import Simplex
    >>> certificate = verify(Rule(Simplex(2), [["1/3", "1/3"]], ["1/2"]))
    >>> certificate.degree, certificate.monomial, certificate.error
    (1, (2, 0), -1/36)
    """
    functional = require_rule(rule).functional
    residuals = Residuals(*rule._original, rule._shares)
    monomial = error = None
    for degree in count():  # It ends by 2N: the rule is wrong on a square that is 0 at each node.
        try:
            failure = residuals.first_failure(degree)
            if failure and isinstance(functional, Mapped):
                failure = _first_mapped_failure(rule, degree)
        except MomentError:
            break
        if failure:
            monomial, error = exponents_of(failure[0], functional.n), failure[1] * functional._mass
            break
    negative = tuple(i for i, known in enumerate(rule._signs) if known == -1)
    outside, boundary = rule._strays
    return Certificate(
        functional, degree - 1, monomial, rule.positive, negative, outside, boundary, error
    )


def exponents_of(monomial: Monomial, n: int) -> Exponents:
    return tuple(monomial.count(i) for i in range(n))


def error_on(
    functional: Functional,
    nodes: Sequence[Sequence[Exact]],
    shares: Sequence[Exact],
    monomial: Monomial,
) -> Exact:
    """A rule's error on one monomial, over L(1), by direct summation."""
    mean = functional._mean_of(exponents_of(monomial, functional.n))
    return lazy_sum([*weighted_terms(nodes, shares, monomial), -mean])


def _first_mapped_failure(rule: Rule, degree: int) -> tuple[Monomial, Exact] | None:
    """An affine map keeps the degree of a rule, but not the monomial that fails."""
    nodes = rule._spread(rule._values)
    for monomial in combinations_with_replacement(range(rule.functional.n), degree):
        if not is_zero(error := error_on(rule.functional, nodes, rule._shares, monomial)):
            return monomial, error
    return None
