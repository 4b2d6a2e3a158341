"""One fine-tuning from start to end: choosing the texts, holding some out, training and judging."""

import copy
import math
import threading
import time
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from mlnb.core.errors import InputError
from mlnb.core.matrices import Bools, Ints, best_in_rows
from mlnb.core.wording import counted
from mlnb.text.transformer import Tokens, Transformer, load_transformer, seeded
from mlnb.text.tuning.corpus import Corpus
from mlnb.text.tuning.descent import Plan, descend
from mlnb.text.tuning.frozen import UpperLayers, layers_of
from mlnb.text.tuning.objectives import Contrastive, MaskedLanguage
from mlnb.text.tuning.verdict import judge
from mlnb.text.vectors import cosine_histogram

TRAINING_TOKENS = 128
MAX_HELD_OUT, MIN_TRAINED, MIN_HELD_OUT = 500, 4, 2
MIN_TESTS, MAX_TESTS = 48, 256  # texts in the held-out loss
COMPARED, COMPARED_PARTNERS = 2000, 3  # texts in the verdict, and partners of each held-out text that are among them
ENOUGH_TEXTS, MAX_AUTO_EPOCHS = 1000, 5
PROBED_TEXTS, MIN_SAMPLE = 48, 200
READING_SHARE, JUDGING_SHARE = 0.4, 0.15  # of a time budget
# Dropout draws from torch's one generator, so two trainings at once would not repeat.
_turn = threading.Lock()


@dataclass(frozen=True)
class TrainingOptions:
    objective: str
    epochs: Any  # a number, or "auto"
    batch_size: int
    learning_rate: float
    trained_layers: Any  # a number, or "auto"
    held_out: float
    max_texts: int | None
    max_seconds: float | None
    seed: int


def train(
    start: Transformer, folder: Path, corpus: Corpus, options: TrainingOptions
) -> tuple[Transformer, dict[str, Any]]:
    """A trained copy of `start`, whose architecture is in `folder`, and the fields of its record."""
    started, rng = time.monotonic(), np.random.default_rng(options.seed)
    is_contrastive, budget = options.objective == "contrastive", options.max_seconds or math.inf
    corpus, windows = _affordable(start, corpus, options, rng)
    held_out = _held_out(corpus, options, rng)
    student, depth = _student(start, folder, is_contrastive), len(layers_of(start.model))
    wanted = options.trained_layers if options.trained_layers != "auto" else -(-depth // 3) if is_contrastive else depth
    frozen = max(depth - wanted, 0)
    encoder, compared = UpperLayers(student, windows, frozen if is_contrastive else 0), _compared(corpus, held_out, rng)
    objective: Any
    if is_contrastive:
        vectors = encoder.vectors(np.arange(len(windows)), f"Reading {counted(len(windows), 'text')}")
        before, objective = vectors[compared], Contrastive(encoder, vectors, corpus.ties, held_out)
    else:
        before, objective = encoder.vectors(compared, "Testing the model"), MaskedLanguage(student, windows)
        for layer in layers_of(student.model)[:frozen]:
            layer.requires_grad_(False)
    trained, tested = (np.flatnonzero(objective.usable & part) for part in (~held_out, held_out))
    if len(trained) < MIN_TRAINED or len(tested) < MIN_HELD_OUT:
        raise _too_little(corpus, is_contrastive)

    def dealt(texts: Ints) -> list[Ints]:
        """Batches of like length, so that little is spent on padding."""
        by_length = texts[np.argsort(encoder.lengths[texts] * (1 + 0.15 * rng.random(len(texts))))]
        batches = np.array_split(by_length, -(-len(texts) // options.batch_size))
        return [batches[at] for at in rng.permutation(len(batches))]

    # A few texts are tested several times, with other words hidden, to steady their loss.
    repeats, tested = 1 if is_contrastive else -(-MIN_TESTS // len(tested)), rng.permutation(tested)[:MAX_TESTS]
    tests = [objective.batch(texts, rng) for _ in range(repeats) for texts in dealt(tested)]
    epochs = min(-(-ENOUGH_TEXTS // len(windows)), MAX_AUTO_EPOCHS) if options.epochs == "auto" else options.epochs
    batches = [texts for _ in range(math.ceil(epochs)) for texts in dealt(trained)]
    batches = batches[: math.ceil(len(batches) * epochs / math.ceil(epochs))]
    # Fewer layers take larger steps, so that the model as a whole changes as much.
    rate = options.learning_rate * (depth / (depth - frozen) if frozen else 1)
    plan = Plan(batches, tests, rate, started + (1 - JUDGING_SHARE) * budget, has_dropout=not is_contrastive)
    with _turn, seeded(options.seed):
        history, best_step = descend(student.model, objective, plan, rng)
    after = encoder.vectors(compared, "Testing the tuned model") if best_step else before
    student.model.requires_grad_(True)
    return student, {
        "history": history,
        "best_step": best_step,
        "verdict": judge(before, after, corpus.take(compared).ties, np.flatnonzero(held_out[compared])),
        "spread_before": cosine_histogram(before).tolist(),
        "spread_after": cosine_histogram(after).tolist(),
    }


def _affordable(
    start: Transformer, corpus: Corpus, options: TrainingOptions, rng: np.random.Generator
) -> tuple[Corpus, list[Tokens]]:
    """As many of the texts as the limits allow, without those that the model cannot read; and their tokens."""

    def tokens(texts: list[str]) -> list[Tokens]:
        return [found[0] if found else [] for found in start.windows(texts, TRAINING_TOKENS)]

    count = options.max_texts or len(corpus.texts)
    if options.max_seconds is not None and len(corpus.texts) > MIN_SAMPLE:
        probe = [window for window in tokens(corpus.texts[:: len(corpus.texts) // PROBED_TEXTS]) if window]
        each = start.seconds_for(probe) / max(len(probe), 1)
        count = min(count, max(int(READING_SHARE * options.max_seconds / each), MIN_SAMPLE))
    corpus = corpus.sample(count, rng)
    windows = tokens(corpus.texts)
    readable = np.flatnonzero(list(map(len, windows)))
    return corpus.take(readable), [windows[text] for text in readable]


def _held_out(corpus: Corpus, options: TrainingOptions, rng: np.random.Generator) -> Bools:
    """Texts with ties if there are enough, as only they can be judged."""
    is_contrastive, eligible = options.objective == "contrastive", np.flatnonzero(np.diff(corpus.ties.indptr))
    if len(eligible) < MIN_TRAINED + MIN_HELD_OUT and not is_contrastive:
        eligible = np.arange(len(corpus.texts))
    if len(eligible) < MIN_TRAINED + MIN_HELD_OUT:
        raise _too_little(corpus, is_contrastive)
    count = min(max(round(options.held_out * len(eligible)), 2 * MIN_HELD_OUT), MAX_HELD_OUT, len(eligible) // 2)
    return np.isin(np.arange(len(corpus.texts)), rng.choice(eligible, count, replace=False))


def _too_little(corpus: Corpus, is_contrastive: bool) -> InputError:
    count = np.count_nonzero(np.diff(corpus.ties.indptr)) if is_contrastive else len(corpus.texts)
    hint = " with ties" * is_contrastive
    hint += ". Try objective='masked_lm'" * (is_contrastive and len(corpus.texts) >= 2 * MIN_TRAINED)
    return InputError(f"Too little to train on and hold some out: {counted(count, 'distinct text')}{hint}.")


def _compared(corpus: Corpus, held_out: Bools, rng: np.random.Generator) -> Ints:
    """The texts of the verdict: those held out, their strongest partners, and random others."""
    needed = held_out.copy()
    needed[best_in_rows(corpus.ties[np.flatnonzero(held_out)], COMPARED_PARTNERS).indices] = True
    count = max(min(COMPARED, len(needed) // 2 + ENOUGH_TEXTS // 2), needed.sum())
    return np.sort(np.argsort(~needed + rng.random(len(needed)))[:count])


def _student(start: Transformer, folder: Path, is_contrastive: bool) -> Transformer:
    # A model that has been through masked-LM training goes on with the head that it has.
    if is_contrastive or start.model.base_model is not start.model:
        return replace(start, model=copy.deepcopy(start.model))
    student = load_transformer(folder, masked_lm=True)
    student.model.base_model.load_state_dict(start.model.state_dict(), strict=False)
    return student
