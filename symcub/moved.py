"""Old homes of classes, by which the pickles of release 1.0 name them."""

import sys
from importlib import import_module
from types import ModuleType

_HOMES = {
    "symcub.exact.ball": {"Ball": "symcub.moved"},
    "symcub.functionals.variable": {"Variable": "symcub.functionals.stats.variable"},
    "symcub.inside": {},
    "symcub.inside.least": {"LeastSplit": "symcub.decomposition.least"},
    "symcub.output": {},
    "symcub.output.audit": {"TableCertificate": "symcub.tables.certificate"},
}


class Ball:
    """An enclosure in an old cache, which its owner throws away."""


class _Forwarding(ModuleType):
    def __getattr__(self, name: str) -> object:
        if name not in _HOMES[self.__name__]:
            raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")
        return getattr(import_module(_HOMES[self.__name__][name]), name)


def forward_old_modules() -> None:
    sys.modules.update({name: _Forwarding(name) for name in _HOMES})
