import ast
import re
from pathlib import Path

import symcub as sc

PACKAGE = Path(sc.__file__).parent
ORDER = ["exact", "functionals", "rules", "gauss", "decomposition", "inside", "output", "cli"]


def test_a_part_imports_only_from_those_before_it():
    for place, part in enumerate(ORDER):
        sources = [path.read_text() for path in (PACKAGE / part).glob("*.py")]
        assert sources
        assert not set(re.findall(r"from symcub\.(\w+)", "".join(sources))) & set(
            ORDER[place + 1 :]
        )


def test_the_public_names():
    """Programs rely on each of these. Add to the list; never take from it."""
    promised = """Ball BallSector Cube Dirichlet Gaussian Iid InputError MomentError Moments
        NoInsideRuleError Rule Simplex SplitError SymcubError cubature derive export gauss_rule
        integrate latex least_split load plot prove save verify verify_table"""
    assert sc.__all__ == promised.split()
    assert all(getattr(sc, name).__doc__ for name in sc.__all__)
    imports = [
        n
        for n in ast.walk(ast.parse(Path(sc.__file__).read_text()))
        if isinstance(n, ast.ImportFrom)
    ]
    assert {n.names[0].name for n in imports if n.module.startswith("symcub")} == set(sc.__all__)
