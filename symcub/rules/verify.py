"""The proof that a rule is what it claims to be."""

from __future__ import annotations

from symcub.rules.certificate import Certificate
from symcub.rules.degree import find_degree
from symcub.rules.rule import Rule, scheme_of


def verify(rule: Rule) -> Certificate:
    """Find a rule's true degree, its signs and its outside nodes, in exact arithmetic.

    >>> from symcub import Simplex
    >>> certificate = verify(Rule(Simplex(2), [["1/3", "1/3"]], ["1/2"]))
    >>> certificate.degree, certificate.monomial, certificate.error
    (1, (2, 0), -1/36)
    """
    scheme = scheme_of(rule)
    degree, monomial, error = find_degree(scheme)
    negative = tuple(i for i, known in enumerate(scheme.signs) if known == -1)
    return Certificate(
        rule.functional, degree, monomial, scheme.positive, negative, *scheme.strays, error
    )
