import pytest

import mlnb
from mlnb.panels import FlatteningPanel, LicodPanel
from tests.widgets.test_frame import open_tab


def add(constraints, layer, relation, other):
    constraints._layer.value, constraints._relation.value = layer, relation
    if isinstance(other, str):
        constraints._other.value = other
    else:
        constraints._other.label, constraints._number.value = "a number", other
    constraints._add.click()


@pytest.mark.parametrize("panel_type", [FlatteningPanel, LicodPanel])
def test_every_tab_draws(aucs, panel_type):
    panel = panel_type(aucs, truth="group")
    assert panel.result is not None
    pages = {title: open_tab(panel, title) for title in panel._tabs.titles}
    assert all(pages.values())
    assert panel.error is None
    assert "nmi" in pages.get("Vs even", "") + pages.get("Scores", "")
    assert panel.result.names[0] in pages["Map"]


def test_ticking_layers(aucs):
    panel = FlatteningPanel(aucs.add_layer("none", [], node_type="person"), ["work", "lunch"])
    boxes = panel.controls["layers"]._boxes
    assert "none" not in boxes
    boxes["leisure"].value = True
    assert panel.result.coefficients.equals(mlnb.flatten(aucs, ["leisure", "lunch", "work"]).coefficients)
    boxes["leisure"].value = boxes["lunch"].value = False
    assert (panel.result.layers, boxes["work"].disabled) == (["work"], True)


def test_only_layers_of_one_type_are_offered(papers):
    papers.add_shared_layer("twice", node_type="author", shared="paper", at_least=2)
    assert list(LicodPanel(papers).controls["layers"]._boxes) == ["authors", "twice"]


def test_adding_and_removing_constraints(aucs):
    panel = FlatteningPanel(aucs, bounds={"lunch": (None, 0.9)})
    constraints = panel.controls["constraints"]
    add(constraints, "facebook", "≥", "work")
    add(constraints, "lunch", "≤", 0.3)
    expected = mlnb.flatten(aucs, order=["work", "facebook"], bounds={"lunch": (None, 0.3)})
    assert panel.result.code() == expected.code()

    add(constraints, "lunch", "≥", 0.5)
    assert panel.result.code() == expected.code()
    assert "'lunch' at least 0.5; 'lunch' at most 0.3" in panel.error
    constraints._rows.children[-1].children[0].click()
    assert (panel.result.code(), panel.error) == (expected.code(), None)


def test_constraints_rest_while_their_layer_or_objective_is_away(aucs):
    panel = FlatteningPanel(aucs, order=["work", "facebook"])
    box = panel.controls["layers"]._boxes["facebook"]
    box.value = False
    assert panel.result.params["order"] is None
    box.value = True
    assert panel.result.params["order"] == ["work", "facebook"]
    panel.controls["method"].value = "even"
    assert (set(panel.result.coefficients), panel.error) == ({0.2}, None)


def test_licod_controls_equal_the_function(aucs):
    panel = LicodPanel(aucs)
    assert panel.result.code() == mlnb.mux_licod(aucs).code()
    settings = {"sigma": 0.7, "delta": 0.45, "neighbourhood": "at_least", "min_layers": 3, "aggregation": "borda"}
    for name, value in {**settings, "auto_delta": False}.items():
        panel.controls[name].value = value
    assert panel.result.code() == mlnb.mux_licod(aucs, **settings).code()


def test_a_heterogeneous_network_opens_on_its_lightest_layer(films):
    assert FlatteningPanel(films).result.layers == ["directors"]


def test_advice_names_controls_that_mend_the_matter(aucs):
    panel = FlatteningPanel(aucs, method="barrat")
    assert "raise “Least share of a layer (floor)”" in open_tab(panel, "Summary")
    panel.controls["floor"].label = "0.05"
    assert (panel.result.params["floor"], panel.result.notes) == (0.05, [])

    panel = FlatteningPanel(mlnb.MultilayerNetwork().add_layer("path", [(1, 2), (2, 3)]))
    assert panel.result is None
    assert panel.error.endswith("Set “How to weigh the layers” to “All alike (even)”.")

    panel = LicodPanel(aucs, delta=0.5, max_rounds=1)
    assert "Raise “Most rounds of votes”" in open_tab(panel, "Summary")
    panel = LicodPanel(aucs, delta=1, jaccard="open")
    assert "Lower “Least likeness (δ)”" in open_tab(panel, "Summary")
