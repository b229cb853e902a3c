"""The types of the values that JSON holds, and a check for those read from a rule file."""

from __future__ import annotations

from collections.abc import Mapping, Sequence, Sized
from typing import TypeAlias, TypeVar

from symcub.errors import brief

T = TypeVar("T")

Json: TypeAlias = "str | int | None | Sequence[Json] | Mapping[str, Json]"
"""A value that we write. There is no float, since a rule file holds only exact numbers."""
JsonFields: TypeAlias = Mapping[str, object]
"""A JSON object as it was read, whose values are yet to be checked."""


def typed(value: object, kind: type[T], length: int | None = None) -> T:
    """Return `value`, or raise ValueError unless it has this type and, if given, this length.

    True and False are always refused, although Python counts them as integers.
    """
    has_length = length is None or (isinstance(value, Sized) and len(value) == length)
    if has_length and isinstance(value, kind) and not isinstance(value, bool):
        return value
    size = "" if length is None else f" and length {length}"
    raise ValueError(f"{brief(value)} should be of type {kind.__name__}{size}")
