"""Texts, attributes and features as sources, and `embed`."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.metrics import normalized_mutual_info_score
from sklearn.model_selection import cross_val_score
from sklearn.neighbors import KNeighborsClassifier

import mlnb
from mlnb.datasets import planted_multiplex
from mlnb.datasets.topics import TOPICS
from mlnb.methods.detect.algorithm import by_vectors
from mlnb.model.base import store_of
from mlnb.text.columns import evident_texts
from tests.app.clicking import needs
from tests.helpers import node_sets

SIZE, GROUPS = 240, 4


@pytest.fixture
def faint():
    """Ties that only hint at the groups, with content that tells them and content that does not."""
    net, rng = planted_multiplex(SIZE, groups=GROUPS, layers=1, degree=4, mixing=0.45), np.random.default_rng(0)
    groups, topics = net.nodes()["group"].to_numpy(), [words.split() for words in TOPICS.values()]
    columns = {
        "abstract": [" ".join(rng.choice(topics[group], 5)) for group in groups],
        "gossip": [" ".join(rng.choice(topics[7], 3)) for _ in groups],
        "team": np.array(list("abcd"))[groups],
        "tags": [f"t{group}|x{rng.integers(9)}" for group in groups],
        "age": 20 + 10 * groups + rng.random(SIZE),
        "joined": pd.to_datetime(groups * 1000 + rng.integers(100, size=SIZE), unit="D"),
        "colour": rng.choice(["red", "green", "blue"], SIZE),
    }
    return net.add_nodes("node", pd.DataFrame(columns))


def nmi(result):
    return result.scores("group")["nmi"]


def features_of(net):
    return np.eye(GROUPS).repeat(3, axis=1)[net.nodes()["group"]] + np.random.default_rng(1).normal(0, 0.3, (SIZE, 12))


def test_the_evident_text_is_used_and_attributes_are_not(faint):
    result = mlnb.detect(faint)
    assert list(result.trust.index) == ["signal 1", "text: abstract"]
    assert nmi(result) > 0.9 > 0.4 > nmi(mlnb.detect(faint, text=None))
    assert node_sets(mlnb.detect(faint, encoder=None)) == node_sets(mlnb.detect(faint, text=None))
    assert set(result.explain(0)["feature"]) & {word for words in TOPICS.values() for word in words.split()}


def test_which_texts_are_evident():
    rows = range(20)
    columns = {
        "title": ["Professor", "Student"] * 10,
        "cast": [f"Ann Lee{n}, Bo Li{n}, Cy Young{n}, Di Ross{n}" for n in rows],
        "bio": [f"She has worked on problem {n} for many years" for n in rows],
        "summary": list(rows),
        "Abstract": ["the same"] * 20,
    }
    net = mlnb.MultilayerNetwork().add_nodes("node", pd.DataFrame(columns))
    assert evident_texts(store_of(net).nodes["node"]) == ["bio", "Abstract"]


def test_a_text_that_fits_nothing_gets_little_weight(faint):
    strong = planted_multiplex(SIZE, groups=GROUPS).add_nodes("node", faint.nodes()[["gossip", "colour"]])
    result = mlnb.detect(strong, text="gossip", attributes="colour")
    assert result.trust[["text: gossip", "attribute: colour"]].max() < 0.15
    assert nmi(result) > 0.95


@pytest.mark.parametrize("attribute", ["team", "tags", "age", "joined", "group"])
def test_categories_lists_numbers_and_dates_help_when_asked_for(faint, attribute):
    result = mlnb.detect(faint, k=GROUPS, text=None, attributes=[attribute, "colour"])
    assert nmi(result) > nmi(mlnb.detect(faint, k=GROUPS, text=None)) + 0.2
    assert result.trust[f"attribute: {attribute}"] > 2 * result.trust["attribute: colour"]


def test_features_mean_the_same_in_every_form(faint):
    matrix = features_of(faint)
    expected = mlnb.detect(faint, text=None, features=matrix)
    assert nmi(expected) > 0.9
    by_id = pd.DataFrame(matrix, index=faint.nodes().index).sample(frac=1, random_state=0)
    for form in (sparse.csr_matrix(matrix), by_id, matrix.tolist()):
        assert node_sets(mlnb.detect(faint, text=None, features=form)) == node_sets(expected)
    assert nmi(mlnb.detect(faint, encoder=matrix)) == nmi(expected)
    assert "features=your_matrix" in expected.code()


def test_nodes_may_lack_text_features_or_ties(faint):
    nodes = faint.nodes()
    faint.add_nodes("node", pd.DataFrame({"abstract": nodes["abstract"].mask(nodes.index < 20)}))
    faint.add_nodes("node", nodes.iloc[20:30].set_axis(range(1000, 1010))).add_nodes("node", ["unknown"])
    result = mlnb.detect(faint, k=GROUPS)
    community = result.confidence.set_index("node")["community"]
    assert community.loc[list(range(1000, 1010))].tolist() == community.loc[list(range(20, 30))].tolist()
    assert "unknown" in result.unassigned["node"].tolist()
    assert (community.loc[list(range(20))] >= 0).sum() >= 18
    partial = pd.DataFrame(features_of(planted_multiplex(SIZE, groups=GROUPS))).iloc[20:]
    assert nmi(mlnb.detect(faint.subnetwork(range(SIZE)), text=None, features=partial, k=GROUPS)) > 0.7


def test_texts_alone_are_enough(faint):
    net = mlnb.MultilayerNetwork().add_nodes("node", faint.nodes()[["abstract", "group"]])
    result = mlnb.detect(net)
    assert (len(result), nmi(result)) == (GROUPS, 1)
    assert result.show().html
    assert needs(mlnb.explore(net, autosave=False))["detect"] == ""


def test_bert_knows_that_different_words_mean_the_same():
    words = [words.split() for words in list(TOPICS.values())[:4]]
    table = pd.DataFrame([(word, group) for group in range(4) for word in words[group]], columns=["text", "group"])
    net = mlnb.MultilayerNetwork().add_nodes("node", table)
    result = mlnb.detect(net, k=4, encoder="bert")
    assert nmi(result) > 0.55
    assert node_sets(mlnb.detect(net, k=4, encoder=mlnb.BertEncoder())) == node_sets(result)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"text": "abstrakt"}, "Did you mean 'abstract'"),
        ({"text": pd.Series(["a"])}, "add_nodes"),
        ({"attributes": ["teams"]}, "Did you mean 'team'"),
        ({"encoder": "word2vec"}, "Unknown encoder"),
        ({"features": np.ones((5, 3))}, "5 rows, but there are 240 nodes"),
        ({"features": "age"}, "must be a matrix"),
        ({"features": np.full((SIZE, 3), np.inf)}, "infinite"),
        ({"features": pd.DataFrame({"x": ["a"]})}, "column 'x' does not hold numbers"),
        ({"features": pd.DataFrame({"x": [1]}, index=["7"])}, "an id of another data type"),
        ({"node_type": "nodes"}, "Did you mean 'node'"),
        ({"links": ["node"]}, "pairs of node types"),
        ({"layers": ["signal"]}, "Did you mean 'signal 1'"),
        ({"layers": [], "text": None}, "No ties or content"),
    ],
)
def test_bad_arguments_name_their_cause(faint, options, message):
    with pytest.raises(mlnb.InputError, match=message):
        mlnb.detect(faint, **options)


def test_layers_and_links_choose_the_ties(papers):
    assert list(mlnb.detect(papers, ["authors"]).trust.index) == ["authors"]
    result = mlnb.detect(papers, [], links=[("author", "paper")], text=None)
    assert (list(result.trust.index), set(result[0])) == (["author – paper links"], {"paper", "author"})


def test_embed_gives_unit_vectors_by_id_from_which_the_groups_can_be_learned(faint):
    vectors = mlnb.embed(faint.add_nodes("node", ["unknown"]), dimensions=16)
    assert (vectors.index.equals(faint.nodes().index), vectors.shape[1]) == (True, 16)
    assert np.linalg.norm(vectors, axis=1) == pytest.approx([1] * SIZE + [0], abs=1e-5)
    groups = faint.nodes()["group"].iloc[:SIZE].astype(int)
    assert cross_val_score(KNeighborsClassifier(), vectors.iloc[:SIZE], groups).mean() > 0.95
    assert vectors.equals(mlnb.embed(faint, dimensions=16))


def test_embed_takes_any_node_type():
    net = mlnb.datasets.planted_topics()
    vectors = mlnb.embed(net, node_type="member")
    nearest = (vectors @ vectors.T - 2 * np.eye(len(vectors))).idxmax(axis=1)
    groups = net.nodes("member")["group"]
    assert normalized_mutual_info_score(groups, groups[nearest]) > 0.75


@pytest.mark.parametrize(
    "options",
    [{}, {"nodes": 900, "groups": 60, "degree": 4, "mixing": 0.3}, {"layers": 1, "degree": 8, "mixing": 0.35}],
)
def test_noisy_features_do_not_spoil_good_ties(options):
    net, rng = planted_multiplex(**options), np.random.default_rng(0)
    groups = net.nodes()["group"].to_numpy()
    features = rng.normal(size=(groups.max() + 1, 20))[groups] + 2 * rng.normal(size=(len(groups), 20))
    assert nmi(mlnb.detect(net, features=features)) > nmi(mlnb.detect(net)) - 0.02


def test_the_sample_is_random_even_if_the_nodes_were_shuffled_with_the_same_seed(monkeypatch):
    monkeypatch.setattr(by_vectors, "MAX_SAMPLE", 300)
    net = planted_multiplex(1000, layers=1, mixing=0.5, seed=0)
    result = mlnb.detect(net, features=np.eye(10)[net.nodes()["group"]].repeat(2, axis=1) + 1, seed=0)
    assert (len(result), nmi(result) > 0.95) == (10, True)
