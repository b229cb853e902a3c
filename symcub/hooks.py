"""What Jupyter and Python ask of an object itself: the one place that reaches down the layout."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from symcub.rules.rule import Rule


class Displayed:
    """Shows itself in Jupyter as mathematics."""

    __slots__ = ()

    def _repr_latex_(self) -> str:
        from symcub.typesetting.latex import for_notebook

        return for_notebook(self)


def pickled(rule: Rule) -> tuple[Callable[..., Rule], tuple[object, ...]]:
    from symcub.formats.pickles import reduce_rule

    return reduce_rule(rule)


def printed(rule: Rule) -> str:
    from symcub.typesetting.text import for_print

    return for_print(rule)
