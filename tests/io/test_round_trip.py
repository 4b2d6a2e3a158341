"""What `write` makes, `read` gives back."""

import re
import tempfile
import unicodedata
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import mlnb
from mlnb.core.errors import collected_warnings
from tests.helpers import HOSTILE, contents, hostile_network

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
    "Ana Roy",
    "Di van Dam",
    "a: b",
    "x",
    "Total",
    "id",
]
words = st.sampled_from(AWKWARD) | st.text(
    st.characters(categories=["L", "N", "P", "S"], include_characters=" \n"), min_size=1, max_size=6
).map(lambda text: unicodedata.normalize("NFC", "n" + text.rstrip()))
weights = st.sampled_from([1, 2, 0.1, 1234.5, 1e-7, 1e20])


@st.composite
def networks(draw, has_attributes=True):
    net = mlnb.MultilayerNetwork()
    kinds = draw(st.just(["node"]) | st.lists(words, min_size=1, max_size=2, unique=True))
    for kind in kinds:
        ids = draw(
            st.lists(words, min_size=2, max_size=5, unique=True)
            | st.lists(st.integers(-5, 10**17), min_size=2, max_size=5, unique=True)
        )
        cells = {"note": st.none() | words.map("t{}".format), "size": st.integers(-9, 9)}
        table = {name: draw(st.lists(values, min_size=len(ids), max_size=len(ids))) for name, values in cells.items()}
        net.add_nodes(kind, pd.DataFrame(table if has_attributes else {}, index=ids), id=None)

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


def test_these_are_all_the_formats_that_can_be_written(aucs, tmp_path):
    with pytest.raises(mlnb.InputError) as refusal:
        aucs.write(tmp_path / "net")
    assert set(re.findall(r"\.\w+", str(refusal.value))) == {*ENDINGS, ".net"}


@pytest.mark.parametrize("has_attributes", [True, False], ids=["attributes", "bare"])
@pytest.mark.parametrize("ending", ENDINGS)
@settings(max_examples=20)
@given(data=st.data())
def test_a_network_comes_back(ending, has_attributes, data):
    net = data.draw(networks(has_attributes))
    back = round_trip(net, ending)
    assert contents(back) == contents(net)
    assert attributes(back) == attributes(net)


@settings(max_examples=20)
@given(net=st.booleans().flatmap(networks))
def test_infomaps_format_keeps_all_but_attributes_and_line_breaks(net):
    assume(not any("\n" in str(x) for kind in net.node_types for x in [kind, *net.nodes(kind).index]))
    assert contents(round_trip(net, ".net")) == contents(net)


@pytest.mark.parametrize("ending", [*ENDINGS, ".net"])
@pytest.mark.parametrize(
    "names", [["Ana Roy", "Ben Lee", "Cy Fox"], ["Cy", "Di van Dam", "a;b"], ["a|b", "c|d", "e|f"]]
)
def test_names_with_spaces_or_marks_and_no_attributes(ending, names):
    net = mlnb.MultilayerNetwork().add_nodes("node", names).add_layer("work", [names[:2]])
    back = round_trip(net, ending)
    assert (contents(back), attributes(back)) == (contents(net), {})


@pytest.mark.parametrize("ending", ENDINGS)
def test_texts_and_empty_layers_where_the_format_has_room(ending):
    net = hostile_network().add_layer("empty", [], node_type=HOSTILE[1])
    expected = net.summary()[["node_type", "edges", "text"]]
    expected = expected.assign(text="") if ending == ".mpx" else expected
    pd.testing.assert_frame_equal(round_trip(net, ending).summary()[expected.columns], expected)
