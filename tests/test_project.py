import re
import subprocess
import sys
from pathlib import Path

import pytest

import mlnb
from tests.helpers import broken_links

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


def test_an_unknown_name_is_no_attribute():
    assert not hasattr(mlnb, "no_such_name")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_manuals_examples_run_and_its_links_lead_somewhere(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = page.read_text(encoding="utf-8")
    exec("\n".join(re.findall(r"```python\n(.*?)```", text, re.DOTALL)), {})
    assert broken_links(page) == []


def test_samples_stay_small():
    assert 0 < sum(file.stat().st_size for file in (ROOT / "data_samples").glob("*.csv")) < 3_000_000
