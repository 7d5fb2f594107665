"""The notebooks as lessons. nbval, which runs them too, compares their outputs."""

import re

import nbformat
import pytest

from tests.refresh import LABS, NOTEBOOKS, execute

each = pytest.mark.parametrize("path", LABS, ids=lambda path: path.stem)


def exercises(notebook):
    return {cell.id: cell for cell in notebook.cells if cell.id.startswith("exercise")}


def feedback(cell):
    return cell.outputs[-1].data["text/plain"]


def test_there_are_sixteen_labs_and_the_first_lists_the_rest():
    assert [int(path.name[:2]) for path in LABS] == list(range(16))
    index = LABS[0].read_text(encoding="utf-8")
    assert all(f"({path.name})" in index for path in LABS[1:])


@each
def test_a_lab_is_fit_to_be_committed(path):
    text, cells = path.read_text(encoding="utf-8"), nbformat.read(path, 4).cells
    prose = " ".join(cell.source for cell in cells if cell.cell_type == "markdown")
    code = [cell for cell in cells if cell.cell_type == "code"]
    assert len(text.encode()) < 700_000 and 900 <= len(prose.split()) <= 1800
    assert max(len(cell.source.splitlines()) for cell in code) <= 15
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert "widget-view" not in text and '"stderr"' not in text and "site-packages" not in text
    assert "image/" in str(cells[1].outputs)
    assert all((path.parent / link).exists() for link in re.findall(r"\]\((\S+\.ipynb)\)", prose))


@each
def test_every_check_passes_with_the_solutions_and_none_without(path):
    lab = nbformat.read(path, 4)
    solutions = exercises(nbformat.read(NOTEBOOKS / "solutions" / path.name, 4))
    blanks = exercises(lab)
    assert blanks and blanks.keys() == solutions.keys()
    assert {c.id for c in lab.cells if c.cell_type == "code" and "ol.check" in c.source} == set(
        blanks
    )

    # The lab runs as it is, and then each exercise again with its solution in place.
    header = nbformat.v4.new_code_cell("import math, numpy as np; from scipy import optimize")
    solved = [nbformat.v4.new_code_cell(cell.source) for cell in solutions.values()]
    lab.cells += [header, *solved]
    execute(lab)
    for blank, cell in zip(blanks.values(), solved, strict=True):
        assert blank.source.splitlines()[-1] == cell.source.splitlines()[-1]
        assert feedback(blank).startswith("Not attempted yet")
        assert feedback(cell).startswith("Passed")
