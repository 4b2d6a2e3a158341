"""The `detect` and `embed` functions."""

from collections.abc import Hashable, Iterable
from typing import Any

import pandas as pd

from mlnb.algorithms.layer_choice import positive_layers, sign_notes, unused_notes
from mlnb.core.errors import InputError, check_choice, check_int, collected_warnings, warn
from mlnb.core.progress import with_progress_bar
from mlnb.methods.detect.algorithm.cover import NestedCover
from mlnb.methods.detect.inputs import read_inputs
from mlnb.methods.detect.result import Consensus, NestedCommunities
from mlnb.model.base import store_of
from mlnb.model.network import MultilayerNetwork

METHODS = ("multiscale", "consensus")


@with_progress_bar
def detect(
    net: MultilayerNetwork,
    layers: Iterable[str] | None = None,
    *,
    k: int | None = None,
    node_type: str | None = None,
    text: Hashable | Iterable[Hashable] | None = "auto",
    attributes: Hashable | Iterable[Hashable] | None = None,
    features: Any = None,
    encoder: Any = "tfidf",
    links: Iterable[tuple[str, str]] | None = None,
    method: str = "multiscale",
    seed: int = 0,
) -> NestedCommunities:
    """Find a readable number of communities from everything that the network has: its ties, texts and attributes.

    Each source gets a weight, which is learned without labels. The communities nest, so the result can be made coarser
    or finer at once. It also says how sure it is of each node, and whether the structure is stronger than chance.

    Parameters
    ----------
    net
        Any network with ties or texts.
    layers
        The layers to use. By default all. A negative layer pushes the ends of its ties apart, and a directed one is
        taken as undirected.
    k
        The number of communities. By default one that the data supports is chosen.
    node_type
        What is to be grouped. The nodes of other types then join the community that fits them. By default it is the
        type that the others describe, such as films or papers; unless `k` is given, types that no link joins to it
        then get communities of their own.
    text
        The attribute, or attributes, to read as text. ``"auto"`` takes those that are called like a text, such as title
        and abstract, or that hold prose. None ignores the texts.
    attributes
        Further attributes to use, with categories or numbers. None is used unless it is named here, so known groups
        cannot leak into the answer.
    features
        Your own numbers for the nodes that are grouped: a dense or sparse matrix in the order of ``net.nodes``, or a
        DataFrame indexed by id. A node may lack them.
    encoder
        How texts become vectors: ``"tfidf"``, ``"bert"``, or a `BertEncoder`, such as one from `fine_tune`. A matrix,
        as in `features`, stands for texts that you have encoded yourself.
    links
        The pairs of node types whose links to use. By default all, but if `layers` are named, only the links among
        their node types and `node_type`.
    method
        ``"consensus"`` runs Leiden 16 times on the ties alone, and Infomap on their agreement. It takes only `layers`
        and `seed`, gives small communities without levels, and returns a `Consensus`.
    seed
        Fixes the random choices.

    Returns
    -------
    NestedCommunities
        The communities, with ``levels``, ``at``, ``split``, ``confidence`` and ``trust``.

    See Also
    --------
    embed : The vectors that describe the nodes.

    Examples
    --------
    >>> import mlnb
    >>> result = mlnb.detect(mlnb.datasets.planted_multiplex(layers=2, noise_layers=1))
    >>> len(result), len(result.at(3)), result.trust.round().to_dict()
    (10, 3, {'noise 1': 0.0, 'signal 1': 1.0, 'signal 2': 1.0})
    """
    check_choice("method", method, METHODS)
    store, seed = store_of(net), check_int("seed", seed, minimum=0)
    if method == "consensus":
        others = {"k": k, "node_type": node_type, "attributes": attributes, "features": features, "links": links}
        others |= {"text": _unless(text, "auto"), "encoder": _unless(encoder, "tfidf")}
        return _consensus(net, layers, seed, [name for name, value in others.items() if value is not None])
    from mlnb.methods.detect.algorithm.multiscale import find_communities
    from mlnb.methods.detect.algorithm.unlinked import with_unlinked_types

    k = None if k is None else check_int("k", k, minimum=1)
    inputs = read_inputs(store, layers, links, node_type, text, attributes, features, encoder)
    part = inputs.store
    with collected_warnings() as doubts:
        solution = find_communities(
            part, list(part.layers), list(part.links), inputs.node_type, inputs.contents, k=k, seed=seed
        )
        if node_type is None and k is None:
            solution = with_unlinked_types(solution, part, inputs.contents, seed)
    params = {**inputs.params, **({} if k is None else {"k": k}), "seed": seed}
    if len(solution.grouped) > 1:
        del params["node_type"]
    cover = NestedCover(store, list(part.layers), solution, inputs.texts)
    return NestedCommunities(net, cover, params, [*cover.notes(), *dict.fromkeys(doubts)])


@with_progress_bar
def embed(
    net: MultilayerNetwork,
    layers: Iterable[str] | None = None,
    *,
    node_type: str | None = None,
    text: Hashable | Iterable[Hashable] | None = "auto",
    attributes: Hashable | Iterable[Hashable] | None = None,
    features: Any = None,
    encoder: Any = "tfidf",
    links: Iterable[tuple[str, str]] | None = None,
    dimensions: int = 32,
    seed: int = 0,
) -> pd.DataFrame:
    """A vector for each node, in which nodes with similar ties and content lie close together.

    The vectors have length 1, so the product of two is their cosine. A node with no ties and no content gets zeros.

    Parameters
    ----------
    net
        Any network with ties or texts.
    layers, node_type, text, attributes, features, encoder, links, seed
        As in `detect`.
    dimensions
        The length of a vector. The first columns matter most, and columns that the data cannot fill are 0.

    Returns
    -------
    DataFrame
        A row for each node of `node_type`, indexed by id in the order of ``net.nodes``.

    Examples
    --------
    >>> import mlnb
    >>> vectors = mlnb.embed(mlnb.datasets.load("aucs"), dimensions=8)
    >>> vectors.shape
    (61, 8)
    """
    from mlnb.methods.detect.algorithm import multiscale

    dimensions, seed = check_int("dimensions", dimensions, minimum=1), check_int("seed", seed, minimum=0)
    inputs = read_inputs(store_of(net), layers, links, node_type, text, attributes, features, encoder)
    part, kind = inputs.store, inputs.node_type
    for note in sign_notes(part, part.layers):
        warn(note)
    vectors = multiscale.embed(
        part, list(part.layers), list(part.links), kind, inputs.contents, dimensions=dimensions, seed=seed
    )
    return pd.DataFrame(vectors[kind], index=part.nodes[kind].index.copy())


def _consensus(net: MultilayerNetwork, layers: Iterable[str] | None, seed: int, refused: list[str]) -> Any:
    from mlnb.methods.detect.algorithm.consensus.run import find_consensus

    if refused:
        raise InputError(f"method='consensus' uses the ties alone, and takes no {refused[0]}. Leave one of them out.")
    store = store_of(net)
    asked = list(store.layers) if layers is None else store.layer_names(layers)
    names = positive_layers(store, asked)
    linked = [kind for kind in store.nodes if store.linked_types(kind) and layers is None]
    cover, notes = find_consensus(store, names, list(dict.fromkeys([*store.types_of(names), *linked])), seed)
    return Consensus(
        net, cover, {"layers": None if layers is None else names, "seed": seed}, notes + unused_notes(store, asked)
    )


def _unless(value: Any, default: str) -> Any:
    return None if isinstance(value, str) and value == default else value
