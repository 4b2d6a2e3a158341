"""The `BertEncoder` class."""

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING

import pandas as pd

from mlnb.core.errors import InputError
from mlnb.core.matrices import Floats
from mlnb.text.bert import Bert

if TYPE_CHECKING:
    from matplotlib.figure import Figure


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

    def __init__(self, model: str | os.PathLike[str] | Bert | None = None) -> None:
        self._bert = model if isinstance(model, Bert) else Bert.open(model)
        self.model = self._bert.model

    @property
    def history(self) -> pd.DataFrame:
        """The losses of the last fine-tuning, a row a step: training, and now and then held_out. Step 0 is before."""
        rows = self._bert.tuning.history if self._bert.tuning else []
        return pd.DataFrame(rows, columns=["step", "training", "held_out"]).set_index("step").astype(float)

    def encode(self, texts: Iterable[str]) -> Floats:
        """A row a text, of length 1. It is 0 if the text is empty, or if the model knows under half its tokens.

        A long text is read in windows of 256 tokens, 16 at most. Vectors are cached on disk by model and text.
        """
        return self._bert.encode(texts)

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write the model, its tokenizer and its losses to a new or empty folder, or over an earlier save.

        ``BertEncoder(folder)`` and ``mimetic(..., model=folder)`` read it, as does transformers.
        """
        self._bert.save(folder)

    def plot(self) -> "Figure":
        """The loss curve, and the spread of the texts' similarities before and after fine-tuning."""
        from mlnb.plotting.tuning import tuning_figure

        if self._bert.tuning is None:
            raise InputError("This encoder has not been fine-tuned. mlnb.fine_tune gives one that has.")
        return tuning_figure(self._bert.tuning, self.history)

    def __repr__(self) -> str:
        tuning = self._bert.tuning
        return f"<BertEncoder {self.model!r}{f', fine-tuned ({tuning.objective})' if tuning else ''}>"

    def _repr_code_(self) -> str:
        return self._bert.code


def bert_of(encoder: BertEncoder) -> Bert:
    return encoder._bert  # noqa: SLF001
