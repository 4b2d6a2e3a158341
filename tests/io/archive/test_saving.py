import datetime
import io
import json
import zipfile
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mlnb
from tests.helpers import contents, edges_of
from tests.io.archive.saved_cases import FIXTURES, cases, said
from tests.io.tables.test_tables import zipped

CASES = cases()
ids = st.recursive(
    st.integers()
    | st.text()
    | st.floats(allow_nan=False)
    | st.binary()
    | st.dates()
    | st.datetimes()
    | st.uuids()
    | st.fractions(),
    lambda inner: st.tuples(inner, inner) | st.frozensets(inner, max_size=2),
    max_leaves=3,
)


def again(thing, folder):
    thing.save(folder / "saved.mlnb")
    return mlnb.load(folder / "saved.mlnb")


@given(nodes=st.lists(ids, min_size=2, max_size=6, unique=True))
def test_ids_keep_their_types(tmp_path_factory, nodes):
    net = mlnb.MultilayerNetwork().add_nodes("node", nodes).add_layer("x", [nodes[:2]])
    back = again(net, tmp_path_factory.mktemp("saved"))
    assert [(node, type(node)) for node in back._store.nodes["node"].ids] == [
        (node, type(node)) for node in net._store.nodes["node"].ids
    ]
    assert edges_of(back) == edges_of(net)


def test_attributes_keep_their_types(tmp_path):
    moments = pd.to_datetime(["2026-03-01", None])
    columns = {
        "text": ["Zoë\ud800", None],
        "whole": pd.array([2**62, None], "Int64"),
        "small": np.array([1, 2], "int8"),
        "flag": pd.array([True, None], "boolean"),
        "kind": pd.Categorical(["b", None], ["b", "a"], ordered=True),
        "range": pd.cut([1, 5], 2),
        "when": moments,
        "where": moments.tz_localize("Europe/Paris"),
        "month": moments.to_period("M"),
        "long": pd.to_timedelta([1, None], "D"),
        "mixed": [[1, ("a", {2: np.inf})], Decimal("1.10")],
        ("a", 7): [datetime.timedelta(1), {"x"}],
    }
    net = mlnb.MultilayerNetwork().add_nodes("node", pd.DataFrame(columns, index=["a", 1]), label="kind")
    back = again(net, tmp_path)
    pd.testing.assert_frame_equal(back.nodes(), net.nodes())
    assert back._store.nodes["node"].names == ["b", "1"]
    with pytest.raises(mlnb.InputError, match="is a object, which cannot be saved"):
        net.add_nodes("node", [object()]).save(tmp_path / "saved.mlnb")
    assert len(mlnb.load(tmp_path / "saved.mlnb").nodes()) == 2


def test_groups_stay_groups_and_the_report_is_kept(papers, read, tmp_path):
    back = again(papers, tmp_path)
    pd.testing.assert_frame_equal(back.summary(), papers.summary())
    assert (repr(back), back.credit, back.links("paper", "author").equals(papers.links("paper", "author"))) == (
        repr(papers),
        papers.credit,
        True,
    )
    assert again(read("1,1\n1,2\n"), tmp_path).report == read("1,1\n1,2\n").report
    assert contents(again(mlnb.MultilayerNetwork(), tmp_path)) == contents(mlnb.MultilayerNetwork())


@pytest.mark.parametrize("name", CASES)
def test_a_result_comes_back_whole_and_can_be_saved_again(name, tmp_path):
    result = CASES[name]
    back = again(again(result, tmp_path), tmp_path)
    assert (type(back), said(back), back._repr_html_()) == (type(result), said(result), result._repr_html_())
    pd.testing.assert_series_equal(back.scores(), result.scores())
    assert (back.plot().get_suptitle(), back.show(0).html) == (result.plot().get_suptitle(), result.show(0).html)
    if hasattr(result, "graph"):
        assert list(back.graph.edges(data=True)) == list(result.graph.edges(data=True))
    if name == "message_passing":
        assert said(back.with_penalty(0)) == said(result.with_penalty(0))
    for ending in (".csv", ".xlsx", ".html"):
        assert back.write(tmp_path / f"out{ending}")[0].stat().st_size > 30


def holds(found, expected):
    """Later releases may add columns."""
    return (
        all(key in found and holds(found[key], x) for key, x in expected.items())
        if isinstance(expected, dict)
        else found == expected
    )


@pytest.mark.parametrize(
    "file", sorted(FIXTURES.glob("format_*/*.mlnb")), ids=lambda file: f"{file.parent.name}/{file.stem}"
)
def test_files_of_every_released_format_still_open(file):
    result = mlnb.load(file)
    expected = json.loads((file.parent / "said.json").read_text())[file.stem]
    if (file.parent.name, file.stem) == ("format_1", "detect"):  # its method is no longer the default
        expected["code"] = repr("mlnb.detect(net, layers=None, seed=0, method='consensus')")
    assert holds(said(result), expected)
    assert result.plot().get_suptitle()


def test_cut_off_damaged_newer_and_foreign_files(put):
    whole = (FIXTURES / "format_1/flatten.mlnb").read_bytes()
    for length in range(0, len(whole), 97):
        with pytest.raises(mlnb.InputError, match="cut off"):
            mlnb.load(io.BytesIO(whole[:length]))
    archive, pickled = zipfile.ZipFile(io.BytesIO(whole)), io.BytesIO()
    parts = {name: archive.read(name) for name in archive.namelist()}
    np.save(pickled, np.array([print], dtype=object))
    for content, message in [
        (whole[:200] + b"?" + whole[201:], "damaged"),
        (zipped(parts | {"0.npy": pickled.getvalue()}), "damaged"),
        (
            zipped(parts | {"mlnb.json": parts["mlnb.json"].replace(b'"format":1', b'"format":99')}),
            "format 99.*Upgrade mlnb",
        ),
        (b"source,target\na,b\n", "use mlnb.read"),
    ]:
        with pytest.raises(mlnb.InputError, match=message):
            mlnb.load(put("x.mlnb", content))
    with pytest.raises(mlnb.InputError, match=r"Open it with mlnb.load"):
        mlnb.read(put("x.mlnb", whole))
