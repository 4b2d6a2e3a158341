"""The `mimetic` function."""

import os
from collections.abc import Hashable, Iterable
from contextlib import suppress
from dataclasses import asdict, replace
from functools import partial
from typing import Any

import numpy as np

from mlnb.algorithms.detectors import Detector
from mlnb.algorithms.layer_choice import unused_notes
from mlnb.algorithms.patterns import BUDGET_UNIT, Patterns, checked_budget
from mlnb.core.errors import InputError, check_choice, check_int, check_number, collected_warnings, unknown
from mlnb.core.matrices import Matrix
from mlnb.core.progress import report, with_progress_bar
from mlnb.core.threads import interruptibly
from mlnb.core.wording import counted
from mlnb.methods.mimetic.algorithm import membership
from mlnb.methods.mimetic.algorithm.cliques import Cliques, cliques_of
from mlnb.methods.mimetic.algorithm.cover import PatternCover
from mlnb.methods.mimetic.algorithm.encoding import Encoding, bert_encoding, given_encoding, tfidf_encoding
from mlnb.methods.mimetic.algorithm.membership import CutOff, LayerSimilarity
from mlnb.methods.mimetic.algorithm.strangers import WIDER_NEAREST, stranger_notes
from mlnb.methods.mimetic.result import Mimetic
from mlnb.model.base import store_of
from mlnb.model.encoder import BertEncoder, as_argument, bert_of
from mlnb.model.network import MultilayerNetwork
from mlnb.text.bert import Bert

MIN_BUDGET = 50
SEARCHES = ("best_first", "depth_first")
MAX_TEXTS_TO_TRY_AGAIN = 10_000


@with_progress_bar
def mimetic(
    net: MultilayerNetwork,
    layers: str | Iterable[str] | None = None,
    *,
    members: str | None = None,
    text: Hashable | None = "auto",
    sigma: int = 5,
    delta: float = 0.3,
    k: int = 15,
    encoder: Any = "bert",
    model: str | os.PathLike[str] | None = None,
    nearest: int | None = None,
    threshold: float | None = None,
    similarity: Any = None,
    search: str = "best_first",
    budget: float | str = "auto",
    detector: Detector = "leiden",
    resolution: float = 1,
    seed: int = 0,
) -> Mimetic:
    """Find overlapping groups of nodes that share many layers, or layers with similar texts.

    A layer here is a clique with a text, such as a paper's authors with its title. A node's membership of a layer is 1
    if it is in it, and otherwise the greatest similarity between that layer's text and one of its own. A community
    is a closed interval pattern: all the nodes that reach certain memberships in certain layers. Its quality Q is the
    sum of its nodes' memberships in the layers where none has 0. Communities are taken in falling order of Q.

    Parameters
    ----------
    net
        Members with links to many small layers that have texts, such as authors and their papers; or a multiplex.
    layers, members
        The node type whose nodes are the layers, and the linked type to find communities of. By default the type that
        has a text, and the largest type linked to it. Or `layers` lists layers of a multiplex; each of their
        communities, by `detector`, `resolution` and `seed` as in `layer_communities`, is then a clique with its
        layer's text.
    text
        The attribute that holds the texts, or None for the nodes' names. By default the first there is of text,
        abstract, synopsis, description, summary, plot and title.
    sigma
        The fewest nodes in a community.
    delta
        The Jaccard index of any two communities is below this. The paper recommends 0.8, which lets them be much alike.
    k
        The most communities to find.
    encoder
        ``"bert"``, ``"tfidf"``, an encoder from `fine_tune`, or a matrix with a vector for each layer. None ignores
        the texts, which is the paper's MIMETIC-Bool.
    model
        The name or folder of the model for ``"bert"``, as in `BertEncoder`.
    nearest, threshold
        Two layers count as similar if each is among the other's `nearest`, and their cosine is at least `threshold`.
        Give either or both; by default ``nearest=3``. ``threshold=0`` keeps every pair, as the paper's definition does.
    similarity
        A layer-by-layer matrix of values from 0 to 1, used as given in place of an encoder and a cut-off. Like
        vectors, it is in the order of ``net.nodes(layers)``, or is a DataFrame with the ids.
    search
        ``"best_first"`` takes the patterns in order of Q, and can prove its list. ``"depth_first"`` is the paper's
        Algorithms 1 and 2, whose list depends on the order of the layers' ids and is never marked as proven.
    budget
        Millions of steps for the exact search, and twice as many to complete the list greedily if that runs out.
        By default 50, or 1 for every 1,000 links if that is more.
    detector, resolution, seed
        For a multiplex only: how the communities of each layer are found.

    Returns
    -------
    Mimetic
        The communities, best first. Its ``intervals`` say which layers define each.

    See Also
    --------
    abacus : The same search without texts.
    fine_tune : Trains the encoder on your texts, which the paper always does.

    References
    ----------
    M. Benabdelkrim, C. Robardet and J. Savinien, "Leveraging semantic for community mining in multilayer networks",
    Canadian Conference on Artificial Intelligence, 2021.

    Examples
    --------
    >>> import mlnb
    >>> net = mlnb.datasets.planted_topics()
    >>> result = mlnb.mimetic(net, k=8, delta=0.2, encoder="tfidf", nearest=10)
    >>> bool(result.scores("group")["f1"] > 0.85)
    True
    """
    sigma, k = check_int("sigma", sigma, minimum=1), check_int("k", k, minimum=1)
    delta = check_number("delta", delta, 0, 1)
    fixed = checked_budget(budget)
    if delta == 0:
        raise InputError("delta must be above 0, as no Jaccard index is below that. For no overlap at all, use 1e-9.")
    if similarity is not None and (nearest is not None or threshold is not None):
        raise InputError("similarity is used as given, so nearest and threshold do not apply. Set weak pairs to 0.")
    if model is not None and (similarity is not None or not isinstance(encoder, str) or encoder == "tfidf"):
        raise InputError("model chooses the model for encoder='bert', and would have no effect here. Leave it out.")
    check_choice("search", search, SEARCHES)
    cut_off = CutOff.checked(nearest, threshold)
    report("Reading the layers", 0)
    store = store_of(net)
    cliques = cliques_of(store, members, layers, text, detector, seed, resolution)
    similar, arguments, notes = _layer_similarity(cliques, similarity, encoder, model, cut_off)
    arguments = {name: as_argument(value, store) for name, value in arguments.items()}
    allowed = fixed or cliques.usual_budget(MIN_BUDGET)
    settings = (search, delta, k, round(allowed * BUDGET_UNIT))
    found, search_notes = _searched(membership.memberships(cliques.matrix, similar.reach), sigma, *settings)
    cover = PatternCover(store, cliques, similar, found)

    def wider() -> Matrix | None:
        if arguments.get("nearest", WIDER_NEAREST) < WIDER_NEAREST and len(cliques.ids) <= MAX_TEXTS_TO_TRY_AGAIN:
            with suppress(InputError):  # too many memberships
                more = _layer_similarity(cliques, None, encoder, model, replace(cut_off, nearest=WIDER_NEAREST))[0]
                return membership.memberships(cliques.matrix, more.reach)
        return None

    notes += stranger_notes(cover, sigma, lambda table, size: _searched(table, size, *settings)[0], wider)
    notes += search_notes
    if cliques.layer_type is None:
        notes += unused_notes(store, store.layers_over(cliques.node_type, store.layer_names(layers)))
    arguments |= {"search": search} if search == "depth_first" else {}
    params = {**cliques.params, "sigma": sigma, "delta": delta, "k": k, **arguments, "budget": allowed}
    return Mimetic(net, cover, params, notes)


def _searched(table: Matrix, sigma: int, search: str, delta: float, k: int, budget: int) -> tuple[Patterns, list[str]]:
    """The patterns, and what there is to say about how the search ended."""
    from mlnb.algorithms.patterns.search import top_patterns
    from mlnb.methods.mimetic.algorithm.depth_first import streamed_patterns

    if search == "depth_first":
        found, has_ended = interruptibly(partial(streamed_patterns, table, sigma, delta, k, budget))
    else:
        found = top_patterns(table, sigma, delta, k, budget)
        has_ended = found.exact
    if not found.rows:
        largest = np.bincount(table.indices).max()
        return found, [f"No community has {counted(sigma, 'member')}. Lower sigma to {largest:,} or less."]
    if search == "depth_first":
        end = "ran to its end" if has_ended else "ran out of budget, and its list was completed greedily"
        return found, [f"The paper's search {end}. That list depends on the order of the layers, so none is proven."]
    if not has_ended:
        return found, ["The search ran out of budget, and the rest are the best found. Raise budget to prove more."]
    few = "There are no more communities this large and this different. Lower sigma or raise delta."
    return found, [few] * (len(found.rows) < k)


def _layer_similarity(
    cliques: Cliques, given: Any, encoder: Any, model: Any, cut_off: CutOff
) -> tuple[LayerSimilarity, dict[str, Any], list[str]]:
    """The similarities, the arguments that give them again, and notes on the texts."""
    if given is not None:
        order = cliques.source_order
        similar = membership.given_similarities(given, cliques.source_ids)[order][:, order]
        return LayerSimilarity(cliques.between_cliques(similar)), {"similarity": _as_matrix(given)}, []
    if encoder is None:
        return LayerSimilarity(Matrix((len(cliques.ids),) * 2, dtype=np.int32)), {"encoder": None}, []
    encoding, arguments = _encoding(cliques, encoder, model)
    vectors, memo = encoding.vectors, encoding.memo

    def compare() -> tuple[Matrix, list[str]]:
        with collected_warnings() as doubts:
            return cliques.between_cliques(membership.similar_layers(vectors, cut_off)), doubts

    similar, doubts = memo.get(cut_off, compare)
    arguments |= {name: value for name, value in asdict(cut_off).items() if value is not None}
    notes = cliques.notes * isinstance(encoder, str | BertEncoder) + encoding.notes + doubts
    return LayerSimilarity(similar, encoding.spread, encoding.spread_before_tuning), arguments, notes


def _encoding(cliques: Cliques, encoder: Any, model: Any) -> tuple[Encoding, dict[str, Any]]:
    if isinstance(encoder, BertEncoder):
        return bert_encoding(cliques, bert_of(encoder)), {"encoder": encoder}
    if not isinstance(encoder, str):
        return given_encoding(cliques, encoder), {"encoder": _as_matrix(encoder)}
    if encoder == "tfidf":
        return tfidf_encoding(cliques), {"encoder": encoder}
    if encoder != "bert":
        raise InputError(f"{unknown('encoder', encoder, ['bert', 'tfidf', None])} A model's name goes in model=.")
    cliques.needed_texts()  # before a model is downloaded for nothing
    if isinstance(model, BertEncoder):
        raise InputError("An encoder goes in encoder=; model= takes a name or a folder.")
    bert = Bert.open(model)
    return bert_encoding(cliques, bert), {"encoder": encoder, "model": bert.model}


def _as_matrix(given: Any) -> Any:
    return given if getattr(given, "ndim", 0) == 2 else np.asarray(given)
