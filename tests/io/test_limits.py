import gzip
import io
import zipfile

import numpy as np
import pandas as pd
import pytest

import mlnb
from mlnb.algorithms import similarity
from tests.io.tables.test_tables import HEADER, workbook, zipped

ENTITIES = '<?xml version="1.0"?>\n<!DOCTYPE x [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;">]>\n'


def test_xml_entities_are_not_expanded(read, put):
    secret = put("secret.txt", "hidden")
    for start in [ENTITIES, f'<?xml version="1.0"?>\n<!DOCTYPE x [<!ENTITY b SYSTEM "{secret.as_uri()}">]>']:
        with pytest.raises(mlnb.InputError, match="line 2: the file declares an XML entity"):
            read(start + '<graphml><graph><node id="a"><data key="k">&b;</data></node></graph></graphml>')
    book = zipfile.ZipFile(io.BytesIO(workbook(ties=[HEADER, ["a", "b", "x", 1]])))
    parts = {name: book.read(name) for name in book.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    parts[sheet] = ENTITIES.encode() + parts[sheet][parts[sheet].index(b"<worksheet") :]
    with pytest.raises(mlnb.InputError, match="damaged"):
        read(zipped(parts))


@pytest.mark.parametrize(
    "pack", [gzip.compress, lambda x: zipped({"a.csv": x}), lambda x: zipped({"a.csv.gz": gzip.compress(x)})]
)
def test_a_bomb_is_refused(read, pack):
    with pytest.raises(mlnb.InputError, match=r"times its size.*mlnb.limits.unpack_ratio"):
        read(pack(b"a,b\n" * 15_000_000))


def test_sizes_that_a_file_only_claims(read, monkeypatch):
    with pytest.raises(mlnb.InputError, match=r"declares 9,000,000,000 vertices.*mlnb.limits.cells"):
        read("*Vertices 9000000000\n")
    with pytest.raises(mlnb.InputError, match=r"mlnb.limits.cells"):
        read("a,b\n" * 10_000 + "," * 10_000)
    monkeypatch.setattr(mlnb.limits, "file_bytes", 10)
    for source in ["1,2\n2,3\n3,4\n", io.StringIO("1,2\n2,3\n3,4\n")]:
        with pytest.raises(mlnb.InputError, match=r"12 bytes to read, and the limit is 10.*mlnb.limits.file_bytes"):
            read(source)
    monkeypatch.setattr(mlnb.limits, "file_bytes", 12)
    assert len(read("1,2\n2,3\n3,4\n").nodes()) == 4


def crowd(size):
    rng = np.random.default_rng(0)
    table = pd.DataFrame(
        {"a": rng.random(size), "b": 2, "c": 9, "text": "same words", "club": "all", "other": range(size)}
    )
    return mlnb.MultilayerNetwork.from_table(table, "person", links={"club": "club"}).add_links(
        "pet", "club", [(i, "all") for i in range(size)]
    )


BUILDERS = {
    "shared": lambda net: net.add_shared_layer("x", node_type="person", shared="club"),
    "through": lambda net: net.add_links_through("person", "pet", through="club"),
    "correlation": lambda net: net.add_correlation_layer("x", node_type="person", profile=["a", "b", "c"]),
    "text": lambda net: net.add_text_layer("x", node_type="person", by="text", nearest=10**6),
    "groups written out": lambda net: net.add_group_layer("x", node_type="person", by="club").edges("x"),
}


@pytest.mark.parametrize("build", BUILDERS.values(), ids=BUILDERS)
def test_a_builder_refuses_before_it_starts_and_the_limit_can_be_raised(build, monkeypatch):
    with monkeypatch.context() as patched:
        patched.delattr(similarity, "row_blocks")
        with pytest.raises(mlnb.InputError, match=r"limit is 100,000,000.*mlnb.limits.edges"):
            build(crowd(30_000))
    monkeypatch.setattr(mlnb.limits, "edges", 4000)
    with pytest.raises(mlnb.InputError, match="limit is 4,000"):
        build(crowd(100))
    monkeypatch.setattr(mlnb.limits, "edges", 10_000)
    assert build(crowd(100)) is not None


def test_a_threshold_that_keeps_few_edges_is_not_refused(monkeypatch):
    monkeypatch.setattr(mlnb.limits, "edges", 100)
    net = crowd(300).add_links("person", "club", [(1, "chess"), (2, "chess")])
    assert len(net.add_shared_layer("x", node_type="person", shared="club", at_least=2).edges("x")) == 1
