"""What fine-tuning learns from. An objective deals out batches, and gives a batch's loss."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import torch
from torch.nn import functional

from mlnb.core.errors import InputError
from mlnb.core.matrices import Bools, Ints, Matrix, row_of
from mlnb.text.transformer import Tokens, Transformer, in_batches

# Partners are only loosely alike. At the usual 0.05, training mostly squeezes all cosines into a narrow band.
TEMPERATURE = 0.2
MASKED_SHARE = 0.15


class Contrastive:
    """Each text is to pick out a partner, a text with members in common, from among the batch's other texts."""

    def __init__(self, transformer: Transformer, windows: Sequence[Tokens], partners: Matrix, held_out: Bools) -> None:
        self._transformer, self._windows = transformer, windows
        self._related = Matrix(partners + partners.T)
        # A held-out text is never trained on, not even as another's partner.
        self._partners = Matrix(partners.multiply(~held_out[None, :]))
        self._partners.eliminate_zeros()
        self.usable: Bools = np.diff(self._partners.indptr) > 0

    def batch(self, texts: Ints, rng: np.random.Generator) -> Ints:
        return np.concatenate([texts, [rng.choice(row_of(self._partners, text)) for text in texts]])

    def loss(self, texts: Ints) -> torch.Tensor:
        vectors = functional.normalize(self._transformer.pooled([self._windows[text] for text in texts]), dim=1)
        places = np.arange(len(texts))
        wanted = np.roll(places, len(texts) // 2)
        # Neither the text itself nor its other partners count as wrong answers.
        neutral = (self._related[texts][:, texts].toarray() > 0) | (texts[:, None] == texts)
        neutral[places, wanted] = False
        scores = (vectors @ vectors.T / TEMPERATURE).masked_fill(torch.tensor(neutral, device=vectors.device), -np.inf)
        return functional.cross_entropy(scores, torch.tensor(wanted, device=vectors.device))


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

    def loss(self, examples: list[tuple[Tokens, Tokens]]) -> torch.Tensor:
        return in_batches(self._losses, *zip(*examples, strict=True)).mean()

    def _losses(self, shown: Sequence[Tokens], hidden: Sequence[Tokens]) -> torch.Tensor:
        model, inputs = self._transformer.model, self._transformer.padded(shown)
        answers = self._transformer.padded(hidden)["input_ids"]
        asked = (answers >= 0) & (inputs["attention_mask"] > 0)

        def only_asked(_: Any, arguments: tuple[torch.Tensor]) -> torch.Tensor:
            return arguments[0][asked]

        # Scoring the whole vocabulary at every place would take most of the time and memory.
        with model.get_output_embeddings().register_forward_pre_hook(only_asked):
            scores = model(**inputs).logits
        return functional.cross_entropy(scores if scores.ndim == 2 else scores[asked], answers[asked], reduction="none")
