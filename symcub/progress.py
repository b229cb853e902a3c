"""Reports of progress from long loops.

The library prints nothing itself. A loop runs over `track(items, task)`, and whoever has set
`listener`, as the command line does, is told of each step.
"""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextvars import ContextVar
from typing import TypeVar

_Item = TypeVar("_Item")

Listener = Callable[[str, int, int], None]
"""A function of the task's name, the number of items done, and the number of all items."""

listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


def track(items: Collection[_Item], task: str) -> Iterable[_Item]:
    """Return the items, such that the listener, if there is one, is told before each."""
    report = listener.get()
    return items if report is None else _reporting(items, task, report)


def _reporting(items: Collection[_Item], task: str, report: Listener) -> Iterator[_Item]:
    for done, item in enumerate(items):
        report(task, done, len(items))
        yield item
