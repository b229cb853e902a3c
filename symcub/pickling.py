"""Pickles that do not depend on the layout of the package.

Python's pickles name each class by its module, so moving a file would break them. Instead, every
class or function that a pickle needs has a *stable name*, which never changes. A pickle holds that
name, and refers to no class of ours but the public `Rule`, whose `_restore` looks the name up.
Such a class or function is called a *maker*, since loading the pickle calls it to make an object.
"""

from __future__ import annotations

import copyreg
import pkgutil
from collections.abc import Callable
from importlib import import_module
from typing import TypeVar, cast

from symcub.registry import Registry

Maker = Callable[..., object]
SomeMaker = TypeVar("SomeMaker", bound=Maker)

_MAKERS: Registry[Maker] = Registry()
_STABLE_NAMES: dict[Maker, str] = {}


def stable_name(name: str) -> Callable[[SomeMaker], SomeMaker]:
    """Return a decorator that gives a class or a function its name in pickles.

    A class goes on pickling as it would have, by its `__reduce__` or by its attributes. Those
    arguments or attributes must then keep their meaning in all later releases.
    """

    def register(maker: SomeMaker) -> SomeMaker:
        _MAKERS.add(name, maker)
        _STABLE_NAMES[maker] = name
        if isinstance(maker, type):
            maker.__reduce_ex__ = _reduce_by_name  # type: ignore[method-assign, assignment]
        return maker

    return register


def maker_named(name: str) -> Maker | None:
    """Return the class or function that has this stable name, or None."""
    if _MAKERS.get(name) is None:  # Some modules are imported only when they are needed.
        for module in pkgutil.walk_packages(import_module("symcub").__path__, "symcub."):
            if not module.name.endswith("__main__"):
                import_module(module.name)
    return _MAKERS.get(name)


def restore(name: str, how: str, *arguments: object) -> object:
    """Make an object again: "call" its maker, or make a "new" one whose attributes follow."""
    if (maker := maker_named(name)) is None:
        raise ValueError(f"the pickle holds a {name}, which needs a newer release of symcub")
    if how == "new" and isinstance(maker, type):
        return cast(Maker, maker.__new__)(maker, *arguments)
    return maker(*arguments)


def _reduce_by_name(self: object, protocol: int) -> str | tuple[object, ...]:
    """Return what Python would pickle, with the stable name in place of the class or function."""
    usual = object.__reduce_ex__(self, max(protocol, 2))
    if isinstance(usual, str):
        return usual
    maker, arguments, *rest = usual
    how = "call"
    if maker is copyreg.__newobj__:  # type: ignore[attr-defined]
        # Python would call cls.__new__(cls, ...), and has put the class first in the arguments.
        how = "new"
        maker, *arguments = arguments
    if maker not in _STABLE_NAMES:  # It is a user's own subclass.
        return usual
    return import_module("symcub").Rule._restore, (_STABLE_NAMES[maker], how, *arguments), *rest
