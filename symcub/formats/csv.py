"""Rules as CSV."""

from __future__ import annotations

from collections.abc import Iterator

from symcub import limits
from symcub.progress import track
from symcub.rules.scheme import Scheme
from symcub.typesetting.options import require_exact_room, sample
from symcub.typesetting.text import entries, header


def csv(scheme: Scheme, digits: int | None, normalize: bool) -> Iterator[str]:
    """One row a node; exact if `digits` is None."""
    if digits is None:
        require_exact_room(sample(scheme), len(scheme), None)
    else:
        limits.OUTPUT.check(
            len(scheme) * (scheme.measure.n + 1) * (scheme.check_digits(digits) + 6)
        )
    values, weights = (
        [f'"{x}"' if "," in x else x for x in part] for part in entries(scheme, digits, normalize)
    )
    yield ",".join(header(scheme))
    for row, weight in zip(track(scheme.rows, "writing"), weights):
        yield "".join((values[i] + ",") * count for i, count in row) + weight
