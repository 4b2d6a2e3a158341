"""A new method is one folder. The one here is the example in docs/development.md."""

import re
import sys
from pathlib import Path

import pytest

import mlnb
import mlnb.methods
from mlnb.app.catalogue import catalogue
from mlnb.model.base import store_of
from tests.app.clicking import keep, needs, text_of
from tests.helpers import node_sets

GUIDE = (Path(__file__).parents[2] / "docs/development.md").read_text(encoding="utf-8")


@pytest.fixture
def backbone(tmp_path, monkeypatch):
    (tmp_path / "backbone").mkdir()
    (tmp_path / "backbone/__init__.py").touch()
    for source, name in re.findall(r"```py\n(# mlnb/methods/(backbone/\w+\.py)\n.*?)```", GUIDE, re.DOTALL):
        (tmp_path / name).write_text(source, encoding="utf-8")
    monkeypatch.setattr(mlnb.methods, "__path__", [*mlnb.methods.__path__, str(tmp_path)])
    yield next(entry for entry in catalogue() if entry.name == "backbone")
    for name in [name for name in sys.modules if name.startswith("mlnb.methods.backbone")]:
        del sys.modules[name]


def test_the_workbench_advises_on_it_and_opens_its_panel(backbone, aucs):
    bench = mlnb.explore(aucs, truth="group")
    keep(bench, "backbone")
    assert backbone.use_when in text_of(bench)
    assert bench.panel.controls["min_layers"].value == 2
    assert bench.results["backbone"].scores("group")["nmi"] > 0.8
    assert needs(mlnb.explore(mlnb.datasets.planted_topics()))["backbone"] == "needs more layers"


def test_its_result_is_saved_and_loaded_with_its_own_findings(backbone, aucs, tmp_path, monkeypatch):
    (example,) = backbone.examples(store_of(aucs))
    result = example(aucs, min_layers=3)
    result.save(tmp_path / "result.mlnb")
    loaded = mlnb.load(tmp_path / "result.mlnb")
    layers_by_pair = aucs.to_pandas()[["source", "target"]].apply(frozenset, axis=1).value_counts()
    assert (type(loaded), loaded.kept_edges) == (type(result), (layers_by_pair >= 3).sum())
    assert (node_sets(loaded), loaded.code()) == (node_sets(result), result.code())

    monkeypatch.undo()
    with pytest.raises(mlnb.InputError, match="no method whose results are of the kind 'backbone'"):
        mlnb.load(tmp_path / "result.mlnb")


def test_no_two_methods_share_a_name_or_a_kind_of_saved_result():
    names, classes = [x.name for x in catalogue()], [mlnb.Communities, *(y for x in catalogue() for y in x.results)]
    assert len(set(names)) == len(names) >= 7
    assert len({kind._kind for kind in classes}) == len(classes)
