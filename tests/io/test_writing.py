import csv
import tempfile
from pathlib import Path

import networkx as nx
import openpyxl
import pandas as pd
import pytest
from hypothesis import given

import mlnb
from tests.helpers import CYCLE
from tests.io.test_round_trip import networks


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
    monkeypatch.setattr("mlnb.io.formats.graph_xml_writer.layers_comment", lambda store: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        aucs.write(path)
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], before)
    with pytest.raises(mlnb.InputError, match=r"must end in .csv"):
        aucs.write(tmp_path / "aucs.png")
    with pytest.raises(mlnb.InputError, match="no folder"):
        aucs.write(tmp_path / "none/aucs.csv")
    with pytest.raises(mlnb.InputError, match="differ only in data type"):
        mlnb.MultilayerNetwork().add_nodes("node", [1, "1"]).write(tmp_path / "twins.csv")
