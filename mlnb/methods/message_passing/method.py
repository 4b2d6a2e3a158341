"""The `message_passing` function."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, replace
from functools import partial
from typing import Any

import numpy as np

from mlnb.algorithms.layer_choice import positive_layers, unused_notes
from mlnb.core.errors import InputError, check_choice, check_int, check_number
from mlnb.core.matrices import Matrix
from mlnb.core.multiplex import check_group_edges
from mlnb.core.progress import report, with_progress_bar
from mlnb.core.store import Store
from mlnb.core.wording import listing
from mlnb.methods.message_passing.algorithm.bicliques import SEARCHES, biclique_ids, found_bicliques, given_bicliques
from mlnb.methods.message_passing.algorithm.cover import ExemplarCover
from mlnb.methods.message_passing.algorithm.factor_graph import FactorGraph
from mlnb.methods.message_passing.algorithm.messages import SolverOptions
from mlnb.methods.message_passing.algorithm.similarities import GivenSimilarity, GraphSimilarity, Similarity
from mlnb.methods.message_passing.algorithm.solver import solve
from mlnb.methods.message_passing.result import MessagePassing
from mlnb.model.base import store_of
from mlnb.model.network import MultilayerNetwork

SIMILARITIES = ("jaccard", "hops")
FIRST_CANDIDATES, WIDENING, MAX_AUTO_PAIRS = 30, 4, 2_000_000


@with_progress_bar
def message_passing(
    net: MultilayerNetwork,
    layers: Iterable[str] | None = None,
    *,
    penalty: float = 1.3,
    similarity: Any = "jaccard",
    preference: float | str | Mapping[str, float | str] = "auto",
    bicliques: Iterable[Any] | str | None = None,
    candidates: int | str | None = "auto",
    damping: float = 0.9,
    patience: int = 50,
    max_iterations: int = 1000,
    max_bicliques: int = 100_000,
    reinforce: bool = True,
    refine: bool = True,
    seed: int = 0,
) -> MessagePassing:
    """Find the communities of several linked layers at once, each gathered round an exemplar.

    Each node chooses an exemplar of its own type, and an exemplar chooses itself. The aim is the greatest sum of
    each node's similarity to its exemplar, less `penalty` for each biclique of links that has a side with more than
    one exemplar. It is sought by max-sum message passing. With ``penalty=0`` this is affinity propagation
    over each node's candidates.

    Parameters
    ----------
    net
        A network with layers over two or more linked node types.
    layers
        By default all. Layers over the same node type are added up.
    penalty
        The paper's M, in units of similarity: a hop costs 1.
    similarity
        ``"hops"``: minus the length of the shortest path. ``"jaccard"``: that, plus the weighted Jaccard index of
        the two neighbourhoods. Or a matrix in the order of `nodes`, whose row i rates i's possible exemplars; -inf,
        or no entry in a sparse matrix, rules a pair out. A dict gives one of these for each layer.
    preference
        A node's similarity to itself: the higher, the more communities. ``"auto"`` is the median similarity of
        connected pairs. A dict gives one for each layer.
    bicliques
        By default the maximal ones of at least 2 by 2. ``"maximal"`` adds those with a single node on one side.
        ``"all"`` takes every biclique, maximal or not, and is refused if there are over `max_bicliques`.
        Or your own, each a dict of ids by two node types or, with two types, a pair of sets of ids in the
        order of `layers`.
    candidates
        How many of its nearest nodes a node considers, besides those that its bicliques suggest; None for all.
        ``"auto"`` starts at 30, and widens while the communities are large enough to feel the limit.
    damping
        The share of each old message that is kept.
    patience, max_iterations
        A run has converged when no choice has changed for `patience` iterations.
    max_bicliques
        When to stop listing maximal bicliques, with a warning.
    reinforce
        Whether a node's current exemplar gets a growing bonus from iteration 100 on, so that large runs settle.
        The paper has no such bonus.
    refine
        Whether to improve on the messages' last choices, by recentring communities and repairing broken bicliques.
        The paper does not.
    seed
        For the noise that breaks ties.

    Returns
    -------
    MessagePassing
        Communities of one node type each, with their exemplars and the state of every biclique.

    See Also
    --------
    metafac, spectral_coclustering : The two methods that the paper compares it with.

    References
    ----------
    M. Qiao, J. Yu, W. Bian and D. Tao, "Detecting Communities in Heterogeneous Multi-Relational Networks: A Message
    Passing based Approach", arXiv:2004.02842, 2020.

    Examples
    --------
    >>> import mlnb
    >>> net = mlnb.datasets.linked_blocks(p_in=0.5, p_out=0.1, bicliques=40, aligned=True)
    >>> accuracy = [mlnb.message_passing(net, penalty=m).scores("group")["accuracy"] for m in (0, 10)]
    >>> bool(accuracy[1] > accuracy[0] + 0.2)
    True
    """
    store = store_of(net)
    asked = store.layer_names(layers)
    names = positive_layers(store, asked)
    types = store.types_of(names)
    options = SolverOptions(
        check_number("penalty", penalty, 0, 1e12),
        check_number("damping", damping, 0, 0.999),
        check_int("patience", patience, minimum=1),
        check_int("max_iterations", max_iterations, minimum=1),
        check_int("seed", seed, minimum=0),
        _check_switch("reinforce", reinforce),
        _check_switch("refine", refine),
    )
    is_count = candidates is not None and not _is(candidates, "auto")
    fixed_count = check_int("candidates, unless 'auto' or None,", candidates, minimum=1) if is_count else None
    max_bicliques = check_int("max_bicliques", max_bicliques, minimum=1)
    wanted = _by_type(store, names, "preference", preference, "auto")
    given = {kind: value for kind, value in wanted.items() if not _is(value, "auto")}
    fixed = {kind: check_number("preference, unless 'auto',", value, -math.inf) for kind, value in given.items()}
    which = bicliques if isinstance(bicliques, str) else None
    check_choice("kind of bicliques", which, SEARCHES)
    own = None if bicliques is None or which else tuple(given_bicliques(store, types, bicliques))
    keys, similarities = _similarities(store, names, _by_type(store, names, "similarity", similarity, "jaccard"))

    preferences = {kind: fixed[kind] if kind in fixed else similarities[kind].preference for kind in types}

    def build(count: int | None) -> FactorGraph:
        if own is not None:
            return FactorGraph(similarities, own, count)
        key = ("bicliques", *similarities, which, max_bicliques)
        found, cut_off = store.memo.get(key, lambda: found_bicliques(store, types, which, max_bicliques))
        return FactorGraph(similarities, found, count, cut_off)

    def graph_with(count: int | None) -> FactorGraph:
        return store.memo.get(("factor graph", keys, own, which, count, max_bicliques), partial(build, count))

    is_auto = candidates == "auto"
    graph = _with_enough_candidates(graph_with, preferences, options) if is_auto else graph_with(fixed_count)
    params = {
        "layers": names,
        "penalty": options.penalty,
        "similarity": dict(similarity) if isinstance(similarity, Mapping) else similarity,
        "preference": {name: preferences[store.layers[name].node_type] for name in names},
        "bicliques": which if own is None else [biclique_ids(store, biclique) for biclique in own],
        "candidates": graph.nearest,
        "max_bicliques": max_bicliques,
    }
    cover = ExemplarCover(store, names, graph, preferences, options)
    return MessagePassing(net, cover, params | asdict(options), cover.notes() + unused_notes(store, asked))


def _with_enough_candidates(
    graph_with: Callable[[int | None], FactorGraph], preferences: Mapping[str, float], options: SolverOptions
) -> FactorGraph:
    """Judged at M = 0, so that every M gets the same candidates."""
    count = FIRST_CANDIDATES
    graph = graph_with(count)
    sizes = [similarity.size for similarity in graph.similarities.values()]
    while sum(size * min(size, WIDENING * count) for size in sizes) <= MAX_AUTO_PAIRS:
        if not graph.needs_more_candidates(solve(graph, preferences, replace(options, penalty=0.0)).exemplars):
            break
        count *= WIDENING
        graph = graph_with(count if count < max(sizes) else None)
    return graph


def _by_type(store: Store, layers: list[str], option: str, value: Any, default: str) -> dict[str, Any]:
    """An option that is given once, or by layer, for each node type."""
    types = store.types_of(layers)
    if not isinstance(value, Mapping) or hasattr(value, "tocsr"):
        if option == "similarity" and not isinstance(value, str) and len(types) > 1:
            raise InputError(f"With several node types, give similarity by layer, as in {{{layers[0]!r}: matrix}}.")
        return dict.fromkeys(types, value)
    chosen: dict[str, Any] = {}
    for name, item in value.items():
        check_choice(f"layer in {option}", name, layers)
        earlier = chosen.setdefault(store.layers[name].node_type, item)
        if earlier is not item and not (isinstance(item, str | float | int) and _is(earlier, item)):
            raise InputError(f"Layers over one node type are added up, so {name!r} cannot have a {option} of its own.")
    return dict.fromkeys(types, default) | chosen


def _similarities(store: Store, layers: list[str], choices: Mapping[str, Any]) -> tuple[Any, dict[str, Similarity]]:
    """What identifies the similarities, and those of each node type."""
    keys: list[Any] = []
    found: dict[str, Similarity] = {}
    for kind, choice in sorted(choices.items()):
        over = sorted(store.layers_over(kind, layers))
        if not len(store.nodes[kind]):
            raise InputError(f"Layer {over[0]!r} is empty: there are no nodes of type {kind!r}.")
        if isinstance(choice, str):
            check_choice("similarity", choice, SIMILARITIES)
            keys.append(("similarity", choice, *over))
            found[kind] = store.memo.get(keys[-1], partial(_from_graph, store, over, choice))
        else:
            found[kind] = given = GivenSimilarity(choice, store.nodes[kind], f"The similarity of {over[0]!r}")
            keys.append((kind, given.fingerprint))
    has_edges = any(store.layers[name].edge_count for name in layers)
    if not has_edges and all(isinstance(choice, str) for choice in choices.values()):
        raise InputError(f"There are no edges in {listing(layers)}, so no communities to find.")
    return tuple(keys), found


def _from_graph(store: Store, layers: list[str], choice: str) -> GraphSimilarity:
    report(f"Reading {listing(layers)}", 0)
    check_group_edges(store, layers)
    by_id = store.nodes[store.layers[layers[0]].node_type].by_id
    graph = Matrix(sum(store.layers[name].take(by_id).adjacency() for name in layers))
    return GraphSimilarity(graph, with_jaccard=choice == "jaccard")


def _check_switch(name: str, value: Any) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be True or False, not {value!r:.60}.")
    return bool(value)


def _is(value: Any, scalar: str | float) -> bool:
    return isinstance(value, str | float | int) and value == scalar
