"""However a file is damaged, reading it gives a network or an InputError."""

import io
import os
import random
import re
import zipfile
from pathlib import Path

import networkx as nx
import pytest

import mlnb
from tests.io.formats.test_formats import MPX
from tests.io.formats.test_other_programs import DL
from tests.io.tables.test_tables import zipped

FIXTURES = Path(__file__).parent / "fixtures"
ROUNDS = int(os.environ.get("MLNB_FUZZ_ROUNDS", "25"))
GRAPH = nx.Graph([("a", "b", {"weight": 2.5, "layer": "work"}), ("b", "c", {"layer": "home"})])
GRAPH.nodes["a"]["age"] = 31
WRITTEN_FOR_INFOMAP = """# A multilayer network for Infomap, written by mlnb. A node's name is its id.
# layer 1 "work"
# nodes up to 2 "person"
*Vertices 2
1 "a"
2 "b"
*Intra
1 1 2 0.5
"""
SAMPLES = {
    **{x.name: x.read_text("utf-8") for name in ("networks", "papers") for x in sorted((FIXTURES / name).iterdir())},
    **{f"{name}.dl": DL[name] for name in ("embedded", "lower half", "node list by line")},
    "x.mpx": MPX,
    "x.graphml": "\n".join(nx.generate_graphml(GRAPH)),
    "x.gexf": re.sub("<meta.*</meta>", "", "\n".join(nx.generate_gexf(GRAPH)), flags=re.DOTALL),
    "modes.net": '*Vertices 3 2\n1 "a" 0.1 0.2\n*Matrix :1 "x"\n1\n2\n*Arcslist\n1 3\n*Bipartite 3\n2 3 1\n',
    "infomap.net": WRITTEN_FOR_INFOMAP,
    "links.json": '{"nodes": [{"id": "a", "at": {"x": 1}}, {"id": "b"}], "links": [{"source": "a", "target": "b"}]}',
    "x.ods": zipfile.ZipFile(FIXTURES / "tables/team.ods").read("content.xml").decode(),
}
ODD = [*'"[]{}\\*#%@:;,|!=<>-\n\t ', "", "0", "-1", "1e999", "nan", "null", "²", "9" * 30, "9" * 5000, "[]", "{}", '""']


def mutated(text, rng):
    """With a few words, marks or lines dropped, repeated, swapped or replaced."""
    pieces = text.splitlines(keepends=True) if rng.random() < 0.3 else re.findall(r"\w+|\W", text)
    for _ in range(rng.randint(1, 3)):
        at, other = rng.randrange(len(pieces)), rng.choice(pieces)
        pieces[at] = rng.choice(["", other, other + pieces[at], rng.choice(ODD), rng.choice(ODD)])
    return "".join(pieces[: rng.randrange(len(pieces))] if rng.random() < 0.1 else pieces)


def as_file(name, text):
    is_ods = name.endswith(".ods")
    stream = io.BytesIO(zipped({"content.xml": text, "META-INF/manifest.xml": ""}) if is_ods else text.encode())
    stream.name = name
    return stream


@pytest.mark.filterwarnings("ignore::mlnb.InputWarning")
@pytest.mark.parametrize("name", SAMPLES)
def test_a_damaged_file_is_read_or_refused(name):
    assert mlnb.read(as_file(name, SAMPLES[name])).node_types
    for seed in range(ROUNDS):
        text = mutated(SAMPLES[name], random.Random(f"{name} {seed}"))
        try:
            net = mlnb.read(as_file(name, text))
        except mlnb.InputError:
            continue
        assert any(len(net.nodes(kind)) for kind in net.node_types), text
