"""Orders of composition: reading one, writing it, and listing all that a network allows."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from mlnb.algorithms.layer_choice import positive_layers
from mlnb.core.errors import InputError
from mlnb.core.store import Store
from mlnb.core.wording import listing


class Join(NamedTuple):
    """A step whose right layer is in a bracket: an order of its own, which is composed first."""

    left: str
    right: str
    bracket: list[Any]  # Steps


AnyStep = tuple[str, str] | Join
Steps = list[AnyStep]
Order = Sequence[Any] | Mapping[str, Any]
NESTED_EXAMPLE = "{'left': ['a', 'b'], 'right': ['c', 'd'], 'on': ('b', 'c')}"


def read_order(store: Store, order: Any) -> Steps:
    """The checked steps of an order as a user writes it."""
    try:
        steps = parse_order(order)
    except InputError as error:
        raise InputError(f"{error} The layers are {listing(store.layers, most=15)}.") from None
    _check_steps(store, steps)
    return steps


def parse_order(order: Any) -> Steps:
    """The steps of a path, of a list of steps, or of a nested order, which further steps may follow."""
    if _is_nested(order):
        return _parse_nested(order)
    ordered = isinstance(order, Iterable) and not isinstance(order, str | set | frozenset)
    items = list(order) if ordered else []
    steps = _parse_nested(items.pop(0)) if items and _is_nested(items[0]) else []
    if not steps and len(items) > 1 and all(isinstance(item, str) for item in items):
        return list(pairwise(map(str, items)))
    if (steps or items) and all(map(_is_step, items)):
        return [*steps, *((str(left), str(right)) for left, right in items)]
    raise InputError(
        "The order must be a list of two or more layers, such as ['a', 'b', 'c'], a list of steps, such as "
        f"[('a', 'b'), ('a', 'c')], or two orders to join, such as {NESTED_EXAMPLE}; got {order!r:.80}."
    )


def _is_step(item: Any) -> bool:
    return isinstance(item, tuple | list) and len(item) == 2 and all(isinstance(name, str) for name in item)


def _is_nested(order: Any) -> bool:
    return isinstance(order, Mapping) and bool({"left", "right", "on"} & set(order))


def _parse_nested(order: Mapping[str, Any]) -> Steps:
    if set(order) - {"on"} != {"left", "right"}:
        fault = f"A nested order has the keys 'left', 'right' and perhaps 'on', as in {NESTED_EXAMPLE}"
        raise InputError(f"{fault}; got {listing(order)}.")
    (before, lefts), (bracket, rights) = _parse_side(order["left"]), _parse_side(order["right"])
    on = order.get("on", (before[-1][1] if before else lefts[0], rights[0]))
    if not _is_step(on) or on[0] not in lefts or on[1] not in rights:
        raise InputError(
            f"'on' must be a layer of the left order ({listing(lefts)}) and then one of the right order "
            f"({listing(rights)}); got {on!r:.80}."
        )
    left, right = map(str, on)
    # Joining a single layer is an ordinary step.
    return [*before, Join(left, right, bracket)] if before and bracket else [*before, *bracket, (left, right)]


def _parse_side(order: Any) -> tuple[Steps, list[str]]:
    """The steps and the layers of one side, which may be a single layer."""
    only = order[0] if isinstance(order, list | tuple) and len(order) == 1 else order
    if isinstance(only, str):
        return [], [only]
    steps = parse_order(order)
    return steps, layers_of(steps)


def _check_steps(store: Store, steps: Steps) -> None:
    for number, step in enumerate(steps):
        left, right = step[:2]
        _check_steps(store, bracket_of(step))
        for name in store.layer_names([left, right]):
            positive_layers(store, [name])
        if left == right:
            cure = " Name two with 'on'." if isinstance(step, Join) else ""
            raise InputError(f"A step joins two different layers, but {left!r} follows itself.{cure}")
        if right not in store.linked_layers(left):
            linked = listing(store.linked_layers(left), most=15) or "no other layer"
            cure = "Change the order, or add links with add_links or add_links_through."
            raise InputError(f"Layers {left!r} and {right!r} are not linked. {left!r} is linked to {linked}. {cure}")
        if number and not {left, right} & set(layers_of(steps[:number])):
            raise InputError(
                f"The step ({left!r}, {right!r}) touches none of the layers before it, "
                f"{listing(layers_of(steps[:number]))}. Put a step that connects them first, or compose the two "
                f"parts apart and then join them, as in {NESTED_EXAMPLE}."
            )


def bracket_of(step: AnyStep) -> Steps:
    return step.bracket if isinstance(step, Join) else []


def as_computed(steps: Steps) -> Steps:
    """All steps, each join after those of its bracket."""
    return [part for step in steps for part in [*as_computed(bracket_of(step)), step]]


def as_read(steps: Steps, start: int = 0) -> list[int]:
    """The positions in `as_computed` from left to right, each join before its bracket."""
    positions: list[int] = []
    for step in steps:
        inside = as_read(bracket_of(step), start + len(positions))
        positions += [start + len(positions) + len(inside), *inside]
    return positions


def layers_of(steps: Steps) -> list[str]:
    return list(dict.fromkeys(layer for step in as_computed(steps) for layer in step[:2]))


def is_path(steps: Steps) -> bool:
    return all(before[1] == after[0] for before, after in pairwise(steps))


def as_order(steps: Steps, *, paths: bool = True) -> Any:
    """The steps as a user writes them. With `paths`, those that form one become a list of layers."""
    before, join, after = _around_last_join(steps)
    if join is None:
        return [steps[0][0], *(step[1] for step in steps)] if paths and is_path(steps) else list(steps)
    nested = {"left": as_order(before), "right": as_order(join.bracket), "on": (join.left, join.right)}
    return [nested, *after] if after else nested


def order_text(steps: Steps, *, brief: bool = False) -> str:
    before, join, after = _around_last_join(steps)
    if join is None and is_path(steps):
        return " → ".join(as_order(steps))
    parts = [f"{step[0]} → {step[1]}" for step in after]
    if join is not None:
        brackets = f"({order_text(before, brief=brief)}) with ({order_text(join.bracket, brief=brief)})"
        parts.insert(0, brackets if brief else f"{brackets} on {join.left} → {join.right}")
    return ", ".join(parts)


def _around_last_join(steps: Steps) -> tuple[Steps, Join | None, Steps]:
    for number, step in reversed(list(enumerate(steps))):
        if isinstance(step, Join):
            return steps[:number], step, steps[number + 1 :]
    return [], None, steps


def next_steps(store: Store, layers: Sequence[str], steps: Steps, *, again: bool = False) -> Steps:
    """The steps that can follow: from a visited layer to a linked one, each two layers once unless `again`."""
    used = set() if again else {frozenset(step[:2]) for step in as_computed(steps)}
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
