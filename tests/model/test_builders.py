import itertools

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.feature_extraction.text import TfidfVectorizer

from mlnb import InputError, InputWarning, MultilayerNetwork, layer_communities
from mlnb.algorithms import similarity
from tests.helpers import edge_weights

CASTS = st.lists(st.sets(st.sampled_from("abcdef"), max_size=4), min_size=1, max_size=8)


def cast_of(cells, **options):
    net = MultilayerNetwork.from_table(pd.DataFrame({"cast": cells}), "film", links={"cast": "actor"}, **options)
    links = net.links("film", "actor")
    return [set(links.loc[links["source"] == row, "target"]) for row in range(len(cells))]


@pytest.mark.parametrize(
    "cells",
    [
        ["Zoë K|007", "NA", None],
        [" Zoë K ; 007 ;", "NA ", " "],
        ["Zoë K\r\n007", "NA", ""],
        [["Zoë K", "007", "007"], ("NA", None), []],
        [np.array(["Zoë K", "007"]), {"NA"}, np.nan],
        ["['Zoë K', '007']", '["NA"]', "[]"],
    ],
)
def test_cells_are_split_however_they_are_written(cells):
    assert cast_of(cells) == [{"Zoë K", "007"}, {"NA"}, set()]


def test_commas_split_with_a_warning_and_invent_no_junior():
    cells = ["Ed Begley, Jr., Cher", "Cher"]
    with pytest.warns(InputWarning, match="split at ','"):
        assert cast_of(cells) == [{"Ed Begley, Jr.", "Cher"}, {"Cher"}]
    assert cast_of(cells, sep=", ") == [{"Ed Begley, Jr.", "Cher"}, {"Cher"}]
    assert cast_of(["I, II, III"], sep=",") == [{"I", "II", "III"}]
    assert cast_of(["Lee, Ang"], sep={"cast": None}) == [{"Lee, Ang"}]
    assert cast_of(["Lee, Ang; Woo, John"]) == [{"Lee, Ang", "Woo, John"}]


def test_one_stray_semicolon_does_not_unsplit_a_column_of_commas():
    with pytest.warns(InputWarning):
        assert cast_of(["a, b"] * 20 + ["c; d"])[0] == {"a", "b"}


def test_years_with_a_gap_stay_whole_numbers():
    assert repr(cast_of([1999, None])) == "[{1999}, set()]"


def test_from_table_keeps_attributes_and_merges_columns_of_one_type():
    table = pd.DataFrame({"key": ["k1", "k2"], "called": ["One", "Two"], "star": ["a", "b"], "support": ["b", "c"]})
    before = table.copy()
    links = {"star": "actor", "support": "actor"}
    net = MultilayerNetwork.from_table(table, "film", id="key", label="called", links=links, min_rows={"actor": 2})
    pd.testing.assert_frame_equal(table, before)
    assert net.nodes("actor").index.tolist() == ["b"]
    assert net.nodes("film").loc["k2", "support"] == "c"
    assert (
        layer_communities(net.add_shared_layer("x", node_type="film", shared="actor"), "x").summary().loc[0, "members"]
        == "One, Two"
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"links": {"Cast": "actor"}}, "Did you mean 'cast'"),
        ({"links": ["cast"]}, "must be a dict"),
        ({"id": "title"}, "several rows have 'Crash'"),
        ({"links": {"cast": "actor"}, "min_rows": {"actors": 2}}, "Did you mean 'actor'"),
        ({"links": {"cast": "actor"}, "sep": ""}, "sep for column 'cast'"),
        ({"label": "name"}, "Unknown label column 'name'"),
    ],
)
def test_from_table_errors(options, message):
    with pytest.raises(InputError, match=message):
        MultilayerNetwork.from_table(pd.DataFrame({"title": ["Crash", "Crash"], "cast": ["a", "b"]}), "film", **options)


@given(CASTS, st.integers(1, 3))
def test_sharing_and_links_through_equal_counting(casts, least):
    table = pd.DataFrame({"cast": casts, "boss": [row % 2 for row in range(len(casts))]})
    net = MultilayerNetwork.from_table(table, "film", links={"cast": "actor", "boss": "director"})
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(similarity, "BLOCK_CELLS", 5)
        net.add_shared_layer("x", node_type="actor", shared="film", at_least=least)
    net.add_links_through("director", "actor", through="film", at_least=least)
    shared = {frozenset(two): sum(set(two) <= cast for cast in casts) for two in itertools.combinations("abcdef", 2)}
    assert edge_weights(net.edges("x")) == {two: n for two, n in shared.items() if n >= least}
    directed = {frozenset((d, a)): sum(a in cast for cast in casts[d::2]) for d in (0, 1) for a in "abcdef"}
    assert edge_weights(net.links("director", "actor")) == {two: n for two, n in directed.items() if n >= least}


@given(st.integers(0, 10**6), st.sampled_from([0.1, 0.5, 0.9, 1]), st.booleans(), st.sampled_from([3, 40, 10**6]))
def test_correlation_layer_equals_pandas(seed, least, stay_sparse, block):
    profiles = pd.DataFrame(np.random.default_rng(seed).integers(0, 3, (25, 4)))
    net = MultilayerNetwork().add_nodes("p", profiles)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(similarity, "BLOCK_CELLS", block)
        patch.setattr(similarity, "DENSE_PROFILE_CELLS", 0 if stay_sparse else 10**6)
        net.add_correlation_layer("x", node_type="p", profile=list(profiles), at_least=least)
    r = profiles.T.corr()
    expected = {frozenset(two): r.loc[two] for two in itertools.combinations(range(25), 2) if r.loc[two] > least - 1e-9}
    assert edge_weights(net.edges("x")) == pytest.approx(expected)


def test_correlation_from_a_table_with_large_offsets_and_absent_nodes():
    profiles = pd.DataFrame([[1, 2, 3], [2, 4, 6], [3, 2, 1]], index=list("cab")) + 1e9
    net = MultilayerNetwork().add_nodes("p", list("abcd"))
    net.add_correlation_layer("x", node_type="p", profile=profiles, at_least=1, weighted=False)
    assert edge_weights(net.edges("x")) == {frozenset("ac"): 1}


def test_ranges_include_their_lower_bound_and_the_last_its_upper():
    ratings = pd.DataFrame({"r": [0, 0.99, 1, 1.5, 2, None]})
    net = MultilayerNetwork().add_nodes("f", ratings).add_group_layer("x", by="r", bins=[0, 1, 2])
    result = layer_communities(net, "x")
    assert [c["f"] for c in result] == [{2, 3, 4}, {0, 1}, {5}]
    assert result.summary()["in_common"].tolist() == ["r 1 to 2", "r 0 to 1", ""]


def test_missing_and_blank_values_form_no_group():
    values = pd.DataFrame({"v": ["a", "a ", None, None, "", " "]})
    net = MultilayerNetwork().add_nodes("f", values).add_group_layer("x", by="v")
    assert edge_weights(net.edges("x")) == {frozenset((0, 1)): 1}


def test_groups_are_never_written_out():
    size = 300_000  # 22 billion edges, which no machine would hold
    net = MultilayerNetwork().add_nodes("f", pd.DataFrame({"v": np.arange(size) % 2})).add_group_layer("x", by="v")
    assert net.summary().loc["x", "edges"] == size // 2 * (size // 2 - 1)
    assert layer_communities(net, "x").scores()["modularity"] == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda n: n.add_group_layer("x", node_type="film", by="ratng"), "Did you mean 'rating'"),
        (
            lambda n: n.add_group_layer("x", node_type="film", by="rating", bins=[0, 9]),
            r"Friday \(1940\)' has the value 9.1",
        ),
        (lambda n: n.add_group_layer("x", node_type="film", by="title", bins=[0, 9]), "not a number"),
        (lambda n: n.add_group_layer("x", node_type="film", by="rating", bins=5), "rising bounds"),
        (lambda n: n.add_group_layer("x", node_type="genre", by={"War": [1, 2]}), "add_shared_layer"),
        (lambda n: n.add_group_layer("x", node_type="genre"), "by= or bins="),
        (lambda n: n.add_shared_layer("x", node_type="film", shared="film"), "another type"),
        (lambda n: n.add_shared_layer("x", node_type="film", shared="actor", at_least=0), "at_least"),
        (lambda n: n.add_correlation_layer("x", node_type="film", profile="genre", at_least=90), "at most 1"),
        (lambda n: n.add_correlation_layer("x", node_type="film", profile=["year", "title"]), "no number for 'title'"),
        (lambda n: n.add_correlation_layer("x", node_type="film", profile=["year"]), "two or more"),
    ],
)
def test_builder_errors(films, call, message):
    with pytest.raises(InputError, match=message):
        call(films)
    assert "x" not in films.layers


def test_decimal_bounds_hold_their_own_value():
    net = (
        MultilayerNetwork()
        .add_nodes("f", [0.2, 0.3, 0.35, 0.6, 0.65, 0.7])
        .add_group_layer("x", bins=np.arange(0, 1.1, 0.1))
    )
    assert set(edge_weights(net.edges("x"))) == {frozenset((0.3, 0.35)), frozenset((0.6, 0.65))}


def test_written_lists_are_read_whatever_the_separator():
    assert cast_of(["['a', 'b']"], sep=",") == [{"a", "b"}]


@given(
    st.lists(
        st.lists(st.sampled_from(["graph", "query", "index", "zoë", "the", "join"]), max_size=4).map(" ".join),
        min_size=2,
        max_size=9,
    ),
    st.integers(1, 3),
)
def test_text_layer_joins_nearest_tfidf_vectors(texts, nearest):
    texts = [*texts, "graph"]
    net = MultilayerNetwork().add_nodes("p", pd.DataFrame({"t": [*texts, None]}))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(similarity, "BLOCK_CELLS", 7)
        net.add_text_layer("x", by="t", nearest=nearest)
    vectors = TfidfVectorizer(stop_words="english", sublinear_tf=True).fit_transform([*texts, ""])
    cosines = (vectors @ vectors.T).toarray().round(10) * (1 - np.eye(len(texts) + 1))
    best = [
        (i, j) for i, row in enumerate(cosines) for j in np.argsort(-row, kind="stable")[:nearest].tolist() if row[j]
    ]
    assert edge_weights(net.edges("x")) == pytest.approx({frozenset(pair): cosines[pair] for pair in best})


def test_texts_without_words_give_an_empty_layer():
    net = MultilayerNetwork().add_nodes("p", pd.DataFrame({"t": ["", "the", None]})).add_text_layer("x", by="t")
    assert net.edges("x").empty
