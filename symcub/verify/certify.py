"""Prove a rule's degree, the signs of its weights, and where its nodes lie."""

from __future__ import annotations

from symcub.rules.scheme import Scheme
from symcub.verify.certificate import Certificate
from symcub.verify.degree import prove_degree


def certify(scheme: Scheme) -> Certificate:
    """Return all that can be proved of a rule, from the exact nodes and weights in `scheme`."""
    proved = prove_degree(scheme)
    if proved.method is not None:
        basis = f"by {proved.method}"
    else:
        basis = "exactly" if scheme.exact else "by algebra on enclosed numbers"
    outside, boundary = scheme.outside_and_boundary
    return Certificate(
        scheme.measure.functional,
        proved.degree,
        proved.monomial,
        scheme.positive,
        tuple(i for i, known_sign in enumerate(scheme.signs) if known_sign == -1),
        outside,
        boundary,
        proved.error,
        _basis=basis,
        _undecided=proved.undecided,
    )
