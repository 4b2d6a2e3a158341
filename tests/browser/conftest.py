import shutil
from pathlib import Path

import pytest

from scripts.lab_driver import running_lab


@pytest.fixture(scope="session")
def lab_folder(tmp_path_factory):
    return shutil.copytree(Path(__file__).parents[2] / "notebooks", tmp_path_factory.mktemp("lab") / "notebooks")


@pytest.fixture(scope="session")
def _running_lab(lab_folder):
    with running_lab(lab_folder) as lab:
        yield lab


@pytest.fixture
def lab(_running_lab):
    yield _running_lab
    assert _running_lab.outside_requests == []
