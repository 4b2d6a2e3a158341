"""The `abacus` function."""

from collections.abc import Iterable

from mlnb.algorithms.cliques import community_cliques, linked_cliques
from mlnb.algorithms.detectors import Detector, check_resolution
from mlnb.algorithms.layer_choice import unused_notes
from mlnb.algorithms.multiplex_input import needs_multiplex
from mlnb.algorithms.patterns import BUDGET_UNIT, Patterns, checked_budget
from mlnb.core.errors import check_int, check_number
from mlnb.core.progress import with_progress_bar
from mlnb.core.store import Store
from mlnb.core.wording import counted
from mlnb.methods.abacus.algorithm import ItemsetCover, closed_itemsets
from mlnb.methods.abacus.result import Abacus
from mlnb.model.base import store_of
from mlnb.model.network import MultilayerNetwork
from mlnb.text.layer_types import layers_of_members, linked_pair

MIN_BUDGET = 200


@with_progress_bar
def abacus(
    net: MultilayerNetwork,
    layers: str | Iterable[str] | None = None,
    *,
    members: str | None = None,
    min_size: int = 3,
    min_layers: int = 1,
    max_overlap: float = 1,
    k: int = 1000,
    budget: float | str = "auto",
    detector: Detector = "leiden",
    resolution: float = 1,
    seed: int = 0,
) -> Abacus:
    """Find the overlapping groups of nodes that stay together in several layers, and say in which.

    It finds the communities of each layer on its own. A group is then all the nodes that some of those communities
    have in common, which is a frequent closed itemset. Groups are listed by their size times their number of layers.

    Parameters
    ----------
    net
        A multiplex, or members with links to many small layers, such as actors and their films.
    layers, members
        The layers of a multiplex, by default all. Or the node type whose nodes are the layers, and the linked type to
        find groups of, as in `mimetic`; that is the default if there are links and no multiplex.
    min_size
        The fewest nodes in a group: the minimum support.
    min_layers
        The fewest layers in which a group is together.
    max_overlap
        A group is left out if its Jaccard index with one listed before it is above this. At 1 none is.
    k
        The most groups to list. A note says if there are more.
    budget
        Millions of steps for the exact search, and twice as many to complete the list greedily if that runs out.
        By default 200, or 1 for every 1,000 memberships if that is more.
    detector, resolution, seed
        How the communities of a multiplex's layers are found, as in `layer_communities`.

    Returns
    -------
    Abacus
        The groups. Its ``defining_layers()`` says where each is together.

    See Also
    --------
    mimetic : The same search, in which layers with similar texts stand in for each other.

    References
    ----------
    M. Berlingerio, F. Pinelli and F. Calabrese, "ABACUS: frequent pAttern mining-BAsed Community discovery in
    mUltidimensional networkS", Data Mining and Knowledge Discovery 27(3), 2013.

    Examples
    --------
    >>> import mlnb
    >>> net = mlnb.MultilayerNetwork().add_layer("work", [(1, 2), (2, 3), (3, 4)]).add_layer("chess", [(1, 2), (2, 3)])
    >>> result = mlnb.abacus(net, min_layers=2, detector="components")
    >>> result[0], result.defining_layers(0)["name"].tolist()
    ({'node': {1, 2, 3}}, ['chess', 'work'])
    """
    min_size, min_layers = check_int("min_size", min_size, minimum=1), check_int("min_layers", min_layers, minimum=1)
    max_overlap, k = check_number("max_overlap", max_overlap, 0, 1), check_int("k", k, minimum=1)
    resolution, seed = check_resolution(resolution, detector), check_int("seed", seed, minimum=0)
    store, fixed, notes = store_of(net), checked_budget(budget), []
    if pair := abacus_pair(store, members, layers):
        cliques = linked_cliques(store, *pair)
    else:
        asked = layers_of_members(store, members, layers)
        cliques, notes = community_cliques(store, asked, detector, seed, resolution), unused_notes(store, asked)
    allowed = fixed or cliques.usual_budget(MIN_BUDGET)
    found, has_more = closed_itemsets(
        cliques.matrix, min_size, min_layers, max_overlap, k, round(allowed * BUDGET_UNIT)
    )
    params = {"min_size": min_size, "min_layers": min_layers, "max_overlap": max_overlap, "k": k, "budget": allowed}
    notes = _search_notes(found, has_more, min_size, min_layers) + notes
    return Abacus(net, ItemsetCover(store, cliques, found), cliques.params | params, notes)


def abacus_pair(store: Store, members: str | None, layers: str | Iterable[str] | None) -> tuple[str, str] | None:
    """A multiplex comes before links."""
    return linked_pair(store, members, layers, prefers_links=bool(store.links and needs_multiplex(store)))


def _search_notes(found: Patterns, has_more: bool, min_size: int, min_layers: int) -> list[str]:
    if not found.exact:
        certain = f"Only the first {found.proven:,} are" if found.proven else "None is"
        return [
            "The layers overlap in too many ways to try them all, so the search stopped early. Every group listed is "
            f"real, but stronger ones may be missing. {certain} certain to be in the right place. Raise the smallest "
            "group (min_size) or the search effort (budget) to get further."
        ]
    if has_more:
        return [
            f"There are more groups than the {len(found.rows):,} listed. To see them, raise the most groups (k). For "
            "a shorter list, raise the fewest layers (min_layers) or lower the greatest overlap (max_overlap)."
        ]
    nothing = (
        f"No {counted(min_size, 'node')} are together in {counted(min_layers, 'layer')}. "
        f"Lower the smallest group (min_size){' or the fewest layers (min_layers)' * (min_layers > 1)}."
    )
    return [] if found.rows else [nothing]
