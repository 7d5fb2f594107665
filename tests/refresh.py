"""Rerun notebooks and store them as they are committed: `python -m tests.refresh [NOTEBOOK …]`."""

import sys
import tempfile
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from optlab.classroom.launcher import keep_pictures

NOTEBOOKS = Path(__file__).parents[1] / "notebooks"
LABS = sorted(NOTEBOOKS.glob("*.ipynb"))


def execute(notebook):
    with tempfile.TemporaryDirectory() as folder:
        options = {"record_timing": False, "store_widget_state": False, "coalesce_streams": True}
        return NotebookClient(
            notebook, resources={"metadata": {"path": folder}}, **options
        ).execute()


def refresh(path):
    notebook = execute(nbformat.read(path, 4))
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    notebook.metadata = {"kernelspec": kernel, "language_info": {"name": "python"}}
    for cell in notebook.cells:
        if cell.cell_type == "code":  # a line of progress leaves an empty output
            cell.outputs = [o for o in cell.outputs if o.get("data") != {"text/plain": ""}]
    keep_pictures({"type": "notebook", "content": notebook})
    nbformat.write(notebook, path)


if __name__ == "__main__":
    for path in sys.argv[1:] or sorted(NOTEBOOKS.glob("**/[0-9]*.ipynb")):
        refresh(path)
        print(path)
