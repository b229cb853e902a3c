"""What a construction has to add to a printed certificate."""

from __future__ import annotations

from symcub.rules.scheme import Scheme


def refinement_lines(scheme: Scheme) -> list[str]:
    """Return the construction's remarks on a rule, laid out as a certificate's findings are."""
    return [f"{label + ':':9}{text}" for label, text in scheme.construction.remarks(scheme)]
