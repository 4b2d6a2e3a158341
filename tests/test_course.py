"""The tutorials as a course. nbval runs them, and their solutions."""

import ast
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

from scripts.solutions import solution_cells, store_outputs
from tests.helpers import public_methods

ROOT = Path(__file__).parents[1]
NOTEBOOKS = {path.name: nbformat.read(path, 4) for path in sorted((ROOT / "notebooks").glob("*.ipynb"))}
each_notebook = pytest.mark.parametrize("name", NOTEBOOKS)


def sources(name, kind):
    return [cell.source for cell in NOTEBOOKS[name].cells if cell.cell_type == kind]


def calls(names):
    nodes = (node for name in names for source in sources(name, "code") for node in ast.walk(ast.parse(source)))
    return {ast.unparse(node.func) for node in nodes if isinstance(node, ast.Call)}


def test_the_index_lists_every_notebook_in_order_after_its_prerequisites():
    index = (ROOT / "notebooks/README.md").read_text(encoding="utf-8")
    rows = re.findall(r"(?m)^\| (\d+) \| \[.*?\]\((.*?)\) \|.*\| \d+ \|(.*)\|$", index)
    assert [name for _, name, _ in rows] == list(NOTEBOOKS)
    for number, name, needs in rows:
        assert int(number) == int(name[:2])
        assert all(int(earlier) < int(number) for earlier in re.findall(r"\d+", needs))


def test_each_notebook_leads_to_the_next():
    names = list(NOTEBOOKS)
    for name, following in zip(names, [*names[1:], "README.md"], strict=True):
        assert f"]({following})" in sources(name, "markdown")[-1]


def test_every_method_is_run_by_some_tutorial():
    assert len(public_methods()) >= 14
    assert [name for name in public_methods() if f"mlnb.{name}" not in calls(NOTEBOOKS)] == []


def test_every_method_in_the_readme_has_a_page_that_links_to_a_tutorial_that_runs_it():
    methods = re.findall(r"\| \[`(\w+)`\]\((docs/[\w-]+\.md)\)", (ROOT / "README.md").read_text(encoding="utf-8"))
    assert len(methods) >= 6
    for method, page in methods:
        linked = re.findall(r"\(\.\./notebooks/(\w+\.ipynb)\)", (ROOT / page).read_text(encoding="utf-8"))
        assert f"mlnb.{method}" in calls(linked)


@each_notebook
def test_each_exercise_has_a_solution_that_can_fail(name):
    exercises = re.findall(r"(?m)^\*\*\d\.\*\* ", "\n".join(sources(name, "markdown")))
    solutions = solution_cells(NOTEBOOKS[name])
    assert len(exercises) == len(solutions) == 2
    assert all(cell.outputs or "assert " in cell.source for cell in solutions)


@each_notebook
def test_the_solutions_pass_ruff(name):
    whole = nbformat.v4.new_notebook(cells=NOTEBOOKS[name].cells + solution_cells(NOTEBOOKS[name]))
    for command in (["check"], ["format", "--diff"]):
        line = [sys.executable, "-m", "ruff", *command, "--stdin-filename", f"notebooks/{name}"]
        run = subprocess.run(line, input=nbformat.writes(whole), cwd=ROOT, capture_output=True, encoding="utf-8")
        assert run.returncode == 0, run.stdout + run.stderr


def test_nbval_fails_a_solution_whose_output_is_wrong(tmp_path):
    fold = "<details>\n<summary>Solution</summary>\n\n```python\nprint(x * 2)\n```\n\n```text\n```\n</details>"
    cells = [nbformat.v4.new_code_cell("x = 21"), *(nbformat.v4.new_markdown_cell(fold) for _ in range(2))]
    notebook = nbformat.v4.new_notebook(cells=cells)
    printed = [[nbformat.v4.new_output("stream", text=text)] for text in ("42\n", "41\n")]
    store_outputs(notebook, [nbformat.v4.new_code_cell(outputs=outputs) for outputs in printed])
    nbformat.write(notebook, tmp_path / "lesson.ipynb")
    line = [sys.executable, "-m", "pytest", "-p", "conftest", "--nbval", "--nbval-current-env", "-q", tmp_path]
    report = subprocess.run(line, cwd=ROOT, capture_output=True, text=True).stdout
    assert "1 failed, 2 passed" in report
    assert "lesson.ipynb::Solution 2" in report


@each_notebook
def test_a_notebook_is_stored_without_widgets_or_drawing_libraries(name):
    assert not re.search("widget-view|<iframe", nbformat.writes(NOTEBOOKS[name])), "run make notebooks"


@each_notebook
def test_checks_are_folded_away_and_a_panel_leaves_its_picture(name):
    for cell in (cell for cell in NOTEBOOKS[name].cells if cell.cell_type == "code"):
        if re.search(r"(?m)^assert ", cell.source):
            assert (cell.metadata.tags, cell.metadata.jupyter) == (["check"], {"source_hidden": True})
        if re.search(r"mlnb\.(panels\.|explore\()", cell.source):
            assert "mlnb-still" in cell.outputs[-1].data["text/html"]
