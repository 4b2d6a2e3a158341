"""A loaded model with its tokenizer: from texts to tokens to pooled vectors. Importing this imports torch."""

import hashlib
import threading
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import torch
import transformers

from mlnb.core.matrices import Floats
from mlnb.core.progress import checkpoint
from mlnb.text.locating import INSTEAD, ModelUnavailable
from mlnb.text.model_files import Pooling, declare_pooling, declared_pooling

WINDOW_TOKENS, MAX_WINDOWS = 256, 16
MAX_CHARACTERS = 12 * WINDOW_TOKENS * MAX_WINDOWS  # spares tokenizing what no window would hold
BATCH_TOKENS = 1024
LEAST_SECONDS = 1e-6  # a measured time is divided by
Tokens = list[int]
# A tokenizer keeps its truncation as state, and transformers' logging is global.
_turn = threading.RLock()


@dataclass(frozen=True, eq=False)
class Transformer:
    model: Any
    tokenizer: Any
    pooling: Pooling

    def windows(self, texts: Sequence[str], length: int = WINDOW_TOKENS) -> list[list[Tokens]]:
        """Each text's tokens in windows that the model can take. None for a text that is empty or mostly unknown."""
        config, tokenizer = self.model.config, self.tokenizer
        length = min(length, tokenizer.model_max_length, getattr(config, "max_position_embeddings", length + 2) - 2)
        with _turn, _quietly():
            bodies = tokenizer([text[:MAX_CHARACTERS] for text in texts], add_special_tokens=False)["input_ids"]
            example = tokenizer("a", return_special_tokens_mask=True)
        marked, special = example["input_ids"], example["special_tokens_mask"]
        before, after = marked[: special.index(0)], marked[len(special) - special[::-1].index(0) :]
        step = length - len(before) - len(after)
        return [
            [before + body[start : start + step] + after for start in range(0, len(body), step)[:MAX_WINDOWS]]
            if 2 * body.count(tokenizer.unk_token_id) < len(body)
            else []
            for body in bodies
        ]

    def padded(self, windows: Sequence[Tokens]) -> dict[str, torch.Tensor]:
        tokens = torch.full((len(windows), max(map(len, windows))), self.tokenizer.pad_token_id or 0)
        mask = torch.zeros_like(tokens)
        for row, window in enumerate(windows):
            tokens[row, : len(window)], mask[row, : len(window)] = torch.tensor(window), 1
        return {"input_ids": tokens.to(self.model.device), "attention_mask": mask.to(self.model.device)}

    def pooled(self, windows: Sequence[Tokens]) -> torch.Tensor:
        """A vector for each window. Windows of like length go together, so little is spent on padding."""
        order = sorted(range(len(windows)), key=lambda at: len(windows[at]))
        by_length = [windows[at] for at in order]
        parts = [self.pooled_batch(by_length[run]) for run in length_runs(map(len, by_length))]
        return torch.cat(parts)[torch.tensor(order).argsort()]

    def pooled_batch(self, windows: Sequence[Tokens]) -> torch.Tensor:
        checkpoint()
        inputs = self.padded(windows)
        states, mask = self.model.base_model(**inputs).last_hidden_state, inputs["attention_mask"].unsqueeze(-1)
        return torch.cat([_pool(mode, states, mask) for mode in self.pooling], dim=1)

    def seconds_for(self, windows: Sequence[Tokens]) -> float:
        """How long this computer takes to encode them."""
        if not windows:
            return LEAST_SECONDS
        with torch.inference_mode():
            self.pooled(windows[:1])  # the first pass is slow
            started = time.perf_counter()
            self.pooled(windows).cpu()
        return max(time.perf_counter() - started, LEAST_SECONDS)

    def embed(self, texts: Sequence[str]) -> Floats:
        """The mean of each text's windows, by their length, or zeros."""
        by_text = self.windows(texts)
        windows = [window for of_text in by_text for window in of_text]
        vectors = np.zeros((len(texts), self.model.config.hidden_size * len(self.pooling)), np.float32)
        if windows:
            with torch.inference_mode():
                pooled = self.pooled(windows).cpu().numpy()
            shares = np.array([len(window) / sum(map(len, of_text)) for of_text in by_text for window in of_text])
            np.add.at(vectors, np.repeat(np.arange(len(texts)), list(map(len, by_text))), pooled * shares[:, None])
        return vectors

    def fingerprint(self) -> str:
        digest = hashlib.sha256(" ".join(self.pooling).encode())
        for weights in self.model.parameters():
            digest.update(weights.detach().cpu().contiguous().numpy())
        return digest.hexdigest()[:32]

    def save(self, folder: Path) -> None:
        with _turn, _quietly():
            self.model.save_pretrained(folder)
            self.tokenizer.save_pretrained(folder)
        declare_pooling(folder, self.pooling, self.model.config.hidden_size)


def _pool(mode: str, states: torch.Tensor, mask: torch.Tensor) -> torch.Tensor:
    if mode == "cls":
        return states[:, 0]
    if mode == "lasttoken":
        return states[torch.arange(len(states)), mask.sum(dim=(1, 2)) - 1]
    if mode == "max":
        return states.masked_fill(mask == 0, -torch.inf).max(dim=1).values
    weights = mask * mask.cumsum(dim=1) if mode == "weightedmean" else mask
    return (states * weights).sum(dim=1) / weights.sum(dim=1) ** (0.5 if mode == "mean_sqrt_len_tokens" else 1)


def length_runs(lengths: Iterable[int]) -> Iterator[slice]:
    """From the windows' lengths, shortest first: the runs of them that fit `BATCH_TOKENS` and need little padding."""
    start = held = 0
    for end, length in enumerate(lengths):
        size = (end + 1 - start) * length
        if end > start and (size > BATCH_TOKENS or size > 1.2 * (held + length) + 64):
            yield slice(start, end)
            start, held = end, 0
        held += length
    yield slice(start, None)


@lru_cache(maxsize=1)
def shared_transformer(folder: Path, fingerprint: str) -> Transformer:
    """The last model used stays in memory. `fingerprint` tells when its files have changed."""
    return load_transformer(folder)


def load_transformer(folder: Path, *, masked_lm: bool = False) -> Transformer:
    kind = transformers.AutoModelForMaskedLM if masked_lm else transformers.AutoModel
    safely: dict[str, Any] = {"trust_remote_code": False, "local_files_only": True}
    try:
        # Weights that the files lack are drawn at random, which must not depend on, or disturb, the caller's state.
        with _turn, _quietly(), seeded(0):
            model, loading = kind.from_pretrained(folder, dtype=torch.float32, output_loading_info=True, **safely)
            tokenizer = transformers.AutoTokenizer.from_pretrained(folder, **safely)
    except Exception as error:  # transformers, tokenizers and safetensors each have their own
        cause = "it needs its own code, which mlnb never runs" if "trust_remote_code" in str(error) else str(error)
        raise ModelUnavailable(f"The model in {folder} cannot be loaded: {cause:.200}. {INSTEAD}") from error
    lacking = not masked_lm and any("pooler" not in name for name in loading["missing_keys"])
    if lacking or len(tokenizer) <= len(tokenizer.all_special_ids) or model.config.is_encoder_decoder:
        raise ModelUnavailable(f"{folder} is not a whole BERT-like encoder with its weights and tokenizer. {INSTEAD}")
    return Transformer(model.to(device()).eval(), tokenizer, declared_pooling(folder))


def device() -> torch.device:
    accelerator = torch.accelerator.current_accelerator() if torch.accelerator.is_available() else None
    return accelerator or torch.device("cpu")


@contextmanager
def seeded(seed: int) -> Iterator[None]:
    """torch's generators are global, so their state is put back afterwards."""
    others = [kind for kind in (torch.cuda, torch.mps, torch.xpu) if kind.is_available()]
    states = [(kind, at, kind.get_rng_state(at)) for kind in others for at in range(kind.device_count())]
    try:
        with torch.random.fork_rng(devices=[]):
            torch.default_generator.manual_seed(seed)
            for kind in others:
                getattr(kind, "manual_seed_all", kind.manual_seed)(seed)
            yield
    finally:
        for kind, at, state in states:
            kind.set_rng_state(state, at)


@contextmanager
def _quietly() -> Iterator[None]:
    logging = transformers.utils.logging
    level, has_bars = logging.get_verbosity(), logging.is_progress_bar_enabled()
    logging.set_verbosity_error()
    logging.disable_progress_bar()
    try:
        yield
    finally:
        logging.set_verbosity(level)
        if has_bars:
            logging.enable_progress_bar()
