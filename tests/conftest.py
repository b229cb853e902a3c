import os
import re
import shutil
import subprocess
from types import SimpleNamespace

import mpmath
import pytest
from hypothesis import HealthCheck, settings

os.environ["MPLBACKEND"] = "Agg"
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def global_precision_is_left_alone():
    yield
    assert mpmath.mp.prec == 53


def not_installed(name):
    """Skips the test on a user's machine, and fails it in CI, which must have every tool."""
    end_test = pytest.fail if os.environ.get("CI") else pytest.skip
    end_test(f"{name} is not installed")


@pytest.fixture
def program():
    """Finds a program that the test needs."""

    def find(name):
        if path := shutil.which(name):
            return path
        return not_installed(name)

    return find


@pytest.fixture
def pdflatex(program, tmp_path):
    """Compiles a document once, and gives its complaints, its pages and its log."""

    def run(document):
        (tmp_path / "a.tex").write_text(document, encoding="utf-8")
        command = [program("pdflatex"), "-interaction=nonstopmode", "a.tex"]
        done = subprocess.run(
            command, cwd=tmp_path, capture_output=True, text=True, errors="replace"
        )
        # A class may be installed without the packages that it loads, as beamer is without pgf.
        if missing := re.search(r"File `(\S+\.(?:sty|cls|code\.tex))' not found", done.stdout):
            not_installed(f"the TeX file {missing[1]}")
        pages = re.search(r"Output written on a.pdf \((\d+)", done.stdout)
        complaints = re.findall(
            r"^(?:!|Overfull|No pages|LaTeX Warning: Float).*", done.stdout, re.M
        )
        return SimpleNamespace(
            complaints=complaints, pages=pages and int(pages[1]), log=done.stdout
        )

    return run
