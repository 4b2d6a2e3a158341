"""Install the last commit as users and Binder do, each in a clean environment, and check that it works there.

Run as ``python -m scripts.check_installs [wheel] [git] [binder]``. It takes a few minutes for each.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from playwright.sync_api import expect

from mlnb.text.locating import DEFAULT_MODEL, locate
from scripts.lab_driver import Lab, running_lab
from scripts.local_hub import serving

ROOT = Path(__file__).parents[1]
# What repo2docker 2026.4 puts into a Python 3.11 image before it reads binder/.
BINDER_BASE = ["jupyterlab==4.4.9", "notebook==7.4.7", "jupyterhub==5.4.0", "ipywidgets==8.1.7"]
SCROLL_TO_CELL = """source => {
    const cells = jupyterapp.shell.currentWidget.content;
    return cells.scrollToItem(cells.widgets.findIndex((cell) => cell.model.sharedModel.getSource() === source));
}"""
TORCH = next(line for line in (ROOT / "constraints.txt").read_text().splitlines() if line.startswith("torch=="))


class Clean:
    """A new virtual environment and caches of its own, beside a clone that is not on its path."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.clone, self.bin = folder, folder / "clone", folder / "venv/bin"
        self.variables = {name: value for name, value in os.environ.items() if name not in ("PYTHONPATH", "MLNB_MODEL")}
        self.variables |= {"PATH": f"{self.bin}{os.pathsep}{os.environ['PATH']}", "HF_HUB_OFFLINE": "1"}
        self.variables |= {"HF_HOME": str(folder / "hub"), "MLNB_CACHE": str(folder / "cache")}
        self.run("git", "clone", "--quiet", ROOT, self.clone)
        self.run(sys.executable, "-m", "venv", self.bin.parent)

    def run(self, *command: object, cwd: Path | None = None, **variables: str) -> str:
        environment, line = self.variables | variables, list(map(str, command))
        return subprocess.check_output(line, cwd=cwd or self.folder, env=environment, text=True)

    def install(self, *requirements: object) -> None:
        self.run("python", "-m", "pip", "install", "--quiet", *requirements)

    def tour(self, **variables: str) -> dict:
        found = json.loads(self.run("python", self.clone / "scripts/tour.py", "--bert", **variables))
        check("imports its own copy", Path(found["package"]).is_relative_to(self.folder))
        return found


def check(what: str, holds: bool) -> None:
    print(f"  {'ok' if holds else 'FAILED'}: {what}", flush=True)
    if not holds:
        sys.exit(1)


def expect_the_map(lab: Lab) -> None:
    """The start notebook's live map. JupyterLab may not lay out a cell that is out of view."""
    lab.page.evaluate(SCROLL_TO_CELL, "result.explore()")
    expect(lab.page.locator(".mlnbx-labels").first).to_contain_text("Horror")


def installed(clean: Clean, address: str, expected: dict) -> None:
    """Without the pinned versions, as users do; only torch is held, to spare a download of CUDA."""
    clean.install(f"mlnb @ {address}")
    plain = clean.tour()
    check("without the text extra, gives the checkout's results", plain["results"] == expected["results"])
    check("says what BERT needs", "BERT needs torch and transformers" in plain["bert"])
    course = clean.folder / "my course"
    course.mkdir()
    with running_lab(course, [clean.bin / "mlnb", "lab", course], clean.variables) as lab:
        lab.run_all("notebooks/00_start.ipynb")
        expect_the_map(lab)
    print("  ok: mlnb lab runs the start notebook")
    clean.install(f"mlnb[text] @ {address}", TORCH)
    full = clean.tour(MLNB_MODEL=str(locate(DEFAULT_MODEL)))
    check("with it, BERT too", (full["results"], full["bert"]) == (expected["results"], expected["bert"]))


def wheel(clean: Clean, expected: dict) -> None:
    clean.run("python", "-m", "pip", "wheel", "--quiet", "--no-deps", clean.clone)
    installed(clean, next(clean.folder.glob("mlnb-*.whl")).as_uri(), expected)


def git(clean: Clean, expected: dict) -> None:
    installed(clean, f"git+file://localhost{clean.clone}", expected)  # pip 23 wants a host


def binder(clean: Clean, expected: dict) -> None:
    """repo2docker's steps, with a local hub, and torch from pip's usual index in place of torch's own."""
    (wanted,) = [x for x in (clean.clone / "binder/requirements.txt").read_text().splitlines() if x[0] not in "#-"]
    check("asks for the pinned torch, for CPUs", wanted == f"{TORCH}+cpu")
    clean.install(*BINDER_BASE)
    clean.install(TORCH)
    clean.variables["JUPYTERLAB_WORKSPACES_DIR"] = str(clean.folder / "workspaces")
    with serving(locate(DEFAULT_MODEL)) as hub:
        clean.run("./binder/postBuild", cwd=clean.clone, **hub)
    check("leaves no conflict of versions", "No broken" in clean.run("python", "-m", "pip", "check"))
    compiled, start = _compiled(clean.clone), clean.clone / "binder/start"
    found = json.loads(clean.run(start, "python", clean.clone / "scripts/tour.py", "--bert"))
    check("works offline", (found["results"], found["bert"]) == (expected["results"], expected["bert"]))
    check("has nothing left to compile", bool(compiled) and _compiled(clean.clone) == compiled)
    with running_lab(clean.clone, [start, "jupyter", "lab"], clean.variables) as lab:
        lab.page.goto(f"{lab.address}lab?token={lab.token}")
        lab.run_current()
        expect_the_map(lab)
    print("  ok: opens on the start notebook, which runs")


def _compiled(folder: Path) -> set[Path]:
    return set(folder.rglob("*.nbc"))


def main() -> None:
    ways: dict[str, Callable[[Clean, dict], None]] = {way.__name__: way for way in (wheel, git, binder)}
    expected = json.loads(subprocess.check_output([sys.executable, ROOT / "scripts/tour.py", "--bert"]))
    for name in sys.argv[1:] or ways:
        print(name, flush=True)
        with tempfile.TemporaryDirectory(prefix="mlnb-install-") as folder:
            ways[name](Clean(Path(folder)), expected)


if __name__ == "__main__":
    main()
