from functools import partial

from mlnb.core.store import Store
from mlnb.methods import Entry
from mlnb.methods.detect.method import detect, embed
from mlnb.methods.detect.result import Consensus, NestedCommunities
from mlnb.text.columns import evident_texts


def _obstacle(store: Store) -> str | None:
    has_ties = store.layers_with_edges() or any(map(store.linked_types, store.nodes))
    return None if has_ties or any(map(evident_texts, store.nodes.values())) else "It needs edges, links or texts."


ENTRY = Entry(
    name="detect",
    finds="The main communities",
    position=1,
    use_when="Start here: it uses all ties and texts, chooses the number of communities, and says how sure it is.",
    obstacle=_obstacle,
    examples=lambda store: [partial(detect)],
    public=[detect, embed, NestedCommunities, Consensus],
    results=[NestedCommunities, Consensus],
    panel="mlnb.methods.detect.panel:DetectPanel",
    takes_node_type=True,
)
