import pytest

import mlnb
from tests.helpers import contents


def send(explorer, **message):
    explorer._on_message(explorer, {"scene": explorer._scene["number"], **message}, [])


@pytest.fixture
def result(aucs):
    return mlnb.detect(aucs)


@pytest.mark.parametrize("wanted", [["U1", "U3"], {"U1", "U3"}, {"person": ["U3", "U1"]}])
def test_the_selection_is_set_in_any_form_and_read_as_sets_by_type(result, aucs, wanted):
    explorer = result.explore()
    explorer.selected = wanted
    assert explorer.selected == {"person": {"U1", "U3"}}
    assert contents(explorer.subnetwork()) == contents(aucs.subnetwork({"person": ["U1", "U3"]}))
    explorer.selected = None
    assert (explorer.selected, explorer._selection["selection"]) == ({}, None)
    with pytest.raises(mlnb.InputError, match="Nothing is selected"):
        explorer.subnetwork()


def test_a_bad_selection_keeps_the_last_one(result):
    explorer = result.explore()
    explorer.selected = "U1"
    for bad, message in [(["U1100"], "no node"), ({"people": ["U1"]}, "node type")]:
        with pytest.raises(mlnb.InputError, match=message):
            explorer.selected = bad
    assert explorer.selected == {"person": {"U1"}}


def test_a_click_reaches_observers_unless_it_was_on_an_earlier_result(result):
    explorer, heard = result.explore(), []
    explorer.observe(lambda change: heard.append(change.new), "selected")
    send(explorer, selection={"level": 0, "community": 2})
    send(explorer, selection={"level": 0, "community": 1}, scene=0)
    assert heard == [result[2]]


def test_a_new_result_keeps_selected_nodes_and_moves_on_to_the_matching_community(result):
    explorer, finer = result.explore(), result.at(len(result) + 1)
    number = next(i for i, members in enumerate(result) if members in list(finer) and members != finer[i])
    explorer.selected = result[number]
    explorer.result = finer
    assert explorer._selection["selection"]["community"] == list(finer).index(result[number])
    explorer.selected = ["U1", "U4"]
    explorer.result = result
    assert explorer.selected == {"person": {"U1", "U4"}}


def test_renaming_sends_only_the_names(result):
    explorer = result.explore()
    scene = explorer._scene
    send(explorer, community=0, name="Mine")
    assert (explorer.result.names[0], explorer._names[0], explorer._scene is scene) == ("Mine", "Mine", True)


def test_a_community_that_is_clicked_in_one_layer_is_selected_as_it_is_there():
    result = mlnb.multislice(mlnb.datasets.drifting_groups(60, groups=2, layers=3, drift=0.5), omega=0.5)
    explorer, labels = result.explore(), result.labels["t2"]
    send(explorer, selection={"level": 0, "community": 1, "slice": 1})
    assert explorer.selected == {"node": set(labels.index[labels == 1])} != result[1]
