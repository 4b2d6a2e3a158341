from functools import partial
from typing import Any

from mlnb.algorithms.multiplex_input import main_layers, needs_multiplex
from mlnb.core.store import Store
from mlnb.methods import Entry
from mlnb.methods.baselines.aggregation import layer_aggregation
from mlnb.methods.baselines.ensemble import ensemble_clustering
from mlnb.methods.baselines.joint import multilayer_infomap, multiplex_modularity
from mlnb.methods.baselines.single_graph import layer_communities, type_independent
from mlnb.methods.baselines.spectral import sc_ml
from mlnb.model.multiplex_results import GraphCommunities

ON_A_MULTIPLEX: list[Any] = [layer_aggregation, ensemble_clustering, multiplex_modularity, multilayer_infomap, sc_ml]


def _examples(store: Store) -> list[partial[Any]]:
    calls = [partial(function, layers=main_layers(store)) for function in ON_A_MULTIPLEX]
    positive = [name for name in store.layers_with_edges() if not store.layers[name].is_negative]
    return [*calls, partial(type_independent), partial(layer_communities, layer=min(positive or store.layers))]


ENTRY = Entry(
    name="baselines",
    position=4,
    use_when="You want the usual methods for a multiplex, to compare with.",
    obstacle=needs_multiplex,
    examples=_examples,
    public=[*ON_A_MULTIPLEX, type_independent, layer_communities, GraphCommunities],
    results=[GraphCommunities],
    panel="mlnb.methods.baselines.panel:BaselinePanel",
    exports_panel=False,
)
