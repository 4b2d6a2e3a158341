"""What fine-tuning aims at. An objective deals out batches, and gives a batch's loss."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import torch
from scipy import sparse
from torch.nn import functional

from mlnb.algorithms.similarity import cosine_knn
from mlnb.core.errors import InputError
from mlnb.core.matrices import Bools, Floats, Ints, Matrix, from_rows, pattern, row_shares
from mlnb.text.transformer import Tokens, Transformer, length_runs
from mlnb.text.tuning.frozen import UpperLayers
from mlnb.text.vectors import normalised

TEMPERATURE = 0.1
SIMILAR_TEXTS, SIMILAR_SHARE = 10, 0.3  # their part in a neighbourhood, which gives a target to a text without ties
ROUNDS, OWN_SHARE = 5, 0.15  # of the smoothing
ANCHOR, PULL = 0.7, 10  # the weight of a text's first vector in its target, and that of the target in the loss
MASKED_SHARE = 0.15


class Contrastive:
    """Each text moves towards its neighbourhood, and learns to pick out its partners' neighbourhoods from all others.

    A neighbourhood is the mean of the untuned vectors a few ties around a text. It says far more about the topic than
    one partner does. It also stays fixed, so a step encodes its own texts only, and has every other text as a negative.
    """

    def __init__(self, encoder: UpperLayers, vectors: Floats, ties: Matrix, held_out: Bools) -> None:
        self._encoder, trained = encoder, np.flatnonzero(~held_out)
        # Only trained texts are columns, so nothing of a held-out text reaches the training.
        self._partners, self._column = row_shares(ties[:, trained]), np.where(held_out, -1, np.cumsum(~held_out) - 1)
        similar = row_shares(_similar_texts(vectors, held_out))
        walk = row_shares((1 - SIMILAR_SHARE) * self._partners + SIMILAR_SHARE * similar)
        smoothed = centred = vectors[trained] - vectors[trained].mean(axis=0)
        among_trained = walk[trained]
        for _ in range(ROUNDS):
            smoothed = OWN_SHARE * centred + (1 - OWN_SHARE) * (among_trained @ smoothed)
        around = normalised(walk @ smoothed)
        self._targets, self._around = _tensor(normalised(around + ANCHOR * vectors)), _tensor(around[trained])
        self.usable: Bools = np.diff(walk.indptr) > 0

    def batch(self, texts: Ints, rng: np.random.Generator) -> Ints:
        return texts

    def losses(self, texts: Ints) -> Iterator[torch.Tensor]:
        """Parts that add up to the mean loss. Each is small enough that its activations fit in memory."""
        texts = texts[np.argsort(self._encoder.lengths[texts], kind="stable")]
        for run in length_runs(self._encoder.lengths[texts]):
            vectors, columns = self._encoder.pooled(texts[run]).cpu(), self._column[texts[run]]
            scores = vectors @ self._around.T / TEMPERATURE
            scores[np.flatnonzero(columns >= 0), columns[columns >= 0]] = -1 / TEMPERATURE  # not its own
            picking = -(_tensor(self._partners[texts[run]].toarray()) * scores.log_softmax(dim=1)).sum()
            yield (picking + PULL * (1 - (vectors * self._targets[texts[run]]).sum(dim=1)).sum()) / len(texts)


def _similar_texts(vectors: Floats, held_out: Bools) -> Matrix:
    """For each text, the trained ones that are most like it. Held-out texts get targets of the same kind."""
    trained = vectors[~held_out]
    among = pattern(cosine_knn(trained, SIMILAR_TEXTS, 0, "Finding similar texts"))
    nearest = [np.argsort(-(trained @ vector), kind="stable")[:SIMILAR_TEXTS] for vector in vectors[held_out]]
    stacked = sparse.vstack([among + among.T, from_rows(nearest, len(trained))], format="csr")
    return Matrix(stacked[np.argsort(np.argsort(held_out, kind="stable"))])


def _tensor(values: Floats) -> torch.Tensor:
    return torch.tensor(values, dtype=torch.float32)


class MaskedLanguage:
    """BERT's own task: guess hidden tokens, of which most are masked, and a few swapped or left as they are."""

    def __init__(self, transformer: Transformer, windows: Sequence[Tokens]) -> None:
        tokenizer = transformer.tokenizer
        if tokenizer.mask_token_id is None:
            raise InputError("This model's tokenizer has no mask token. Use objective='contrastive'.")
        self._transformer, self._windows, self._special = transformer, windows, tokenizer.all_special_ids
        self.usable: Bools = np.array([not np.isin(window, self._special).all() for window in windows])

    def batch(self, texts: Ints, rng: np.random.Generator) -> list[tuple[Tokens, Tokens]]:
        """For each text, shortest first: the tokens to show, and those to guess or else -1."""
        tokenizer, examples = self._transformer.tokenizer, []
        for window in sorted((self._windows[text] for text in texts), key=len):
            shown, hidden = np.array(window), np.full(len(window), -1)
            ordinary = np.flatnonzero(~np.isin(shown, self._special))
            chosen = rng.choice(ordinary, max(round(MASKED_SHARE * len(ordinary)), 1), replace=False)
            hidden[chosen], dice = shown[chosen], rng.random(len(chosen))
            swapped = rng.integers(len(tokenizer), size=len(chosen))
            shown[chosen] = np.select([dice < 0.8, dice < 0.9], [tokenizer.mask_token_id, swapped], shown[chosen])
            examples.append((shown.tolist(), hidden.tolist()))
        return examples

    def losses(self, examples: list[tuple[Tokens, Tokens]]) -> Iterator[torch.Tensor]:
        """Parts that add up to the mean loss of a hidden token."""
        shown, hidden = zip(*examples, strict=True)
        count = sum(token >= 0 for tokens in hidden for token in tokens)
        for run in length_runs(map(len, shown)):
            yield self._summed_loss(shown[run], hidden[run]) / count

    def _summed_loss(self, shown: Sequence[Tokens], hidden: Sequence[Tokens]) -> torch.Tensor:
        model, inputs = self._transformer.model, self._transformer.padded(shown)
        answers = self._transformer.padded(hidden)["input_ids"]
        asked = (answers >= 0) & (inputs["attention_mask"] > 0)

        def only_asked(_: Any, arguments: tuple[torch.Tensor]) -> torch.Tensor:
            return arguments[0][asked]

        # Scoring the whole vocabulary at every place would take most of the time and memory.
        with model.get_output_embeddings().register_forward_pre_hook(only_asked):
            scores = model(**inputs).logits
        return functional.cross_entropy(scores if scores.ndim == 2 else scores[asked], answers[asked], reduction="sum")
