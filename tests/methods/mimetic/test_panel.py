import numpy as np
import pytest

import mlnb
from tests.helpers import node_sets, with_texts


@pytest.fixture
def net():
    return mlnb.datasets.planted_topics()


def page(panel, title):
    panel._tabs.selected_index = index = panel._tabs.titles.index(title)
    assert panel.result is not None
    assert panel.error is None
    return panel._pages[index].value


def test_controls_reach_the_method_and_every_tab_draws(net):
    panel = mlnb.panels.MimeticPanel(net, encoder="tfidf")
    assert "15 of 15 proven" in page(panel, "Summary")
    for name, value in {"sigma": 9, "delta": 0.1, "k": 4, "cut_off": "threshold", "threshold": 0.4}.items():
        panel.controls[name].value = value
    expected = mlnb.mimetic(net, sigma=9, delta=0.1, k=4, threshold=0.4, encoder="tfidf")
    assert (panel.result.code(), node_sets(panel.result)) == (expected.code(), node_sets(expected))
    for title, text in {
        "Figure": "Memberships",
        "Members": "Defining",
        "Similarities": "How",
    }.items():
        assert text in page(panel, title)
    panel.controls["encoder"].value = "none"
    assert panel.result.params["encoder"] is None
    panel.controls["sigma"].value = 50
    assert "Lower “Smallest group (σ)” to 9 or less" in page(panel, "Members")


def test_without_a_model_it_says_so_and_offers_tfidf(net):
    panel = mlnb.panels.MimeticPanel(net, model="no/such-model")
    assert panel.result is None
    assert "MLNB_MODEL" in panel.error
    assert panel._offer.layout.display is None
    panel._offer.click()
    assert (panel.result.params["encoder"], panel.error, panel._offer.layout.display) == ("tfidf", None, "none")


def test_other_kinds_of_input(aucs, papers):
    assert mlnb.panels.MimeticPanel(aucs, encoder="tfidf").result.layers == aucs.layers
    panel = mlnb.panels.MimeticPanel(papers, encoder="tfidf")
    panel.controls["data"].label = "year in paper (title)"
    assert panel.result.params["members"] == "year"
    bare = with_texts({1: "abc", 2: "cd"})
    panel = mlnb.panels.MimeticPanel(bare, "doc", sigma=2, encoder="tfidf")
    assert panel.result is None
    assert "no attribute that looks like a text" in panel.error
    panel.controls["data"].label = "person in doc (name)"
    assert panel.result.params["encoder"] == "tfidf"
    for given in [{"similarity": np.ones((2, 2))}, {"encoder": np.ones((2, 3))}]:
        assert node_sets(mlnb.panels.MimeticPanel(bare, "doc", sigma=4, **given).result) == [set("abcd")]
