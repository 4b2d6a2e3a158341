import mlnb
from mlnb.methods.detect import method
from mlnb.panels import DetectPanel
from tests.helpers import typed_sets
from tests.widgets.test_frame import open_tab


def test_every_tab_draws_and_the_truth_is_not_offered_as_a_source(aucs):
    panel = DetectPanel(aucs, truth="group")
    assert panel.result.code() == mlnb.detect(aucs).code()
    pages = {title: open_tab(panel, title) for title in panel._tabs.titles}
    assert (all(pages.values()), panel.error) == (True, None)
    assert "nmi" in pages["Scores"]
    assert next(iter(pages)) == "Map"
    assert "role" in panel.controls["attributes"]._boxes
    assert "group" not in panel.controls["attributes"]._boxes


def test_the_number_of_communities_is_read_from_the_last_run(aucs, monkeypatch):
    panel = DetectPanel(aucs)
    first, picker = panel.result, panel.controls["k"]
    assert [button.description for button in picker._buttons.children] == ["auto", *map(str, first.levels)]
    with monkeypatch.context() as patch:
        patch.setattr(method, "read_inputs", None)
        picker._slider.value = 3
        assert (typed_sets(panel.result), panel.error) == (typed_sets(first.at(3)), None)
        picker._buttons.children[-1].click()
        assert len(panel.result) == picker._slider.value == first.levels[-1]
        picker._buttons.children[0].click()
        assert panel.result is first
    picker.value = 40
    assert panel.result.code() == mlnb.detect(aucs, k=40).code()


def test_a_panel_that_starts_with_k_can_go_back_to_choosing(aucs):
    panel = DetectPanel(aucs, k=3)
    assert panel.result.code() == mlnb.detect(aucs, k=3).code()
    panel.controls["k"].value = None
    assert panel.result.code() == mlnb.detect(aucs).code()


def test_the_ticks_choose_the_sources_and_the_code_runs_it_again():
    net = mlnb.datasets.planted_topics()
    net.add_shared_layer("together", node_type="member", shared="layer")
    panel = DetectPanel(net)
    panel.controls["layers"]._boxes["together"].value = False
    panel.controls["text"]._boxes["text"].value = False
    panel.controls["node_type"].value = "member"
    panel.controls["attributes"]._boxes["group"].value = True
    assert list(panel.result.trust.index) == ["layer – member links", "attribute: group"]
    assert typed_sets(eval(panel.result.code())) == typed_sets(panel.result)
    for name in ("attributes", "links"):
        panel.controls[name].value = []
    assert (panel.result is not None, "No ties or content" in panel.error) == (True, True)


def test_the_consensus_has_a_panel_too(aucs):
    panel = DetectPanel(aucs, method="consensus")
    panel.controls["layers"].value = ["work", "lunch"]
    assert panel.result.code() == mlnb.detect(aucs, ["work", "lunch"], method="consensus").code()
