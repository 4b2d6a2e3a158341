from functools import partial
from typing import Any

from mlnb.algorithms.multiplex_input import main_layers, needs_multiplex
from mlnb.core.store import Store
from mlnb.methods import Entry
from mlnb.methods.baselines.aggregation import layer_aggregation
from mlnb.methods.baselines.ensemble import ensemble_clustering
from mlnb.methods.baselines.flow import multilayer_infomap
from mlnb.methods.baselines.modularity import multiplex_modularity
from mlnb.methods.baselines.result import SmallLayersCommunities
from mlnb.methods.baselines.single_graph import layer_communities, type_independent
from mlnb.methods.baselines.spectral import sc_ml
from mlnb.model.multiplex_results import GraphCommunities
from mlnb.text.layer_types import evident_pair, needs_multiplex_or_layer_type

ON_A_MULTIPLEX: list[Any] = [layer_aggregation, ensemble_clustering, multiplex_modularity, multilayer_infomap, sc_ml]


def _examples(store: Store) -> list[partial[Any]]:
    if needs_multiplex(store) and (pair := evident_pair(store)):
        return [partial(function, members=pair[0], layers=pair[1]) for function in ON_A_MULTIPLEX]
    calls = [partial(function, layers=main_layers(store)) for function in ON_A_MULTIPLEX]
    positive = [name for name in store.layers_with_edges() if not store.layers[name].is_negative]
    return [*calls, partial(type_independent), partial(layer_communities, layer=min(positive or store.layers))]


ENTRY = Entry(
    name="baselines",
    finds="Classic methods",
    position=4,
    use_when="You want the usual methods for a multiplex, to compare with.",
    obstacle=needs_multiplex_or_layer_type,
    examples=_examples,
    public=[*ON_A_MULTIPLEX, type_independent, layer_communities, GraphCommunities],
    results=[GraphCommunities, SmallLayersCommunities],
    panel="mlnb.methods.baselines.panel:BaselinePanel",
    exports_panel=False,
)
