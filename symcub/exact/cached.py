"""A cached property that takes no lock."""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    cached_property = functools.cached_property
else:

    class cached_property(functools.cached_property):
        """`functools.cached_property` as it is from Python 3.12 on.

        Before that, it holds one lock for all instances while it computes. A thread that holds
        that lock and waits for `Precision` would deadlock with one that does the reverse. Here two
        threads may both compute the value, and both get the one that was stored first.
        """

        def __get__(self, instance: object, owner: type | None = None) -> object:
            if instance is None:
                return self
            return vars(instance).setdefault(self.attrname, self.func(instance))
