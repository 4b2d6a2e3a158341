"""One small result of each kind, and all that it says. Running this module writes the fixtures of a new format."""

import json
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd

import mlnb
from mlnb.io.archive.saving import FORMAT
from tests.helpers import random_heterogeneous, random_multiplex, with_texts

FIXTURES = Path(__file__).parents[1] / "fixtures"
# Beside those of every result.
MEMBERS = {
    "k_communities": ["elements", "matches"],
    "detect": ["confidence", "trust", "account", "levels", "significance", "unassigned"],
    "multislice": ["labels", "omega", "quality", "flexibility", "events"],
    "metafac": ["shares", "assignments", "divergence"],
    "flatten": ["coefficients", "signals", "clustering"],
    "mux_licod": ["roles", "preferences", "votes", "converged"],
    "message_passing": ["exemplars", "history", "bicliques", "converged", "objective"],
    "mimetic": ["quality", "intervals", "keywords", "similarities", "proven", "exact"],
}


def cases():
    def mixed(node):
        return [node, str(node), (node, "t")][node % 3]

    multiplex, linked = random_multiplex(0, ids=mixed), random_heterogeneous(0)
    multiplex.add_nodes("node", pd.DataFrame({"team": pd.Categorical(["red", "blue"]), "age": [3, 4]}, index=[0, "1"]))
    linked.add_group_layer("halves", node_type="A", by={node: node // 7 for node in range(14)}, text="Zoë's")
    votes = [(0, 1, 2), (1, 0, 1), (2, 3, 1), (0, 2, -1), (3, 1, -3)]
    signed = mlnb.MultilayerNetwork().add_layer("votes", votes, directed=True, negative="layer")
    chain = mlnb.k_communities(linked, ["a", "b", "c", "a"], partitions={"b": {"low": range(7), "high": range(7, 14)}})
    return {
        "given": mlnb.given_communities(multiplex, "team"),
        "own_detector": mlnb.layer_communities(multiplex, "0", detector=nx.community.louvain_communities),
        "k_communities": chain,
        "partition": chain.partitions["b"],
        "detect": mlnb.detect(linked, method="consensus"),
        "nested": mlnb.detect(multiplex, attributes="age"),
        "nested_part": mlnb.detect(mlnb.datasets.planted_topics(3, size=10, layers=6)).at(2).split(0),
        "multislice": mlnb.multislice(multiplex, omega=0.2).rename({0: "Zoë's"}),
        "one_slice": mlnb.multislice(multiplex, omega=0.2).in_layer("1"),
        "directed_and_signed": mlnb.multiplex_modularity(signed),
        "abacus": mlnb.abacus(multiplex, k=4),
        "metafac": mlnb.metafac(linked, k=2),
        "small_layers": mlnb.layer_aggregation(mlnb.datasets.planted_topics(2, size=10, layers=4), "layer"),
        "brackets": mlnb.k_communities(linked, {"left": ["a", "b"], "right": ["c", "a"], "on": ("b", "c")}),
        "aggregation": mlnb.layer_aggregation(multiplex),
        "flatten": mlnb.flatten(multiplex, order=["0", "1"]),
        "mux_licod": mlnb.mux_licod(multiplex),
        "message_passing": mlnb.message_passing(mlnb.datasets.linked_blocks(groups=2, size=5), penalty=3),
        "mimetic": mlnb.mimetic(
            with_texts({1: "abc", 2: "cde", 3: "f"}, ["red wine", "white wine", ""]), sigma=2, encoder="tfidf"
        ),
        "mimetic_multiplex": mlnb.mimetic(multiplex, sigma=2, similarity=[[1, 0.5, 0], [0.5, 1, 0], [0, 0, 1]]),
    }


def said(result):
    """As plain JSON, so that it can be kept beside a fixture."""

    def plain(value):
        if isinstance(value, pd.DataFrame | pd.Series):
            return {str(key): plain(x) for key, x in value.items()}
        if isinstance(value, dict):
            return {str(key): plain(x) for key, x in value.items()}
        value = value.item() if isinstance(value, np.generic) else value
        return None if pd.isna(value) is True else repr(round(value, 9) if isinstance(value, float) else value)

    net = result.network
    members = [name for name in MEMBERS.get(result.method, []) if hasattr(result, name)]
    summary = result.summary().drop(columns="name")  # made names may get better; the user's own are in the code
    parts = {"frame": result.to_frame(), "summary": summary, "code": result.code(), "notes": result.notes}
    parts |= {
        "ties": net.to_pandas(),
        "layers": net.summary(),
        "nodes": {kind: net.nodes(kind) for kind in net.node_types},
    }
    return plain({**parts, **{name: getattr(result, name) for name in members}})


if __name__ == "__main__":
    folder = FIXTURES / f"format_{FORMAT}"
    folder.mkdir(parents=True)  # a released format's fixtures are never written again
    results = cases()
    for name, result in results.items():
        result.save(folder / f"{name}.mlnb")
    (folder / "said.json").write_text(json.dumps({name: said(result) for name, result in results.items()}))
