"""The public function `spectral_coclustering`."""

import numpy as np

from mlnb.algorithms.counting import community_count
from mlnb.algorithms.layer_choice import link_pair
from mlnb.core.errors import InputError, check_choice, check_int
from mlnb.core.matrices import Ints, entry_rows, masked
from mlnb.core.memberships import members_of
from mlnb.core.progress import with_progress_bar
from mlnb.core.store import Store
from mlnb.core.wording import counted
from mlnb.measures.cover import Cover
from mlnb.methods.coclustering.algorithm import bipartite_graph, cocluster, connected_parts
from mlnb.model.base import store_of
from mlnb.model.communities import Communities
from mlnb.model.network import MultilayerNetwork


@with_progress_bar
def spectral_coclustering(
    net: MultilayerNetwork,
    between: tuple[str, str] | None = None,
    *,
    k: int | str = "auto",
    parts: str = "all",
    seed: int = 0,
) -> Communities:
    """Group the nodes of two types by the links between them alone, with scikit-learn's ``SpectralCoclustering``.

    It ignores every layer, so it is the baseline that shows how much the links say by themselves.

    Parameters
    ----------
    net
        A network with links.
    between
        Two linked node types. By default, the two that have the most links.
    k
        The number of communities. ``"auto"`` counts those that Leiden finds on the links, leaving out any with under 1%
        of the nodes.
    parts
        What to group if the links fall into parts with no link between them: ``"all"`` or only the ``"largest"``.
        With `k` parts or more, ``"all"`` does little more than sort whole parts into communities.
    seed
        Fixes the random choices.

    Returns
    -------
    Communities
        Each holds nodes of both types. A node without a link is in none.

    See Also
    --------
    metafac, message_passing : These use the layers as well as the links.

    References
    ----------
    I. S. Dhillon, "Co-clustering Documents and Words Using Bipartite Spectral Graph Partitioning", KDD 2001.

    Examples
    --------
    >>> import mlnb
    >>> wrote = [("Ann", 1), ("Ann", 2), ("Bo", 1), ("Bo", 2), ("Bo", 3), ("Cy", 3), ("Cy", 4), ("Di", 4)]
    >>> net = mlnb.MultilayerNetwork().add_links("author", "paper", wrote)
    >>> sorted(sorted(group["author"]) for group in mlnb.spectral_coclustering(net, k=2))
    [['Ann', 'Bo'], ['Cy', 'Di']]
    """
    store, seed = store_of(net), check_int("seed", seed, minimum=0)
    check_choice("choice of parts", parts, ["all", "largest"])
    pair = chosen_pair(store, between)
    left, right = sorted(pair)
    links = store.link_matrix(left, right)[store.nodes[left].by_id][:, store.nodes[right].by_id].sorted_indices()
    graph = bipartite_graph(links)
    part_of = connected_parts(graph)
    is_used = part_of >= 0 if parts == "all" else part_of == 0
    count = community_count(k, masked(graph, is_used[entry_rows(graph)]), seed)
    labels = cocluster(links, is_used, count, seed)
    cover = Cover(store, [], members_of(labels, store.global_indices(pair)), "spectral_coclustering")
    params = {"between": pair, "k": count, "parts": parts, "seed": seed}
    return Communities(net, cover, params, _notes(part_of, labels, count))


def linked_pairs(store: Store) -> list[tuple[str, str]]:
    """The pairs of node types that have links, those with the most first."""
    pairs = [pair for pair, links in store.links.items() if links.nnz]
    return sorted(pairs, key=lambda pair: (-store.links[pair].nnz, sorted(pair)))


def chosen_pair(store: Store, between: object) -> tuple[str, str]:
    if not (pairs := linked_pairs(store)):
        raise InputError("Co-clustering needs links between two node types, and there are none. See add_links.")
    if between is None:
        return pairs[0]
    if not isinstance(between, tuple | list) or len(between) != 2 or between[0] == between[1]:
        raise InputError(f"between must be two node types, such as {pairs[0]!r}, not {between!r:.60}.")
    check_choice("pair of linked node types", pair := link_pair(store, between), pairs)
    return pair


def _notes(part_of: Ints, labels: Ints, k: int) -> list[str]:
    notes, used = [], len(np.unique(part_of[labels >= 0]))
    if used > k:
        cause = f"The links fall into {used:,} separate parts, and the communities are only arbitrary sets of those."
        notes.append(f"{cause} To look inside the largest, set parts to 'largest'.")
    if (found := labels.max() + 1) < k:
        notes.append(f"The links tell only {counted(found, 'community', 'communities')} apart, not {k:,}.")
    if outside := np.count_nonzero(labels < 0):
        cause = "outside the largest part" if (labels[part_of >= 0] < 0).any() else "for lack of a link"
        notes.append(f"Left out, {cause}: {counted(outside, 'node')}.")
    return notes
