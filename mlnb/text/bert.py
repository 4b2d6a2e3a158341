"""A BERT-like model, which imports torch only when a text is not in the cache."""

import os
import tempfile
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from mlnb.core.errors import InputError
from mlnb.core.matrices import Floats
from mlnb.core.progress import report
from mlnb.core.wording import as_call, counted, duration, time_left
from mlnb.text.cache import EmbeddingCache
from mlnb.text.locating import locate, model_name
from mlnb.text.model_files import fingerprint
from mlnb.text.tuning.record import RECORD_FILE, Tuning, read_record, write_record
from mlnb.text.vectors import normalised

if TYPE_CHECKING:
    from mlnb.text.transformer import Transformer

RECIPE = "mean1"  # part of the cache's key: change it with the way in which vectors are made
CHUNK_TEXTS, CHUNK_CHARACTERS = 256, 20_000
PROBED_CHARACTERS = 4000
_patience: ContextVar[float | None] = ContextVar("patience", default=None)


class LongWait(InputError):
    """Raised in place of work that would take longer than `asking_beyond` allows."""


@contextmanager
def asking_beyond(seconds: float | None) -> Iterator[None]:
    token = _patience.set(seconds)
    try:
        yield
    finally:
        _patience.reset(token)


@dataclass(frozen=True, eq=False)
class Bert:
    model: str
    folder: Path
    fingerprint: str
    tuning: Tuning | None
    code: str  # the line of Python that makes it
    trained: "Transformer | None" = None  # weights that are not those of the folder
    network: str | None = None  # the token of the store on which that line must run, if it trains

    @classmethod
    def open(cls, model: str | os.PathLike[str] | None) -> "Bert":
        name = model_name(model)
        folder = locate(name)
        return cls(name, folder, fingerprint(folder), read_record(folder), opening_code(name))

    def tuning_on(self, *data: str) -> Tuning | None:
        """The record of its fine-tuning, if that was on data with one of these hashes."""
        return self.tuning if self.tuning and self.tuning.data in data else None

    def encode(self, texts: Iterable[str]) -> Floats:
        given = [None] if isinstance(texts, str) or not isinstance(texts, Iterable) else list(texts)
        if not all(isinstance(text, str) for text in given):
            raise InputError("encode takes a list of texts. Fill missing ones with '' first.")
        texts = [str(text).encode(errors="ignore").decode() for text in given]
        cache, distinct = EmbeddingCache(f"{RECIPE}-{self.fingerprint}"), set(texts) or {""}
        known = cache.read(distinct)
        if missing := sorted(distinct - known.keys(), key=lambda text: (len(text), text)):
            transformer = self.transformer()
            _check_wait(transformer, missing)
            for chunk in _timed_chunks(missing):
                vectors = dict(zip(chunk, transformer.embed(chunk), strict=True))
                cache.write(vectors)
                known |= vectors
        return normalised(np.array([known[text] for text in texts or [""]]))[: len(texts)]

    def save(self, folder: str | os.PathLike[str]) -> None:
        target = Path(folder).expanduser().absolute()
        if target.exists() and not (target / RECORD_FILE).exists() and (target.is_file() or any(target.iterdir())):
            raise InputError(f"{folder} exists and is not an encoder that mlnb saved. Choose a new folder.")
        transformer = self.transformer()
        target.mkdir(parents=True, exist_ok=True)
        # Written aside first, so that a failure leaves an earlier save whole.
        with tempfile.TemporaryDirectory(dir=target, prefix=".saving") as aside:
            transformer.save(Path(aside))
            write_record(Path(aside), self.tuning)
            for file in [file for file in Path(aside).rglob("*") if file.is_file()]:
                (place := target / file.relative_to(aside)).parent.mkdir(exist_ok=True)
                file.replace(place)

    def transformer(self) -> "Transformer":
        if self.trained is not None:
            return self.trained
        report("Loading the model", 0)
        from mlnb.text.transformer import shared_transformer

        if fingerprint(self.folder) != self.fingerprint:
            raise InputError(f"The files of {self.model!r} have changed since it was opened. Make a new BertEncoder.")
        return shared_transformer(self.folder, self.fingerprint)


def opening_code(model: str | os.PathLike[str]) -> str:
    return as_call("mlnb.BertEncoder", [repr(os.fspath(model))], {})


def _check_wait(transformer: "Transformer", texts: list[str]) -> None:
    """The time is estimated from a few of the texts, which come shortest first."""
    if (patience := _patience.get()) is None or (size := sum(map(len, texts))) < 10 * PROBED_CHARACTERS:
        return
    gap = min(size // PROBED_CHARACTERS, len(texts))
    probe = texts[gap // 2 :: gap]
    windows = [window for of_text in transformer.windows(probe) for window in of_text]
    if (seconds := transformer.seconds_for(windows) * len(texts) / len(probe)) > patience:
        raise LongWait(
            f"The language model (BERT) has {counted(len(texts), 'text')} to read, which takes about "
            f"{duration(seconds)} on this computer. It reads each text only once."
        )


def _timed_chunks(texts: list[str]) -> Iterator[list[str]]:
    started, size, done = time.monotonic(), max(sum(map(len, texts)), 1), 0
    for chunk in _chunks(texts):
        left = time_left(time.monotonic() - started, done / size)
        report(f"Reading {counted(len(texts), 'text')}{left}", done / size)
        yield chunk
        done += sum(map(len, chunk))


def _chunks(texts: list[str]) -> list[list[str]]:
    """Small enough that Cancel is soon heard, and that little is lost then."""
    chunks: list[list[str]] = [[]]
    for text in texts:
        if chunks[-1] and (len(chunks[-1]) == CHUNK_TEXTS or len(chunks[-1]) * len(text) > CHUNK_CHARACTERS):
            chunks.append([])
        chunks[-1].append(text)
    return chunks
