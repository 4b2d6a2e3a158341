"""Run the tutorials (all, or those named) with their solutions, and store their static outputs.

Widgets and interactive views are stored as their one-line text: a widget is dead without its kernel,
and a view carries a drawing library of 0.7 MB.
"""

import os
import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from scripts.solutions import solution_cells, store_outputs

NOTEBOOKS = Path(__file__).parents[1] / "notebooks"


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
        for output in cell.get("outputs", []):
            data = output.get("data", {})
            data.pop("application/vnd.jupyter.widget-view+json", None)
            if "<iframe" in data.get("text/html", ""):
                del data["text/html"]
                cell.metadata["tags"] = sorted({*cell.metadata.get("tags", []), "nbval-ignore-output"})
    notebook.metadata["language_info"] = {"name": "python"}
    nbformat.write(notebook, path)
    print(path.name)


if __name__ == "__main__":
    os.environ["TQDM_DISABLE"] = "1"  # as in the tests: whether a bar appears depends on the machine's speed
    for path in map(Path, sys.argv[1:]) if sys.argv[1:] else sorted(NOTEBOOKS.glob("*.ipynb")):
        refresh(path)
