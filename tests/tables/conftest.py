import basix
import numpy as np
import pytest

import symcub as sc


@pytest.fixture
def check(tmp_path):
    """Judges a text, or rows; an array is written in `form`."""

    def run(rows, on="simplex", form="%.18e", **options):
        if isinstance(rows, np.ndarray):
            rows = [[form % x for x in row] for row in rows]
        text = rows if isinstance(rows, str) else "\n".join(",".join(map(str, row)) for row in rows)
        (tmp_path / "table.txt").write_text(text, encoding="utf-8")
        return sc.verify_table(tmp_path / "table.txt", on, **options)

    return run


@pytest.fixture
def basix_rule():
    """Rows x1, ..., xn, weight."""
    return lambda cell, degree: np.column_stack(
        basix.make_quadrature(getattr(basix.CellType, cell), degree)
    )
