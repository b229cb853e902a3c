"""The proof that a rule is what it claims to be."""

from __future__ import annotations

from symcub.rules.certificate import Certificate
from symcub.rules.degree import examine
from symcub.rules.rule import Rule, scheme_of
from symcub.rules.scheme import Scheme
from symcub.rules.warrant import warrant_of


def verify(rule: Rule) -> Certificate:
    """Find a rule's true degree, its signs and its outside nodes, and prove them.

    The certificate says on what the proof rests.

    >>> from symcub import Simplex
    >>> certificate = verify(Rule(Simplex(2), [["1/3", "1/3"]], ["1/2"]))
    >>> certificate.degree, certificate.monomial, certificate.error
    (1, (2, 0), -1/36)
    """
    scheme = scheme_of(rule)
    degree, monomial, error, undecided = examine(scheme)
    negative = tuple(i for i, known in enumerate(scheme.signs) if known == -1)
    facts = degree, monomial, scheme.positive, negative, *scheme.strays, error
    return Certificate(rule.functional, *facts, _basis=_basis(scheme), _undecided=undecided)


def _basis(scheme: Scheme) -> str:
    if (warrant := warrant_of(scheme)).degree >= 0:
        return f"by {warrant.basis}"
    return "exactly" if scheme.exact else "by algebra on enclosed numbers"
