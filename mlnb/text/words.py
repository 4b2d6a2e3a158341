"""The words of a text in any script, their TF-IDF vectors, and keywords."""

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from mlnb.core.matrices import Floats, Matrix, entry_rows, pattern, row_of

# Thai, Lao, Myanmar, Khmer, kana and Chinese characters, which are written without spaces.
UNSPACED = re.compile("([\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3040-\u30ff\u3400-\u9fff]+)")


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
        return self._best_words(Matrix(weights @ self.vectors), most)

    def _best_words(self, sums: Matrix, most: int) -> list[list[str]]:
        sums, found = sums.sorted_indices(), []
        for row in range(sums.shape[0]):
            scores: Floats = sums.data[sums.indptr[row] : sums.indptr[row + 1]].round(9)
            found.append([self.words[word] for word in row_of(sums, row)[np.argsort(-scores, kind="stable")[:most]]])
        return found

    def distinctive(self, members: Matrix, most: int) -> list[list[str]]:
        """For each group of texts, the words that several of them use, and use most above the share among all texts."""
        used = pattern(self.vectors)
        counts, overall = Matrix(members @ used), used.sum(axis=0) / used.shape[0]
        shares = counts.data / np.diff(members.indptr)[entry_rows(counts)]
        scores = shares * np.log(shares / overall[counts.indices])
        counts.data = np.where(counts.data > 1, scores.clip(0), 0)
        counts.eliminate_zeros()
        return self._best_words(counts, most)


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

    documents = list(map(terms, texts))
    if not any(documents):
        return WordVectors(Matrix((len(texts), 0)), [])
    forms = _commoner_forms(Counter(chain(*documents))) if join_plurals else {}
    vectorizer = TfidfVectorizer(analyzer=lambda document: map(forms.get, document, document), sublinear_tf=True)
    return WordVectors(Matrix(vectorizer.fit_transform(documents)), vectorizer.get_feature_names_out().tolist())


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
