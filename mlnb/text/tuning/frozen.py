"""Training only a model's upper layers, with the output of the lower ones computed once."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
import torch
from torch.nn.utils.rnn import pad_sequence

from mlnb.core.matrices import Floats, Ints
from mlnb.core.progress import tracked
from mlnb.text.transformer import Tokens, Transformer, length_runs

MAX_KEPT_NUMBERS = 100_000_000  # of two bytes each; the texts beyond that go through all the layers each time


def layers_of(model: Any) -> list[torch.nn.Module]:
    """None for a model that does not keep them in one list."""
    depth = getattr(model.config, "num_hidden_layers", None)
    lists = (part for part in model.base_model.modules() if isinstance(part, torch.nn.ModuleList))
    return list(next((found for found in lists if len(found) == depth), []))


class UpperLayers:
    """It goes through the model's own forward pass, which knows its masks and positions, and skips the lower layers."""

    def __init__(self, transformer: Transformer, windows: Sequence[Tokens], frozen: int) -> None:
        self._transformer, self._windows = transformer, windows
        self.lengths: Ints = np.array(list(map(len, windows)))
        layers = layers_of(transformer.model)
        self._lower = layers[:frozen]
        if frozen:
            transformer.model.requires_grad_(False)
            for layer in layers[frozen:]:
                layer.requires_grad_(True)
        self._kept: dict[int, torch.Tensor] = {}
        self._kept_numbers, self._extra_outputs = 0, -1

    def vectors(self, texts: Ints, activity: str) -> Floats:
        """Of length 1, and without gradients."""
        order = np.argsort(self.lengths[texts], kind="stable")
        runs = list(length_runs(self.lengths[texts[order]]))
        with torch.no_grad():
            parts = [self._pooled(texts[order[run]]).cpu() for run in tracked(runs, activity)]
        return torch.nn.functional.normalize(torch.cat(parts), dim=1).numpy()[order.argsort()]

    def pooled(self, texts: Ints) -> torch.Tensor:
        """For texts of like length."""
        return torch.nn.functional.normalize(self._pooled(texts), dim=1)

    def _pooled(self, texts: Ints) -> torch.Tensor:
        is_kept = all(text in self._kept for text in texts.tolist())
        with self._replaying(texts) if is_kept else self._recording(texts):
            return self._transformer.pooled_batch([self._windows[text] for text in texts])

    @contextmanager
    def _recording(self, texts: Ints) -> Iterator[None]:
        def keep(_layer: Any, _arguments: Any, output: Any) -> None:
            self._extra_outputs = len(output) - 1 if isinstance(output, tuple) else -1
            states = output[0] if isinstance(output, tuple) else output
            is_plain = states.shape[:2] == (len(texts), self.lengths[texts].max())
            if is_plain and self._kept_numbers < MAX_KEPT_NUMBERS and states.abs().max() < torch.finfo(torch.half).max:
                self._kept_numbers += states.numel()
                for text, state in zip(texts.tolist(), states.detach().to("cpu", torch.half), strict=True):
                    self._kept[text] = state[: self.lengths[text]]

        if not self._lower:
            yield
            return
        with self._lower[-1].register_forward_hook(keep):
            yield

    @contextmanager
    def _replaying(self, texts: Ints) -> Iterator[None]:
        states = pad_sequence([self._kept[text] for text in texts.tolist()], batch_first=True)
        states = states.to(self._transformer.model.device, torch.float32)
        output = states if self._extra_outputs < 0 else (states, *[None] * self._extra_outputs)
        for layer in self._lower:
            layer.forward = lambda *_, **__: output
        try:
            yield
        finally:
            for layer in self._lower:
                del layer.forward
