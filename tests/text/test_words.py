import pandas as pd
import pytest
from sklearn.feature_extraction.text import TfidfVectorizer

import mlnb
from mlnb.text.words import tfidf, words_and_phrases


def test_strict_vectors_are_those_of_scikit_learn_on_english_titles():
    titles = [*mlnb.datasets.table("papers")["title"], "mod_perl à la carte", "The One"]
    expected = TfidfVectorizer(stop_words="english", sublinear_tf=True).fit_transform(titles)
    assert abs(tfidf(titles, strict=True).vectors - expected).max() < 1e-12


def test_otherwise_underscores_separate_and_a_text_of_stop_words_keeps_them():
    assert tfidf(["New_York", "The One", "à the"]).words == ["new", "one", "the", "york", "à"]


@pytest.mark.parametrize("texts", [["北京大学", "北京大学图书馆", "上海"], ["हिंदी किताब", "हिंदी फ़िल्म", "पानी"]])
def test_a_text_layer_finds_shared_words_in_other_scripts(texts):
    net = mlnb.MultilayerNetwork().add_nodes("node", pd.DataFrame({"title": texts})).add_text_layer("t", by="title")
    assert net.edges("t")[["source", "target"]].to_numpy().tolist() == [[0, 1]]


def test_a_plural_joins_its_singular_only_if_the_texts_have_both():
    found = tfidf(["query queries queries", "web sites", "graph graph graphs", "gas ga"], join_plurals=True)
    assert found.words == ["ga", "gas", "graph", "queries", "sites", "web"]


def test_phrases_are_two_words_in_a_row_that_two_texts_have():
    found = words_and_phrases(["Data mining of XML", "data mining, XML", "the data. Mining rules", "XML 2 rules"])
    held = {
        word: column.nonzero()[0].tolist() for word, column in zip(found.words, found.vectors.T.toarray(), strict=True)
    }
    assert held == {"data": [0, 1, 2], "mining": [0, 1, 2], "xml": [0, 1, 3], "rules": [2, 3], "data mining": [0, 1]}
