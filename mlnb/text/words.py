"""The words of a text in any script, their TF-IDF vectors, and keywords."""

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np
import pandas as pd

from mlnb.core.batches import reported
from mlnb.core.matrices import Floats, Matrix, from_entries, pattern, row_of

# Thai, Lao, Myanmar, Khmer, kana and Chinese characters, which are written without spaces.
UNSPACED = re.compile("([\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3040-\u30ff\u3400-\u9fff]+)")
CHARACTERS_A_REPORT = 500_000
_PAUSE = re.compile(r"[.,;:!?()\[\]]")


class _Separators(dict[int, int]):
    """For str.translate. A regular expression's word class would cut Hindi or Arabic words at each vowel mark."""

    def __missing__(self, code: int) -> int:
        self[code] = code if unicodedata.category(chr(code))[0] in "LMN" or chr(code) == "_" else ord(" ")
        return self[code]


_SEPARATORS = _Separators()


@dataclass(frozen=True)
class WordVectors:
    vectors: Matrix  # texts by words
    words: list[str]

    def keywords(self, weights: Matrix, most: int) -> list[list[str]]:
        """For each row of weights over the texts, the words that weigh most."""
        sums, found = Matrix(weights @ self.vectors).sorted_indices(), []
        for row in range(sums.shape[0]):
            scores: Floats = sums.data[sums.indptr[row] : sums.indptr[row + 1]].round(9)
            found.append([self.words[word] for word in row_of(sums, row)[np.argsort(-scores, kind="stable")[:most]]])
        return found


def tfidf(texts: Sequence[str], *, strict: bool = False, join_plurals: bool = False) -> WordVectors:
    """Vectors without English stop words and single letters.

    Unless `strict`, a text with no other words keeps those, so that it equals its copies, and a single letter outside
    ASCII counts as a word. With `strict`, as in scikit-learn, an underscore does not end a word.
    """
    from sklearn.feature_extraction.text import ENGLISH_STOP_WORDS, TfidfVectorizer

    def terms(text: str) -> list[str]:
        found = words(text if strict else text.replace("_", " "))
        kept = [word for word in found if word not in ENGLISH_STOP_WORDS and (word[1:] or not word.isascii())]
        return [word for word in kept if word[1:]] if strict else kept or found

    every = max(CHARACTERS_A_REPORT * len(texts) // (sum(map(len, texts)) + 1), 1)
    documents = list(map(terms, reported(texts, len(texts), "Reading the texts", every)))
    if not any(documents):
        return WordVectors(Matrix((len(texts), 0)), [])
    forms = _commoner_forms(Counter(chain(*documents))) if join_plurals else {}
    vectorizer = TfidfVectorizer(analyzer=lambda document: map(forms.get, document, document), sublinear_tf=True)
    vectors = vectorizer.fit_transform(reported(documents, len(texts), "Counting the words", every))
    return WordVectors(Matrix(vectors), vectorizer.get_feature_names_out().tolist())


def words_and_phrases(texts: Sequence[str]) -> WordVectors:
    """1 where a text has a word, or two in a row, that another text has too. Stop words and numbers do not count."""
    from sklearn.feature_extraction.text import ENGLISH_STOP_WORDS

    documents = [words(_PAUSE.sub(" 0 ", text.replace("_", " "))) for text in texts]  # a number ends a phrase
    codes, found = pd.factorize(np.fromiter(chain(*documents), dtype=object))
    rows = np.repeat(np.arange(len(texts)), list(map(len, documents)))
    counts = dict(zip(found, np.bincount(codes).tolist(), strict=True))
    telling = {x: n for x, n in counts.items() if x not in ENGLISH_STOP_WORDS and x[1:] and not x.isdigit()}
    forms, numbers = _commoner_forms(telling), {word: number for number, word in enumerate(found)}
    codes = np.array([numbers[forms.get(x, x)] if x in telling else -1 for x in found], dtype=np.int64)[codes]
    is_spaced = np.array([*(not UNSPACED.match(word) for word in found), False])[codes]
    starts = np.flatnonzero(is_spaced[:-1] & is_spaced[1:] & (rows[:-1] == rows[1:]))
    terms = np.concatenate([codes[codes >= 0], (codes[starts] + 1) * len(found) + codes[starts + 1]])
    columns, distinct = pd.factorize(terms)
    matrix = pattern(from_entries(np.append(rows[codes >= 0], rows[starts]), columns, 1, (len(texts), len(distinct))))
    shared = np.flatnonzero(matrix.sum(axis=0) > 1)
    pairs = (divmod(term, len(found)) for term in distinct[shared].tolist())
    labels = [f"{found[first - 1]} {found[last]}" if first else found[last] for first, last in pairs]
    return WordVectors(matrix[:, shared], labels)


def _commoner_forms(counts: Mapping[str, int]) -> dict[str, str]:
    """Where the texts have both a word and its plural in -s or -ies, the rarer form gives way to the other."""
    forms = {}
    for plural in counts:
        singular = plural[:-3] + "y" if plural.endswith("ies") else plural.removesuffix("s")
        if len(plural) > len(singular) > 2 and singular in counts:
            rarer, commoner = sorted([plural, singular], key=counts.__getitem__)
            forms[rarer] = commoner
    return forms


def words(text: str) -> list[str]:
    """In lower case. A script without spaces gives each two neighbouring characters."""
    parts = UNSPACED.split(unicodedata.normalize("NFKC", text).lower().translate(_SEPARATORS))
    pairs = [run[start : start + 2] for run in parts[1::2] for start in range(max(len(run) - 1, 1))]
    return " ".join(parts[::2]).split() + pairs
