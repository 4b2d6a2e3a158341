"""A BERT-like model, which imports torch only when a text is not in the cache."""

import json
import os
import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from mlnb.core.errors import InputError
from mlnb.core.matrices import Floats
from mlnb.core.progress import report, tracked
from mlnb.core.wording import as_call, counted
from mlnb.text.cache import EmbeddingCache
from mlnb.text.locating import fingerprint, locate, model_name
from mlnb.text.vectors import normalised

if TYPE_CHECKING:
    from mlnb.text.transformer import Transformer

RECORD_FILE, RECORD_FORMAT = "mlnb_tuning.json", 1
POOLING = "mean1"  # part of the cache's key: change it with the way in which vectors are made
CHUNK_TEXTS, CHUNK_CHARACTERS = 256, 20_000


@dataclass(frozen=True)
class Tuning:
    """The record of a fine-tuning, which is saved beside the weights."""

    code: str
    data: str  # a hash of the texts and their members
    objective: str
    history: Sequence[Sequence[Any]]
    spread_before: Sequence[float]
    spread_after: Sequence[float]


@dataclass(frozen=True, eq=False)
class Bert:
    model: str
    folder: Path
    fingerprint: str
    tuning: Tuning | None
    code: str  # the line of Python that makes it
    trained: "Transformer | None" = None  # weights that are not those of the folder

    @classmethod
    def open(cls, model: str | os.PathLike[str] | None) -> "Bert":
        name = model_name(model)
        folder, code = locate(name), as_call("mlnb.BertEncoder", [repr(name)], {})
        return cls(name, folder, fingerprint(folder), _read_record(folder / RECORD_FILE), code)

    def tuning_on(self, data: str) -> Tuning | None:
        """The record of its fine-tuning, if that was on the texts and members with this hash."""
        return self.tuning if self.tuning and self.tuning.data == data else None

    def encode(self, texts: Iterable[str]) -> Floats:
        given = [None] if isinstance(texts, str) or not isinstance(texts, Iterable) else list(texts)
        if not all(isinstance(text, str) for text in given):
            raise InputError("encode takes a list of texts. Fill missing ones with '' first.")
        texts = [str(text).encode(errors="ignore").decode() for text in given]
        cache, distinct = EmbeddingCache(f"{POOLING}-{self.fingerprint}"), set(texts) or {""}
        known = cache.read(distinct)
        if missing := sorted(distinct - known.keys(), key=lambda text: (len(text), text)):
            transformer = self.transformer()
            for chunk in tracked(_chunks(missing), f"Embedding {counted(len(missing), 'text')}"):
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
            record = {"format": RECORD_FORMAT, "tuning": self.tuning and asdict(self.tuning)}
            (Path(aside) / RECORD_FILE).write_text(json.dumps(record), encoding="utf-8")
            for file in Path(aside).iterdir():
                file.replace(target / file.name)

    def transformer(self) -> "Transformer":
        if self.trained is not None:
            return self.trained
        report("Loading the model", 0)
        from mlnb.text.transformer import shared_transformer

        if fingerprint(self.folder) != self.fingerprint:
            raise InputError(f"The files of {self.model!r} have changed since it was opened. Make a new BertEncoder.")
        return shared_transformer(self.folder, self.fingerprint)


def _chunks(texts: list[str]) -> list[list[str]]:
    """Small enough that Cancel is soon heard, and that little is lost then."""
    chunks: list[list[str]] = [[]]
    for text in texts:
        if chunks[-1] and (len(chunks[-1]) == CHUNK_TEXTS or len(chunks[-1]) * len(text) > CHUNK_CHARACTERS):
            chunks.append([])
        chunks[-1].append(text)
    return chunks


def _read_record(path: Path) -> Tuning | None:
    if not path.exists():
        return None
    try:
        record = json.loads(path.read_text(encoding="utf-8"))
        if record["format"] <= RECORD_FORMAT:
            return record["tuning"] and Tuning(**record["tuning"])
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path} is damaged ({error}). Delete it to use the model without its losses.") from None
    raise InputError(f"{path} is of format {record['format']}, from a newer mlnb. Upgrade mlnb to open it.")
