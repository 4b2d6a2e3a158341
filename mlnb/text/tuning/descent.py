"""The training loop, which keeps its best weights and its time budget."""

import math
import time
from dataclasses import dataclass
from typing import Any

import numpy as np
import torch

from mlnb.core.matrices import Ints
from mlnb.core.progress import checkpoint, report
from mlnb.core.wording import time_left
from mlnb.text.tuning.record import Step, report_losses

EVALUATIONS, WARM_UP = 4, 0.1
NEW_HEAD_RATE = 1e-3


@dataclass(frozen=True)
class Plan:
    batches: list[Ints]
    tests: list[Any]  # batches of held-out texts
    rate: float
    deadline: float  # by time.monotonic
    has_dropout: bool


def descend(model: Any, objective: Any, plan: Plan, rng: np.random.Generator) -> tuple[list[Step], int]:
    """The losses, and the step with the least held-out loss, whose weights the model is left with."""
    groups = _rate_groups(model, plan.rate)
    weights, rates = [one for group in groups for one in group["params"]], [group["lr"] for group in groups]
    optimiser, steps = torch.optim.AdamW(groups, fused=True), len(plan.batches)
    history: list[Step] = [(0, None, least := _held_out_loss(model, objective, plan))]
    best_step, best = 0, [one.detach().clone() for one in weights]
    started, done = time.monotonic(), 0.0
    for step, texts in enumerate(plan.batches, start=1):
        # Under a time budget the schedule follows the clock, so a run that is cut short still ends at a low rate.
        spent = time.monotonic() - started
        earlier, done = done, min(max(step / steps, spent / max(plan.deadline - started, 1e-9)), 1)
        left = time_left(spent, earlier) if step > 2 else ""
        report(f"Fine-tuning: step {step:,} of {min(steps, round(step / done)):,}{left}", earlier)
        for group, rate in zip(optimiser.param_groups, rates, strict=True):
            group["lr"] = rate * min(done / WARM_UP, 1 - earlier)
        model.train(plan.has_dropout)
        loss = _backward(objective, objective.batch(texts, rng))
        if not math.isfinite(loss):  # the best weights so far are still good
            break
        torch.nn.utils.clip_grad_norm_(weights, 1)
        optimiser.step()
        optimiser.zero_grad()
        is_due = int(done * EVALUATIONS) > int(earlier * EVALUATIONS)
        history.append((step, loss, held_out := _held_out_loss(model, objective, plan) if is_due else None))
        if held_out is not None and least is not None and held_out < least:
            least, best_step, best = held_out, step, [one.detach().clone() for one in weights]
        report_losses(history)
        if done == 1:
            break
    optimiser.zero_grad()
    for one, kept in zip(weights, best, strict=True):
        one.data.copy_(kept)
    model.eval()
    return history, best_step


def _backward(objective: Any, batch: Any) -> float:
    total = 0.0
    for part in objective.losses(batch):
        checkpoint()
        part.backward()
        total += part.item()
    return total


def _held_out_loss(model: Any, objective: Any, plan: Plan) -> float | None:
    model.eval()
    total = 0.0
    with torch.no_grad():
        for batch in plan.tests:
            for part in objective.losses(batch):
                checkpoint()
                total += part.item()
    return total / len(plan.tests) if math.isfinite(total) else None


def _rate_groups(model: Any, rate: float) -> list[dict[str, Any]]:
    # The token table is half a small model's weights, and a few texts touch little of it.
    model.get_input_embeddings().requires_grad_(False)
    in_body = set(map(id, model.base_model.parameters()))
    body, head = (
        [x for x in model.parameters() if x.requires_grad and (id(x) in in_body) == side] for side in (True, False)
    )
    # A head that the model's files lack starts at random, and has far more to learn than the body.
    is_new = not any(name.endswith(("MaskedLM", "PreTraining")) for name in model.config.architectures or [])
    return [{"params": body, "lr": rate}, {"params": head, "lr": max(rate, NEW_HEAD_RATE) if is_new else rate}]
