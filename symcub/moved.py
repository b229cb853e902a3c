"""Open the pickles of the first two releases, which name classes by the modules that they had then.

A class's *stable name* is the one that it keeps in pickles wherever it moves (see pickling.py).

If such a module is gone, importing it gives a stand-in, which looks each class up by its stable
name. A module that still exists but has lost a class says `__getattr__ = old_attributes(__name__)`.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.abc import Loader
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import cast

from symcub.pickling import maker_named

# The classes and functions that old pickles name in each module. Where the stable name is another,
# it follows an equals sign. "Discarded" stands for what was only ever pickled within a cache.
_OLD_NAMES = {
    "decomposition.axis_derivation": "AxisDerivation AxisLevel",
    "decomposition.derivation": "Derivation Level",
    "decomposition.least": "LeastSplit",
    "decomposition.levels": "Levels=Discarded",
    "decomposition.proof": "Identity Proof",
    "exact.algebraic": "Algebraic",
    "exact.atom": "Atom",
    "exact.ball": "Ball=Discarded",
    "exact.cosines": "Cosines",
    "exact.dense": "Dense",
    "exact.enclosed": "Alias Enclosed Undecided",
    "exact.from_sympy": "RealRoot",
    "exact.held": "Held Product=system:product",
    "exact.polynomial": "Polynomial",
    "exact.precise": "carrying",
    "exact.ratio": "Ratio",
    "exact.read": "Reader=Discarded",
    "exact.roots": "RealRoots",
    "exact.sums": "Sum",
    "exact.surd": "SquareRoot Surd",
    "exact.to_sympy": "RealRoot",
    "formats.pickles": "from_expressions from_file",
    "functionals.base": "Means=Discarded",
    "functionals.density": "",
    "functionals.density.density": "_unpickle=density_of_weight _weight=weight_of_function",
    "functionals.density.integrals": "Integrals=system:integrals",
    "functionals.independent": "Independent",
    "functionals.mapped": "Mapped _unpickle=mapped_of_rows",
    "functionals.marginal": "Marginal _unpickle=marginal_of_moments",
    "functionals.measures": "Dirichlet Gaussian Iid Line Moments",
    "functionals.regions": "Ball BallSector Cube Simplex",
    "functionals.stats": "",
    "functionals.stats.conditioned": "TruncatedNormalDistribution",
    "functionals.stats.cut": "_unpickle=cut_of_weight",
    "functionals.stats.variable": "_unpickle=variable_of_expression",
    "functionals.support": "Support=Interval",
    "functionals.variable": "Variable",
    "gauss.enclosed": "Jacobi=system:gauss",
    "gauss.product": "GaussProduct=system:gauss-product",
    "inside": "",
    "inside.least": "LeastSplit",
    "output": "",
    "output.audit": "TableCertificate",
    "rules.certificate": "Certificate",
    "rules.rule": "Rule",
    "rules.verify": "Certificate",
    "solve.krawczyk": "NoProof",
    "solve.system": "MomentSystem=system:moments",
    "tables.certificate": "TableCertificate",
}


class _Discarded:
    """An object in an old cache, which its owner throws away."""

    def __init__(self, *arguments: object) -> None:
        pass


def old_attributes(module: str) -> Callable[[str], object]:
    """Return the `__getattr__` of a module that old pickles name."""
    entries = _OLD_NAMES[module.removeprefix("symcub.")].split()
    # "old=stable" maps old to stable. An entry with no "=" maps to itself.
    stable_names = {entry.partition("=")[0]: entry.rpartition("=")[2] for entry in entries}

    def find(name: str) -> object:
        if name not in stable_names:
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        package, stable = import_module("symcub"), stable_names[name]
        if stable in package.__all__:
            return getattr(package, stable)
        return _Discarded if stable == "Discarded" else maker_named(stable)

    return find


class _OldModules:
    """The finder and loader of the stand-ins. Python asks it last, when no file was found."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name.startswith("symcub.") and name.removeprefix("symcub.") in _OLD_NAMES:
            return ModuleSpec(name, cast(Loader, self), is_package=True)
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = old_attributes(module.__name__)


def forward_old_modules() -> None:
    """Let Python import the stand-ins for the modules that are gone."""
    sys.meta_path.append(_OldModules())
