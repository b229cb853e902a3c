"""Long loops say where they are, to a listener if there is one."""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")
Listener = Callable[[str, int, int], None]

listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


def track(items: Collection[T], task: str) -> Iterable[T]:
    """`items`, with the listener told the task, how many are done and how many there are."""
    tell = listener.get()

    def telling(tell: Listener) -> Iterator[T]:
        for done, item in enumerate(items):
            tell(task, done, len(items))
            yield item

    return telling(tell) if tell else items
