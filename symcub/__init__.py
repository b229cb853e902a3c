"""Exact cubature rules of degree 3, and proved rules of any degree.

>>> import symcub as sc
>>> rule = sc.cubature(sc.Simplex(3))
>>> len(rule), sc.verify(rule).degree
(6, 3)

The names in `__all__` are the whole public interface. Each is imported when it is first used,
so that the command line starts without sympy.
"""

import sys as _sys
from importlib import import_module as _import_module
from types import ModuleType as _ModuleType
from typing import TYPE_CHECKING as _TYPE_CHECKING

from symcub.moved import forward_old_modules as _forward_old_modules

__version__ = "1.0.0"

_HOMES = {
    "errors": "SymcubError InputError MomentError NoInsideRuleError SplitError",
    "functionals.regions": "Ball BallSector Cube Simplex",
    "functionals.measures": "Dirichlet Gaussian Iid Moments",
    "functionals.density.density": "Density",
    "functionals.independent": "Independent",
    "rules.rule": "Rule",
    "rules.verify": "verify",
    "gauss.rule": "gauss_rule",
    "decomposition.derivation": "derive",
    "proving": "prove",
    "decomposition.least": "least_split",
    "cubature": "cubature",
    "integration.integrate": "integrate",
    "typesetting.latex": "latex",
    "typesetting.plot": "plot",
    "formats.export": "export",
    "formats.rule_file": "load save",
    "tables.audit": "verify_table",
    "tables.refine": "refine",
}
_MODULES = {name: module for module, names in _HOMES.items() for name in names.split()}
__all__ = sorted(_MODULES)

if _TYPE_CHECKING:
    from symcub.cubature import cubature as cubature
    from symcub.decomposition.derivation import derive as derive
    from symcub.decomposition.least import least_split as least_split
    from symcub.errors import InputError as InputError
    from symcub.errors import MomentError as MomentError
    from symcub.errors import NoInsideRuleError as NoInsideRuleError
    from symcub.errors import SplitError as SplitError
    from symcub.errors import SymcubError as SymcubError
    from symcub.formats.export import export as export
    from symcub.formats.rule_file import load as load
    from symcub.formats.rule_file import save as save
    from symcub.functionals.density.density import Density as Density
    from symcub.functionals.independent import Independent as Independent
    from symcub.functionals.measures import Dirichlet as Dirichlet
    from symcub.functionals.measures import Gaussian as Gaussian
    from symcub.functionals.measures import Iid as Iid
    from symcub.functionals.measures import Moments as Moments
    from symcub.functionals.regions import Ball as Ball
    from symcub.functionals.regions import BallSector as BallSector
    from symcub.functionals.regions import Cube as Cube
    from symcub.functionals.regions import Simplex as Simplex
    from symcub.gauss.rule import gauss_rule as gauss_rule
    from symcub.integration.integrate import integrate as integrate
    from symcub.proving import prove as prove
    from symcub.rules.rule import Rule as Rule
    from symcub.rules.verify import verify as verify
    from symcub.tables.audit import verify_table as verify_table
    from symcub.tables.refine import refine as refine
    from symcub.typesetting.latex import latex as latex
    from symcub.typesetting.plot import plot as plot
else:

    class _Package(_ModuleType):
        def __getattr__(self, name: str) -> object:
            if name not in _MODULES:
                raise AttributeError(f"module 'symcub' has no attribute {name!r}")
            return getattr(_import_module(f"symcub.{_MODULES[name]}"), name)

        def __setattr__(self, name: str, value: object) -> None:
            # Importing the module `cubature` would hide the function of that name.
            if not (name in _MODULES and isinstance(value, _ModuleType)):
                super().__setattr__(name, value)

        def __dir__(self) -> list[str]:
            return __all__

    _sys.modules[__name__].__class__ = _Package

_forward_old_modules()
