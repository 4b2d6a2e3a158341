"""GML, UCINET, Pajek projects, SIF, MATLAB, adjacency lists and binary tables, checked against other programs."""

import bz2
import io
import json
from pathlib import Path

import igraph
import infomap
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import io as scipy_io
from scipy import sparse

import mlnb
from tests.helpers import contents, edges_of, layers, random_heterogeneous

FIXTURES = Path(__file__).parents[1] / "fixtures"
TEAM = layers(work=[("Ana Roy", "Zoë", 2.5), ("Zoë", "Cy", 1)], home=[("Ana Roy", "Cy", 3)])
MISERABLES = nx.les_miserables_graph()
PATH = [("a", "b", 1), ("b", "c", 1)]


def weights_of(graph):
    return {frozenset((u, v)): weight for u, v, weight in graph.edges(data="weight", default=1)}


def only_layer(net):
    (found,) = edges_of(net).values()
    return found


@pytest.mark.parametrize("name", ["team.gml", "matrices.dl", "lists.dl", "project.paj", "adjacency.json"])
def test_one_team_in_each_format(read, name):
    net = read((FIXTURES / "networks" / name).read_bytes(), "download.txt")
    assert edges_of(net) == TEAM
    assert set(net.nodes().index) == {"Ana Roy", "Zoë", "Cy", "Di"}
    assert not net.warned
    assert list(edges_of(read(FIXTURES / "networks" / name, layer=None))) == [Path(name).stem]


def test_gml_that_networkx_and_igraph_wrote(read, tmp_path):
    graph = nx.relabel_nodes(MISERABLES, {"Valjean": 'Jean "Le Cric" & Zoë [24601]'})
    nx.set_node_attributes(graph, {"Javert": {"code": "007", "rank": 2, "roles": ["a", "b"]}})
    nx.write_gml(graph, tmp_path / "a.gml")
    net = read(tmp_path / "a.gml")
    assert only_layer(net) == weights_of(graph)
    assert net.nodes().loc["Javert"].to_dict() == {"code": "007", "rank": 2, "roles": "a|b"}
    igraph.Graph.TupleList(MISERABLES.edges(data="weight"), weights=True).write_gml(str(tmp_path / "b.gml"))
    assert only_layer(read(tmp_path / "b.gml")) == weights_of(MISERABLES)


def test_gml_with_namesakes_repeats_and_a_note_beside_it(read, put):
    edges = "edge [ source 1 target 2 ]\n" * 2
    path = put("club/club.gml", f'graph [ directed 1 node [ id 1 label "Li" ] node [ id 2 label "Li" ] {edges}]')
    put("club/club.txt", "The file club.gml holds the network of a club. Please cite the paper that is named in it.")
    net = read(path.parent)
    assert (only_layer(net), net.nodes()["label"].tolist()) == ({frozenset([1, 2]): 1}, ["Li", "Li"])
    assert (net.report.counts["repeats"], net.report.counts["directed"]) == (1, 2)


DL = {
    "embedded": "dl n=3\nlabels embedded\ndata:\n a b c\na 0 1 0\nb 1 0 1\nc 0 1 0",
    "wrapped": "DL N = 3 FORMAT = FM\nLABELS: a, b, c\nDATA: 0 1 0 1 0\n1 0 1 0",
    "no diagonal": "dl n=3 diagonal=absent\nlabels:\na b c\ndata:\n1 0\n1 1\n0 1",
    "lower half": "dl n 3\nlabels:\na,b,c\nformat = lowerhalf diagonal absent\ndata:\n1\n0 1",
    "upper half": "dl n=3 format=upperhalf\nlabels:\na b c\ndata:\n0 1 0\n0 1\n0",
    "edge list": "dl n=3 format=edgelist1\nlabels:\na,b,c\ndata:\n1 2\n2 3",
    "node list": "dl n=3 format=nodelist1\nlabels:\na,b,c\ndata:\n2 1 3",
    "node list of labels": "dl n=3 format=nodelist1 labels embedded\ndata:\nb a c",
    "node list by line": "dl n=3 format=nodelist1b\nlabels:\na,b,c\ndata:\n1 2\n1 3\n0",
}


@pytest.mark.parametrize("content", DL.values(), ids=DL)
def test_the_layouts_of_dl(read, content):
    assert edges_of(read(content, "x.dl")) == layers(x=PATH)


def test_dl_agrees_with_igraph(read, put):
    rows = "\n".join(" ".join(map(str, row)) for row in np.random.default_rng(0).integers(0, 2, (12, 12)))
    path = put("x.dl", f"DL n=12\nformat = fullmatrix\ndata:\n{rows}\n")
    theirs = igraph.Graph.Read_DL(str(path)).get_edgelist()
    assert set(only_layer(read(path))) == {frozenset((u + 1, v + 1)) for u, v in theirs if u != v}


@pytest.mark.parametrize(
    "content",
    [
        "dl nr=2 nc=3\nrow labels:\n1 2\ncol labels:\n1 2 3\ndata:\n1 0 2\n0 1 0",
        "dl nr=2, nc=3 format=edgelist2\ndata:\n1 1\n1 3 2\n2 2",
        "dl nr=2 nc=3 format=edgelist2\nrow labels embedded\ncolumn labels embedded\ndata:\n1 1\n1 3 2\n2 2",
    ],
)
def test_two_modes_in_dl(read, content):
    net = read(content, "x.dl", node_type=("person", "club"))
    assert sorted(net.links("person", "club").to_numpy().tolist()) == [[1, 1, 1], [1, 3, 2], [2, 2, 1]]


def test_dislikes_do_not_become_ties_of_the_same_layer(read):
    net = read("dl n=3\ndata:\n0 2 -1\n2 0 0\n-1 0 0", "x.dl")
    assert edges_of(net) == layers(**{"x (positive)": [(1, 2, 2)], "x (negative)": [(1, 3, 1)]})
    assert "negative" in net.warned


def test_a_projects_partitions_and_vectors_follow_their_nodes(read):
    nodes = read(FIXTURES / "networks/project.paj").nodes()
    assert nodes["floor"].dropna().to_dict() == {"Ana Roy": 1, "Zoë": 1, "Cy": 2}
    assert nodes["age"].dropna().to_dict() == {"Ana Roy": 31, "Cy": 20.5}
    assert edges_of(read(FIXTURES / "networks/project.paj", sheet="home")) == layers(home=[(1, 3, 3)])


def test_a_projects_networks_keep_their_relations_apart(read):
    network = '*Network {}\n*Vertices 3\n*Edges :1 "likes"\n{}\n'
    net = read(network.format("May", "1 2") + network.format("June", "2 3"), "x.paj")
    assert edges_of(net) == layers(**{"May: likes": [(1, 2, 1)], "June: likes": [(2, 3, 1)]})


def test_a_projects_unrelated_networks_are_pointed_out(read):
    network = "*Network {0}\n*Vertices {0}\n*Edges\n1 3\n"
    assert "matched by number" in read(network.format(3) + network.format(4), "x.paj").warned
    assert "one set of links" in read(network.format("3 2") + network.format("4 2"), "x.paj").warned


@pytest.mark.parametrize("vertices", ["", '*Vertices 4\n1 "Ana"\n2 "Ben"\n3 "Chess"\n4 "Choir"\n'])
def test_infomaps_bipartite_links(read, vertices):
    net = read(f"{vertices}*Bipartite 3\n1 3 1\n2 3 2\n4 2 1\n", "x.net")
    assert sorted(net.links("mode 1", "mode 2").to_numpy().tolist()) == [[1, 3, 1], [2, 3, 2], [2, 4, 1]]


def test_infomap_reads_what_is_written_for_it(read, tmp_path):
    net = mlnb.MultilayerNetwork().add_layer("at work", [("Ana Roy", 'Zoë "Z" Ng', 2.5), ("Ana Roy", "Cy", 1)])
    net.add_layer("none", []).add_layer("1", [("Cy", "Di", 1e-7)]).write(tmp_path / "x.net")
    theirs = infomap.Infomap(silent=True)
    theirs.read_file(str(tmp_path / "x.net"))
    result = theirs.run()
    found = {(node.layer_id, result.names[node.node_id]) for node in result.nodes(states=True)}
    assert found == {(1, "Ana Roy"), (1, 'Zoë "Z" Ng'), (1, "Cy"), (3, "Cy"), (3, "Di")}
    for original in [net, random_heterogeneous(0)]:
        original.write(tmp_path / "x.net")
        assert contents(read(tmp_path / "x.net")) == contents(original)


def test_sif(read):
    net = read(FIXTURES / "networks/team.sif")
    assert edges_of(net) == layers(work=[("Ana Roy", "Zoë", 1), ("Ana Roy", "Cy", 1)], home=[("Ana Roy", "Cy", 1)])
    assert (len(net.nodes()), net.warned) == (4, "")
    assert edges_of(read("a 0.5 b\nb 2 c\n", "x.sif")) == layers(x=[("a", "b", 0.5), ("b", "c", 2)])
    assert read("a 1 b\nb -1 c\n", "x.sif").layers == ["1", "-1"]
    assert edges_of(read("source\tinteraction\ttarget\tnote\na\tpp\tb\tx\nb\tpp\tc\ty\n", "x.sif")) == layers(pp=PATH)
    assert edges_of(read("a b pp\nb c pp\n", "x.sif", columns=["source", "target", "layer"])) == layers(pp=PATH)


def mat(compressed=True, **variables):
    stream = io.BytesIO()
    scipy_io.savemat(stream, variables, do_compression=compressed)
    return stream.getvalue()


def as_cells(items):
    cells = np.empty(len(items), object)
    for at, item in enumerate(items):
        cells[at] = item
    return cells


GRAPHS = [nx.gnm_random_graph(9, 12, seed=seed) for seed in range(2)]
DENSE = [nx.to_numpy_array(graph) for graph in GRAPHS]
MATS = {
    "variables": {"work": DENSE[0], "home": sparse.csc_array(DENSE[1])},
    "cells": {"A": as_cells([sparse.csc_array(x.astype(bool)) for x in DENSE])},
    "stack": {"A": np.dstack(DENSE).astype(np.uint8)},
    "stack by first axis": {"A": np.array(DENSE)},
    "struct": {"Problem": {"title": "two", "A": DENSE[0], "B": np.triu(DENSE[1])}},
}


@pytest.mark.parametrize("variables", MATS.values(), ids=MATS)
def test_matlabs_ways_to_hold_layers(read, variables):
    net = read(mat(**variables), "x.mat")
    assert list(edges_of(net).values()) == list(map(weights_of, GRAPHS))
    assert (len(net.nodes()), net.warned) == (9, "")


def test_matlabs_names_groups_and_other_shapes(read):
    names, groups = list("abcdefghi"), np.arange(9) % 3
    content = mat(A=DENSE[0], names=as_cells(names), label=np.eye(3)[groups], words=np.eye(9, 40))
    net = read(content, "x.mat")
    assert only_layer(net) == weights_of(nx.relabel_nodes(GRAPHS[0], dict(enumerate(names))))
    assert net.nodes()["label value"].tolist() == groups.tolist()
    assert "not used are 'words'" in net.warned
    both = read(content, "x.mat", sheet=["A", "words"], node_type=("paper", "word"))
    assert (both.layers, both.links("paper", "word").to_numpy().tolist()[-1]) == (["A"], ["i", 8, 1])
    assert edges_of(read(mat(E=[[1, 2], [2, 5], [5, 1]]), "x.mat")) == layers(E=[(1, 2, 1), (2, 5, 1), (1, 5, 1)])


ADJACENCY = {
    "lists": nx.to_dict_of_lists,
    "dicts": nx.to_dict_of_dicts,
    "networkx's": nx.adjacency_data,
    "pairs": lambda graph: {u: [[v, x.get("weight", 1)] for v, x in own.items()] for u, own in graph.adjacency()},
    "pandas' matrix": lambda graph: nx.to_pandas_adjacency(graph).to_dict(),
}


@pytest.mark.parametrize("form", ADJACENCY)
@pytest.mark.parametrize("graph", [MISERABLES, nx.cycle_graph(5), nx.union(nx.path_graph(3), nx.empty_graph([7]))])
def test_adjacency_lists_in_json(read, form, graph):
    net = read(json.dumps(ADJACENCY[form](graph)), "x.json")
    assert only_layer(net) == (dict.fromkeys(weights_of(graph), 1) if form == "lists" else weights_of(graph))
    assert set(net.nodes().index) == set(graph)


def test_json_by_position_and_tables_that_are_no_adjacency_lists(read):
    assert edges_of(read("[[1, 2], [0], [0], []]", "x.json")) == layers(x=[(0, 1, 1), (0, 2, 1)])
    rows = [(0, 1, 1), (1, 2, 1), (2, 3, 1), (3, 4, 1), (4, 5, 1)]
    for columns in [["source", "target"], ["person1", "person2"], None]:
        frame = pd.DataFrame([row[:2] for row in rows], columns=columns)
        for text in [frame.to_json(), json.dumps(frame.to_dict("list"))]:
            assert edges_of(read(text, "x.json")) == layers(x=rows)


@pytest.mark.parametrize("name", ["team.xls", "team.ods", "team.parquet"])
def test_tables_that_other_libraries_wrote(read, name):
    net = read(FIXTURES / "tables" / name)
    assert edges_of(net) == layers(work=[("007", "Zoë Ng", 2.5), ("Zoë Ng", "NA", 1)], home=[("007", "NA", 3)])
    assert net.nodes()["staff"].to_dict() == {"007": True, "Zoë Ng": False, "NA": True, "alone": False}
    assert (net.nodes().loc["007", "born"], net.warned) == ("1990-05-17", "")
    if name != "team.parquet":
        assert only_layer(read(FIXTURES / "tables" / name, sheet="old", nodes=False)) == {frozenset("xy"): 1}


def test_a_folder_of_parquet_parts_is_one_table(read, put):
    for at in range(2):
        part = put(f"ties.parquet/part-0000{at}.snappy.parquet", (FIXTURES / "tables/team.parquet").read_bytes())
    assert read(part.parent, layer=None).layers == ["ties"]


def test_lists_in_parquet(read):
    net = read(FIXTURES / "tables/films.parquet", links={"cast": "actor"})
    assert sorted(net.nodes("actor").index) == ["Ana Roy", "O'Lee, Ben"]
    assert net.nodes("films")["rating"].dropna().to_dict() == {"Moss": 7.5}


@pytest.mark.parametrize("level", [1, 5, 9])
def test_bzip2_of_any_level(read, level):
    assert edges_of(read(bz2.compress(b"source,target\na,b\nb,c\n", level), "x.csv.bz2")) == layers(x=PATH)


def gexf(edges):
    declared = '<attributes class="edge"><attribute id="w" title="Weight" type="double"/></attributes>'
    return f"<gexf><graph>{declared}<edges>{edges}</edges></graph></gexf>"


def test_edges_without_a_kind_are_kept(read):
    content = gexf('<edge source="a" target="b" kind="work"/><edge source="b" target="c"/>')
    assert edges_of(read(content, "x.gexf")) == layers(work=PATH[:1], x=PATH[1:])
    assert edges_of(read(content, "x.gexf", incomplete="drop")) == layers(work=PATH[:1])


def test_a_weight_that_changes_is_merged_like_repeats(read):
    values = '<attvalue for="w" value="9" timestamp="2020"/><attvalue for="w" value="2" timestamp="2021"/>'
    content = gexf(f'<edge source="a" target="b" weight="1"><attvalues>{values}</attvalues></edge>')
    net = read(content, "x.gexf")
    assert (only_layer(net), "repeats=" in net.warned) == ({frozenset("ab"): 9}, True)
    assert only_layer(read(content, "x.gexf", repeats="sum")) == {frozenset("ab"): 11}


def test_any_text_may_be_a_graphml_id(read):
    content = (
        '<graphml><graph><node id="None:None"/><node id="a"/><edge source="a" target="None:None"/></graph></graphml>'
    )
    assert only_layer(read(content, "x.graphml")) == {frozenset(["a", "None:None"]): 1}


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("x.gml", "graph [\nnode [ id 1 ]\nedge [ source 1 target 2 ]\n]", "line 3: the target of this edge, '2'"),
        ("x.gml", 'graph [\nnode [ id 1 label "a ]\n]', "line 2: a quote"),
        ("x.gml", "graph [\nnode [ id 1 ]\n", "cut off"),
        ("x.dl", "dl n=3\ndata:\n0 1 0\n1 0 1", "has 6 values, but its header calls for 9"),
        ("x.dl", "dl n=2 format=edgelist1\ndata:\n1 2\na b", "line 4: 'a' is no number from 1 to 2"),
        ("x.dl", "dl n=2 format=blockmatrix\ndata:\n", "Unknown format of x.dl 'blockmatrix'"),
        ("x.sif", "a pp b\nc pp\n", "line 2: a line of SIF"),
        ("x.paj", "*Partition\n*Vertices 2\n1\n2", "holds no network"),
        ("x.mat", b"MATLAB 7.3 MAT-file".ljust(126) + b"IM", "'-v7'"),
        ("x.mat", mat(A=DENSE[0])[:-9], "cut off"),
        ("x.mat", mat(False, A=np.ones((2, 2))).replace(b"\x09\0\0\0\x20", b"\x7f\0\0\0\x20"), "unknown type"),
        ("x.mat", mat(note="words"), "holds no matrix"),
        ("x.parquet", b"PAR1\0\0\0", "cut off"),
    ],
    ids=lambda value: "bytes" if isinstance(value, bytes) else repr(value)[:20],
)
def test_an_error_names_its_cause(read, name, content, message):
    with pytest.raises(mlnb.InputError, match=message):
        read(content, name)
