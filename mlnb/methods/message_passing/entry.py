from functools import partial

from mlnb.core.multiplex import explicit_layers
from mlnb.core.store import Store
from mlnb.methods import Entry
from mlnb.methods.message_passing.method import message_passing
from mlnb.methods.message_passing.result import MessagePassing


def _obstacle(store: Store) -> str | None:
    links = store.links_among(store.types_of(explicit_layers(store)))
    return None if any(matrix.nnz for matrix in links.values()) else "It needs layers over two linked node types."


ENTRY = Entry(
    name="message passing",
    finds="Groups shaped by links",
    position=6,
    use_when="Each type's own edges are faint, and the links should shape its groups.",
    obstacle=_obstacle,
    examples=lambda store: [partial(message_passing)],
    public=[message_passing, MessagePassing],
    results=[MessagePassing],
    panel="mlnb.methods.message_passing.panel:MessagePassingPanel",
)
