import base64
import re

import pytest

import mlnb
from mlnb.app.catalogue import catalogue
from mlnb.app.workbench import TABS
from mlnb.widgets import download
from tests.helpers import HOSTILE, hostile_network, node_sets, random_heterogeneous, random_multiplex


def go_to(bench, tab):
    bench._tabs.selected_index = TABS.index(tab)


def keep(bench, method, name=""):
    go_to(bench, "Methods")
    bench._method.value, bench._name.value = method, name
    assert bench.panel.result is not None
    bench._keep.click()


@pytest.mark.parametrize(
    ("make", "suited"),
    [
        (
            lambda: random_multiplex(0),
            ["detect", "flattening", "mux-LICOD", "baselines", "k-communities", "multislice", "MetaFac"],
        ),
        (lambda: random_heterogeneous(0), ["detect", "k-communities", "message passing", "MetaFac", "co-clustering"]),
        (mlnb.datasets.planted_topics, ["detect", "MIMETIC", "MetaFac", "co-clustering"]),
        (lambda: random_multiplex(0, layers=1), ["detect", "MetaFac"]),
        (lambda: mlnb.MultilayerNetwork().add_nodes("node", [1]), []),
    ],
)
def test_every_method_that_is_offered_runs_and_the_others_have_a_reason(make, suited):
    bench = mlnb.explore(make())
    assert list(bench._method.options) == suited
    assert bench._advice.value.count("Does not apply. ") == len(catalogue()) - len(suited)
    for method in suited:
        keep(bench, method)
        assert bench.panel.error is None
    assert len(bench.results) == len(suited)


def test_from_a_sample_to_named_results_compared_searched_and_downloaded(tmp_path, monkeypatch):
    bench = mlnb.explore()
    assert (TABS[bench._tabs.selected_index], bench.network) == ("Data", None)
    bench._use(mlnb.datasets.load("aucs"))
    assert "Overlap between layers" in bench._figures.value
    bench._truth.value = "group"
    for method, name in [("detect", "sure"), ("mux-LICOD", "sure"), ("flattening", "")]:
        keep(bench, method, name)
    assert list(bench.results) == ["sure", "sure 2", "flatten"]
    shelf = bench._kept_results
    shelf._rows.children[1].children[0].value = "leaders"
    shelf._rows.children[2].children[1].click()
    assert {name: result.method for name, result in bench.results.items()} == {"sure": "detect", "leaders": "mux_licod"}

    bench.keep(mlnb.detect(random_multiplex(0)), "stray")
    go_to(bench, "Compare")
    assert "another network: &#39;stray" in bench._comparison._note.value
    shelf._remove("stray")
    for number, text in enumerate(["0.862", "Agreement between", "Who moves", "disagreement"]):
        bench._comparison._tabs.selected_index = number
        assert text in bench._comparison._tabs.children[number].value
    shelf._search.value = "u110"
    number = next(i for i, nodes in enumerate(node_sets(bench.results["leaders"])) if "U110" in nodes)
    assert f"#{number} group G7" in shelf._found.value

    shelf._download._format.value = ".mlnb"
    shelf._download._button.click()
    (tmp_path / "got").write_bytes(base64.b64decode(re.search(r'base64,([^"]*)', shelf._download._link.value)[1]))
    assert node_sets(mlnb.load(tmp_path / "got")) == node_sets(bench.results["leaders"])
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(download, "MAX_BYTES", 10)
    shelf._download._button.click()
    assert "leaders_1.mlnb" in shelf._download._link.value
    assert mlnb.load("leaders_1.mlnb").method == "mux_licod"


def test_a_failed_run_is_not_kept_under_the_new_controls(aucs):
    bench = mlnb.explore(aucs)
    keep(bench, "k-communities")
    bench.panel.controls["min_size"].value = 500
    keep(bench, "k-communities")
    assert (len(bench.results), "no finished result" in bench._kept.value) == (1, True)


def test_names_stay_text():
    bench = mlnb.explore(hostile_network())
    for name in HOSTILE[:2]:
        keep(bench, "detect", name)
    bench._kept_results._search.value = "<"
    go_to(bench, "Compare")
    bench._comparison._tabs.selected_index = 3
    pages = [
        bench._overview,
        bench._kept,
        bench._kept_results._found,
        bench._kept_results._rows.children[0].children[2],
        *bench._comparison._tabs.children,
    ]
    assert "&lt;script&gt;" in bench._kept_results._found.value
    assert not any(tag in page.value for page in pages for tag in ["<script", "<img src=x"])
