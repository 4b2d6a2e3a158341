"""Each tutorial's time and its kernel's peak memory: as on a laptop's first run, and as on Binder."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from benchmarks.harness import show, timed
from scripts.solutions import solution_cells

ROOT = Path(__file__).parents[1]
PEAK = "print(next(line for line in open('/proc/self/status') if line.startswith('VmHWM')).split()[1])"
# A panel's first run may outlast its cell.
SETTLE = """import threading
for thread in threading.enumerate():
    if getattr(getattr(thread, "_target", None), "__module__", "").startswith("mlnb"):
        thread.join()"""
TARGETS = {"06": "60 s, 1.5 GB", "07": "120 s, 1.5 GB"}


def run_all(path: Path, variables: dict[str, str], *, solutions: bool = False) -> str:
    """From starting the kernel to its last result."""
    notebook = nbformat.read(path, as_version=4)
    notebook.cells += [*solution_cells(notebook) * solutions, *map(nbformat.v4.new_code_cell, (SETTLE, PEAK))]
    client = NotebookClient(notebook, resources={"metadata": {"path": path.parent}})
    _, seconds = timed(client.execute, env=variables, stderr=subprocess.DEVNULL)
    return f"{seconds:.0f} s, {int(notebook.cells[-1].outputs[0].text) / 1024:.0f} MB"


def with_caches(folder: str) -> dict[str, str]:
    return {**os.environ, "NUMBA_CACHE_DIR": folder, "MLNB_CACHE": folder}


def main() -> None:
    if not hasattr(os, "sched_setaffinity"):
        return print("needs Linux")
    notebooks, cores = sorted((ROOT / "notebooks").glob("[0-9]*.ipynb")), os.sched_getaffinity(0)
    for path in notebooks:
        with tempfile.TemporaryDirectory() as empty:
            show(f"{path.stem}, nothing cached", run_all(path, with_caches(empty)), target(path))
    with tempfile.TemporaryDirectory() as cache:
        listed = subprocess.check_output([ROOT / "binder/start", "env", "-0"], env=with_caches(cache), text=True)
        binder = dict(entry.split("=", 1) for entry in listed.split("\0") if entry)
        subprocess.run([sys.executable, ROOT / "binder/warm_up.py"], env=binder, check=True)
        os.sched_setaffinity(0, [min(cores)])
        try:
            for path in notebooks:
                show(f"{path.stem}, as on Binder with one core", run_all(path, binder), target(path))
            heaviest = next(path for path in notebooks if path.name.startswith("07"))
            show(f"{heaviest.stem}, the same with its solutions", run_all(heaviest, binder, solutions=True), "1.5 GB")
        finally:
            os.sched_setaffinity(0, cores)


def target(path: Path) -> str:
    return TARGETS.get(path.name[:2], "60 s, 1 GB")
