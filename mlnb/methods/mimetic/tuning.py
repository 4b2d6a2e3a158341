"""The `fine_tune` function."""

import os
from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from mlnb.algorithms.similarity import cosine_knn
from mlnb.core.errors import InputError, check_choice, check_int, check_number
from mlnb.core.matrices import Matrix, indicator, pattern
from mlnb.core.wording import as_call
from mlnb.methods.mimetic.algorithm.cliques import cliques_of
from mlnb.model.base import store_of
from mlnb.model.encoder import BertEncoder, bert_of
from mlnb.model.network import MultilayerNetwork
from mlnb.text.bert import Bert, Tuning
from mlnb.text.vectors import cosine_histogram, histogram_sample, normalised

OBJECTIVES = ("contrastive", "masked_lm")
PARTNERS = 10
ENOUGH_TEXTS, MAX_AUTO_EPOCHS = 1000, 5


def fine_tune(
    net: MultilayerNetwork,
    layers: str | Iterable[str] | None = None,
    *,
    members: str | None = None,
    text: Hashable | None = "auto",
    objective: str = "contrastive",
    model: str | os.PathLike[str] | BertEncoder | None = None,
    epochs: float | str = "auto",
    batch_size: int = 32,
    learning_rate: float = 2e-4,
    held_out: float = 0.1,
    seed: int = 0,
) -> BertEncoder:
    """Train a copy of a BERT model on the layers' texts, for ``mimetic(..., encoder=)``.

    Parameters
    ----------
    layers, members, text
        As in `mimetic`.
    objective
        ``"contrastive"`` draws together the texts of layers that have members in common. ``"masked_lm"`` is BERT's
        own task of guessing hidden words, and uses the texts alone.
    model
        What to start from: a name or folder as in `BertEncoder`, or an encoder, which is left as it is.
    epochs
        The passes over the texts, which may be a fraction. By default one, or up to five for under 1,000 texts.
    batch_size, learning_rate
        The texts in a step, and AdamW's highest rate.
    held_out
        The share of the distinct texts, from 4 to 256 of them, that is never trained on and gives the held-out loss.

    Examples
    --------
    >>> import mlnb
    >>> net = mlnb.datasets.planted_topics()
    >>> losses = mlnb.fine_tune(net).history["held_out"].dropna()
    >>> bool(losses.iloc[-1] < losses.iloc[0])
    True
    """
    check_choice("objective", objective, OBJECTIVES)
    options: dict[str, Any] = {
        "objective": objective,
        "epochs": epochs if epochs == "auto" else check_number("epochs, unless 'auto',", epochs, 0.001, 1000),
        "batch_size": check_int("batch_size", batch_size, minimum=2),
        "learning_rate": check_number("learning_rate", learning_rate, 1e-12, 1),
        "held_out": check_number("held_out", held_out, 0, 0.5),
        "seed": check_int("seed", seed, minimum=0),
    }
    if seed >= 2**63:
        raise InputError(f"seed must be below 2**63, not {seed}.")
    cliques = cliques_of(store_of(net), members, layers, text, "leiden", seed)
    texts = cliques.needed_texts()
    # Copies of a text count as one, or a held-out text could be trained on after all.
    codes, distinct = pd.factorize(np.array(texts, dtype=object))
    if epochs == "auto":
        options["epochs"] = min(-(-ENOUGH_TEXTS // len(distinct)), MAX_AUTO_EPOCHS)
    start = bert_of(model) if isinstance(model, BertEncoder) else Bert.open(model)
    holdings = Matrix(pattern(Matrix(cliques.matrix @ indicator(codes[cliques.source_of], len(distinct)))).T)
    partners = _partners(holdings) if objective == "contrastive" else None
    transformer = start.transformer()

    from mlnb.text.training import TrainingOptions, train

    trained, history = train(transformer, start.folder, distinct.tolist(), partners, TrainingOptions(**options))
    asked = {name: value for name, value in cliques.params.items() if name != "detector"}
    code = as_call("mlnb.fine_tune", ["net"], {**asked, "model": model if start.trained else start.model, **options})
    tuned = replace(start, fingerprint=trained.fingerprint(), code=code, trained=trained)
    before, after = (cosine_histogram(x.encode(texts[histogram_sample(len(texts))])).tolist() for x in (start, tuned))
    return BertEncoder(replace(tuned, tuning=Tuning(code, cliques.fingerprint, objective, history, before, after)))


def _partners(holdings: Matrix) -> Matrix:
    """For each text, the few whose members are most like its own. A member of many layers says less."""
    holders = holdings.sum(axis=0)
    vectors = Matrix(normalised(holdings @ sparse.diags_array(np.log1p(holdings.shape[0] / np.maximum(holders, 1)))))
    return cosine_knn(vectors, PARTNERS, 0, "Pairing layers with common members")
