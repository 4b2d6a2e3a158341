from functools import partial

from mlnb.core.multiplex import explicit_layers
from mlnb.core.store import Store
from mlnb.methods import Entry
from mlnb.methods.metafac.method import metafac
from mlnb.methods.metafac.result import MetaFac


def _obstacle(store: Store) -> str | None:
    has_layer = any(not store.layers[name].is_negative for name in explicit_layers(store))
    return None if has_layer or any(links.nnz for links in store.links.values()) else "It needs edges or links."


ENTRY = Entry(
    name="MetaFac",
    finds="Mixed memberships",
    position=10,
    use_when="You want to know how much each node belongs to each community.",
    obstacle=_obstacle,
    examples=lambda store: [partial(metafac)],
    public=[metafac, MetaFac],
    results=[MetaFac],
    panel="mlnb.methods.metafac.panel:MetaFacPanel",
)
