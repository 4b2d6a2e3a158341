from functools import partial

from mlnb.algorithms.multiplex_input import needs_multiplex
from mlnb.core.store import Store
from mlnb.methods import Entry
from mlnb.methods.mimetic.method import mimetic
from mlnb.methods.mimetic.result import Mimetic
from mlnb.model.encoder import BertEncoder
from mlnb.model.fine_tuning import fine_tune
from mlnb.text.layer_types import member_layer_pairs, text_column
from mlnb.text.tuning.verdict import Verdict


def _obstacle(store: Store) -> str | None:
    if pairs := member_layer_pairs(store):
        suits = any(text_column(store.nodes[kind]) is not None for _, kind in pairs)
    else:
        suits = not needs_multiplex(store) and all(store.layers[name].text for name in store.layers_with_edges())
    return None if suits else "It needs links to a type with a text, or layers that all have texts."


ENTRY = Entry(
    name="MIMETIC",
    finds="Teams with a theme",
    position=7,
    use_when="Members share many small things with texts, such as papers with titles.",
    obstacle=_obstacle,
    examples=lambda store: [partial(mimetic, encoder="tfidf")],
    public=[mimetic, fine_tune, BertEncoder, Verdict, Mimetic],
    results=[Mimetic],
    panel="mlnb.methods.mimetic.panel:MimeticPanel",
)
