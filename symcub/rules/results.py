"""Tuples of a rule's numbers, which Jupyter shows as tables."""

from typing import TypeVar

import mpmath

from symcub.hooks import Displayed

T = TypeVar("T")


class Numbers(tuple[T, ...], Displayed):
    """Nodes, or weights."""

    def __reduce__(self) -> tuple[object, ...]:
        return tuple, (tuple(self),)


class Evaluated(tuple[tuple[tuple[mpmath.mpf, ...], ...], tuple[mpmath.mpf, ...]], Displayed):
    """Nodes and weights."""

    def __reduce__(self) -> tuple[object, ...]:
        return tuple, (tuple(self),)
