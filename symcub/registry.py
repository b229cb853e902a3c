"""Tables of classes by name, to which each class adds itself when it is defined.

Rule files, pickles and the command line refer to regions, constructions and systems of equations
by name. Because the classes register themselves, no file has to list them.
"""

from importlib import import_module
from typing import Generic, TypeVar

T = TypeVar("T")


class Registry(Generic[T]):
    """Items by name. Modules are imported lazily, so a lookup may first have to import them."""

    def __init__(self) -> None:
        self._items: dict[str, T] = {}

    def add(self, name: str, item: T) -> None:
        self._items[name] = item

    def get(self, name: str) -> T | None:
        """Return the item of this name, or None if there is none."""
        if name not in self._items:
            _import_public_interface()
        return self._items.get(name)

    def all(self) -> dict[str, T]:
        """Return every item, in the alphabetical order of the names."""
        _import_public_interface()
        return {name: self._items[name] for name in sorted(self._items)}


def _import_public_interface() -> None:
    """Import every exported name, and with them each module that registers something."""
    package = import_module("symcub")
    for name in package.__all__:
        getattr(package, name)
