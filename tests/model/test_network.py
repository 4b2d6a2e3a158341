import io
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from mlnb import InputError, InputWarning, MultilayerNetwork, layer_communities
from tests.helpers import contents, edge_weights

ROWS = [("a", "b", 2.0), ("b", "c", 0.5)]
WEIGHTS = {frozenset("ab"): 2.0, frozenset("bc"): 0.5}


def layer(edges, **options):
    return MultilayerNetwork().add_layer("x", edges, **options)


@pytest.mark.parametrize(
    "edges",
    [
        ROWS,
        iter(ROWS),
        [("a", "b", {"weight": 2}), ["b", "c", "0.5"]],
        pd.DataFrame(ROWS),
        pd.DataFrame(ROWS, columns=["person", "friend", "Weight"]),
        pd.DataFrame(ROWS, columns=[" From", "TO", "w"], index=[7, 7]),
        pd.DataFrame(ROWS, columns=["source", "target", "weight"]).assign(note="n").iloc[:, ::-1],
        pd.DataFrame(ROWS, columns=["source", "target", "weight"]).astype({"source": "category"}),
        nx.Graph([(u, v, {"weight": w}) for u, v, w in ROWS]),
        nx.Graph([(u, v, {"weight": w}) for u, v, w in ROWS]).edges,
        nx.MultiGraph([(u, v, {"weight": w}) for u, v, w in ROWS]).edges,
        nx.to_pandas_adjacency(nx.Graph([(u, v, {"weight": w}) for u, v, w in ROWS])),
        pd.DataFrame(ROWS).itertuples(),
        pd.read_csv(io.StringIO(pd.DataFrame(ROWS, columns=["one", "other", "weight"]).to_csv())),
        nx.MultiDiGraph([(u, v, {"weight": w}) for a, b, w in ROWS for u, v in [(a, b), (b, a)]]),
    ],
)
def test_every_form_of_edges_gives_the_same_layer(edges):
    assert edge_weights(layer(edges).edges("x")) == WEIGHTS


def test_a_guessed_weight_column_is_announced_and_can_be_settled():
    table = pd.DataFrame(ROWS, columns=["u", "v", "year"])
    with pytest.warns(InputWarning, match="'year' is taken as the weight") as caught:
        assert edge_weights(layer(table).edges("x")) == WEIGHTS
    assert caught[0].filename == __file__
    assert edge_weights(layer(table, weight="year").edges("x")) == WEIGHTS
    assert set(layer(table, weight=None).edges("x")["weight"]) == {1}
    with pytest.warns(InputWarning, match="no column is taken"):
        assert set(layer(table.assign(month=3)).edges("x")["weight"]) == {1}


def test_an_edge_listed_both_ways_is_not_doubled():
    assert layer([(1, 2), (2, 1), (1, 2)]).edges("x")["weight"].tolist() == [1]


def test_repeats_with_different_weights():
    rows = [(1, 2, 3), (2, 1, 4)]
    with pytest.warns(InputWarning, match="1 pair came more than once"):
        assert layer(rows).edges("x")["weight"].tolist() == [4]
    assert layer(rows, repeats="max").edges("x")["weight"].tolist() == [4]
    assert layer(rows, repeats="sum").edges("x")["weight"].tolist() == [7]


def test_self_loops_and_zero_weights_leave_their_nodes():
    with pytest.warns(InputWarning, match="1 self-loop"):
        net = layer([(1, 1), (2, 3, 0), (4, 5)])
    assert net.summary().loc["x", ["nodes", "isolated", "edges"]].tolist() == [5, 3, 1]


@pytest.mark.parametrize(
    ("weight", "fault"),
    [(-1, "negative"), (None, "missing"), (np.nan, "missing"), (pd.NA, "missing"), ("heavy", "heavy"), (np.inf, "inf")],
)
def test_a_bad_weight_is_named_and_nothing_changes(weight, fault):
    net = layer(ROWS)
    before = contents(net)
    rows = [("new", "b", 1), ("p", "q", weight)]
    for edges in (rows, pd.DataFrame(rows)):
        with pytest.raises(InputError, match=rf"Layer 'y': \('p', 'q'\).*{fault}"):
            net.add_layer("y", edges)
        with pytest.raises(InputError, match=rf"'node' and 'other': \('p', 'q'\).*{fault}"):
            net.add_links("node", "other", edges)
    assert contents(net) == before


@pytest.mark.parametrize(
    ("edges", "message"),
    [
        ("edges.csv", "not a str"),
        (None, "not a NoneType"),
        (["ab", "cd"], "row 0 is 'ab'"),
        ([(1, 2), (1, 2, 3, 4)], "row 1"),
        ([(1, 2), (None, 2)], "row 1.*missing"),
        ([([1], 2)], "an id must be"),
        (pd.DataFrame({"only": [1]}), "two columns"),
        (sparse.csr_array((2, 3)), "shape"),
    ],
)
def test_bad_edges(edges, message):
    with pytest.raises(InputError, match=message):
        layer(edges)


IDS = st.one_of(
    st.integers(-(2**70), 2**70), st.text(max_size=3), st.tuples(st.integers(0, 2), st.text(max_size=1)), st.just(2.5)
)


@given(st.lists(IDS, unique=True, min_size=2, max_size=8))
def test_ids_come_back_unchanged(ids):
    net = layer([(ids[0], other) for other in ids[1:]])
    for found in (net.nodes().index, layer_communities(net, "x").to_frame()["node"]):
        assert sorted(map(repr, found.tolist())) == sorted(map(repr, ids))


def test_ids_that_look_alike_stay_apart():
    net = layer([(1, "1"), ("007", 7)], node_type="a").add_links("a", "b", [(1, 1)])
    assert set(net.nodes("a").index) == {1, "1", "007", 7}
    assert net.nodes("b").index.tolist() == [1]


def test_inputs_and_outputs_are_not_shared_with_the_network():
    graph, table = nx.Graph([(1, 2, {"weight": 3})]), pd.DataFrame({"age": [5, 6]}, index=[1, 2])
    graph.add_node(3, colour="red")
    net = layer(graph).add_nodes("node", table)
    assert graph[1][2] == {"weight": 3}
    table.loc[1, "age"] = 0
    nodes, matrix = net.nodes(), net.to_scipy("x")
    nodes.loc[2, "age"], matrix.data[:] = 0, 9
    assert net.nodes()["age"].tolist() == [5, 6, pd.NA]
    assert net.nodes().loc[3, "colour"] == "red"
    assert net.edges("x")["weight"].tolist() == [3]


def test_later_nodes_extend_layers_and_links_and_keep_large_integers():
    net = layer(ROWS).add_links("node", "tag", [("a", "t")]).add_group_layer("g", node_type="node", by={"a": 1, "b": 1})
    net.add_nodes("node", pd.DataFrame({"key": [2**60 + 1]}, index=["a"])).add_nodes("node", ["z"])
    assert net.to_scipy("x").shape == net.to_scipy("g").shape == (4, 4)
    assert net.links_to_scipy("tag", "node").toarray().tolist() == [[1, 0, 0, 0]]
    assert net.nodes("node").loc["a", "key"] == 2**60 + 1


def test_attributes_are_updated_only_where_given():
    net = MultilayerNetwork().add_nodes("p", pd.DataFrame({"x": [1, 2], "y": ["a", "b"]}))
    net.add_nodes("p", pd.DataFrame({"x": [20, 30]}, index=[1, 2]))
    assert net.nodes()["x"].tolist() == [1, 20, 30]
    assert net.nodes()["y"].dropna().tolist() == ["a", "b"]


def test_links_accumulate_from_either_side_and_follow_column_names():
    net = MultilayerNetwork().add_links("a", "b", [(1, "x")]).add_links("b", "a", [("x", 1), ("y", 2)])
    net.add_links("a", "b", pd.DataFrame({"b": ["z"], "a": [3]}))
    assert net.links("a", "b").to_numpy().tolist() == [[1, "x", 1], [2, "y", 1], [3, "z", 1]]
    assert net.link_types == [("a", "b")]


def test_a_layer_is_replaced_only_on_request():
    net = layer(ROWS)
    with pytest.raises(InputError, match="replace=True"):
        net.add_layer("x", [("a", "c")])
    assert edge_weights(net.add_layer("x", [("a", "c")], replace=True).edges("x")) == {frozenset("ac"): 1}


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda net: net.edges("actrs"), "Unknown layer 'actrs'. Did you mean 'actors'"),
        (lambda net: net.edges("actor"), "'actor' is a node type.*'actors'"),
        (lambda net: net.nodes("actors"), "'actors' is a layer.*'actor'"),
        (lambda net: net.nodes(), "Which node type"),
        (lambda net: net.add_links("film", "film", [(1, 2)]), "both are 'film'"),
        (lambda net: net.add_nodes("film", "Heat"), "expected ids"),
        (lambda net: net.add_nodes("x", pd.DataFrame({"a": [1, 2]}, index=["d", "d"])), "several rows have 'd'"),
        (lambda net: net.add_nodes("x", ["y"]).links("x", "film"), "no links between 'x' and 'film'"),
        (lambda net: net.add_layer([(1, 2)], "name"), "name of a layer"),
        (lambda net: net.subnetwork({"film": "Heat"}), "expected a list or set"),
        (lambda net: net.subnetwork({"film": ["Nowhere"]}), "no node 'Nowhere'"),
    ],
)
def test_errors_name_cause_and_cure(films, call, message):
    with pytest.raises(InputError, match=message):
        call(films)


def test_subnetwork_equals_the_induced_subgraph(aucs):
    people = aucs.nodes().index[::3]
    part = aucs.subnetwork(people)
    pd.testing.assert_frame_equal(part.nodes(), aucs.nodes().loc[people])
    for name in aucs.layers:
        assert nx.utils.graphs_equal(part.to_networkx(name), aucs.to_networkx(name).subgraph(people))


def test_a_network_with_cached_work_can_be_sent_to_another_process(aucs):
    layer_communities(aucs, "work", detector=lambda graph: [set(graph)])
    assert contents(pickle.loads(pickle.dumps(aucs))) == contents(aucs)


def test_guessed_ends_are_announced_and_can_be_settled():
    table = pd.DataFrame({"relation": ["work"], "one": ["a"], "other": ["b"]})
    for build in (layer, MultilayerNetwork.from_pandas):
        with pytest.warns(InputWarning, match="'relation' and 'one' are taken as the ends"):
            build(table)
        assert build(table, source="one", target="other").nodes().index.tolist() == ["a", "b"]


@pytest.mark.parametrize("columns", [["paper_id", "Author ID"], ["paper", "name"], ["key", "authors"]])
def test_a_column_named_after_either_type_decides_the_ends(columns):
    net = MultilayerNetwork().add_links("author", "paper", pd.DataFrame([(10, "a")], columns=columns))
    assert net.nodes("author").index.tolist() == ["a"]


def test_matrices_of_any_kind():
    counts = pd.crosstab(pd.Series([1, 1, 1, 2]), pd.Series([7, 7, 8, 8]))
    links = MultilayerNetwork().add_links("x", "y", counts).links("x", "y")
    assert links.to_numpy().tolist() == [[1, 7, 2], [1, 8, 1], [2, 8, 1]]
    karate = nx.karate_club_graph()
    karate.add_node(34)
    for matrix in (nx.to_numpy_array(karate), nx.to_pandas_adjacency(karate), nx.to_scipy_sparse_array(karate)):
        assert contents(layer(matrix)) == contents(layer(karate))


def test_a_named_weight_attribute_in_rows():
    rows = [(1, 2, {"count": 5}), (2, 3, {})]
    assert layer(rows, weight="count").edges("x")["weight"].tolist() == [5, 1]
    with pytest.raises(InputError, match="Did you mean 'count'"):
        layer(rows, weight="counts")
    with pytest.raises(InputError, match="name of a column"):
        layer(rows, weight=pd.Series([1, 2]))


def test_a_column_of_ids_beats_row_numbers():
    people = pd.DataFrame({"id": [1, 2], "name": ["A", "B"]})
    with pytest.warns(InputWarning, match="'id' is taken as the id"):
        assert MultilayerNetwork().add_nodes("p", people).nodes()["name"].to_dict() == {1: "A", 2: "B"}
    assert MultilayerNetwork().add_nodes("p", people, id="name").nodes().index.tolist() == ["A", "B"]
    assert MultilayerNetwork().add_nodes("p", people, id=None).nodes().index.tolist() == [0, 1]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda net: net.add_nodes("person", [1]), "has the id '1', and now also 1"),
        (lambda net: net.add_layer("x", [("a", "b")]), "Did you mean node_type='person'"),
        (lambda net: net.add_links("person", "club", [("chess", "a")]), "wrong way round"),
        (lambda net: net.add_layer("x", np.ones((3, 3)) - np.eye(3), repeats="max"), "If it is a matrix|self-loop"),
        (lambda net: net.add_group_layer("x", by={"a": "u|v", "b": "u|w"}), "taken whole"),
    ],
)
def test_likely_slips_get_a_warning(call, message):
    with pytest.warns(InputWarning, match=message):
        call(MultilayerNetwork().add_nodes("person", ["a", "b", "1"]))


def test_dates_stay_dates():
    days = np.array(["2020-01-01"], dtype="datetime64[ns]")
    for ids in (days, list(days)):
        assert MultilayerNetwork().add_nodes("day", ids).nodes().index.tolist() == [pd.Timestamp("2020-01-01")]


def test_tables_that_only_look_like_matrices_or_weights():
    numbers = pd.DataFrame({"node1": [1, 2], "node2": [2, 3], "weight": [0.5, 2]}, index=["e1", "e2"])
    summed = numbers.assign(n=1).groupby(["node1", "node2"]).sum()
    expected = {frozenset((1, 2)): 0.5, frozenset((2, 3)): 2}
    assert edge_weights(layer(numbers).edges("x")) == expected
    assert edge_weights(layer(summed, source="node1", target="node2").edges("x")) == expected
    assert edge_weights(layer(summed.rename_axis(["source", "target"])).edges("x")) == expected
    assert layer(pd.DataFrame({"source": [1], "target": [2], "id": [0]})).edges("x")["weight"].tolist() == [1]
    with pytest.warns(InputWarning, match="every weight is 0"):
        layer(list(nx.MultiGraph([(1, 2)]).edges))


@pytest.mark.parametrize("graph", [nx.path_graph("stuvw"), nx.path_graph(3), nx.path_graph(5)])
def test_adjacency_tables_with_any_ids_also_from_a_file(graph):
    table = nx.to_pandas_adjacency(graph)
    for form in (table, pd.read_csv(io.StringIO(table.to_csv()), index_col=0)):
        assert contents(layer(form)) == contents(layer(graph))


@pytest.mark.parametrize(
    "table",
    [
        pd.DataFrame({"author_id": [101, 102], "author": ["Wang", "Wang"], "paper_id": ["p", "q"]}),
        pd.DataFrame({"key": ["p", "q"]}, index=pd.Index([101, 102], name="author")),
        pd.DataFrame([[1, 0], [0, 1]], index=[101, 102], columns=["p", "q"]),
        pd.get_dummies(pd.Series(["p", "q"], index=[101, 102])),
    ],
)
def test_every_form_of_links_gives_the_same_links(table):
    links = MultilayerNetwork().add_links("author", "paper", table).links("author", "paper")
    assert links.to_numpy().tolist() == [[101, "p", 1], [102, "q", 1]]


def test_a_column_of_ids_also_beats_shuffled_row_numbers():
    with pytest.warns(InputWarning, match="'id' is taken as the id"):
        net = MultilayerNetwork().add_nodes("p", pd.DataFrame({"id": ["b", "c", "a"]}).sort_values("id"))
    assert net.nodes().index.tolist() == ["a", "b", "c"]
