"""Rules as CSV."""

from __future__ import annotations

from collections.abc import Iterator

from symcub import limits
from symcub.progress import track
from symcub.rules.scheme import Scheme
from symcub.typesetting.options import Decimals, require_exact_room, sample
from symcub.typesetting.text import entries, header


def csv(scheme: Scheme, decimals: Decimals | None, normalize: bool) -> Iterator[str]:
    """One row a node; exact without `decimals`."""
    if decimals is None:
        require_exact_room(sample(scheme), len(scheme), None)
    else:
        limits.OUTPUT.check(len(scheme) * (scheme.measure.n + 1) * (decimals.length + 6))
    values, weights = (
        [f'"{x}"' if "," in x else x for x in part] for part in entries(scheme, decimals, normalize)
    )
    yield ",".join(header(scheme))
    for row, weight in zip(track(scheme.rows, "writing"), weights):
        yield "".join((values[i] + ",") * count for i, count in row) + weight
