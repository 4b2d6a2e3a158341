"""Which methods suit a network."""

from collections import Counter
from dataclasses import dataclass

from mlnb.core.multiplex import has_too_many_group_edges
from mlnb.core.store import Store
from mlnb.methods.mimetic.algorithm.cliques import member_layer_pairs, text_column


@dataclass(frozen=True)
class Advice:
    name: str
    when: str
    obstacle: str | None = None


def advice(store: Store) -> list[Advice]:
    """Those that apply come first."""
    layers = [name for name, layer in store.layers.items() if layer.edge_count]
    written_out = [name for name in layers if not has_too_many_group_edges(store, [name])]
    by_type = Counter(store.layers[name].node_type for name in written_out)
    has_multiplex = max(by_type.values(), default=0) > 1
    linked = [(a, b) for a in layers for b in store.linked_layers(a) if b in layers]
    across = [(a, b) for a, b in linked if store.layers[a].node_type != store.layers[b].node_type]
    has_texts = any(text_column(store.nodes[kind]) is not None for _, kind in member_layer_pairs(store))
    described = has_multiplex and not member_layer_pairs(store) and all(store.layers[name].text for name in layers)
    no_multiplex = None if has_multiplex else "It needs two layers with edges over one node type."
    found = [
        Advice(
            "detect",
            "Start here: a good answer with no choices to make, and how sure it is.",
            None if layers or member_layer_pairs(store) else "The network has no edges or links.",
        ),
        Advice("flattening", "Layers differ in worth or scale, and you want to know by how much.", no_multiplex),
        Advice("mux-LICOD", "You want the leaders round whom the communities form.", no_multiplex),
        Advice("baselines", "You want the usual methods for a multiplex, to compare with.", no_multiplex),
        Advice(
            "k-communities",
            "You ask which groups of one layer go with which of another.",
            None if linked else "It needs two layers with edges, over one node type or over linked ones.",
        ),
        Advice(
            "message passing",
            "Each type's own edges are faint, and the links should shape its groups.",
            None
            if any(set(pair) <= set(written_out) for pair in across)
            else "It needs layers over two linked node types.",
        ),
        Advice(
            "MIMETIC",
            "Members share many small things with texts, such as papers with titles.",
            None if has_texts or described else "It needs links to a type with a text, or layers that all have texts.",
        ),
    ]
    return sorted(found, key=lambda one: one.obstacle is not None)
