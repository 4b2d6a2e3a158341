"""Small networks, and ways to compare them, for all tests."""

import inspect
import itertools
import random
import re

import networkx as nx
import pandas as pd

import mlnb

CYCLE = ["films", "actors", "directors", "films"]
HOSTILE = [
    "<script>alert(1)</script>",
    '"><img src=x onerror=alert(2)>',
    "$\\bad{$",
    "it's\nsplit",
    "_a href",
    "{{ 7*7 }}",
]


def edge_weights(frame):
    return {frozenset((u, v)): w for u, v, w in frame.itertuples(index=False)}


def contents(net):
    """All that a network holds besides attributes, in a form that ignores order."""
    return {
        "nodes": {kind: set(net.nodes(kind).index) for kind in net.node_types},
        "layers": {name: (net.summary().loc[name, "node_type"], edge_weights(net.edges(name))) for name in net.layers},
        "links": {
            frozenset([(a, u), (b, v)]): w
            for a, b in net.link_types
            for u, v, w in net.links(a, b).itertuples(index=False)
        },
    }


def by_link_counts(counts, groups=3):
    """Layers of equal cliques, with as many links between two cliques as `counts[a, b][i, j]` says."""
    net = mlnb.MultilayerNetwork()
    for layer in sorted({layer for pair in counts for layer in pair}):
        net.add_nodes(layer.upper(), range(3 * groups))
        net.add_group_layer(layer, node_type=layer.upper(), by={node: node // 3 for node in range(3 * groups)})
    for (a, b), cells in counts.items():
        pairs = [(3 * i + n // 3, 3 * j + n % 3) for (i, j), count in cells.items() for n in range(count)]
        net.add_links(a.upper(), b.upper(), pairs)
    return net


def random_heterogeneous(seed, size=14, ids=int, shuffle=None):
    """Three weighted layers a, b and c over types A, B and C, each two of them linked."""
    rng, net = random.Random(seed), mlnb.MultilayerNetwork()

    def given(rows):
        return random.Random(shuffle).sample(rows, len(rows)) if shuffle is not None else rows

    for layer in "abc":
        pairs = itertools.combinations(range(size), 2)
        edges = [(u, v) for u, v in pairs if (u, v) == (0, 1) or rng.random() < (0.7 if u // 4 == v // 4 else 0.04)]
        net.add_nodes(layer.upper(), given([ids(node) for node in range(size)]))
        net.add_layer(layer, given([(ids(u), ids(v), rng.randint(1, 3)) for u, v in edges]), node_type=layer.upper())
    for a, b in itertools.combinations("ABC", 2):
        pairs = {(rng.randrange(size), rng.randrange(size)) for _ in range(size)}
        net.add_links(a, b, given([(ids(u), ids(v), rng.randint(1, 2)) for u, v in sorted(pairs)]))
    return net


def merged_graph(net):
    """One simple graph of (type, id) nodes in which the weights of all layers and links add up."""
    graph = nx.Graph()
    graph.add_nodes_from((kind, node) for kind in net.node_types for node in net.nodes(kind).index)
    for _, a, u, b, v, weight in net.to_pandas().itertuples(index=False):
        before = graph.get_edge_data((a, u), (b, v), {"weight": 0})["weight"]
        graph.add_edge((a, u), (b, v), weight=before + weight)
    return graph


def typed_sets(result):
    return [{(kind, node) for kind, nodes in community.items() for node in nodes} for community in result]


def hostile_network():
    """A network in which every name, of a node, a type, a layer or a group, is awkward."""
    net = mlnb.MultilayerNetwork(name=HOSTILE[0], credit=HOSTILE[1])
    net.add_layer(HOSTILE[0], list(itertools.combinations(HOSTILE, 2)), node_type=HOSTILE[2], text=HOSTILE[1])
    net.add_nodes(HOSTILE[1], HOSTILE)
    net.add_group_layer(HOSTILE[2], node_type=HOSTILE[1], by=dict.fromkeys(HOSTILE, HOSTILE[1]))
    return net.add_links(HOSTILE[2], HOSTILE[1], zip(HOSTILE, HOSTILE, strict=True))


def random_multiplex(seed, layers=3, size=16, weighted=True, ids=int, shuffle=None):
    """Layers "0", "1", ... with loose groups of five, each holding a triangle; one more node is isolated."""
    rng, net = random.Random(seed), mlnb.MultilayerNetwork()
    for layer in range(layers):
        pairs = itertools.combinations(range(size), 2)
        edges = [(u, v) for u, v in pairs if v <= 2 or rng.random() < (0.5 if u // 5 == v // 5 else 1 / size)]
        rows = [(ids(u), ids(v), rng.uniform(0.2, 3) if weighted else 1) for u, v in edges]
        net.add_layer(str(layer), rows if shuffle is None else random.Random(shuffle).sample(rows, len(rows)))
    return net.add_nodes("node", [ids(node) for node in range(size + 1)])


def flattened(net, coefficients):
    graph = nx.empty_graph(net.nodes().index)
    for layer, coefficient in coefficients.items():
        for u, v, weight in net.edges(layer).itertuples(index=False) if coefficient else []:
            graph.add_edge(u, v, weight=graph.get_edge_data(u, v, {"weight": 0})["weight"] + coefficient * weight)
    return graph


def node_sets(result):
    return [set().union(*community.values()) for community in result]


def with_texts(layers, texts=None):
    """People linked to documents. `layers` gives each document's people, and `texts` its text in the same order."""
    links = [(person, layer) for layer, people in layers.items() for person in people]
    net = mlnb.MultilayerNetwork().add_nodes("doc", list(layers)).add_links("person", "doc", links)
    return net if texts is None else net.add_nodes("doc", pd.DataFrame({"text": texts}, index=list(layers)))


def edges_of(net):
    """By layer, the weight of each pair."""
    return {name: edge_weights(net.edges(name)) for name in net.layers}


def layers(**rows):
    """As `edges_of`, from (u, v, weight) rows by layer."""
    return {name: {frozenset((u, v)): weight for u, v, weight in own} for name, own in rows.items()}


def broken_links(page):
    """The local links of a page or notebook whose file, or heading, is missing."""

    def has(target, heading):
        titles = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8"))
        return heading in [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles]

    links = re.findall(r'(?:\]\(|src=")([\w./-]*)(?:#([\w-]+))?[)"]', page.read_text(encoding="utf-8"))
    targets = [(page.parent / file if file else page, heading) for file, heading in links if file or heading]
    return [f"{x.name}#{heading}" for x, heading in targets if not x.exists() or (heading and not has(x, heading))]


def public_methods():
    """The names of the exported functions that return communities."""
    returned = {
        name: x.__annotations__["return"] for name in mlnb.__all__ if inspect.isfunction(x := getattr(mlnb, name))
    }
    return [name for name, kind in returned.items() if inspect.isclass(kind) and issubclass(kind, mlnb.Communities)]
