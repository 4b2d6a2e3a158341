"""The `BertEncoder` class."""

import os
from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import pandas as pd

from mlnb.core.errors import InputError
from mlnb.core.matrices import Floats
from mlnb.core.progress import with_progress_bar
from mlnb.core.store import Store
from mlnb.text.bert import Bert, opening_code
from mlnb.text.tuning.record import loss_table
from mlnb.text.tuning.verdict import Verdict

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class BertEncoder:
    """A BERT-like language model, which turns texts into vectors.

    A text's vector is the mean of the model's last layer over its tokens, unless the model declares another pooling.
    `detect`, `embed`, `mimetic` and `MultilayerNetwork.add_text_layer` all take one as ``encoder``.

    Parameters
    ----------
    model
        A name on the Hugging Face hub, such as ``"bert-base-uncased"``, or a folder, such as one that `save` wrote.
        By default the variable MLNB_MODEL, else ``"sentence-transformers/all-MiniLM-L6-v2"``.

    Attributes
    ----------
    model : str
        That name or folder. For an encoder from `fine_tune`, the one that it started from.

    See Also
    --------
    fine_tune : Trains a copy on your own texts.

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
        return loss_table(self._bert.tuning.history if self._bert.tuning else [])

    @property
    def verdict(self) -> Verdict | None:
        """Whether the last fine-tuning helped. None if there was none, or if it was saved without a verdict."""
        return self._bert.tuning.verdict if self._bert.tuning else None

    @with_progress_bar
    def encode(self, texts: Iterable[str]) -> Floats:
        """Turn texts into vectors. The product of two vectors says how alike their texts are, from -1 to 1.

        A long text is read in windows of 256 tokens, 16 at most. Vectors are cached on disk by model and text.

        Parameters
        ----------
        texts
            A list of texts.

        Returns
        -------
        ndarray
            A row of length 1 for each text. It is 0 if the text is empty, or if the model knows under half its tokens.

        Examples
        --------
        >>> BertEncoder().encode(["a sleeping cat", "income tax"]).shape
        (2, 384)
        """
        return self._bert.encode(texts)

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write the model to a folder, with its tokenizer, its losses and its verdict.

        ``BertEncoder(folder)`` reads it again, and so do the libraries transformers and sentence-transformers. From
        now on, a result's ``code()`` loads this folder instead of training again.

        Parameters
        ----------
        folder
            A new or empty folder, or one that holds an earlier save, which is replaced.

        Examples
        --------
        >>> BertEncoder().save("my model")
        >>> BertEncoder("my model")
        <BertEncoder 'my model'>
        """
        self._bert.save(folder)
        if self._bert.trained is not None:
            self._bert = replace(self._bert, code=opening_code(folder), network=None)

    def plot(self) -> "Figure":
        """Draw the loss curve, and the spread of the texts' similarities before and after fine-tuning.

        Returns
        -------
        Figure
            A matplotlib figure.

        Examples
        --------
        >>> import mlnb
        >>> encoder = mlnb.fine_tune(mlnb.datasets.planted_topics(), epochs=1)
        >>> figure = encoder.plot()
        """
        from mlnb.plotting.tuning import tuning_figure

        if self._bert.tuning is None:
            raise InputError("This encoder has not been fine-tuned. mlnb.fine_tune gives one that has.")
        return tuning_figure(self._bert.tuning)

    def __repr__(self) -> str:
        tuning = self._bert.tuning
        return f"<BertEncoder {self.model!r}{f', fine-tuned ({tuning.objective})' if tuning else ''}>"

    def _repr_html_(self) -> str | None:
        from mlnb.plotting.tuning import verdict_html

        return verdict_html(self.verdict) if self.verdict else None

    def _repr_code_(self) -> str:
        return self._bert.code


def bert_of(encoder: BertEncoder) -> Bert:
    return encoder._bert  # noqa: SLF001


def as_argument(value: Any, store: Store) -> Any:
    """For a result's params. The code of an encoder that was tuned on another network would train it on this one."""
    is_foreign = isinstance(value, BertEncoder) and bert_of(value).network not in (None, store.token)
    return BertEncoder(replace(bert_of(value), code="your_encoder")) if is_foreign else value
