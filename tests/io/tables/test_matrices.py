"""Adjacency and incidence matrices, and the edge lists of MatrixMarket and KONECT."""

import io

import numpy as np
import pandas as pd
import pytest
import scipy.io
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import sparse

import mlnb
from tests.helpers import edges_of, layers
from tests.io.tables.test_readings import read_text

NAMES = ["Ana Roy", "Ben Lee", "Cy Fox", "Di Poe"]
VALUES = np.array([[0, 2, 3, 0], [2, 0, 5, 1], [3, 5, 0, 0], [0, 1, 0, 0]])
MATRIX = pd.DataFrame(VALUES, NAMES, NAMES)
CLUBS = pd.DataFrame([[1, 0, 1], [1, 1, 0], [0, 1, 0], [0, 0, 1]], NAMES, ["Chess", "Choir", "Rowing"])


def saved(write, values, **options):
    buffer = io.BytesIO()
    write(buffer, values, **options)
    return buffer.getvalue().decode()


def with_totals(frame, name="Total"):
    wider = frame.assign(**{name: frame.sum(axis=1)})
    return pd.concat([wider, wider.sum().to_frame(name).T])


def ties(values, ids):
    return [(ids[u], ids[v], values[u, v]) for u, v in zip(*np.nonzero(np.triu(values, 1)), strict=True)]


DOTTED = MATRIX.rename(columns=lambda name: name.replace(" ", "."))
AS_SAVED = {
    "totals": (with_totals(MATRIX).to_csv(), NAMES),
    "totals in another language": (with_totals(MATRIX, "Yhteensä").to_csv(), NAMES),
    "a column of totals": (with_totals(MATRIX, "Sum").iloc[:-1].to_csv(), NAMES),
    "a row of totals": (with_totals(MATRIX, "All").iloc[:, :-1].to_csv(), NAMES),
    "R's dots": (DOTTED.to_csv(), NAMES),
    "R's write.table": (DOTTED.to_csv(sep=" ", index_label=False), NAMES),
    "R's write.table with commas": (DOTTED.to_csv(index_label=False), NAMES),
    "R's V1": (pd.DataFrame(VALUES, [1, 2, 3, 4], ["V1", "V2", "V3", "V4"]).to_csv(), [1, 2, 3, 4]),
    "R's X before numbers": (pd.DataFrame(VALUES, [7, 9, 11, 15], ["X7", "X9", "X11", "X15"]).to_csv(), [7, 9, 11, 15]),
    "only a header": (MATRIX.to_csv(index=False), NAMES),
    "only row names": (MATRIX.to_csv(header=False), NAMES),
    "rows in another order": (MATRIX[::-1].to_csv(), NAMES),
    "lower half": (MATRIX.where(np.tri(4, k=-1) > 0).to_csv(), NAMES),
    "a row missing": (MATRIX[:-1].to_csv(), NAMES),
    "a misspelt title": (MATRIX.rename(columns={"Cy Fox": "Cy Fax"}).to_csv(), NAMES),
    "savetxt": (saved(np.savetxt, VALUES), range(4)),
    "gaps on the diagonal": (saved(np.savetxt, np.where(np.eye(4), np.nan, VALUES), fmt="%g"), range(4)),
    "numbered, with 0 in the corner": (
        pd.DataFrame(VALUES, [1, 2, 3, 4], [1, 2, 3, 4]).to_csv(index_label=0),
        [1, 2, 3, 4],
    ),
    "MatrixMarket's array": (saved(scipy.io.mmwrite, VALUES), [1, 2, 3, 4]),
}


@pytest.mark.parametrize(("content", "ids"), AS_SAVED.values(), ids=AS_SAVED)
def test_a_matrix_as_people_save_it(read, content, ids):
    net = read(content)
    assert edges_of(net) == layers(team=ties(VALUES, ids))
    assert set(net.nodes().index) == set(ids)


def test_totals_are_warned_of_and_a_firm_called_total_stays(read):
    assert "'Total' holds the totals" in read(with_totals(MATRIX).to_csv()).warned
    firms = ["Alba", "Brio", "Cura", "Total"]
    assert edges_of(read(pd.DataFrame(VALUES, firms, firms).to_csv())) == layers(team=ties(VALUES, firms))


def test_ticks_attributes_similarities_and_correlations(read):
    assert edges_of(read(",a,b,c\na,,x,X\nb,x,,\nc,x,,\n")) == layers(team=[("a", "b", 1), ("a", "c", 1)])
    net = read(MATRIX.assign(age=[31, 40, 25, 52], team=list("xxyz")).to_csv())
    assert (edges_of(net), list(net.nodes())) == (layers(team=ties(VALUES, NAMES)), ["age", "team"])
    assert edges_of(read("1,0.5,0.2\n0.5,1,0\n0.2,0,1\n")) == layers(team=[(0, 1, 0.5), (0, 2, 0.2)])
    signed = {"team (positive)": [("a", "b", 0.5)], "team (negative)": [("b", "c", 0.2)]}
    assert edges_of(read(",a,b,c\na,1,0.5,0\nb,0.5,1,-0.2\nc,0,-0.2,1\n")) == layers(**signed)


@settings(max_examples=30)
@given(st.integers(3, 8).flatmap(lambda n: arrays(int, (n, n), elements=st.integers(0, 4))), st.booleans())
def test_any_symmetric_matrix_comes_back(drawn, is_labelled):
    values = np.triu(drawn, 1) + np.triu(drawn, 1).T
    ids = [f"n{i}" for i in range(len(values))] if is_labelled else range(len(values))
    net = read_text(pd.DataFrame(values, ids, ids).to_csv() if is_labelled else saved(np.savetxt, values))
    assert list(edges_of(net).values()) == list(layers(only=ties(values, ids)).values())
    assert len(net.nodes()) == len(values)


@pytest.mark.parametrize(
    "content",
    [
        CLUBS.to_csv(),
        CLUBS.to_csv(index_label="name"),
        CLUBS.replace({0: "", 1: "x"}).to_csv(),
        CLUBS.astype(bool).to_csv(),
        with_totals(CLUBS).to_csv(),
        CLUBS.reset_index(names="name").to_csv(),
        CLUBS.assign(Remarks="new").to_csv(),
    ],
)
def test_an_incidence_matrix_gives_two_node_types(read, content):
    expected = {pair for pair, value in CLUBS.stack().items() if value}
    assert {(u, v) for u, v, _ in read(content).links("row", "column").to_numpy()} == expected
    assert len(read(content, node_type=("pupil", "club")).links("pupil", "club")) == 6


def test_attributes_beside_many_ticks(read):
    content = CLUBS.assign(Judo=[1, 0, 0, 1], age=[12, 13, 12, 14], sex=list("FMMF")).to_csv(index_label="name")
    net = read(content)
    assert (list(net.nodes("row")), len(net.nodes("column"))) == (["age", "sex"], 4)
    assert "links={}" in net.warned
    assert read(content, id="name").node_types == ["team"]


def test_rows_and_columns_that_are_both_numbered_stay_apart(read):
    for content in [pd.DataFrame(CLUBS.to_numpy()).to_csv(), saved(np.savetxt, CLUBS, fmt="%d")]:
        net = read(content)
        assert (len(net.nodes("row")), len(net.nodes("column")), len(net.links("row", "column"))) == (4, 3, 6)
    assert read(pd.DataFrame(VALUES).to_csv(), node_type=("a", "b")).link_types == [("a", "b")]
    assert read(CLUBS.to_csv(index_label="pupil")).node_types == ["pupil", "column"]


def test_flags_beside_an_edge_list_describe_its_nodes(read, put):
    put("set/ties.csv", "from,to\nAna Roy,Ben Lee\nCy Fox,Di Poe\n")
    net = read(put("set/clubs.csv", CLUBS.to_csv(index_label="name")).parent)
    assert (net.node_types, list(net.nodes())) == (["node"], list(CLUBS))


def test_matrix_market_keeps_its_shape_and_its_isolated_nodes(read):
    square = read(saved(scipy.io.mmwrite, sparse.coo_array(np.pad(VALUES, (0, 2)))), "team.mtx")
    assert (edges_of(square), len(square.nodes())) == (layers(team=ties(VALUES, [1, 2, 3, 4])), 6)
    assert square.report.format == "MatrixMarket"
    for values in [sparse.coo_array(np.pad(CLUBS, ((0, 1), (0, 0)))), np.pad(CLUBS, ((0, 1), (0, 0)))]:
        net = read(saved(scipy.io.mmwrite, values), "team.mtx")
        assert (len(net.nodes("row")), len(net.nodes("column")), len(net.links("row", "column"))) == (5, 3, 6)


def test_matrix_market_as_others_bend_it(read):
    assert set(read("3 3 2\n900 17 1\n17 44 2\n", "team.mtx").nodes().index) == {900, 17, 44}
    assert len(read("1 2\n2 3\n", "team.mtx").edges("team")) == 2
    banner = "%%MatrixMarket matrix coordinate pattern general\n"
    assert "may be cut off" in read(banner + "3 3 5\n1 2\n").warned
    with pytest.raises(mlnb.InputError, match=r"mlnb.limits.unlisted_nodes"):
        read(banner + "900000000 900000000 1\n1 2\n")
    with pytest.raises(mlnb.InputError, match="has 1 value"):
        read("%%MatrixMarket matrix array real general\n900000 900000\n1\n")


@pytest.mark.parametrize("delimiter", [" ", "\t", ","])
def test_konect(read, delimiter):
    net = read("% bip unweighted\n% 3 4 2\n" + "1 1\n1 2\n2 1\n".replace(" ", delimiter), "out.clubs")
    assert (len(net.nodes("mode 1")), len(net.nodes("mode 2")), net.warned) == (4, 2, "")
    assert net.links("mode 1", "mode 2").to_numpy().tolist() == [[1, 1, 1], [1, 2, 1], [2, 1, 1]]
    timed = read("% sym posweighted\n" + "1 2 3 1200\n2 3 4 1300\n".replace(" ", delimiter))
    assert edges_of(timed) == layers(team=[(1, 2, 3), (2, 3, 4)])
