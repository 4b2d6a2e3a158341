"""The field's own formats, on small made-up files and, where they are at hand, on real ones."""

import os
from pathlib import Path

import networkx as nx
import pytest

import mlnb
from tests.helpers import edges_of, layers

MPX = """#VERSION
3.0

#TYPE
multiplex

#LAYERS
work,UNDIRECTED
mail,DIRECTED,LOOPS
none,UNDIRECTED

#ACTOR ATTRIBUTES
team,STRING

#VERTEX ATTRIBUTES
work,desk,NUMERIC

#EDGE ATTRIBUTES
since,NUMERIC
mail,count,NUMERIC

#ACTORS
Ann Lee,NA
Zoë,"blue, mostly"
alone,red

#VERTICES
Ann Lee,work,12

#EDGES
Ann Lee,Zoë,work,2019
Zoë,Ann Lee,work,2019
Ann Lee,Zoë,mail,7,2021
"""
OLD = MPX.replace("#VERSION\n3.0\n\n#TYPE\n", "#TYPE ").replace("#VERTICES", "#NODES").replace("#VERTEX", "#NODE")
DIALECTS = {
    "new": MPX,
    "old": OLD,
    "lower case": OLD.replace("#EDGES", "#edges").replace("DIRECTED", "directed").replace("#TYPE", "#type"),
    "comments and gaps": "-- a, b, c\n" + MPX.replace("2019\n", "2019\n\n-- x, y, z\n").strip(),
    "packed, padded, CRLF": MPX.replace("\n\n", "\n").replace(",", ", ").replace(",  ", ", ").replace("\n", "\r\n"),
    "multilayer": MPX.replace("multiplex", "multilayer")
    .replace("work,UNDIRECTED", "work,work,UNDIRECTED")
    .replace("mail,DIR", "mail,mail,DIR")
    .replace("Lee,Zoë,work", "Lee,work,Zoë,work")
    .replace("Zoë,Ann Lee,work", "Zoë,work,Ann Lee,work")
    .replace("Lee,Zoë,mail", "Lee,mail,Zoë,mail"),
}


@pytest.mark.parametrize("content", DIALECTS.values(), ids=DIALECTS)
@pytest.mark.parametrize("name", ["team.mpx", "team.txt"])
def test_mpx_in_every_dialect(read, content, name):
    net = read(content, name)
    assert edges_of(net) == layers(work=[("Ann Lee", "Zoë", 1)], mail=[("Ann Lee", "Zoë", 7)], none=[])
    assert net.nodes()["team"].to_dict() == {"Ann Lee": "NA", "Zoë": "blue, mostly", "alone": "red"}
    assert net.nodes().loc["Ann Lee", "desk (work)"] == 12
    assert (net.report.counts["directed"], net.report.counts["both_ways"]) == (1, 1)
    assert read(content, name, weight="since").edges("work")["weight"].tolist() == [2019]


def test_mpx_without_a_header_and_with_a_stray_value(read):
    assert edges_of(read("a,b,work\nb,c,chess", "x.mpx")) == layers(work=[("a", "b", 1)], chess=[("b", "c", 1)])
    with pytest.raises(mlnb.InputError, match=r"x.mpx, line 2: the value 'red' has no declared attribute"):
        read("#EDGES\na,b,work,red\n", "x.mpx")


def test_edges_between_layers(read):
    apart = read("#TYPE multilayer\n#EDGES\na,author,b,author\na,author,p,paper\np,paper,q,paper\n", "x.mpx")
    assert apart.links("author", "paper").to_numpy().tolist() == [["a", "p", 1]]
    assert apart.summary()["node_type"].to_dict() == {"author": "author", "paper": "paper"}
    shared = "*Multilayer\n1 1 1 2 1\n2 2 2 3 1\n1 1 2 3 0.5\n1 2 2 2 9\n"
    assert read(shared).report.counts["between_layers"] == 1
    assert edges_of(read(shared, between_layers="keep")) == layers(
        **{"1": [(1, 2, 1)], "2": [(2, 3, 1)], "between layers": [(1, 3, 0.5)]}
    )
    with pytest.raises(mlnb.InputError, match="line 4: the edge joins two layers"):
        read(shared, between_layers="error")


TWO_LAYERS = layers(**{"at work": [(1, 2, 1)], "chess": [(2, 3, 0.5)]})
LAYER_LIST, NODE_LIST = (
    "layerID layerLabel\n1 at work\n2 chess\n",
    "nodeLat nodeID nodeLabel nodeLong\n59.9 1 Ana Li 17.6\r\n1 2 Bo 2\n3 3 Cy 4\n5 4 Di 6\n",
)
SETS = {
    "De Domenico": {"x_multiplex.edges": "1 1 2 1\n2 2 3 0.5\n", "x_layers.txt": LAYER_LIST, "x_nodes.txt": NODE_LIST},
    "layers headed as nodes": {
        "x.edges": "1 1 2 1\n1 3 4 0\n2 2 3 0.5\n2 3 4 0\n",
        "x_layers.txt": LAYER_LIST.replace("layer", "node"),
        "x_nodes.txt": NODE_LIST,
    },
    "muxViz by layer": {
        "x_config.txt": "data/x/a.edges;at work;data/x/who.txt\nC:\\x\\b.edges;chess;who.txt\n",
        "a.edges": "1 2\n",
        "b.edges": "2 3 0.5\n",
        "who.txt": NODE_LIST,
    },
    "muxViz extended": {
        "setup.txt": "all.edges;what.txt;who.txt\n",
        "all.edges": "1 1 2 1 1.0\n2 2 3 2 0.5\n1 1 1 2 0.3\n",
        "what.txt": LAYER_LIST,
        "who.txt": NODE_LIST,
    },
}


@pytest.mark.parametrize("files", SETS.values(), ids=SETS)
def test_edge_lists_with_their_side_files(read, put, files):
    first, *_ = [put(f"set/{name}", content) for name, content in files.items()]
    for source in [first, first.parent]:
        net = read(source)
        assert edges_of(net) == TWO_LAYERS
        assert net.nodes().loc[1].to_dict() == {"latitude": 59.9, "name": "Ana Li", "longitude": 17.6}
        assert len(net.nodes()) == 4


def test_a_config_names_its_missing_file(read):
    with pytest.raises(mlnb.InputError, match=r"line 1: there is no file 'a.edges'"):
        read("../../a.edges;A;\n", "config.txt")


@pytest.mark.parametrize(
    "body",
    [
        "*Intra\n# layer node node\n1 1 2\n2 2 3 0.5\n*Inter\n1 2 2 0.4\n",
        "*multiplex\n1 1 1 2 1\n2 2 2 3 0.5\n",
        '*Edges :1\n1 2 c Blue\n*Arcs :2\n2 3 0.5 l "a b"\n*Partition x\n*Vertices 4\n1\n1\n2\n2\n',
        "*Edgeslist :1\n1 2\n*Matrix :2\n0 0 0 0\n0 0 0.5 0\n",
        "*Edges\n1: 1 2\n2: 2 3 0.5\n",
    ],
)
def test_infomap_and_pajek(read, body):
    net = read(f'# note\n*Vertices 4\n1 "Ana Li" 0.1 0.2\n2 Bo\n3 "Cy"\n{body}', "x.net")
    assert list(edges_of(net).items()) == list(zip("12", TWO_LAYERS.values(), strict=True))
    assert net.nodes()["name"].fillna("-").tolist() == ["Ana Li", "Bo", "Cy", "-"]


def test_pajeks_named_relations_and_two_modes(read):
    assert read('*Vertices 2\n*Arcs :3 "likes"\n1 2\n').layers == ["likes"]
    net = read("*Vertices 3 2\n*Edges\n1 3\n2 3\n", node_type=("woman", "event"))
    assert (net.layers, len(net.links("woman", "event"))) == ([], 2)


def test_netzschleuder(read, put):
    put("nodes.csv", '# index, id, name, _pos\n0,2,ana,"array([0.1, 2.0])"\n1,1,"Bo \\"B\\", Jr","x"\n2,0,cy,y\n')
    put("gprops.csv", "# prop_name, value\nname,toy\ncitation,\"['Some paper']\"\n")
    net = read("# source, target, weight, layer\n0,1,1,1\n1,2,3,2\n", "edges.csv")
    assert edges_of(net) == layers(**{"1": [(0, 1, 1)], "2": [(1, 2, 3)]})
    assert (net.name, net.credit, net.nodes()["name"].tolist()) == ("toy", "Some paper", ["ana", 'Bo "B", Jr', "cy"])


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gexf])
def test_graphs_that_networkx_wrote(read, tmp_path, write):
    graph = nx.MultiDiGraph()
    graph.add_node("007", age=31, code="1")
    graph.add_edges_from(
        [
            ("007", "Zoë", {"tie": "work", "weight": 2.5}),
            ("Zoë", "007", {"tie": "work"}),
            ("007", "Zoë", {"tie": "pub"}),
        ]
    )
    write(graph, tmp_path / "graph.xml")
    net = read(tmp_path / "graph.xml", layer="tie")
    assert edges_of(net) == layers(work=[("007", "Zoë", 2.5)], pub=[("007", "Zoë", 1)])
    assert net.nodes().loc["007"].to_dict() == {"age": 31, "code": "1"}
    assert net.report.counts["directed"] == 3
    with pytest.raises(mlnb.InputError, match=r"line \d+: this is not valid XML"):
        read((tmp_path / "graph.xml").read_bytes()[:-30], "cut.xml")


def test_uunets_own_files_agree_with_uunet(read):
    multinet = pytest.importorskip("uunet.multinet")
    files = sorted((Path(multinet.__file__).parent / "data").glob("*.mpx"))
    assert len(files) == 6
    for file in files:
        theirs = multinet.edges(multinet.read(str(file)))
        pairs = {
            (layer, frozenset(ends))
            for layer, *ends in zip(theirs["from_layer"], theirs["from_actor"], theirs["to_actor"], strict=True)
        }
        assert {(layer, pair) for layer, own in edges_of(read(file, weight=None)).items() for pair in own} == pairs


@pytest.mark.parametrize(
    ("path", "nodes", "layer_count", "edges"),
    [
        ("arxiv", 14065, 13, 59026),
        ("formats/london", 369, 3, 441),
        ("formats/muxviz/StarWars", 92, 6, None),
        ("formats/infomap/multilayer.net", 5, 2, 6),
        ("formats/netzschleuder", 536, 1, 621),
    ],
)
def test_published_data_sets(read, path, nodes, layer_count, edges):
    if "MLNB_TEST_DATA" not in os.environ:
        pytest.skip("MLNB_TEST_DATA does not name a folder of published data sets")
    net = read(Path(os.environ["MLNB_TEST_DATA"]) / path)
    assert (len(net.nodes()), len(net.layers)) == (nodes, layer_count)
    assert edges in (None, net.summary()["edges"].sum())
