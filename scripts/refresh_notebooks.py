"""Run the tutorials (all, or those named) with their solutions, and store their static outputs.

A widget is dead without its kernel, so only its still picture is stored. An interactive view carries a drawing library
of 0.7 MB, and is stored as its one-line text.
"""

import os
import re
import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from scripts.solutions import solution_cells, store_outputs

NOTEBOOKS = Path(__file__).parents[1] / "notebooks"
WIDGET = "application/vnd.jupyter.widget-view+json"
# What ties a still picture to its live widget. It is new in every run.
PICTURE_KEY = re.compile(r"<style>[^<]*mlnb-live[^<]*</style>| mlnb-still-\w+")


def make_static(cell: nbformat.NotebookNode) -> None:
    kept = [output for output in cell.outputs if WIDGET not in output.get("data", {})]
    is_changed, cell.outputs = len(kept) < len(cell.outputs), kept
    for data in (output.data for output in kept if "text/html" in output.get("data", {})):
        data["text/html"] = PICTURE_KEY.sub("", data["text/html"])
        if "<iframe" in data["text/html"]:
            del data["text/html"]
            is_changed = True
    if is_changed:
        cell.metadata["tags"] = sorted({*cell.metadata.get("tags", []), "nbval-ignore-output"})


def refresh(path: Path) -> None:
    notebook = nbformat.read(path, as_version=4)
    own = len(notebook.cells)
    notebook.cells += solution_cells(notebook)
    resources = {"metadata": {"path": path.parent}}
    NotebookClient(
        notebook, resources=resources, record_timing=False, store_widget_state=False, coalesce_streams=True
    ).execute()
    notebook.cells, solved = notebook.cells[:own], notebook.cells[own:]
    store_outputs(notebook, solved)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            make_static(cell)
    notebook.metadata["language_info"] = {"name": "python"}
    nbformat.write(notebook, path)
    print(path.name)


if __name__ == "__main__":
    os.environ["TQDM_DISABLE"] = "1"  # as in the tests: whether a bar appears depends on the machine's speed
    for path in map(Path, sys.argv[1:]) if sys.argv[1:] else sorted(NOTEBOOKS.glob("*.ipynb")):
        refresh(path)
