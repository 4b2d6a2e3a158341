"""The `BertEncoder` class, which imports torch only when a text is not in the cache."""

import json
import os
import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from mlnb.core.errors import InputError
from mlnb.core.matrices import Floats
from mlnb.core.progress import report, tracked
from mlnb.core.wording import as_call, counted
from mlnb.text.cache import EmbeddingCache
from mlnb.text.locating import fingerprint, locate, model_name
from mlnb.text.vectors import normalised

if TYPE_CHECKING:
    from matplotlib.figure import Figure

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


class BertEncoder:
    """A BERT-like model that turns texts into vectors: the mean of its last layer over the tokens.

    Parameters
    ----------
    model
        A name on the Hugging Face hub, such as ``"bert-base-uncased"``, or a folder, such as one that `save` wrote.
        By default the variable MLNB_MODEL, else ``"sentence-transformers/all-MiniLM-L6-v2"``.

    Attributes
    ----------
    model : str
        That name or folder. For an encoder from `fine_tune`, the one that it started from.

    Examples
    --------
    >>> cat, kitten, tax = BertEncoder().encode(["a sleeping cat", "a kitten takes a nap", "income tax"])
    >>> bool(cat @ kitten > 0.5 > cat @ tax)
    True
    """

    def __init__(self, model: str | os.PathLike[str] | None = None) -> None:
        self.model = model_name(model)
        self._folder = locate(self.model)
        self._fingerprint = fingerprint(self._folder)
        self._tuning = _read_record(self._folder / RECORD_FILE)
        self._trained: Transformer | None = None  # weights that are not those of the folder
        self._line_of_code = as_call("mlnb.BertEncoder", [repr(self.model)], {})

    @property
    def history(self) -> pd.DataFrame:
        """The losses of the last fine-tuning, a row a step: training, and now and then held_out. Step 0 is before."""
        rows = self._tuning.history if self._tuning else []
        return pd.DataFrame(rows, columns=["step", "training", "held_out"]).set_index("step").astype(float)

    def encode(self, texts: Iterable[str]) -> Floats:
        """A row a text, of length 1. It is 0 if the text is empty, or if the model knows under half its tokens.

        A long text is read in windows of 256 tokens, 16 at most. Vectors are cached on disk by model and text.
        """
        given = [None] if isinstance(texts, str) or not isinstance(texts, Iterable) else list(texts)
        if not all(isinstance(text, str) for text in given):
            raise InputError("encode takes a list of texts. Fill missing ones with '' first.")
        texts = [str(text).encode(errors="ignore").decode() for text in given]
        cache, distinct = EmbeddingCache(f"{POOLING}-{self._fingerprint}"), set(texts) or {""}
        known = cache.read(distinct)
        if missing := sorted(distinct - known.keys(), key=lambda text: (len(text), text)):
            transformer = self._transformer()
            for chunk in tracked(_chunks(missing), f"Embedding {counted(len(missing), 'text')}"):
                vectors = dict(zip(chunk, transformer.embed(chunk), strict=True))
                cache.write(vectors)
                known |= vectors
        return normalised(np.array([known[text] for text in texts or [""]]))[: len(texts)]

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write the model, its tokenizer and its losses to a new or empty folder, or over an earlier save.

        ``BertEncoder(folder)`` and ``mimetic(..., model=folder)`` read it, as does transformers.
        """
        target = Path(folder).expanduser().absolute()
        if target.exists() and not (target / RECORD_FILE).exists() and (target.is_file() or any(target.iterdir())):
            raise InputError(f"{folder} exists and is not an encoder that mlnb saved. Choose a new folder.")
        transformer = self._transformer()
        target.mkdir(parents=True, exist_ok=True)
        # Written aside first, so that a failure leaves an earlier save whole.
        with tempfile.TemporaryDirectory(dir=target, prefix=".saving") as aside:
            transformer.save(Path(aside))
            record = {"format": RECORD_FORMAT, "tuning": self._tuning and asdict(self._tuning)}
            (Path(aside) / RECORD_FILE).write_text(json.dumps(record), encoding="utf-8")
            for file in Path(aside).iterdir():
                file.replace(target / file.name)

    def plot(self) -> "Figure":
        """The loss curve, and the spread of the texts' similarities before and after fine-tuning."""
        from mlnb.plotting.tuning import tuning_figure

        if self._tuning is None:
            raise InputError("This encoder has not been fine-tuned. mlnb.fine_tune gives one that has.")
        return tuning_figure(self._tuning, self.history)

    def __repr__(self) -> str:
        return f"<BertEncoder {self.model!r}{f', fine-tuned ({self._tuning.objective})' if self._tuning else ''}>"

    def _transformer(self) -> "Transformer":
        if self._trained is not None:
            return self._trained
        report("Loading the model", 0)
        from mlnb.text.transformer import shared_transformer

        if fingerprint(self._folder) != self._fingerprint:
            raise InputError(f"The files of {self.model!r} have changed since it was opened. Make a new BertEncoder.")
        return shared_transformer(self._folder, self._fingerprint)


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
