"""A network in one plain sentence."""

from mlnb.core.store import Store
from mlnb.core.wording import counted, in_a_sentence, plural, shorten_middle

MAX_NAMED = 4


def network_sentence(store: Store) -> str:
    """As in "1,000 films, linked to 1,985 actors and 20 genres"."""
    if not store.nodes:
        return "There are no nodes."
    first = next(iter(store.nodes))
    linked = store.linked_types(first)
    others = [kind for kind in store.nodes if kind != first and kind not in linked]
    sentence = count_of(store, first) + (f", linked to {_some(store, linked)}" if linked else "")
    sentence += f", and {_some(store, others)}." if others else "."
    if layers := store.layers_with_edges():
        ties = counted(sum(store.layers[name].edge_count for name in layers), "tie")
        shown = [f"“{shorten_middle(name, 30)}”" for name in layers]
        named = f"from {shown[0]} to {shown[-1]}" if len(shown) > MAX_NAMED + 1 else in_a_sentence(shown)
        return f"{sentence} They have {ties} in {counted(len(layers), 'layer')}: {named}."
    return sentence if any(map(store.linked_types, store.nodes)) else f"{sentence} Nothing ties them together yet."


def count_of(store: Store, node_type: str) -> str:
    count = len(store.nodes[node_type])
    return f"1 {node_type}" if count == 1 else f"{count:,} {plural(shorten_middle(node_type, 30))}"


def _some(store: Store, kinds: list[str]) -> str:
    rest = [f"{len(kinds) - MAX_NAMED:,} more kinds of things"] * (len(kinds) > MAX_NAMED + 1)
    return in_a_sentence([count_of(store, kind) for kind in (kinds[:MAX_NAMED] if rest else kinds)] + rest)
