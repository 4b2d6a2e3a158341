"""The words of a text in any script, their TF-IDF vectors, and keywords."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mlnb.core.matrices import Floats, Matrix, row_of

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
        sums = Matrix(weights @ self.vectors).sorted_indices()
        found = []
        for row in range(sums.shape[0]):
            scores: Floats = sums.data[sums.indptr[row] : sums.indptr[row + 1]].round(9)
            found.append([self.words[word] for word in row_of(sums, row)[np.argsort(-scores, kind="stable")[:most]]])
        return found


def tfidf(texts: Sequence[str], *, strict: bool = False) -> WordVectors:
    """Vectors without English stop words and single letters.

    Unless `strict`, a text with no other words keeps those, so that it equals its copies, and a single letter outside
    ASCII counts as a word. With `strict`, as in scikit-learn, an underscore does not end a word.
    """
    from sklearn.feature_extraction.text import ENGLISH_STOP_WORDS, TfidfVectorizer

    def terms(text: str) -> list[str]:
        found = words(text if strict else text.replace("_", " "))
        kept = [word for word in found if word not in ENGLISH_STOP_WORDS and (word[1:] or not word.isascii())]
        return [word for word in kept if word[1:]] if strict else kept or found

    if not any(map(terms, texts)):
        return WordVectors(Matrix((len(texts), 0)), [])
    vectorizer = TfidfVectorizer(analyzer=terms, sublinear_tf=True)
    return WordVectors(Matrix(vectorizer.fit_transform(texts)), vectorizer.get_feature_names_out().tolist())


def words(text: str) -> list[str]:
    """In lower case. A script without spaces gives each two neighbouring characters."""
    parts = UNSPACED.split(unicodedata.normalize("NFKC", text).lower().translate(_SEPARATORS))
    pairs = [run[start : start + 2] for run in parts[1::2] for start in range(max(len(run) - 1, 1))]
    return " ".join(parts[::2]).split() + pairs
