"""The tutorials' folded solutions, as code cells that can be run after their notebook.

A solution is Markdown, so that it stays folded on a code host and "Run All" does not give it away. Its ``text`` block,
if it has one, is what its code prints.
"""

import re

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_output

SOLUTION = re.compile(
    r"<summary>Solution</summary>\s*```python\n(?P<code>.*?)\n```(?:[^`]*```text\n(?P<printed>.*?)```)?", re.DOTALL
)


def folds(notebook: NotebookNode) -> list[tuple[NotebookNode, re.Match[str]]]:
    """Each Markdown cell that holds a solution, and where in it."""
    found = ((cell, SOLUTION.search(cell.source)) for cell in notebook.cells if cell.cell_type == "markdown")
    return [(cell, match) for cell, match in found if match]


def solution_cells(notebook: NotebookNode) -> list[NotebookNode]:
    """With the stored output, if there is any."""
    cells = []
    for number, (_, match) in enumerate(folds(notebook), start=1):
        outputs = [new_output("stream", text=match["printed"])] if match["printed"] else []
        cells.append(new_code_cell(match["code"], execution_count=number, outputs=outputs))
    return cells


def store_outputs(notebook: NotebookNode, executed: list[NotebookNode]) -> None:
    """Put what the solutions printed into their text blocks."""
    for (cell, match), run in zip(folds(notebook), executed, strict=True):
        if match["printed"] is not None:
            printed = "".join(output.get("text", "") for output in run.outputs)
            cell.source = cell.source[: match.start("printed")] + printed + cell.source[match.end("printed") :]
