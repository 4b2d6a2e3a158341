"""Orders of composition: reading one, and listing all that a network allows."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

from mlnb.algorithms.layer_choice import positive_layers
from mlnb.core.errors import InputError
from mlnb.core.store import Store
from mlnb.core.wording import listing

Steps = list[tuple[str, str]]
Order = Sequence[str] | Sequence[tuple[str, str]]


def read_order(store: Store, order: Any) -> Steps:
    """The checked (left, right) steps of a path of layers or of a list of steps."""
    ordered = isinstance(order, Iterable) and not isinstance(order, str | set | frozenset)
    items = list(order) if ordered else []
    if all(isinstance(item, str) for item in items):
        steps = list(pairwise(items))
    elif all(isinstance(item, tuple | list) and len(item) == 2 for item in items):
        steps = [(left, right) for left, right in items]
    else:
        steps = []
    if not steps:
        raise InputError(
            "The order must be a list of two or more layers, such as ['a', 'b', 'c'], or a list of steps, "
            f"such as [('a', 'b'), ('a', 'c')]; got {order!r:.80}. The layers are {listing(store.layers, most=15)}."
        )
    for number, (left, right) in enumerate(steps):
        for name in store.layer_names([left, right]):
            positive_layers(store, [name])
        if left == right:
            raise InputError(f"A step joins two different layers, but {left!r} follows itself.")
        if right not in store.linked_layers(left):
            linked = listing(store.linked_layers(left), most=15) or "no other layer"
            cure = "Change the order, or add links with add_links or add_links_through."
            raise InputError(f"Layers {left!r} and {right!r} are not linked. {left!r} is linked to {linked}. {cure}")
        if number and not {left, right} & set(layers_of(steps[:number])):
            raise InputError(
                f"The step ({left!r}, {right!r}) touches none of the layers before it, "
                f"{listing(layers_of(steps[:number]))}. Put a step that connects them first."
            )
    return [(str(left), str(right)) for left, right in steps]


def layers_of(steps: Steps) -> list[str]:
    return list(dict.fromkeys(layer for step in steps for layer in step))


def is_path(steps: Steps) -> bool:
    return all(before[1] == after[0] for before, after in pairwise(steps))


def as_order(steps: Steps) -> list[Any]:
    """The steps as a user writes them: a path of layers if they form one."""
    return [steps[0][0], *(right for _, right in steps)] if is_path(steps) else list(steps)


def order_text(steps: Steps) -> str:
    return " → ".join(as_order(steps)) if is_path(steps) else ", ".join(" → ".join(step) for step in steps)


def next_steps(store: Store, layers: Sequence[str], steps: Steps) -> Steps:
    """The steps that can follow: from a visited layer to a linked one, each two layers once."""
    used = {frozenset(step) for step in steps}
    return [
        (left, right)
        for left in layers_of(steps) or layers
        for right in store.linked_layers(left)
        if right in layers and frozenset((left, right)) not in used
    ]


def usable_layers(store: Store, partitions: Any) -> list[str]:
    """The layers that have communities: those with edges, and those that the user gave some for."""
    given = partitions if isinstance(partitions, Mapping) else {}
    return [
        name for name, layer in store.layers.items() if (layer.edge_count or name in given) and not layer.is_negative
    ]


def suggested_order(store: Store, layers: Sequence[str]) -> Steps:
    """A path through up to three layers, closed to a cycle if it can be."""
    steps = first_steps(store, layers)[:1]
    onward = [step for step in next_steps(store, layers, steps) if step[0] == steps[0][1]]
    steps += (onward or next_steps(store, layers, steps))[:1]
    closing = (steps[-1][1], steps[0][0])
    return [*steps, closing] if closing in next_steps(store, layers, steps) else steps


def first_steps(store: Store, layers: Sequence[str]) -> Steps:
    steps = next_steps(store, layers, [])
    if not steps:
        raise InputError(
            "k-communities need two layers that have edges and are linked. Layers with edges: "
            f"{listing(layers) or 'none'}. Add a layer, or links with add_links."
        )
    return steps


def all_orders(store: Store, layers: Sequence[str], max_steps: int | None) -> Iterator[Steps]:
    """Shortest first: every path, and one order for each other sequence of layer pairs."""
    longer = [[step] for step in first_steps(store, layers)]
    while longer and (max_steps is None or len(longer[0]) <= max_steps):
        level, seen = [], set()
        for steps in sorted(longer, key=lambda steps: not is_path(steps)):
            pairs = tuple(map(frozenset, steps))
            if is_path(steps) or pairs not in seen:
                seen.add(pairs)
                level.append(steps)
                yield steps
        longer = [[*steps, step] for steps in level for step in next_steps(store, layers, steps)]
