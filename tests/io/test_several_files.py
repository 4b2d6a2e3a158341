"""Several files as one network: which nodes are the same, and which files belong together."""

import json
import random

import networkx as nx
import pytest

import mlnb
from tests.helpers import edges_of, layers


def numbered(graph, attribute="name", first=0):
    return nx.convert_node_labels_to_integers(graph, first, label_attribute=attribute)


def node_link(graph, path):
    path.write_text(json.dumps(nx.node_link_data(numbered(graph), edges="links")))


def d3_without_ids(graph, path):
    links = [{"source": u, "target": v} for u, v in numbered(graph).edges]
    path.write_text(json.dumps({"nodes": [{"name": name} for name in graph], "links": links}))


def pair_of_tables(graph, path):
    rows = "".join(f"{number},{name}\n" for number, name in enumerate(graph))
    path.with_stem(f"{path.stem}_nodes").write_text(f"Id,Label\n{rows}")
    rows = "".join(f"{u},{v}\n" for u, v in numbered(graph).edges)
    path.with_stem(f"{path.stem}_edges").write_text(f"Source,Target\n{rows}")


def as_igraph_does(graph, path):
    nx.write_graphml(nx.relabel_nodes(numbered(graph), "n{}".format), path)


WRITERS = {
    "pajek.net": nx.write_pajek,
    "igraph.graphml": as_igraph_does,
    "by name.graphml": nx.write_graphml,
    "gephi.gexf": lambda graph, path: nx.write_gexf(numbered(graph, "label", 1), path),
    "node-link.json": node_link,
    "d3.json": d3_without_ids,
    "gephi.csv": pair_of_tables,
}


def shuffled_graph(seed):
    rng = random.Random(seed)
    people = rng.sample([f"Person {letter}" for letter in "ABCDEFGHIJKLMNOPQRST"], 15)
    return nx.relabel_nodes(nx.gnm_random_graph(15, 30, seed=seed), dict(enumerate(people)))


def written(folder, kinds):
    graphs = {name: shuffled_graph(seed) for seed, name in enumerate(["work", "home"])}
    for (name, graph), kind in zip(graphs.items(), kinds, strict=True):
        WRITERS[kind](graph, folder / f"{name}.{kind.split('.')[1]}")
    return graphs


@pytest.mark.parametrize(
    "kinds", [*zip(WRITERS, WRITERS, strict=True), *zip(WRITERS, list(WRITERS)[1:], strict=False)], ids=" and ".join
)
def test_files_that_number_their_own_nodes_are_matched_by_name(read, tmp_path, kinds):
    graphs = written(tmp_path, kinds)
    net = read(tmp_path)
    assert set(net.nodes().index) == {*graphs["work"], *graphs["home"]}
    assert {name: set(pairs) for name, pairs in edges_of(net).items()} == {
        name: set(map(frozenset, graph.edges)) for name, graph in graphs.items()
    }


def pajek(names, edges):
    rows = [f'{number} "{name}"' if name else str(number) for number, name in enumerate(names, start=1)]
    return "\n".join([f"*Vertices {len(names)}", *rows, "*Edges", *edges])


def test_files_that_agree_keep_their_ids(read, put):
    net = read([put(f"{name}.net", pajek(["Ana", "Ben", "Cy"], [edge])) for name, edge in [("a", "1 2"), ("b", "2 3")]])
    assert edges_of(net) == layers(a=[(1, 2, 1)], b=[(2, 3, 1)])
    assert not net.warned


def test_namesakes_stay_apart(read, put):
    net = read([put("a.net", pajek(["Li", "Li", "Cy"], ["1 3", "2 3"])), put("b.net", pajek(["Cy", "Di"], ["1 2"]))])
    assert set(net.nodes().index) == {"Li (a.net 1)", "Li (a.net 2)", "Cy", "Di"}
    assert "cannot be matched" in net.warned


def test_numbers_cannot_be_matched_with_names(read, put):
    files = [pajek(["Ana", "Ben"], ["1 2"]), pajek(["Ben", "Cy"], ["1 2"]), pajek(["", ""], ["1 2"])]
    with pytest.raises(mlnb.InputError, match=r"those of 2.net have only numbers"):
        read([put(f"{number}.net", text) for number, text in enumerate(files)])


def test_lasting_ids_survive_a_changed_name_and_id_chooses_another_attribute(read, put):
    def file(name, people, edge):
        nodes = [{"id": key, "name": who, "mail": mail} for key, who, mail in people]
        return put(name, json.dumps({"nodes": nodes, "links": [{"source": edge[0], "target": edge[1]}]}))

    before = [("u7", "Ana Roy", "ana@x"), ("u9", "Ben", "ben@x"), ("u4", "Cy", "cy@x")]
    files = [
        file("a.json", before, ("u7", "u9")),
        file("b.json", [("u7", "Ana Fox", "ana@x"), *before[1:]], ("u7", "u4")),
    ]
    net = read(files)
    assert edges_of(net) == layers(a=[("u7", "u9", 1)], b=[("u7", "u4", 1)])
    assert "'u7' is 'Ana Roy' and 'Ana Fox'" in net.warned
    assert edges_of(read(files, id="mail")) == layers(a=[("ana@x", "ben@x", 1)], b=[("ana@x", "cy@x", 1)])


def test_an_edge_table_of_names_joins_a_numbered_file(read, put):
    net = read([put("a.net", pajek(["Ana", "Ben"], ["1 2"])), put("b.csv", "source,target\nBen,Cy\n")])
    assert edges_of(net) == layers(a=[("Ana", "Ben", 1)], b=[("Ben", "Cy", 1)])


@pytest.mark.parametrize("ending", [".xlsx", ".graphml", ".mpx"])
def test_a_file_with_its_own_nodes_ignores_a_stale_table_beside_it(read, tmp_path, ending):
    mlnb.MultilayerNetwork().add_layer("work", [("Ana", "Old")]).write(tmp_path / "team.csv")
    mlnb.MultilayerNetwork().add_layer("work", [("Ana", "Ben")]).write(tmp_path / f"team{ending}")
    assert set(read(tmp_path / f"team{ending}").nodes().index) == {"Ana", "Ben"}
