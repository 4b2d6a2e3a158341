import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from sklearn.metrics.pairwise import cosine_similarity

import mlnb
from mlnb.methods.mimetic.algorithm import membership
from mlnb.methods.mimetic.plot.html import community_html
from mlnb.model.communities import cover_of
from tests.helpers import HOSTILE, contents, node_sets, with_texts

FIGURE_1 = {1: "abcd", 2: "aef", 3: "def"}
SIMILAR = np.array([[1, 0, 0.9], [0, 1, 0.7], [0.9, 0.7, 1]])


def figure_1(**options):
    return mlnb.mimetic(with_texts(FIGURE_1), "doc", **{"sigma": 3, "delta": 1, "similarity": SIMILAR, **options})


def spelled(result):
    return ["".join(sorted(nodes)) for nodes in node_sets(result)]


def test_the_papers_figure_1():
    result = figure_1(k=5)
    table = [[1, 1, 0.9], [1, 0, 0.9], [1, 0, 0.9], [1, 0.7, 1], [0.9, 1, 1], [0.9, 1, 1]]
    assert result.memberships().to_numpy().tolist() == table
    assert spelled(result) == ["abcdef", "adef", "aef", "def", "abcd"]
    assert result.quality.tolist() == [11.5, 11.4, 8.7, 8.5, 7.7]
    lows = result.intervals.set_index(["community", "layer"])["low"]
    assert (lows[4].to_dict(), lows[3].to_dict()) == ({1: 1, 3: 0.9}, {1: 0.9, 2: 0.7, 3: 1})
    assert (result.proven, result.exact) == (5, True)
    assert spelled(figure_1(delta=0.6)) == ["abcdef", "aef", "def"]


def test_a_given_similarity_is_not_cut_off_and_may_be_sparse_or_labelled():
    whole = SIMILAR + 0.2 * (SIMILAR == 0)
    assert figure_1(similarity=whole).memberships().loc["b", 2] == 0.2
    labelled = pd.DataFrame(SIMILAR, index=[1, 2, 3], columns=[1, 2, 3]).loc[[3, 1, 2], [2, 3, 1]]
    for form in [labelled, sparse.coo_matrix(SIMILAR), SIMILAR.tolist(), SIMILAR - np.eye(3)]:
        assert figure_1(similarity=form).quality.tolist() == figure_1().quality.tolist()
    backwards = with_texts(dict(reversed(FIGURE_1.items())))
    assert spelled(mlnb.mimetic(backwards, "doc", sigma=3, delta=1, similarity=SIMILAR[::-1, ::-1])) == spelled(
        figure_1()
    )


@given(st.integers(0, 10**6), st.sampled_from([None, 0, 1, 3, 50]), st.sampled_from([None, 0, 0.4]), st.booleans())
def test_memberships_follow_the_definition(seed, nearest, threshold, is_sparse):
    rng = np.random.default_rng(seed)
    inside, vectors = (rng.random((7, 9)) < 0.3) | np.eye(7, 9, dtype=bool), rng.normal(size=(9, 4))
    cosines = cosine_similarity(vectors) - 3 * np.eye(9)
    count = 3 if nearest is None and threshold is None else nearest
    near = (-cosines).argsort(axis=1).argsort(axis=1) < (9 if count is None else count)
    similar = np.where(near & near.T & (cosines.round(3) >= (threshold or 0)), cosines.round(3), 0) + np.eye(9)
    net = with_texts({layer: np.flatnonzero(inside[:, layer]) for layer in range(9)})
    encoder = sparse.csr_array(vectors) if is_sparse else vectors
    result = mlnb.mimetic(net, "doc", sigma=1, encoder=encoder, nearest=nearest, threshold=threshold)
    np.testing.assert_allclose(result.memberships(), (inside[:, None, :] * similar).max(axis=2))
    for community, nodes in enumerate(node_sets(result)):
        lows = result.intervals.query(f"community == {community}").set_index("layer")["low"]
        assert nodes == set(np.flatnonzero((result.memberships()[lows.index] >= lows).all(axis=1)))
        assert result.memberships(community).sum(axis=None) == pytest.approx(result.quality[community])


def test_blocks_of_rows_do_not_change_the_similarities(monkeypatch):
    whole = mlnb.mimetic(mlnb.datasets.planted_topics(), encoder="tfidf").similarities
    monkeypatch.setattr(membership, "BLOCK_CELLS", 500)
    pd.testing.assert_frame_equal(mlnb.mimetic(mlnb.datasets.planted_topics(), encoder="tfidf").similarities, whole)


def test_who_comes_by_text_alone_and_through_which_layer():
    # A's intervals hold e and f, whose own layer B resembles A; but A's members do not reach B.
    net = with_texts({"A": "abcd", "B": "ef"}, ["red wine", "white wine"])
    result = mlnb.mimetic(net, sigma=2, k=1, similarity=[[1, 0.5], [0, 1]])
    members = result.members(0).set_index("node")
    assert members.index[members["by_text"]].tolist() == ["e", "f"]
    assert members.loc["e", ["via", "membership", "links"]].tolist() == ["B", 0.5, 0]
    assert result.summary().loc[0, ["size", "by_text", "layers", "quality"]].tolist() == [6, 2, 1, 5]
    assert result.keywords[0] == ["red", "wine"]
    assert contents(result.subnetwork(0)) == contents(net)
    assert "text alone, via B" in community_html(cover_of(result), 0, result.members(0))
    assert '"shape": "star"' in result.show(0).html


@pytest.mark.parametrize("encoder", ["tfidf", "bert"])
def test_texts_recover_planted_groups_that_bool_cannot(encoder):
    net, options = mlnb.datasets.planted_topics(seed=1), {"sigma": 5, "k": 8, "delta": 0.2}
    result = mlnb.mimetic(net, encoder=encoder, nearest=10, **options)
    assert result.scores("group")["f1"] >= 0.85
    assert mlnb.mimetic(net, encoder=None, **options).scores("group")["f1"] < 0.35
    assert len({words[0] for words in result.keywords}) == 8


def test_bool_finds_the_closed_itemsets():
    result = mlnb.mimetic(with_texts({1: "abcd", 2: "abce", 3: "abf"}), "doc", sigma=2, delta=1, encoder=None)
    assert list(zip(spelled(result), result.quality, strict=True)) == [
        ("abc", 6),
        ("ab", 6),
        ("abcd", 4),
        ("abce", 4),
        ("abf", 3),
    ]
    assert "no more communities" in result.notes[0]


def test_when_nothing_reaches_sigma_the_note_names_the_largest_that_works():
    empty = figure_1(sigma=7)
    assert (len(empty), empty.exact, empty.coverage) == (0, True, 0)
    assert "Lower sigma to 6 or less" in empty._repr_html_()
    assert len(figure_1(sigma=6)) == 1
    assert empty.summary().empty
    assert empty.intervals.empty
    assert empty.scores([set("abc")])["f1"] == 0
    assert empty.plot().get_suptitle()
    assert "0 communities" in repr(empty.show())


def test_a_small_budget_says_how_much_is_proven(papers):
    whole, cut = (mlnb.mimetic(papers, encoder="tfidf", nearest=10, budget=budget) for budget in (10**4, 2))
    assert whole.exact
    assert cut.proven < len(cut) == 15
    assert node_sets(cut)[: cut.proven] == node_sets(whole)[: cut.proven]
    assert f"{cut.proven} of 15 proven" in cut._repr_html_()
    assert "Raise budget" in cut.notes[-1]


@pytest.mark.parametrize("encoder", ["tfidf", "bert"])
def test_empty_repeated_long_and_foreign_texts(encoder):
    pairs = [
        ["Editor's notes", "Editor's  notes"],
        ["galaxy " * 50_000, "comet galaxy " * 3_000],
        ["Bases de données réparties", "Les bases de données"],
        ["Распределённые базы данных", "Базы данных"],
        ["中国文学史", "中国文学"],
    ]
    texts = [text for pair in pairs for text in pair] + ["", None, "  ", np.nan, "\ud83d"]
    result = mlnb.mimetic(with_texts({i: [i] for i in range(len(texts))}, texts), sigma=1, encoder=encoder, nearest=1)
    found = result.similarities.set_index(["layer", "other"])["similarity"]
    assert set(found.index) == {(i, i + 1) for i in range(0, 10, 2)}
    assert found[0, 1] == 1
    assert "Empty, and so like no other: 5 texts." in result.notes


def test_texts_that_bert_cannot_read_are_not_taken_for_equal():
    net = with_texts({1: "a", 2: "b", 3: "c"}, ["ፖለቲካ ታሪክ", "ሙዚቃ ዘፈን", "music"])
    result = mlnb.mimetic(net, sigma=1, threshold=0)
    assert result.similarities.empty
    assert "multilingual" in result.notes[0]


def test_many_copies_of_one_text_stay_sparse_and_all_find_partners():
    result = mlnb.mimetic(with_texts({i: [i] for i in range(500)}, ["n/a"] * 500), sigma=1, encoder="tfidf")
    partners = result.similarities[["layer", "other"]].stack().value_counts()
    assert (len(partners), partners.max()) == (500, 3)


def test_the_order_of_rows_has_no_effect_and_code_runs_it_again():
    net = mlnb.datasets.planted_topics()
    shuffled = mlnb.MultilayerNetwork().add_nodes("layer", net.nodes("layer").sample(frac=1, random_state=0))
    shuffled.add_links("member", "layer", net.links("member", "layer").sample(frac=1, random_state=0))
    for options in [{}, {"encoder": None}, {"encoder": "tfidf", "threshold": 0.2, "budget": 0.1}]:
        result = mlnb.mimetic(net, **options)
        for again in [mlnb.mimetic(shuffled, **options), eval(result.code()), pickle.loads(pickle.dumps(result))]:
            pd.testing.assert_frame_equal(again.to_frame(), result.to_frame())
            pd.testing.assert_frame_equal(again.intervals.drop(columns="name"), result.intervals.drop(columns="name"))
        assert "'auto'" not in result.code()


def test_the_samples_need_no_arguments_and_a_threshold_embeds_nothing_again(papers, films, monkeypatch):
    assert mlnb.mimetic(films, encoder=None).code().startswith("mlnb.mimetic(net, members='actor', layers='film',")
    result = mlnb.mimetic(papers, encoder="tfidf")
    assert [result.params[name] for name in ("members", "layers", "text")] == ["author", "paper", "title"]
    net = mlnb.datasets.planted_topics()
    few = mlnb.mimetic(net)
    monkeypatch.delattr(mlnb.BertEncoder, "encode")
    assert len(mlnb.mimetic(net, sigma=6, nearest=8).similarities) > len(few.similarities)


def test_in_a_multiplex_only_counterparts_in_similar_layers_resemble_each_other():
    net = mlnb.MultilayerNetwork()
    for name, text, groups in [
        ("lunch", "eat lunch together", ["abcd", "fgh"]),
        ("dinner", "eat dinner together", ["abce", "fgi"]),
        ("chess", "play chess", ["af"]),
    ]:
        net.add_layer(name, [(u, v) for group in groups for u in group for v in group if u < v], text=text)
    result = mlnb.mimetic(net, sigma=3, k=2, encoder="tfidf")
    assert spelled(result) == ["abcde", "fghi"]
    pairs = result.similarities[["layer", "other"]].to_numpy().tolist()
    assert pairs == [[("dinner", 0), ("lunch", 0)], [("dinner", 1), ("lunch", 1)]]
    assert spelled(mlnb.mimetic(net, sigma=3, k=2, encoder=None)) == ["abc", "fgh"]
    given = mlnb.mimetic(net, ["lunch", "chess"], sigma=3, k=1, similarity=[[1, 0.5], [0.5, 1]])
    assert given.similarities["similarity"].tolist() == [0.5]
    assert result.scores()["modularity"] > 0.3
    assert result.members(0).set_index("node")["edges"].to_dict() == {"a": 6, "b": 6, "c": 6, "d": 3, "e": 3}


def test_a_multiplex_without_texts_uses_its_names_and_says_so(aucs):
    result = mlnb.mimetic(aucs, k=7, delta=0.2)
    assert "the name stands in for 'coauthor'" in result.notes[0]
    assert result.scores("group")["f1"] > 0.6
    assert result.plot_layers().get_suptitle()


def test_names_stay_text_in_every_view():
    net = with_texts(dict.fromkeys(HOSTILE, HOSTILE), HOSTILE)
    result = mlnb.mimetic(net, encoder="tfidf")
    for page in [result._repr_html_(), community_html(cover_of(result), 0, result.members(0)), result.show(0).html]:
        assert "<script>alert" not in page
        assert "<img" not in page.rpartition("</head>")[2]
    assert result.plot()._repr_png_()
    assert result.plot_similarities()._repr_png_()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sigma": 0.5}, "sigma must be a whole number"),
        ({"delta": 0}, "delta must be above 0"),
        ({"layers": "papr"}, "Did you mean 'paper'"),
        ({"members": "authors"}, "is a layer, not a node type"),
        ({"text": "titel", "layers": "paper"}, "Did you mean 'title'"),
        ({"encoder": "bert-base-uncased"}, "goes in model="),
        ({"encoder": "tfidf", "model": "x"}, "would have no effect"),
        ({"encoder": np.ones((3, 2))}, "3 vectors, but there are 2,616"),
        ({"encoder": np.full((2616, 2), np.nan)}, "missing or infinite"),
        ({"encoder": print}, "encoder must be"),
        ({"similarity": np.eye(3)}, r"shape \(3, 3\)"),
        ({"similarity": -sparse.eye_array(2616)}, "from 0 to 1"),
        ({"similarity": np.eye(3), "nearest": 2}, "used as given"),
        ({"members": "author", "layers": "year"}, "Name one with text="),
        ({"layers": ["authors", "papers"]}, "one node type"),
    ],
)
def test_bad_input_names_its_cause(papers, options, message):
    with pytest.raises(mlnb.InputError, match=message):
        mlnb.mimetic(papers, **options)


def test_a_cut_off_that_keeps_too_much_is_refused(monkeypatch):
    monkeypatch.setattr(membership, "MAX_ENTRIES", 3000)
    for options in [{"threshold": 0}, {"nearest": 20}]:
        with pytest.raises(mlnb.InputError, match="lower nearest, or raise threshold"):
            mlnb.mimetic(mlnb.datasets.planted_topics(), encoder="tfidf", **options)
