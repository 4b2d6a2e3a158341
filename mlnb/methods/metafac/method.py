"""The public function `metafac`."""

from collections.abc import Iterable, Mapping
from typing import Any

from mlnb.algorithms.counting import community_count
from mlnb.algorithms.layer_choice import link_pair, positive_layers, unused_notes
from mlnb.core.errors import InputError, check_choice, check_int, check_number
from mlnb.core.progress import with_progress_bar
from mlnb.core.store import Store
from mlnb.methods.metafac.algorithm.cover import FactorCover, in_order
from mlnb.methods.metafac.algorithm.fitting import best_fit
from mlnb.methods.metafac.algorithm.relations import Relation, gather_ties, node_types_of, tie_count
from mlnb.methods.metafac.result import MetaFac
from mlnb.model.base import store_of
from mlnb.model.network import MultilayerNetwork


@with_progress_bar
def metafac(
    net: MultilayerNetwork,
    layers: Iterable[str] | None = None,
    *,
    k: int | str = "auto",
    links: Iterable[tuple[str, str]] | None = None,
    weights: str | Mapping[Any, float] = "equal",
    start: str = "spectral",
    restarts: int = 4,
    max_iterations: int = 500,
    tolerance: float = 1e-5,
    seed: int = 0,
) -> MetaFac:
    """Find `k` communities that explain all the layers and links together, and each node's share in each of them.

    In the model, a tie arises by drawing a community and then two of its nodes. Fitting it is a non-negative
    factorisation of all the matrices at once, in which each node type has one factor matrix.

    Parameters
    ----------
    net
        Any network with edges or links.
    layers
        The layers to use, by default all. An empty list leaves only the links.
    k
        The number of communities. ``"auto"`` counts those that Leiden finds on all the ties together, leaving out any
        with under 1% of the nodes.
    links
        The pairs of node types whose links to use. By default all, but if `layers` are named, only the links among
        their node types.
    weights
        How much each layer and each set of links counts. ``"equal"`` counts them alike, and ``"size"`` by their number
        of ties. A dict gives a number by layer or by pair of node types, and 1 to any that it leaves out.
    start
        ``"spectral"`` starts from a spectral clustering, which fits sparse networks far better than ``"random"``.
    restarts
        How many fits to make. The one with the least divergence is kept.
    max_iterations, tolerance
        A fit ends when ten iterations lower the divergence by less than `tolerance` each, or after `max_iterations`.
    seed
        Fixes the starts.

    Returns
    -------
    MetaFac
        Communities that hold nodes of all the types, with soft memberships. A node without a tie is in none.

    See Also
    --------
    message_passing : Groups each node type apart, and needs no `k`.
    spectral_coclustering : Uses one set of links alone.

    References
    ----------
    Y.-R. Lin, J. Sun, P. Castro, R. Konuru, H. Sundaram and A. Kelliher, "MetaFac: Community Discovery via Relational
    Hypergraph Factorization", KDD 2009.

    Examples
    --------
    >>> import mlnb
    >>> net = mlnb.datasets.linked_blocks(4, 10, p_in=0.7, p_out=0.05, aligned=True)
    >>> result = mlnb.metafac(net, k=4)
    >>> len(result), result.memberships("x").shape
    (4, (40, 4))
    """
    store, seed = store_of(net), check_int("seed", seed, minimum=0)
    check_choice("start", start, ["spectral", "random"])
    schedule: dict[str, Any] = {
        "restarts": check_int("restarts", restarts, minimum=1),
        "max_iterations": check_int("max_iterations", max_iterations, minimum=1),
        "tolerance": check_number("tolerance", tolerance, 0),
    }
    asked, pairs = chosen_relations(store, layers, links)
    names = [name for name in asked if not store.layers[name].is_negative] if pairs else positive_layers(store, asked)
    places = store.global_indices(node_types_of(store, [*names, *pairs]))
    ties = gather_ties(store, places, _weights(store, [*names, *pairs], weights))
    k = community_count(k, ties.graph, seed)
    cover = FactorCover(store, names, pairs, in_order(best_fit(ties, k, start, seed=seed, **schedule), ties.tied))
    given = weights if isinstance(weights, str) else dict(weights)
    params = {"layers": names, "k": k, "links": pairs, "weights": given, "start": start, **schedule, "seed": seed}
    return MetaFac(net, cover, params, cover.notes() + unused_notes(store, asked))


def chosen_relations(store: Store, layers: Any, links: Any) -> tuple[list[str], list[tuple[str, str]]]:
    """The layers and the pairs of linked types that these arguments stand for."""
    names = (
        list(store.layers) if layers is None else _as_list("layers", [layers] if isinstance(layers, str) else layers)
    )
    names = store.layer_names(names) if names else []
    if links is not None:
        return names, list(dict.fromkeys(link_pair(store, pair) for pair in _as_list("links", links)))
    among = store.links_among(store.types_of(names) if layers is not None and names else store.nodes)
    return names, [pair for pair, matrix in among.items() if matrix.nnz]


def _as_list(name: str, given: Any) -> list[Any]:
    if not isinstance(given, Iterable):
        raise InputError(f"{name} must be a list, not {given!r:.60}. The number of communities goes in k=.")
    return list(given)


def _weights(store: Store, relations: list[Relation], given: Any) -> dict[Relation, float]:
    """For the relations that take part: those with a tie and a weight above 0."""
    sizes = {relation: size for relation in relations if (size := tie_count(store, relation))}
    if not sizes:
        raise InputError("There are no edges or links to work on. Add some, or choose other layers and links.")
    if not isinstance(given, Mapping):
        check_choice("weighting", given, ["equal", "size"])
        return {relation: size if given == "size" else 1 for relation, size in sizes.items()}
    own: dict[Relation, float] = {}
    for key, weight in given.items():
        relation = store.layer_names([key])[0] if isinstance(key, str) else link_pair(store, key)
        own[relation] = check_number(f"The weight of {key!r}", weight, 0, 1e12)
    if not (found := {relation: weight for relation in sizes if (weight := own.get(relation, 1))}):
        raise InputError("weights leaves nothing to work on. Give some layer or links with ties a weight above 0.")
    return found
