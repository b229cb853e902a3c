"""The tuples in which a rule gives its numbers to a user.

They behave as plain tuples, and are pickled as those. Their only purpose is that Jupyter shows them
as tables.
"""

from typing import TypeVar

import mpmath

from symcub.hooks import Displayed

T = TypeVar("T")


class Numbers(tuple[T, ...], Displayed):
    """The nodes or the weights of a rule."""

    def __reduce__(self) -> tuple[object, ...]:
        return tuple, (tuple(self),)


class Evaluated(tuple[tuple[tuple[mpmath.mpf, ...], ...], tuple[mpmath.mpf, ...]], Displayed):
    """The pair (nodes, weights) that `Rule.evaluate` returns."""

    def __reduce__(self) -> tuple[object, ...]:
        return tuple, (tuple(self),)
