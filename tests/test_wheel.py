"""The wheel, built from the sdist and unpacked elsewhere. `make installs` goes further, with clean environments."""

import json
import os
import shutil
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

import pytest

from tests.helpers import broken_links, public_methods

ROOT = Path(__file__).parents[1]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    source, site = tmp_path_factory.mktemp("source"), tmp_path_factory.mktemp("site")
    shutil.copytree(ROOT, source, dirs_exist_ok=True, ignore=shutil.ignore_patterns(".*", "tests", "__pycache__"))
    for private in [
        "notebooks/uploads/private.csv",
        "notebooks/private.ipynb",
        "notebooks/00_private-Copy1.ipynb",
        "mlnb/private.csv",
        "mlnb/private.ipynb",
        "data_samples/private.csv",
    ]:
        (source / private).parent.mkdir(exist_ok=True)
        (source / private).touch()
    build = [sys.executable, "-m", "hatchling", "build", "--target"]
    subprocess.run([*build, "sdist"], cwd=source, check=True)
    with tarfile.open(next(source.glob("dist/*.tar.gz"))) as sdist:
        assert [name for name in sdist.getnames() if "private" in name] == []
        sdist.extractall(source / "unpacked", filter="data")
    (source,) = source.glob("unpacked/*")
    subprocess.run([*build, "wheel"], cwd=source, check=True)
    with zipfile.ZipFile(next(source.glob("dist/*.whl"))) as wheel:
        wheel.extractall(site)
    return site


def run(site, *arguments):
    environment = {**os.environ, "PYTHONPATH": str(site)}
    return subprocess.check_output([sys.executable, *arguments], cwd=site.parent, env=environment, text=True)


def test_it_holds_the_package_alone(site):
    assert sorted(path.name.partition("-")[0] for path in site.iterdir()) == ["mlnb", "mlnb"]
    assert list(site.rglob("*private*")) == []


def test_it_loads_its_samples_and_gives_the_checkouts_results(site):
    ours, theirs = (json.loads(run(place, ROOT / "scripts/tour.py")) for place in (ROOT, site))
    assert Path(theirs["package"]).is_relative_to(site)
    assert theirs["results"] == ours["results"]
    assert set(public_methods()) <= set(theirs["results"])


def test_it_copies_a_whole_course_whose_links_all_lead_somewhere(site, tmp_path):
    run(site, "-c", f"import mlnb.app.command as c; c.copy_course(c.Path({str(tmp_path)!r}))")
    pages = [*tmp_path.rglob("*.md"), *tmp_path.rglob("*.ipynb")]
    assert {path.name for path in ROOT.glob("notebooks/[0-9]*.ipynb")} < {page.name for page in pages}
    assert {page.name: found for page in pages if (found := broken_links(page))} == {}
