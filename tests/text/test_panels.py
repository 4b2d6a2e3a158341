import threading
from pathlib import Path

import nbformat
import pytest

import mlnb
from mlnb.core.progress import report
from mlnb.widgets import language_model
from tests.app.clicking import choose
from tests.helpers import node_sets

NET = mlnb.datasets.planted_topics(layers=30)
PANELS = pytest.mark.parametrize("kind", [mlnb.panels.MimeticPanel, mlnb.panels.DetectPanel])


@pytest.fixture(autouse=True)
def _tiny(tiny_bert, monkeypatch, tmp_path):
    monkeypatch.setenv("MLNB_MODEL", str(tiny_bert))
    monkeypatch.chdir(tmp_path)


def training_with(monkeypatch, before=lambda: None, **options):
    monkeypatch.setattr(
        language_model, "fine_tune", lambda net, **asked: before() or mlnb.fine_tune(net, **asked | options)
    )


@PANELS
def test_a_model_that_helps_is_used_saved_and_loaded(kind, monkeypatch):
    training_with(monkeypatch, epochs=10, learning_rate=0.003)
    panel, shown = kind(NET, encoder="tfidf"), []
    panel._training.observe(lambda change: shown.append(change.new), "value")
    panel._tune_button.click()
    assert panel.result.params["encoder"] is panel.encoder
    assert "error so far" in shown[0]
    assert "Tuning helped" in shown[-1]
    panel._save_button.click()
    assert "encoder=mlnb.BertEncoder('tuned model')" in panel.result.code()

    other = kind(NET, encoder="tfidf")
    other._load_button.click()
    assert node_sets(other.result) == node_sets(panel.result)
    other._folder.value = "nowhere"
    other._load_button.click()
    assert other.result is not None
    assert "no folder 'nowhere'" in other.error


def test_a_model_that_does_not_help_is_only_used_on_request(monkeypatch):
    training_with(monkeypatch, epochs=0.1, learning_rate=1e-9)
    panel = mlnb.panels.MimeticPanel(NET)
    panel.fine_tune()
    assert panel.result.params["encoder"] == "bert"
    assert "Tuning did not help" in panel._training.value
    panel._use_button.click()
    in_use = panel.result.params["encoder"]
    assert in_use is panel.encoder
    panel.fine_tune()
    assert panel.result.params["encoder"] is in_use is not panel.encoder


def test_training_survives_a_changed_control_and_can_be_cancelled(monkeypatch):
    started, go_on = threading.Event(), threading.Event()

    def wait():
        started.set()
        while not go_on.wait(0.01):
            report("Fine-tuning", 0)

    training_with(monkeypatch, wait, epochs=1)
    panel = mlnb.panels.MimeticPanel(NET)
    first = panel.result
    panel._tune_button.click()
    assert started.wait(60)
    panel.cancel()
    assert (panel.result, panel.encoder, panel._tune_button.disabled) == (first, None, False)
    panel._tune_button.click()
    panel.controls["k"].value = 3
    go_on.set()
    assert len(panel.result) == 3
    assert panel.encoder is not None


@PANELS
def test_it_asks_before_a_long_wait(kind, papers, cache, monkeypatch):
    monkeypatch.setattr(language_model, "PATIENCE", 0)
    panel = kind(
        papers.subnetwork({"paper": papers.nodes("paper").index[:800], "author": papers.nodes("author").index}),
        encoder="bert",
    )
    assert panel.result is None
    assert "texts to read, which takes about" in panel.error
    assert panel._offer.layout.display is None
    panel._go_on.click()
    assert (panel.result.params["encoder"], panel.error) == ("bert", None)


def test_an_exported_notebook_loads_the_tuned_model(monkeypatch):
    training_with(monkeypatch, epochs=10, learning_rate=0.003)
    bench = mlnb.explore(NET, autosave=False)
    choose(bench, "detect")
    bench.panel.fine_tune()
    expected = node_sets(bench.panel.result)
    bench.export_notebook("analysis.ipynb")
    cells = [cell.source for cell in nbformat.read("analysis.ipynb", 4).cells if cell.cell_type == "code"]
    exec(code := "\n".join(cell for cell in cells if "plot" not in cell), names := {})
    assert node_sets(names["result"]) == expected
    assert "BertEncoder('analysis_model')" in code
    assert Path("analysis_model/mlnb_tuning.json").exists()
