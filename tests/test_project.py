import inspect
import re
import subprocess
import sys
from pathlib import Path

import pytest

import mlnb

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_importing_mlnb_asks_for_no_heavy_library():
    # Attempts are recorded, so this fails even where the library is not installed.
    script = (
        "import sys\n"
        "class Spy:\n"
        "    def find_spec(self, name, *_): print(name.partition('.')[0])\n"
        "sys.meta_path.insert(0, Spy())\n"
        "import mlnb"
    )
    asked = set(subprocess.check_output([sys.executable, "-c", script], text=True).split())
    assert "pandas" in asked
    assert not asked & {"torch", "numba", "transformers", "sklearn", "igraph", "matplotlib", "ipywidgets", "networkx"}


def test_public_names_exist():
    assert all(hasattr(mlnb, name) for name in mlnb.__all__)
    assert not hasattr(mlnb, "no_such_name")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_manuals_examples_run_and_its_links_lead_somewhere(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = page.read_text(encoding="utf-8")
    exec("\n".join(re.findall(r"```python\n(.*?)```", text, re.DOTALL)), {})
    assert [link for link in re.findall(r"\]\(([^)#:]+)[)#]", text) if not (page.parent / link).exists()] == []


def test_notebooks_are_stored_without_widgets_or_drawing_libraries():
    notebooks = list((ROOT / "notebooks").glob("*.ipynb"))
    assert notebooks
    for notebook in notebooks:
        assert not re.search("widget-view|<iframe", notebook.read_text(encoding="utf-8")), "run make notebooks"


def test_samples_stay_small():
    assert 0 < sum(file.stat().st_size for file in (ROOT / "data_samples").glob("*.csv")) < 3_000_000


@pytest.mark.parametrize(
    ("panel", "method"),
    [
        ("KCommunitiesPanel", mlnb.k_communities),
        ("FlatteningPanel", mlnb.flatten),
        ("LicodPanel", mlnb.mux_licod),
        ("MessagePassingPanel", mlnb.message_passing),
        ("MimeticPanel", mlnb.mimetic),
    ],
)
def test_a_panel_starts_from_its_methods_defaults(panel, method):
    ours, theirs = inspect.signature(getattr(mlnb.panels, panel).__init__).parameters, method.__kwdefaults__
    shared = {name: ours[name].default for name in theirs if name in ours}
    assert len(shared) >= 4
    assert shared == {name: theirs[name] for name in shared}


def test_every_method_in_the_readme_has_a_tutorial_that_runs_it():
    methods = re.findall(r"\| \[`(\w+)`\]\((docs/[\w-]+\.md)\)", PAGES[0].read_text(encoding="utf-8"))
    assert len(methods) >= 6
    for method, page in methods:
        linked = re.findall(r"\(\.\./(notebooks/\w+\.ipynb)\)", (ROOT / page).read_text(encoding="utf-8"))
        assert any(f"mlnb.{method}(" in (ROOT / name).read_text(encoding="utf-8") for name in linked), method
