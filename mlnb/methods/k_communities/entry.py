from functools import partial

from mlnb.core.store import Store
from mlnb.methods import Entry
from mlnb.methods.k_communities.algorithm.orders import next_steps, suggested_order, usable_layers
from mlnb.methods.k_communities.method import k_communities
from mlnb.methods.k_communities.result import KCommunities, LayerPartition, Step
from mlnb.methods.k_communities.tables import order_table, pairing_table


def _obstacle(store: Store) -> str | None:
    has_step = next_steps(store, usable_layers(store, None), [])
    return None if has_step else "It needs two layers with edges, whose nodes are the same or are linked."


ENTRY = Entry(
    name="k-communities",
    finds="Groups that go together",
    position=5,
    use_when="You want to know which groups in one layer go with which groups in another.",
    obstacle=_obstacle,
    examples=lambda store: [partial(k_communities, order=suggested_order(store, usable_layers(store, None)))],
    public=[k_communities, pairing_table, order_table, KCommunities, Step],
    results=[KCommunities, LayerPartition],
    panel="mlnb.methods.k_communities.panel:KCommunitiesPanel",
)
