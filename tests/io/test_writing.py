import csv
import tempfile
import unicodedata
from pathlib import Path

import networkx as nx
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mlnb
from mlnb.core.errors import collected_warnings
from tests.helpers import CYCLE, HOSTILE, contents, hostile_network

ENDINGS = [".csv", ".tsv", ".xlsx", ".mpx", ".graphml", ".gexf"]
AWKWARD = [
    *HOSTILE,
    "007",
    "NA",
    "1e5",
    "Zoë",
    "=SUM(A1)",
    "'=x",
    "@ann",
    "-",
    "--x",
    "# y",
    "#z",
    "a,b",
    "a;b",
    '"',
    "50%",
    "%41",
    "source",
    "A:x",
]
words = st.sampled_from(AWKWARD) | st.text(
    st.characters(categories=["L", "N", "P", "S"], include_characters=" \n"), min_size=1, max_size=6
).map(lambda text: unicodedata.normalize("NFC", "n" + text.rstrip()))
weights = st.sampled_from([1, 2, 0.1, 1234.5, 1e-7, 1e20])


@st.composite
def networks(draw):
    net, kinds = mlnb.MultilayerNetwork(), draw(st.lists(words, min_size=1, max_size=2, unique=True))
    for kind in kinds:
        ids = draw(
            st.lists(words, min_size=2, max_size=5, unique=True)
            | st.lists(st.integers(-5, 10**17), min_size=2, max_size=5, unique=True)
        )
        cells = {"note": st.none() | words.map("t{}".format), "size": st.integers(-9, 9)}
        table = {name: draw(st.lists(values, min_size=len(ids), max_size=len(ids))) for name, values in cells.items()}
        net.add_nodes(kind, pd.DataFrame(table, index=ids), id=None)

    def ties(left, right):
        ends = (st.sampled_from(list(net.nodes(kind).index)) for kind in (left, right))
        rows = st.tuples(*ends, weights).filter(lambda row: left != right or row[0] != row[1])
        return draw(st.lists(rows, min_size=1, max_size=5))

    for name in draw(st.lists(words, min_size=1, max_size=3, unique_by=str.casefold)):
        kind = draw(st.sampled_from(kinds))
        net.add_layer(name, ties(kind, kind), node_type=kind, repeats="max")
    return net.add_links(*kinds, ties(*kinds), repeats="max") if len(kinds) == 2 else net


def attributes(net):
    return {(kind, *key): x for kind in net.node_types for key, x in net.nodes(kind).stack().dropna().items()}


def round_trip(net, ending, **options):
    with tempfile.TemporaryDirectory() as folder, collected_warnings():
        return mlnb.read(net.write(Path(folder) / f"net{ending}")[0], **options)


@pytest.mark.parametrize("ending", ENDINGS)
@given(net=networks())
def test_a_network_comes_back(ending, net):
    back = round_trip(net, ending)
    assert contents(back) == contents(net)
    assert attributes(back) == attributes(net)


@pytest.mark.parametrize("ending", ENDINGS)
def test_texts_and_empty_layers_where_the_format_has_room(ending):
    net = hostile_network().add_layer("empty", [], node_type=HOSTILE[1])
    expected = net.summary()[["node_type", "edges", "text"]]
    expected = {".mpx": expected.assign(text=""), ".graphml": expected[:2], ".gexf": expected[:2]}.get(ending, expected)
    pd.testing.assert_frame_equal(round_trip(net, ending).summary()[expected.columns], expected)


@given(net=networks())
def test_uunet_reads_what_is_written(net):
    multinet = pytest.importorskip("uunet.multinet")
    with tempfile.TemporaryDirectory() as folder:
        theirs = multinet.read(str(net.write(Path(folder) / "net.mpx")[0]))
    assert multinet.num_actors(theirs) == sum(len(net.nodes(kind)) for kind in net.node_types)
    found = multinet.edges(theirs, attributes=True)["w_"]
    assert sorted(found) == pytest.approx(sorted(net.to_pandas()["weight"]))


@pytest.mark.parametrize(("ending", "reader"), [(".graphml", nx.read_graphml), (".gexf", nx.read_gexf)])
def test_communities_for_gephi(aucs, tmp_path, ending, reader):
    groups = [{"U1", "U3"}, {"U3", "U4"}]
    graph = reader(mlnb.given_communities(aucs, groups).write(tmp_path / f"aucs{ending}")[0])
    assert [graph.nodes[node]["community"] for node in ["U1", "U3", "U4", "U6"]] == [0, 0, 1, -1]
    assert (graph.nodes["U3"]["communities"], graph.nodes["U1"]["role"]) == ("0|1", "Associate")
    assert (
        pd.Series([layer for *_, layer in graph.edges(data="layer")]).value_counts().to_dict()
        == aucs.summary()["edges"].to_dict()
    )


def test_a_name_like_a_formula_stays_text(tmp_path):
    names = ["=SUM(A1)", "+1+1", "@x", "-2+3", "\t=1", "#N/A"]
    net = mlnb.MultilayerNetwork().add_layer("=A1", [(name, 10**17 + 1) for name in names])
    result = mlnb.layer_communities(net, "=A1")
    for thing in (net, result):
        for file in thing.write(tmp_path / "out.csv"):
            cells = {cell for row in csv.reader(file.read_text("utf-8-sig").splitlines()) for cell in row}
            assert "'=SUM(A1)" in cells
            assert not [cell for cell in cells if cell.lstrip().startswith(("=", "+", "-", "@"))]
        book = openpyxl.load_workbook(thing.write(tmp_path / "out.xlsx")[0])
        cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.value is not None]
        assert {*names, str(10**17 + 1)} <= {cell.value for cell in cells}
        assert {cell.data_type for cell in cells} <= {"s", "n"}


def test_a_workbook_has_the_members_the_summary_and_the_methods_table(films, tmp_path):
    result = mlnb.k_communities(films, CYCLE, min_size=50)
    sheets = pd.read_excel(result.write(tmp_path / "out.xlsx")[0], sheet_name=None, keep_default_na=False)
    assert list(sheets) == ["members", "communities", "elements", "run"]
    assert sheets["members"]["node"].tolist() == result.to_frame()["node"].tolist()
    assert sheets["communities"]["size"].tolist() == result.summary()["size"].tolist()
    assert sheets["run"]["value"][0] == result.code()


def test_a_failed_write_leaves_the_earlier_file_and_nothing_else(aucs, tmp_path, monkeypatch):
    (path,) = aucs.write(tmp_path / "aucs.gexf")
    before = path.read_bytes()
    monkeypatch.setattr(nx, "write_gexf", lambda graph, file: file.write(b"<gexf") / 0)
    with pytest.raises(ZeroDivisionError):
        aucs.write(path)
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], before)
    with pytest.raises(mlnb.InputError, match=r"must end in .csv"):
        aucs.write(tmp_path / "aucs.png")
    with pytest.raises(mlnb.InputError, match="no folder"):
        aucs.write(tmp_path / "none/aucs.csv")
    with pytest.raises(mlnb.InputError, match="differ only in data type"):
        mlnb.MultilayerNetwork().add_nodes("node", [1, "1"]).write(tmp_path / "twins.csv")
