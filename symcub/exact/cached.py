"""A cached property that takes no lock. The package uses it in place of that of `functools`."""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    cached_property = functools.cached_property
else:

    class cached_property(functools.cached_property):
        """`functools.cached_property` as it is from Python 3.12 on.

        In Python 3.11 it takes one lock for all instances while it computes. Our interval
        arithmetic takes a lock too (see `balls.Precision`), and two threads that took them in
        opposite orders would deadlock. Here two threads may both compute the value, and both get
        the one that was stored first.
        """

        def __get__(self, instance: object, owner: type | None = None) -> object:
            if instance is None:
                return self
            return vars(instance).setdefault(self.attrname, self.func(instance))
