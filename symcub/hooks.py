"""The display hook: how Jupyter and `print` reach the typesetter.

Objects such as a `Rule` must show themselves, which takes the code in `typesetting`. But that code
imports them, and the package's modules may import in one direction only. So the imports here are
made only when they are needed, and are the one exemption from that rule.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from symcub.rule import Rule


class Displayed:
    """A base for objects that show themselves in Jupyter as mathematics."""

    __slots__ = ()

    def _repr_latex_(self) -> str:
        from symcub.typesetting.latex import notebook_latex

        return notebook_latex(self)


def printed(rule: Rule) -> str:
    """Return the table that `print` shows of a rule."""
    from symcub.typesetting.text import printed_rule

    return printed_rule(rule)
