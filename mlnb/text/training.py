"""The training loop."""

import copy
import math
import threading
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch.optim.lr_scheduler import LambdaLR

from mlnb.core.errors import InputError
from mlnb.core.matrices import Matrix
from mlnb.core.progress import tracked
from mlnb.core.wording import counted
from mlnb.text.objectives import Contrastive, MaskedLanguage
from mlnb.text.transformer import Transformer, load_transformer, seeded

TRAINING_TOKENS = 128
MAX_HELD_OUT, MIN_TRAINED, MIN_HELD_OUT = 256, 4, 2
EVALUATIONS, MIN_TESTS = 6, 48
WARM_UP = 0.1
NEW_HEAD_RATE = 1e-3
Step = tuple[int, float | None, float | None]  # the step, its training loss and the held-out loss after it
# Dropout draws from torch's one generator, so two trainings at once would not repeat.
_turn = threading.Lock()


@dataclass(frozen=True)
class TrainingOptions:
    objective: str
    epochs: float
    batch_size: int
    learning_rate: float
    held_out: float
    seed: int


def train(
    start: Transformer, folder: Path, texts: Sequence[str], partners: Matrix | None, options: TrainingOptions
) -> tuple[Transformer, list[Step]]:
    """A trained copy of `start`, whose architecture is in `folder`, and the losses. `texts` are distinct."""
    windows = [found[0] if found else [] for found in start.windows(texts, TRAINING_TOKENS)]
    readable, rng = np.flatnonzero(list(map(len, windows))), np.random.default_rng(options.seed)
    windows = [windows[text] for text in readable]
    if partners is not None:
        partners = partners[readable][:, readable]
    eligible = np.arange(len(windows)) if partners is None else np.flatnonzero(np.diff(partners.indptr))
    count = min(max(round(options.held_out * len(eligible)), 2 * MIN_HELD_OUT), MAX_HELD_OUT, len(eligible) // 2)
    held_out = np.isin(np.arange(len(windows)), rng.choice(eligible, count, replace=False))

    # A model that has been through masked-LM training goes on with the head that it has.
    if partners is None and start.model.base_model is start.model:
        student = load_transformer(folder, masked_lm=True)
        student.model.base_model.load_state_dict(start.model.state_dict(), strict=False)
    else:
        student = replace(start, model=copy.deepcopy(start.model))
    objective: Any = (
        MaskedLanguage(student, windows) if partners is None else Contrastive(student, windows, partners, held_out)
    )
    trained, tested = (np.flatnonzero(objective.usable & part) for part in (~held_out, held_out))
    if len(trained) < MIN_TRAINED or len(tested) < MIN_HELD_OUT:
        hint = "" if partners is None else " with members in common"
        hint += ". Try objective='masked_lm'" * (partners is not None and len(windows) >= 2 * MIN_TRAINED)
        raise InputError(f"Too little to train on and hold some out: {counted(len(eligible), 'distinct text')}{hint}.")

    def dealt(chosen: Any) -> list[Any]:
        return np.array_split(rng.permutation(chosen), -(-len(chosen) // options.batch_size))

    # A few texts are tested several times, with other partners or hidden words, to steady their loss.
    tests = [objective.batch(chosen, rng) for _ in range(-(-MIN_TESTS // len(tested))) for chosen in dealt(tested)]
    batches = [chosen for _ in range(math.ceil(options.epochs)) for chosen in dealt(trained)]
    batches = batches[: math.ceil(len(batches) * options.epochs / math.ceil(options.epochs))]
    with _turn, seeded(options.seed):
        history = _descend(student.model, objective, batches, tests, options.learning_rate, rng)
    return student, history


def _descend(
    model: Any, objective: Any, batches: list[Any], tests: list[Any], rate: float, rng: np.random.Generator
) -> list[Step]:
    def held_out_loss() -> float:
        model.eval()
        with torch.no_grad():
            return float(np.mean([objective.loss(batch).item() for batch in tests]))

    # The token table is half a small model's weights, and a few texts touch little of it.
    model.get_input_embeddings().requires_grad_(False)
    body = list(model.base_model.parameters())
    head = [weights for weights in model.parameters() if all(weights is not other for other in body)]
    # A head that the model's files lack starts at random, and has far more to learn than the body.
    is_new = not any(name.endswith(("MaskedLM", "PreTraining")) for name in model.config.architectures or [])
    groups = [{"params": body}, {"params": head, "lr": max(rate, NEW_HEAD_RATE) if is_new else rate}]
    optimiser, steps = torch.optim.AdamW(groups, lr=rate, fused=True), len(batches)
    schedule = LambdaLR(optimiser, lambda done: min((done + 1) / WARM_UP, steps - done) / steps)
    checked = set(np.linspace(0, steps, EVALUATIONS + 1).round().tolist())
    history: list[Step] = [(0, None, held_out_loss())]
    for step, texts in enumerate(tracked(batches, "Fine-tuning"), start=1):
        model.train()
        loss = objective.loss(objective.batch(texts, rng))
        if not loss.isfinite():
            raise InputError(f"The loss is no longer a number at step {step}. Lower learning_rate.")
        loss.backward()
        torch.nn.utils.clip_grad_norm_(model.parameters(), 1)
        optimiser.step()
        optimiser.zero_grad()
        schedule.step()
        history.append((step, loss.item(), held_out_loss() if step in checked else None))
    return history
