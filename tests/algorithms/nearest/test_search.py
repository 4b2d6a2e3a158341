import numpy as np
import pandas as pd
import pytest
from hypothesis import Phase, example, given, settings
from hypothesis import strategies as st
from scipy import sparse

import mlnb
from mlnb.algorithms import similarity
from mlnb.algorithms.nearest import inverted, search
from mlnb.algorithms.nearest.search import nearest_neighbours
from mlnb.core import progress, threads
from mlnb.methods.mimetic.algorithm.membership import CutOff, similar_layers
from mlnb.text.vectors import normalised
from mlnb.text.words import tfidf


def brute_force(vectors, count, at_least=0, ties_nearby=False):
    cosines = (vectors @ vectors.T).round(10)
    expected = np.zeros_like(cosines)
    for row, own in enumerate(cosines):
        others = [x for x in range(len(own)) if x != row and own[x] > 0 and own[x] >= at_least]
        best = sorted(others, key=lambda x: (-own[x], abs(x - row) * ties_nearby, x))[:count]
        expected[row, best] = own[best]
    return expected


def clustered(size=2000, width=12, noise=0.4):
    rng = np.random.default_rng(0)
    return normalised(
        rng.normal(size=(40, width))[rng.integers(40, size=size)] + noise * rng.normal(size=(size, width))
    )


def long_texts(size=1500):
    rng = np.random.default_rng(0)
    words = (rng.zipf(1.3, (size, 90)) + 70 * rng.integers(30, size=(size, 1)) * (rng.random((size, 90)) < 0.5)) % 4000
    counts = sparse.csr_array((np.ones(words.size), (np.repeat(np.arange(size), 90), words.ravel()))).log1p()
    return normalised(counts * np.log(size / (1 + (counts > 0).sum(axis=0))))


def recall(found, exact):
    return np.count_nonzero(found.toarray() * exact) / np.count_nonzero(exact)


@pytest.fixture
def approximate(monkeypatch):
    monkeypatch.setattr(search, "MAX_EXACT", 500)
    monkeypatch.setattr(search, "SAMPLE", 300)
    monkeypatch.setattr(search, "BLOCK_WORK", 2_000_000)
    monkeypatch.setattr(similarity, "FEW_PROFILES", 0)


@pytest.mark.parametrize("form", ["dense", "short rows", "long rows"])
@settings(max_examples=25, deadline=None, derandomize=True, phases=[Phase.explicit, Phase.generate])
@example(seed=65, width=3, count=10, at_least=0, ties_nearby=True, values=(2,))
@given(
    seed=st.integers(0, 10**6),
    width=st.sampled_from([1, 3, 8, 150]),
    count=st.sampled_from([1, 3, 10, 1000]),
    at_least=st.sampled_from([0, 0.5]),
    ties_nearby=st.booleans(),
    values=st.sampled_from([(2,), (2, 3, 7), (-5, 2, 3)]),
)
def test_the_exact_search_is_brute_force_with_ties_copies_and_empty_rows(
    form, seed, width, count, at_least, ties_nearby, values
):
    rng = np.random.default_rng(seed)
    cells = rng.choice(values, (40, width)) * (rng.random((40, width)) < 0.6 / np.arange(1, width + 1) ** 0.5)
    vectors = normalised(cells)[rng.integers(40, size=90) // rng.integers(1, 4, size=90)]
    if width < 150:  # no two rows that differ only in length, as scaling would make them differ in the last digit
        vectors = vectors.round(14)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(inverted, "MAX_SHORT_ROW", 1000 if form == "short rows" else 0)
        given = vectors if form == "dense" else sparse.csr_array(vectors)
        found = nearest_neighbours(given, count, "", at_least=at_least, ties_nearby=ties_nearby)
    expected = brute_force(vectors, count, at_least, ties_nearby)
    assert found.recall is None
    assert np.sort(found.cosines.toarray()) == pytest.approx(np.sort(expected), abs=2e-10)
    mutual = [np.minimum(x, x.T) > 0 if ties_nearby else x > 0 for x in (found.cosines.toarray(), expected)]
    assert (mutual[0] == mutual[1]).all()


def test_titles_are_searched_exactly_at_any_size(approximate):
    texts = mlnb.datasets.load("papers").nodes("paper")["title"].tolist()
    vectors = tfidf(texts).vectors
    found = nearest_neighbours(vectors, 10, "")
    assert found.recall is None
    assert abs(found.cosines - similarity.cosine_knn(vectors, 10, 0, "")).max() < 2e-10


@pytest.mark.parametrize("make", [clustered, lambda: clustered().astype(np.float32), long_texts])
def test_the_approximate_search_has_its_recall_on_any_number_of_cores(make, approximate, monkeypatch):
    vectors = make()
    cosines = vectors @ vectors.T
    cosines = (cosines.toarray() if sparse.issparse(cosines) else cosines) * (1 - np.eye(vectors.shape[0]))
    found = nearest_neighbours(vectors, 5, "")
    assert found.recall >= 0.95
    assert recall(found.cosines, cosines >= np.sort(cosines)[:, [-5]]) >= 0.95
    assert found.cosines.data == pytest.approx(cosines[found.cosines.nonzero()], abs=1e-6)
    monkeypatch.setattr(threads, "cores", lambda: 1)
    monkeypatch.setattr(search, "BLOCK_WORK", 7_000_000)
    assert (nearest_neighbours(vectors, 5, "").cosines != found.cosines).nnz == 0


def test_vectors_without_structure_are_searched_exactly(approximate):
    assert nearest_neighbours(normalised(np.random.default_rng(0).normal(size=(700, 100))), 5, "").recall is None


def test_a_graph_of_dense_vectors_says_that_it_is_approximate(approximate):
    with pytest.warns(mlnb.InputWarning, match=r"Layer 'x': with over 500 texts.*approximate.* (9\d|100)%"):
        graph = similarity.knn_graph(clustered().astype(np.float32), 4, 0, "Layer 'x'")
    assert (graph != graph.T).nnz == 0
    assert np.diff(graph.indptr).min() >= 4


def test_copies_in_single_precision_have_a_cosine_of_1():
    vectors = clustered(30).astype(np.float32)
    assert similarity.knn_graph(np.vstack([vectors, vectors]), 3, 1, "").data.tolist() == [1] * 60


def test_many_profiles_are_correlated_approximately(approximate):
    profiles = pd.DataFrame(clustered())
    net = mlnb.MultilayerNetwork().add_nodes("node", range(len(profiles)))
    with pytest.warns(mlnb.InputWarning, match="profiles.*approximate"):
        net.add_correlation_layer("r", node_type="node", profile=profiles, at_least=0.95)
    r, found = np.corrcoef(profiles) - np.eye(len(profiles)), net.to_scipy("r")
    assert recall(found, r >= 0.95) >= 0.95
    assert found.data == pytest.approx(r[found.nonzero()])
    assert found.data.min() >= 0.95


@pytest.mark.parametrize("at_least", [0.3, 0.9999])
def test_profiles_with_very_many_or_very_few_pairs_are_correlated_exactly(at_least, approximate):
    profiles = clustered(800)
    found = similarity.correlation_graph(sparse.csr_array(profiles), at_least, "")
    assert ((found.toarray() > 0) == (np.corrcoef(profiles) - np.eye(800) >= at_least)).all()


def test_wide_sparse_profiles_are_correlated_exactly(monkeypatch):
    monkeypatch.setattr(similarity, "DENSE_PROFILE_CELLS", 0)
    profiles = sparse.csr_array(np.maximum(np.random.default_rng(0).random((200, 100)) - 0.97, 0))
    profiles = profiles[np.flatnonzero(np.diff(profiles.indptr))]
    r = np.corrcoef(profiles.toarray()) - np.eye(profiles.shape[0])
    assert similarity.correlation_graph(profiles, 0.2, "").toarray() == pytest.approx(r * (r >= 0.2))


def test_mimetics_threshold_is_searched_approximately(approximate):
    vectors = clustered()
    with pytest.warns(mlnb.InputWarning, match="With over 500 layers"):
        found = similar_layers(vectors, CutOff(None, 0.95))
    exact = (vectors @ vectors.T).round(3) >= 0.95
    assert 0.95 <= recall(found, exact) == found.nnz / exact.sum()


def test_a_search_can_be_stopped(approximate):
    def stop(activity, share):
        if share > 0.5:
            raise KeyboardInterrupt(activity)

    with progress.listening(stop), pytest.raises(KeyboardInterrupt, match="Comparing"):
        nearest_neighbours(long_texts(), 5, "Comparing")
