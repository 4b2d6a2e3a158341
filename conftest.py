"""The environment of all tests, doctests and tutorials, which their kernels inherit; and the tutorials' solutions."""

import os
import tempfile
from collections import defaultdict

import pytest
from nbval.plugin import IPyNbCell, IPyNbFile

from scripts import hub_model
from scripts.solutions import solution_cells

SLOW = [
    *("app", "browser", "evaluation", "plotting", "text", "test_course.py", "test_project.py", "test_wheel.py"),
    *("methods/detect/test_content.py", "methods/detect/test_method.py"),
    *("core/test_processes.py", "io/test_fuzzing.py", "io/test_memory.py", "io/test_round_trip.py"),
    *("methods/*/test_panel.py", "methods/test_multiplex_panels.py", "model/test_conversions.py"),
]
_cache = tempfile.TemporaryDirectory(prefix="mlnb-cache-")
hub_model.fetch()
# From here on nothing reaches the hub, or the user's own copies of a model.
os.environ.pop("MLNB_MODEL", None)
os.environ.update(HF_HUB_OFFLINE="1", HF_HUB_CACHE=str(hub_model.HUB_CACHE), MLNB_CACHE=_cache.name, TQDM_DISABLE="1")
if "PYTEST_XDIST_WORKER" in os.environ:
    os.environ["OMP_NUM_THREADS"] = "1"  # the workers have a core each


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    """nbval runs a notebook's solutions after its last cell, in the same kernel."""
    report = yield
    if isinstance(collector, IPyNbFile) and report.passed:
        for number, cell in enumerate(solution_cells(collector.nb), start=1):
            options, place = defaultdict(bool, check=bool(cell.outputs)), len(report.result)
            report.result.append(
                IPyNbCell.from_parent(collector, name=f"Solution {number}", cell_num=place, cell=cell, options=options)
            )
    return report


@pytest.fixture(autouse=True)
def _examples_write_elsewhere(request):
    """A docstring's example may save a file under a plain name."""
    if isinstance(request.node, pytest.DoctestItem):
        request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="leave out the browser, BERT and the slowest files")


def pytest_ignore_collect(collection_path, config):
    is_slow = any(collection_path.match(f"tests/{pattern}") for pattern in SLOW)
    return True if is_slow and config.getoption("--quick") else None
