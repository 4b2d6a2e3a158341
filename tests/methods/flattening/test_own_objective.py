import itertools
import math
import random
from functools import partial

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mlnb
from mlnb import InputError, flatten
from mlnb.core.progress import listening
from mlnb.panels import FlatteningPanel
from tests.helpers import flattened, random_multiplex
from tests.methods.flattening.test_method import CONSTRAINTS, grid
from tests.widgets.test_frame import open_tab


def onnela(graph):
    return nx.average_clustering(graph, weight="weight")


def modularity_of_fives(graph):
    return nx.community.modularity(graph, [{node for node in graph if node // 5 == group} for group in range(4)])


@pytest.mark.parametrize(("seed", "constraint"), list(enumerate(CONSTRAINTS)))
def test_networkxs_clustering_reaches_the_built_in_optimum_and_only_allowed_coefficients_are_tried(seed, constraint):
    (options, allowed), net = constraint, random_multiplex(seed, size=9)
    own, built_in = flatten(net, method=onnela, **options), flatten(net, **options)
    assert own.objective == pytest.approx(own.clustering) == pytest.approx(built_in.clustering, rel=5e-4)
    tried = own.trials[net.layers].to_numpy()
    assert all(map(allowed, tried))
    assert tried.sum(axis=1) == pytest.approx(1)
    assert own.notes == built_in.notes


@settings(max_examples=5)
@given(st.integers(0, 10**4))
def test_no_point_of_a_grid_has_a_higher_modularity(seed):
    net = random_multiplex(seed)
    result = flatten(net, method=modularity_of_fives)
    layers = [net.to_scipy(name).toarray() for name in net.layers]
    values = [modularity_of_fives(nx.from_numpy_array(np.tensordot(point, layers, 1))) for point in grid(12)]
    assert result.objective >= max(values) - 1e-5
    assert result.objective == pytest.approx(modularity_of_fives(flattened(net, result.coefficients)))


@pytest.mark.parametrize(
    ("units", "bounds"), [([1, 1], None), ([1e6, 1, 1, 1, 1e-2], None), ([1] * 4, {"0": (0.1, 0.1)})]
)
def test_a_known_peak_is_found_without_triangles_in_any_units(units, bounds):
    net, wanted = mlnb.MultilayerNetwork(), np.arange(1, len(units) + 1)
    for number, unit in enumerate(units):
        net.add_layer(str(number), [(number, number + 1, unit)])

    def closeness(graph):
        weights = np.array([graph.edges[node, node + 1]["weight"] for node in range(len(units))])
        graph.clear()
        return -np.var(np.log(weights / wanted))

    found = flatten(net, method=closeness, bounds=bounds, floor=1e-12).coefficients.to_numpy()
    assert found == pytest.approx(wanted / units / (wanted / units).sum(), rel=0.01)


@pytest.mark.parametrize(
    ("measure", "message"),
    [
        (nx.average_clustering, r"average_clustering is 0.\d+ for all the coefficients.*weight='weight'"),
        (partial(nx.clustering, weight="weight"), r"returned \{0: .*one finite number"),
        (lambda graph: None, "returned None at the coefficients {'0': 0.333, "),
        (lambda graph: math.nan, "returned nan"),
        (lambda graph: math.inf, "returned inf"),
        (nx.is_connected, "returned False"),
        (lambda: 1, "failed at .*TypeError.*take a networkx graph"),
        (nx.diameter, "diameter failed at .*NetworkXError: .*not connected"),
    ],
)
def test_an_objective_that_misbehaves(measure, message):
    with pytest.raises(InputError, match=message):
        flatten(random_multiplex(0), method=measure)


def test_a_search_that_is_cut_short_or_rests_on_luck_says_so():
    net, rng = random_multiplex(0), random.Random(0)
    result = flatten(net, method=lambda graph: rng.random(), max_trials=9)
    assert len(result.trials) == 9
    assert ("after 9 trials" in result.notes[0], "luck" in result.notes[1]) == (True, True)
    seeded = flatten(net, method=lambda graph, seed: random.Random(seed).random() + graph.size("weight"), max_trials=9)
    assert not any("luck" in note for note in seeded.notes)


def test_constraints_that_leave_one_choice_need_no_search():
    net = random_multiplex(0)
    assert len(flatten(net, ["1"], method=onnela).trials) == 1
    forced = flatten(net, method=onnela, order=["0", "1", "2"], bounds={"2": (None, 1 / 3)})
    assert forced.coefficients.tolist() == pytest.approx([1 / 3] * 3)


def test_every_trial_can_be_cancelled_and_another_detector_needs_none():
    net, events = random_multiplex(0), []

    def measure(graph):
        events.append("trial")
        return modularity_of_fives(graph)

    with listening(lambda activity, done: events.append("report")):
        flatten(net, method=measure, max_trials=20)
    flatten(net, method=measure, max_trials=20, detector="infomap")
    assert events.count("trial") == 23  # the best is tried twice, and each call checks that the function is the same
    assert list(itertools.pairwise(events)).count(("report", "trial")) >= 20


def test_a_function_whose_variable_has_changed_is_searched_again():
    net = mlnb.MultilayerNetwork().add_layer("a", [(0, 1)]).add_layer("b", [(1, 2)])

    def nearness(graph):
        return -abs(graph.edges[0, 1]["weight"] - wanted)

    for wanted in (0.2, 0.7):
        assert flatten(net, method=nearness).coefficients["a"] == pytest.approx(wanted, abs=0.01)


@pytest.mark.parametrize("layers", [["1", "0"], ["2", "0", "1"]])
def test_code_saving_and_the_figure(tmp_path, layers):
    net = random_multiplex(0)
    result = flatten(net, layers, method=modularity_of_fives, bounds={"0": (0.4, None)}, max_trials=60)
    assert "method=modularity_of_fives" in result.code()
    assert eval(result.code()).coefficients.equals(result.coefficients)
    result.save(tmp_path / "own.mlnb")
    loaded = mlnb.load(tmp_path / "own.mlnb")
    assert (loaded.code(), loaded._repr_html_()) == (result.code(), result._repr_html_())
    pd.testing.assert_frame_equal(loaded.trials, result.trials)
    axes, best = loaded.plot().axes[1], result.coefficients
    dots = axes.lines[0].get_xydata() if len(layers) == 2 else axes.collections[0].get_offsets()
    assert len(dots) == len(result.trials)
    assert dots[-1].tolist() == pytest.approx(axes.lines[-1].get_xydata()[0].tolist())  # the star is on the best
    assert dots[-1][0] == pytest.approx(best["1"] if len(layers) == 2 else best["0"] + best["1"] / 2)


def test_the_panel_offers_it_with_constraints():
    panel = FlatteningPanel(random_multiplex(0), method=modularity_of_fives, order=["0", "1"], max_trials=30)
    assert (panel.controls["method"].label, panel.result.params["order"]) == ("your own", ["0", "1"])
    assert "your objective" in open_tab(panel, "Vs even")
    panel.controls["method"].value = "onnela"
    assert (panel.error, panel.result.trials) == (None, None)
