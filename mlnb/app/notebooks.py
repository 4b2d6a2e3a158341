"""Writing notebooks, and the one with which `mlnb lab` opens a user's file."""

from contextlib import suppress
from pathlib import Path
from typing import Any

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from mlnb.core.atomic import atomic_write, file_stem, new_file
from mlnb.core.wording import as_call, as_code

KERNEL = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}
HINT = "To start, click the cell above and press Shift+Enter. Any earlier work on this file comes back."


def write_notebook(path: Path, cells: list[Any]) -> None:
    with atomic_write(path) as file:
        file.write(nbformat.writes(new_notebook(cells=cells, metadata=KERNEL)).encode(errors="backslashreplace"))


def notebook_for(file: Path) -> Path:
    """One in the working folder that explores the file. An earlier one is used again, with all that it holds."""
    folder, stem = Path.cwd(), file_stem(file.name.partition(".")[0])
    path = file.relative_to(folder) if file.is_relative_to(folder) else file
    call = as_call("mlnb.explore", [as_code(path.as_posix())], {})
    for earlier in sorted(folder.glob(f"{stem}*.ipynb")):
        with suppress(OSError, ValueError, LookupError, TypeError, AttributeError, nbformat.ValidationError):
            if any(call in cell.source for cell in nbformat.read(earlier, as_version=4).cells):
                return earlier
    with new_file(folder / f"{stem}.ipynb") as notebook:
        write_notebook(notebook, [new_code_cell(f"import mlnb\n\n{call}"), new_markdown_cell(HINT)])
    return notebook
