import ast
import graphlib
import subprocess
import sys
from pathlib import Path

import pytest

import symcub as sc

PACKAGE = Path(sc.__file__).parent
SOURCES = {
    ".".join(path.relative_to(PACKAGE).with_suffix("").parts): ast.parse(path.read_text())
    for path in PACKAGE.rglob("*.py")
}
ORDER = """errors limits progress hooks exact recipes functionals rules gauss decomposition solve
    constructions cubature proving integration typesetting formats tables cli"""
OUTSIDE = {"__init__", "__main__", "hooks", "moved"}


def imports(module):
    for node in ast.walk(SOURCES[module]):
        if isinstance(node, ast.ImportFrom) and node.module.partition(".")[0] == "symcub":
            home = node.module.partition(".")[2]
            for name in node.names:
                inner = f"{home}.{name.name}".lstrip(".")
                yield inner if inner in SOURCES else home


def test_a_part_imports_only_from_those_before_it_and_no_modules_import_each_other():
    graph = {module: set(imports(module)) - {""} for module in SOURCES.keys() - OUTSIDE}
    place = {m: ORDER.split().index(m.split(".")[0]) for m in [*graph, "hooks"]}
    assert [(m, used) for m in graph for used in graph[m] if place[used] > place[m]] == []
    graph["functionals.marginal"].discard("functionals.stats.variable")  # Loaded only on demand.
    graphlib.TopologicalSorter(graph).prepare()


def foreign_privates(tree):
    """Underscored names that a module takes from another object, and does not define itself."""
    nodes = list(ast.walk(tree))
    own = {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
    own |= {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
    own |= {n.attr for n in nodes if isinstance(n, ast.Attribute) and isinstance(n.ctx, ast.Store)}
    used = {
        node.attr
        for node in nodes
        if isinstance(node, ast.Attribute) and ast.unparse(node.value) not in ("self", "super()")
    }
    used |= {name.name for n in nodes if isinstance(n, ast.ImportFrom) for name in n.names}
    return {name for name in used - own if name[0] == "_" and name[-1] != "_"}


def test_no_module_reaches_into_another():
    of_libraries = {
        "_fields",
        "_asdict",
        "_replace",
        "_getframe",
        "_from_args",
        "_to_mpmath",
        "_prec",
    }
    of_libraries |= {"_mpf", "_mpc", "_matrix", "_ctxdata"}
    found = {module: foreign_privates(tree) - of_libraries for module, tree in SOURCES.items()}
    assert {module: names for module, names in found.items() if names} == {}
    assert foreign_privates(ast.parse("rule._scheme, self._mine")) == {"_scheme"}


def test_the_public_names():
    """Programs rely on each of these. Add to the list; never take from it."""
    promised = """Ball BallSector Cube Density Dirichlet Gaussian Iid Independent InputError
        MomentError Moments NoInsideRuleError Rule Simplex SplitError SymcubError cubature derive
        export gauss_rule integrate latex least_split load plot prove refine save verify
        verify_table"""
    assert sc.__all__ == dir(sc) == promised.split()
    assert all(getattr(sc, name).__doc__ for name in sc.__all__)
    typed = [n.names[0] for n in ast.walk(SOURCES["__init__"]) if isinstance(n, ast.ImportFrom)]
    assert {name.name for name in typed if name.name == name.asname} == set(sc.__all__)


@pytest.mark.parametrize(
    ("make", "members"),
    [
        (lambda: sc.Simplex(2), "moment n"),
        (lambda: sc.Dirichlet(2), "alpha moment n"),
        (lambda: sc.Density("x", ("x", 0, 1)), "moment n"),
        (lambda: sc.Iid(2, [1, 1, 2, 6]), "moment n"),
        (lambda: sc.cubature(sc.Cube(1)).to_box([0], [1]).functional, "moment n"),
        (
            lambda: sc.cubature(sc.Cube(1)),
            """affine construction degree dimension evaluate exact functional nodes parameters
            positive subs to_box to_gaussian to_numpy to_simplex weights""",
        ),
        (
            lambda: sc.verify(sc.cubature(sc.Cube(1))),
            "boundary degree error functional monomial negative outside positive",
        ),
        (lambda: sc.derive(sc.Cube(2)), "c c_n functional gamma level split subs"),
    ],
)
def test_the_public_members(make, members):
    assert [name for name in dir(make()) if name[0] != "_"] == members.split()


def test_the_front_door_is_not_hidden_by_its_module():
    program = "import symcub.cubature, symcub as sc; print(len(sc.cubature(sc.Cube(2))))"
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "4\n"
