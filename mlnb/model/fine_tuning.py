"""The `fine_tune` function."""

import os
from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import Any

from mlnb.core.errors import InputError, check_choice, check_int, check_number
from mlnb.core.progress import report, with_progress_bar
from mlnb.core.wording import as_call
from mlnb.model.base import store_of
from mlnb.model.encoder import BertEncoder, as_argument, bert_of
from mlnb.model.network import MultilayerNetwork
from mlnb.text.bert import Bert
from mlnb.text.tuning.corpus import corpus_of
from mlnb.text.tuning.record import Tuning, texts_hash

OBJECTIVES = ("contrastive", "masked_lm")


@with_progress_bar
def fine_tune(
    net: MultilayerNetwork,
    layers: str | Iterable[str] | None = None,
    *,
    node_type: str | None = None,
    members: str | Iterable[str] | None = None,
    text: Hashable | Iterable[Hashable] | None = "auto",
    objective: str = "contrastive",
    model: str | os.PathLike[str] | BertEncoder | None = None,
    epochs: float | str = "auto",
    batch_size: int = 32,
    learning_rate: float = 2e-4,
    trained_layers: int | str = "auto",
    held_out: float = 0.1,
    max_texts: int | None = 10_000,
    max_seconds: float | None = None,
    seed: int = 0,
) -> BertEncoder:
    """Train a copy of a language model on your texts, so that texts which the network ties together come out alike.

    This helps most where a text must stand alone: for new nodes, and for nodes with few ties. Some texts are held out
    of the training. The weights that do best on them are kept, and the encoder's ``verdict`` says whether they beat
    the untuned model.

    Parameters
    ----------
    net
        A network whose nodes have texts, and edges or links to learn from.
    layers
        The layers whose edges tie the texts together. By default all that are over `node_type`. As in `mimetic`, this
        may instead name the node type itself, or the layers of a multiplex whose own texts are to be trained on.
    node_type
        The type whose texts to train on. By default the one that has texts.
    members
        The linked types that tie the texts together, as authors tie their papers. By default all; ``[]`` for none.
    text
        The attribute, or attributes, with the texts; or None for the nodes' names. By default it is recognised.
    objective
        ``"contrastive"`` draws together the texts that are tied. ``"masked_lm"`` is BERT's own task of guessing hidden
        words, and uses the ties only for the verdict.
    model
        What to start from: a name or folder as in `BertEncoder`, or an encoder, which is left as it is.
    epochs
        The passes over the texts, which may be a fraction. By default one, or up to five for under 1,000 texts.
    batch_size
        The number of texts in a step.
    learning_rate
        The highest rate of the optimiser, AdamW, if all the model's layers are trained. For a third of them it is
        tripled, and so on.
    trained_layers
        How many of the model's upper layers to train. By default a third of them, or all for ``"masked_lm"``.
    held_out
        The share of the tied texts that is never trained on. It comes to between 4 and 500 texts.
    max_texts
        A network with more distinct texts is sampled. None takes them all.
    max_seconds
        A time budget, which leaves out loading the model. Fewer texts and steps are used to keep it, so the weights
        then depend on the computer's speed.
    seed
        Fixes the random choices.

    Returns
    -------
    BertEncoder
        The tuned model, for ``encoder=`` in `detect`, `embed`, `mimetic` and `MultilayerNetwork.add_text_layer`.

    See Also
    --------
    BertEncoder.save : Keeps the model for another day.

    Examples
    --------
    >>> import mlnb
    >>> net = mlnb.datasets.planted_topics()
    >>> encoder = mlnb.fine_tune(net, epochs=1)
    >>> encoder.verdict.held_out
    10
    >>> result = mlnb.mimetic(net, encoder=encoder if encoder.verdict.helped else "bert")
    """
    check_choice("objective", objective, OBJECTIVES)
    options: dict[str, Any] = {
        "objective": objective,
        "epochs": epochs if epochs == "auto" else check_number("epochs, unless 'auto',", epochs, 0.001, 1000),
        "batch_size": check_int("batch_size", batch_size, minimum=2),
        "learning_rate": check_number("learning_rate", learning_rate, 1e-12, 1),
        "trained_layers": "auto"
        if trained_layers == "auto"
        else check_int("trained_layers", trained_layers, minimum=1),
        "held_out": check_number("held_out", held_out, 0, 0.5),
        "max_texts": None if max_texts is None else check_int("max_texts", max_texts, minimum=8),
        "max_seconds": None if max_seconds is None else check_number("max_seconds", max_seconds, 0.001),
        "seed": check_int("seed", seed, minimum=0),
    }
    if seed >= 2**63:
        raise InputError(f"seed must be below 2**63, not {seed}.")
    report("Finding the ties between the texts", 0)
    store = store_of(net)
    corpus = corpus_of(store, node_type, layers, members, text, seed)
    start = bert_of(model) if isinstance(model, BertEncoder) else Bert.open(model)
    transformer = start.transformer()

    from mlnb.text.tuning.training import TrainingOptions, train

    trained, outcome = train(transformer, start.folder, corpus, TrainingOptions(**options))
    origin = as_argument(model, store) if start.trained else start.model
    code = as_call("mlnb.fine_tune", ["net"], {**corpus.params, "model": origin, **options})
    tuning = Tuning(code, texts_hash(corpus.texts), objective, **outcome)
    return BertEncoder(
        replace(
            start, fingerprint=trained.fingerprint(), tuning=tuning, code=code, trained=trained, network=store.token
        )
    )
