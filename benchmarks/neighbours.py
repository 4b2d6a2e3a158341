"""Text layers, MIMETIC's similarities and correlation layers as the data grow, beside scikit-learn's exact search."""

import numpy as np

VOCABULARY, TOPIC_WORDS, TOPIC_SHARE = 300_000, 300, 0.5


def synthetic_texts(count: int, length: float = 6.2) -> list[str]:
    """Texts of about `length` words. Half of the words follow Zipf's law, and half come from the text's topic.

    As in the DBLP titles without stop words, the commonest word is in about a tenth of the titles.
    """
    rng, topics = np.random.default_rng(0), 200

    def zipf(words: int, shift: float, power: float, size: int | tuple[int, int]) -> np.ndarray:
        weights = (np.arange(words, dtype=float) + shift) ** -power
        return rng.choice(words, size, p=weights / weights.sum())

    lengths = 2 + rng.poisson(length - 2, count)
    of_topic = zipf(VOCABULARY, 60, 1.5, (topics, TOPIC_WORDS))
    own = of_topic[np.repeat(rng.integers(topics, size=count), lengths), zipf(TOPIC_WORDS, 3, 1, lengths.sum())]
    words = np.where(rng.random(len(own)) < TOPIC_SHARE, own, zipf(VOCABULARY, 25, 1.45, len(own)))
    spelled = np.array([f"w{number}" for number in range(VOCABULARY)], dtype=object)[words]
    return [" ".join(text) for text in np.split(spelled, np.cumsum(lengths)[:-1])]
