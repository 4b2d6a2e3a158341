import itertools
from contextlib import contextmanager

import igraph
import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import approx_fprime, linprog

import mlnb
from mlnb import InputError, flatten
from mlnb.algorithms.multiplex_input import prepare_multiplex
from mlnb.core import triangles
from mlnb.methods.flattening import method
from mlnb.methods.flattening.algorithm import objectives
from mlnb.model.base import store_of
from tests.helpers import flattened, node_sets, random_multiplex

SEEDS = st.integers(0, 10**4)
OBJECTIVES = st.sampled_from(["onnela", "barrat"])
CORES = st.sampled_from([1e-9, 40, 1e9])
few = settings(max_examples=20)


def reference(graph, objective):
    if objective == "onnela":
        return nx.average_clustering(graph, weight="weight")
    return np.mean(igraph.Graph.from_networkx(graph).transitivity_local_undirected(weights="weight", mode="zero"))


def grid(steps, floor=0.001):
    cells = np.array([cell for cell in itertools.product(range(steps + 1), repeat=3) if sum(cell) == steps])
    return floor + cells / steps * (1 - 3 * floor)


@contextmanager
def split_into_small_blocks(products_a_wedge):
    """`products_a_wedge` decides whether the dense core has no nodes, some or all."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(triangles, "PRODUCTS_A_WEDGE", products_a_wedge)
        patch.setattr(triangles, "BLOCK_WEDGES", 3)
        patch.setattr(triangles, "BLOCK_PRODUCTS", 500)
        patch.setattr(objectives, "BLOCK_TRIANGLES", 4)
        yield


@given(SEEDS, CORES)
def test_triangles_equal_networkx(seed, core):
    graph = nx.gnp_random_graph(14, 0.4, seed=seed)
    u, v = np.array(graph.edges).T
    with split_into_small_blocks(core):
        counts = triangles.triangles_on_edges(14, u, v)
    assert counts.tolist() == [len(nx.common_neighbors(graph, *edge)) for edge in graph.edges]


def test_a_dense_core_is_multiplied_and_the_sparse_rest_is_listed():
    graph = nx.complete_graph(60)
    graph.add_edges_from((node, end) for node in range(60, 2000) for end in (node % 60, (node + 1) % 60))
    found = triangles.Triangles(2000, *np.array(graph.edges).T)
    assert sorted(found.core_nodes) == list(range(60))
    assert (found.core_counts() == 58).all()
    assert sum(block.shape[1] for block in found.listed()) == 1940


def test_only_listed_triangles_count_against_the_limit(monkeypatch):
    monkeypatch.setattr(objectives, "MAX_TRIANGLES", 5)
    assert flatten(mlnb.MultilayerNetwork().add_layer("x", nx.complete_graph(20))).clustering == pytest.approx(1)
    with split_into_small_blocks(1e-9), pytest.raises(InputError, match="list 1,140 triangles"):
        flatten(mlnb.MultilayerNetwork().add_layer("x", nx.complete_graph(20)))


@given(SEEDS, CORES, st.booleans(), st.lists(st.sampled_from([0, 0.1, 0.5, 2]), min_size=3, max_size=3).filter(any))
def test_graph_and_coefficients_equal_networkx_and_igraph(seed, core, weighted, numbers):
    net = random_multiplex(seed, weighted=weighted)
    with split_into_small_blocks(core):
        result = flatten(net, coefficients=numbers)
        graph = flattened(net, dict(zip(net.layers, np.array(numbers) / sum(numbers), strict=True)))
        assert result.clustering == pytest.approx(reference(graph, "onnela"))
    assert result.clustering_at(numbers, "barrat") == pytest.approx(reference(graph, "barrat"))
    assert nx.to_numpy_array(result.graph, list(graph)) == pytest.approx(nx.to_numpy_array(graph))


@few
@given(SEEDS, CORES, st.booleans())
def test_derivatives_equal_finite_differences(seed, core, weighted):
    multiplex = prepare_multiplex(store_of(random_multiplex(seed, weighted=weighted)), None).multiplex
    with split_into_small_blocks(core):
        barrat, onnela, point = objectives.Barrat(multiplex), objectives.Onnela(multiplex), np.array([0.2, 0.5, 0.3])
        weights = onnela.kinds @ point
        slopes = (onnela.contributions(weights) / weights) @ onnela.kinds
        assert slopes == pytest.approx(
            approx_fprime(point, lambda z: onnela.value(z) * (onnela.kinds @ z).max()), abs=1e-5
        )
    gradient, hessian = barrat.derivatives(point)
    assert gradient == pytest.approx(approx_fprime(point, barrat.value), abs=1e-5)
    assert hessian == pytest.approx(approx_fprime(point, lambda z: barrat.derivatives(z)[0]), abs=1e-5)


@few
@given(SEEDS, st.integers(2, 30), st.booleans())
def test_a_linear_programme_proves_onnelas_optimum_in_many_layers(seed, layers, weighted):
    """The numerator is concave and grows with the scale, so its tangent plane through 0 lies above it."""
    net = random_multiplex(seed, layers, size=25, weighted=weighted)
    result = flatten(net)
    weights = np.column_stack([net.to_scipy(name).toarray().ravel() for name in net.layers])
    degrees = (weights.sum(axis=1) > 0).reshape(26, 26).sum(axis=1)

    def numerator(z):
        roots = (weights @ z).reshape(26, 26) ** (1 / 3)
        return (np.diag(roots @ roots @ roots) / np.maximum(degrees * (degrees - 1), 1)).mean()

    slopes = [numerator(result.coefficients.to_numpy() + 1e-20j * unit).imag * 1e20 for unit in np.eye(layers)]
    rows, ceilings = np.vstack([weights, 0.001 - np.eye(layers)]), np.append(np.ones(len(weights)), np.zeros(layers))
    assert result.clustering == pytest.approx(-linprog(-np.array(slopes), rows, ceilings).fun, rel=1e-4)


def test_layers_that_are_alike_share_their_weight_and_one_without_triangles_stays_light():
    net = random_multiplex(0).add_layer("apart", [(100, 101)])
    result = flatten(net.add_layer("twin", net.edges("0")))
    assert result.coefficients["twin"] == pytest.approx(result.coefficients["0"], rel=1e-3)
    assert result.graph.edges[100, 101]["weight"] < 0.8 * max(w for *_, w in result.graph.edges(data="weight"))


CONSTRAINTS = [
    ({}, lambda a: True),
    ({"order": ["0", "1", "2"]}, lambda a: a[0] <= a[1] + 1e-9 and a[1] <= a[2] + 1e-9),
    ({"order": [["2", "0"], ["1", "0"]]}, lambda a: max(a[1:]) <= a[0] + 1e-9),
    ({"bounds": {"0": (0.5, None), "1": (0.1, 0.2)}}, lambda a: a[0] >= 0.5 and 0.1 <= a[1] <= 0.2),
    ({"order": ["1", "2"], "bounds": {"2": (None, 0.3)}}, lambda a: a[1] <= a[2] + 1e-9 and a[2] <= 0.3),
    ({"floor": 0.25}, lambda a: min(a) >= 0.25),
]


@given(SEEDS, OBJECTIVES, st.booleans(), st.sampled_from(CONSTRAINTS))
def test_no_point_of_a_grid_beats_the_optimum(seed, objective, weighted, constraint):
    options, allowed = constraint
    net = random_multiplex(seed, weighted=weighted)
    result = flatten(net, method=objective, **options)
    assert result.coefficients.sum() == pytest.approx(1)
    assert allowed(result.coefficients.to_numpy())
    assert result.clustering == pytest.approx(reference(flattened(net, result.coefficients), objective))
    assert result.clustering >= max(result.clustering_at(point) for point in grid(24) if allowed(point)) - 1e-7


@few
@given(SEEDS, st.sampled_from([1e-3, 1e4]))
def test_scaling_a_layer_changes_only_its_coefficient(seed, factor):
    net = random_multiplex(seed)
    before = flatten(net, floor=1e-6)
    net.add_layer("0", net.to_scipy("0") * factor, replace=True)
    assert flatten(net, floor=1e-6).clustering == pytest.approx(before.clustering, rel=5e-3)


@pytest.mark.parametrize("objective", ["onnela", "barrat"])
def test_constraints_that_leave_no_room(objective):
    net = random_multiplex(0)
    pinned = flatten(net, method=objective, bounds={"0": (0.3, 0.3)})
    assert pinned.coefficients["0"] == pytest.approx(0.3)
    assert (
        pinned.clustering >= max(pinned.clustering_at([0.3, x, 0.7 - x]) for x in np.linspace(0.001, 0.699, 60)) - 1e-7
    )
    forced = flatten(net, method=objective, order=["0", "1", "2"], bounds={"2": (None, 1 / 3)})
    assert forced.coefficients.tolist() == pytest.approx([1 / 3] * 3)
    assert flatten(net, ["1"], method=objective).coefficients.to_dict() == {"1": 1}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"order": [["0", "1"], ["1", "2", "0"]]}, "contradict.*'1' below '2' below '0' below '1'"),
        ({"bounds": {"0": (0.6, None), "1": (0.5, 0.9)}}, ": '0' at least 0.6; '1' at least 0.5.$"),
        ({"bounds": {"0": (0.6, 0.4)}}, ": '0' at least 0.6; '0' at most 0.4.$"),
        ({"order": ["0", "1"], "bounds": {"0": (0.6, None), "2": (0, 0.9)}}, ": '0' at most '1'; '0' at least 0.6.$"),
        ({"bounds": {"0": (None, 0.0001)}}, r"0.001 \(the floor\); '0' at most 0.0001.$"),
        ({"bounds": {"0": (0, 0)}}, "Leave it out of layers="),
        ({"floor": 0.4}, r"0.4 \(the floor\)"),
        ({"floor": 0}, "floor, unless"),
        ({"order": ["0", "x"]}, "Unknown layer in order 'x'"),
        ({"order": "01"}, "order must be a list"),
        ({"order": ["0"]}, "two or more"),
        ({"bounds": {"0": 0.5}}, r"\(lower, upper\)"),
        ({"bounds": {"0": (0, 50)}}, "from 0 to 1"),
        ({"method": "even", "order": ["0", "1"]}, "nothing is optimised"),
        ({"method": "onela"}, "Did you mean 'onnela'"),
        ({"coefficients": {"0": 1}}, "no coefficient for '1', '2'"),
        ({"coefficients": [1, -1, 1]}, "coefficient of '1' must be a number"),
        ({"coefficients": [0, 0, 0]}, "above 0"),
        ({"coefficients": [1, 2]}, "a number for each"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        flatten(random_multiplex(0), **options)


@pytest.mark.parametrize("name", ["onnela", "barrat", "single"])
def test_a_network_without_triangles(name):
    net = mlnb.MultilayerNetwork.from_networkx({"a": nx.path_graph(6), "b": nx.cycle_graph(6)})
    with pytest.raises(InputError, match=r"no triangles in 'a', 'b'.*method='even'"):
        flatten(net, method=name)
    assert flatten(net, method="even").clustering == 0


def test_layers_over_several_types_are_told_apart(films):
    with pytest.raises(InputError, match=r"one node type.*'actor' has 'actors'"):
        flatten(films)


@few
@given(SEEDS)
def test_single_takes_the_most_clustered_layer(seed):
    net = random_multiplex(seed)
    values = {name: nx.average_clustering(net.to_networkx(name), weight="weight") for name in net.layers}
    result = flatten(net, method="single")
    assert result.coefficients[max(values, key=values.get)] == 1
    assert result.clustering == pytest.approx(max(values.values()))


def test_signal_levels_by_hand():
    net = (
        mlnb.MultilayerNetwork()
        .add_layer("a", [(1, 2, 2), (2, 3, 4), (3, 4, 3)])
        .add_layer("b", [(1, 3, 2), (4, 5, 4)])
    )
    result = flatten(net, method="even")
    assert result.signals.to_dict("list") == {
        "coefficient": [0.5, 0.5],
        "signal": [6, 2],
        "noise": [3, 4],
        "snr": [4, 0.25],
        "start": [0.75, 0.25],
    }
    assert result.snr == pytest.approx((8 / 7) ** 2)


def test_a_collapse_is_pointed_out(aucs):
    assert "went to 'work'" in flatten(aucs, method="barrat")._repr_html_().replace("&#39;", "'")
    assert flatten(aucs).notes == flatten(aucs, method="barrat", floor=0.05).notes == []


def test_an_empty_layer_gets_nothing_and_cannot_be_constrained():
    net = random_multiplex(0)
    expected = flatten(net).coefficients.to_dict()
    result = flatten(net.add_layer("none", []))
    assert result.coefficients.to_dict() == {**expected, "none": 0}
    assert "'none'" in result.notes[0]
    with pytest.raises(InputError, match="'none' has no edges"):
        flatten(net, order=["0", "none"])


def test_another_detector_reuses_the_coefficients_and_gets_the_flattened_graph(monkeypatch):
    net, seen = random_multiplex(0), []
    first = flatten(net)
    monkeypatch.setattr(method, "best_onnela", None)
    second = flatten(net, detector=lambda graph: seen.append(graph) or [{0, 1}, {1, 2}])
    assert nx.utils.edges_equal(seen[0].edges(data=True), first.graph.edges(data=True))
    assert node_sets(second) == [{0, 1}, {1, 2}]


@pytest.mark.parametrize("objective", ["onnela", "barrat"])
def test_slices_are_recovered_and_the_communities_improve(objective):
    net = mlnb.datasets.sliced_lfr(20_000)
    result = flatten(net, method=objective)
    assert result.coefficients.tolist() == pytest.approx([0.6, 0.3, 0.05, 0.05], abs=0.05)
    assert result.scores("group")["nmi"] > flatten(net, method="even").scores("group")["nmi"] + 0.05


@pytest.mark.parametrize("layer", ["work", "lunch", "facebook"])
@pytest.mark.parametrize("factor", [1e-6, 0.01, 1e4, 1e8])
def test_a_layers_unit_changes_neither_the_optimum_nor_the_notes(aucs, layer, factor):
    before = flatten(aucs)
    after = flatten(aucs.add_layer(layer, aucs.to_scipy(layer) * factor, node_type="person", replace=True))
    assert after.clustering == pytest.approx(before.clustering, rel=2e-3)
    assert after.notes == []
    weights = [nx.to_numpy_array(result.graph) for result in (before, after)]
    assert weights[1] / weights[1].max() == pytest.approx(weights[0] / weights[0].max(), abs=0.01)


def test_a_floor_that_props_up_a_heavy_layer_is_pointed_out(aucs):
    aucs.add_layer("facebook", aucs.to_scipy("facebook") * 1e4, node_type="person", replace=True)
    assert "'facebook' has the least coefficient allowed" in flatten(aucs, floor=0.001).notes[0]


@pytest.mark.parametrize("objective", ["onnela", "barrat"])
@pytest.mark.parametrize("gap", [1e-10, 1e-8, 3e-7, 1e-5])
def test_nearly_equal_bounds(aucs, objective, gap):
    options = {"method": objective, "order": ["lunch", "leisure", "work"], "floor": 0.02}
    near, equal = (flatten(aucs, bounds={"work": (0.2, 0.2 + x)}, **options) for x in (gap, 0))
    assert near.clustering == pytest.approx(equal.clustering, abs=1e-4)


def test_triangles_that_no_single_layer_has():
    net = mlnb.MultilayerNetwork().add_layer("a", [(0, 1)]).add_layer("b", [(1, 2)]).add_layer("c", [(0, 2)])
    assert flatten(net).clustering == pytest.approx(1)
    with pytest.raises(InputError, match="No single layer"):
        flatten(net, method="single")
