"""Direction and sign on the way in, through every conversion, and on the way out."""

import io
import json
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mlnb
from mlnb import InputError, InputWarning, MultilayerNetwork

ARCS = {("a", "b"): 2, ("b", "a"): 3, ("c", "a"): 1}
VERTICES = '*Vertices 3\n1 "a"\n2 "b"\n3 "c"\n'


def ties(net, layer):
    """By the ends' names, which are in order if the layer is undirected."""
    nodes = net.nodes(net.summary()["node_type"][layer])
    name = nodes["name"].to_dict() if "name" in nodes else {node: node for node in nodes.index}
    order = tuple if marked(net, "directed", layer) else lambda ends: tuple(sorted(ends))
    return {order((name[u], name[v])): w for u, v, w in net.edges(layer).itertuples(index=False)}


def marked(net, mark, layer):
    return bool(net.summary().get(mark, {}).get(layer))


def contents(net):
    return {x: (marked(net, "directed", x), marked(net, "negative", x), ties(net, x)) for x in net.layers}


def read_text(folder, name, text, **options):
    (folder / name).write_text(text)
    return mlnb.read(folder / name, **options)


def graph_of(kind):
    graph = kind()
    graph.add_weighted_edges_from((u, v, w) for (u, v), w in ARCS.items())
    return graph


@pytest.fixture
def mixed():
    net = MultilayerNetwork().add_layer("asks", [(*pair, w) for pair, w in ARCS.items()], directed=True)
    net.add_layer("meets", [("a", "b", 4), ("d", "c", 1)])
    net.add_layer("votes", [("a", "c", 1), ("c", "a", -2)], directed=True, negative="layer")
    return net.add_layer("foes", [("b", "d", 5)], negative=True)


DIRECTED_FILES = {
    "list.csv": "from,to,weight\na,b,2\nb,a,3\nc,a,1\n",
    "gephi.csv": "Source,Target,Type,Weight\na,b,Directed,2\nb,a,Directed,3\nc,a,Directed,1\n",
    "matrix.csv": ",a,b,c\na,0,2,0\nb,3,0,0\nc,1,0,0\n",
    "arcs.net": f"{VERTICES}*Arcs\n1 2 2\n2 1 3\n3 1 1\n",
    "links.net": f"{VERTICES}*Links\n1 2 2\n2 1 3\n3 1 1\n",
    "x.mpx": "#LAYERS\nx,DIRECTED\n#EDGES\na,b,x,2\nb,a,x,3\nc,a,x,1\n",
    "full.dl": "DL n=3 format=fullmatrix\nlabels:\na,b,c\ndata:\n0 2 0\n3 0 0\n1 0 0\n",
    "x.graphml": "\n".join(nx.generate_graphml(graph_of(nx.DiGraph))),
    "x.gexf": "\n".join(nx.generate_gexf(graph_of(nx.DiGraph))),
    "x.gml": "\n".join(nx.generate_gml(graph_of(nx.DiGraph))),
    "x.json": json.dumps(nx.node_link_data(graph_of(nx.DiGraph), edges="links")),
}
UNDIRECTED_FILES = {
    "gephi.csv": "Source,Target,Type,Weight\na,b,Undirected,3\nc,a,Undirected,1\n",
    "matrix.csv": ",a,b,c\na,0,3,1\nb,3,0,0\nc,1,0,0\n",
    "edges.net": f"{VERTICES}*Edges\n1 2 3\n3 1 1\n",
    "x.mpx": "#LAYERS\nx,UNDIRECTED\n#EDGES\na,b,x,3\nc,a,x,1\n",
    "half.dl": "DL n=3 format=lowerhalf\nlabels:\na,b,c\ndata:\n0\n3 0\n1 0 0\n",
    "x.graphml": "\n".join(nx.generate_graphml(graph_of(nx.Graph))),
    "x.gexf": "\n".join(nx.generate_gexf(graph_of(nx.Graph))),
    "x.gml": "\n".join(nx.generate_gml(graph_of(nx.Graph))),
    "x.json": json.dumps(nx.node_link_data(graph_of(nx.Graph), edges="links")),
}


@pytest.mark.parametrize("name", DIRECTED_FILES)
def test_every_reader_keeps_direction(tmp_path, name):
    net = read_text(tmp_path, name, DIRECTED_FILES[name], directions="keep")
    assert list(contents(net).values()) == [(True, False, ARCS)]
    assert net.report.counts["directed"] == net.report.counts["both_ways"] == 0


@pytest.mark.parametrize("name", UNDIRECTED_FILES)
def test_a_file_that_says_undirected_is_believed(tmp_path, name):
    net = read_text(tmp_path, name, UNDIRECTED_FILES[name], directions="keep")
    assert list(contents(net).values()) == [(False, False, {("a", "b"): 3, ("a", "c"): 1})]
    assert "stay undirected" in repr(net.report)


@pytest.mark.parametrize(("kind", "is_directed"), [("symmetric", False), ("general", True)])
def test_matrix_market_says_whether_it_is_directed(tmp_path, kind, is_directed):
    text = f"%%MatrixMarket matrix coordinate real {kind}\n3 3 2\n2 1 3\n3 1 1\n"
    assert marked(read_text(tmp_path, "m.mtx", text, directions="keep"), "directed", "m") == is_directed


def test_an_edge_among_arcs_goes_both_ways(tmp_path):
    net = read_text(tmp_path, "m.net", f"{VERTICES}*Arcs\n1 2 2\n*Edges\n2 3 5\n", directions="keep")
    assert ties(net, "m") == {("a", "b"): 2, ("b", "c"): 5, ("c", "b"): 5}


def test_a_negative_layer_follows_its_positive_one():
    text = "source,target,layer,weight\na,b,2001,1\na,b,2002,-2\nb,c,2002,1\na,c,2003,1\na,c,2004,-1\n"
    net = mlnb.read(io.StringIO(text), negative="layer")
    assert net.layers == ["2001", "2002 (positive)", "2002 (negative)", "2003", "2004 (negative)"]
    assert net.summary()["negative"].tolist() == [False, False, True, False, True]


def test_positive_ties_from_another_file_stay_positive(tmp_path):
    for name, weight in [("one", -1), ("two", 1)]:
        (tmp_path / f"{name}.csv").write_text(f"source,target,layer,weight\na,{name},votes,{weight}\n")
    assert contents(mlnb.read(tmp_path, negative="layer")) == {
        "votes (negative)": (False, True, {("a", "one"): 1}),
        "votes": (False, False, {("a", "two"): 1}),
    }


def test_an_edge_list_of_ucinet_may_be_signed(tmp_path):
    text = "DL n=3 format=edgelist1\nlabels:\na,b,c\ndata:\n1 2 2\n2 3 -1\n"
    net = read_text(tmp_path, "s.dl", text, negative="layer")
    assert list(contents(net).values()) == [(False, False, {("a", "b"): 2}), (False, True, {("b", "c"): 1})]


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.sampled_from("abcd"), st.sampled_from("abcd"), st.integers(-3, 3)), min_size=1))
def test_files_and_rows_give_the_sums_by_direction_and_sign(rows):
    expected = {}
    for u, v, weight in rows:
        if u != v and weight:
            expected[u, v, weight < 0] = expected.get((u, v, weight < 0), 0) + abs(weight)
    text = pd.DataFrame(rows, columns=["source", "target", "weight"]).to_csv(index=False)
    options = {"repeats": "sum", "negative": "layer"}
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        read = mlnb.read(io.StringIO(text), directions="keep", **options)
        added = MultilayerNetwork().add_layer("x", rows, directed=True, **options)
    for net in (read, added):
        found = {(*pair, sign): w for _, sign, own in contents(net).values() for pair, w in own.items()}
        assert found == expected


def test_the_summary_and_the_repr_name_the_marks(mixed):
    assert "5 layers (3 directed, 2 negative)" in repr(mixed)
    assert list(mixed.summary())[-2:] == ["directed", "negative"]
    assert mixed.summary()["edges"].tolist() == [3, 2, 1, 1, 1]


ROUND_TRIPS = {
    "copy": lambda net: net.copy().add_nodes("node", ["e"]),
    "subnetwork": lambda net: net.subnetwork(list("dcba")),
    "pandas": lambda net: MultilayerNetwork.from_pandas(net.to_pandas()),
    "networkx": lambda net: MultilayerNetwork.from_networkx(net.to_networkx()),
    "networkx by layer": lambda net: MultilayerNetwork.from_networkx({x: net.to_networkx(x) for x in net.layers}),
    "igraph": lambda net: MultilayerNetwork.from_igraph(net.to_igraph()),
    "igraph by layer": lambda net: MultilayerNetwork.from_igraph({x: net.to_igraph(x) for x in net.layers}),
}


@pytest.mark.parametrize("way", ROUND_TRIPS)
def test_conversions_keep_both(mixed, way):
    assert contents(ROUND_TRIPS[way](mixed)) == contents(mixed)


def test_matrices_go_from_row_to_column_and_have_their_sign(mixed):
    signed = mixed.to_scipy("votes (positive)") + mixed.to_scipy("votes (negative)")
    assert (signed[0, 2], signed[2, 0], signed.nnz) == (1, -2, 2)
    again = MultilayerNetwork.from_scipy({"votes": signed}, ids=list("abcd"), directed=True, negative="layer")
    assert contents(again).items() <= contents(mixed).items()


def test_a_digraph_is_undirected_unless_asked():
    graph = graph_of(nx.DiGraph)
    assert ties(MultilayerNetwork.from_networkx(graph, directed=True), "layer") == ARCS
    assert len(MultilayerNetwork.from_networkx(graph, repeats="max").edges("layer")) == 2
    assert "directed" not in MultilayerNetwork.from_networkx(nx.Graph(graph), directed=True).summary()


def test_saving_keeps_both(mixed, tmp_path):
    mixed.add_nodes("node", pd.DataFrame({"team": [1, 1, 2, 2]}, index=list("abcd")))
    mixed.add_group_layer("rivals", by="team").mark_negative("rivals").save(tmp_path / "x.mlnb")
    assert contents(mlnb.load(tmp_path / "x.mlnb")) == contents(mixed)
    assert marked(mixed, "negative", "rivals")


@pytest.mark.parametrize("ending", ["csv", "tsv", "xlsx", "mpx", "graphml", "gexf"])
def test_exports_keep_both(mixed, tmp_path, ending):
    path = mixed.write(tmp_path / f"x.{ending}")[0]
    assert contents(mlnb.read(path, directions="keep", negative="layer")) == contents(mixed)


def test_the_export_for_infomap_warns_of_what_it_cannot_say(mixed, tmp_path):
    with pytest.warns(InputWarning) as caught:
        (path,) = mixed.write(tmp_path / "x.net")
    assert ["--directed" in str(x.message) for x in caught] == [True, False]
    assert contents(mlnb.read(path, directions="keep", negative="layer")) == contents(mixed)


def test_networkx_reads_the_direction_and_sign_of_an_export(mixed, tmp_path):
    graph = nx.read_graphml(mixed.write(tmp_path / "x.graphml")[0])
    found = {(u, v, x["weight"]) for u, v, x in graph.edges(data=True) if x["layer"] in ("foes", "votes (negative)")}
    assert graph.is_directed()
    assert found == {("c", "a", -2), ("b", "d", -5), ("d", "b", -5)}


def test_a_column_of_signs_counts_once_signs_are_asked_for():
    table = pd.DataFrame({"source": list("aab"), "target": list("bcc"), "weight": [2, 3, 4], "sign": ["+", "-", None]})
    expected = [(False, False, {("a", "b"): 2, ("b", "c"): 4}), (False, True, {("a", "c"): 3})]
    assert list(contents(MultilayerNetwork().add_layer("x", table, negative="layer")).values()) == expected
    assert list(contents(MultilayerNetwork.from_pandas(table, negative="layer")).values()) == expected
    assert list(contents(MultilayerNetwork.from_pandas(table, negative="drop")).values()) == expected[:1]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({}, "a negative weight.*negative='layer'"),
        ({"negative": True}, "both signs"),
        ({"negative": "yes"}, "negative must be"),
        ({"directed": "keep"}, "directed must be"),
        ({"negative": "layer"}, "a layer 'x .negative.' already"),
    ],
)
def test_bad_input_names_its_cause_and_changes_nothing(options, cause):
    net = MultilayerNetwork().add_layer("x (negative)", [(1, 2)])
    with pytest.raises(InputError, match=cause):
        net.add_layer("x", np.array([[1, 2, 1], [2, 3, -1]]), **options)
    assert net.layers == ["x (negative)"]
