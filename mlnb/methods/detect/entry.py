from functools import partial

from mlnb.methods import Entry
from mlnb.methods.detect.method import detect
from mlnb.methods.detect.result import Consensus

NO_TIES = "The network has no edges or links."
ENTRY = Entry(
    name="detect",
    position=1,
    use_when="Start here: a good answer with no choices to make, and how sure it is.",
    obstacle=lambda store: None if store.layers_with_edges() or any(map(store.linked_types, store.nodes)) else NO_TIES,
    examples=lambda store: [partial(detect)],
    public=[detect, Consensus],
    results=[Consensus],
    panel="mlnb.methods.detect.panel:DetectPanel",
)
