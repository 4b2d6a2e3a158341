"""Signed ties. A layer has no negative weights, so friends and enemies become two layers."""

from dataclasses import replace

import numpy as np

from mlnb.core.errors import InputError
from mlnb.core.matrices import Bools
from mlnb.core.wording import counted
from mlnb.io.draft import DeclaredLayer, Draft, Ties
from mlnb.io.tables.values import factorize_cells, texts

SIGNS = ("positive", "negative")


def add_signed(ties: Ties, draft: Draft) -> None:
    """Add ties whose weights may be negative, as the option `negative` asks."""
    weights, rule = ties.weights, draft.options.negative
    if weights is None or not (is_negative := weights < 0).any():
        return draft.ties.append(ties)
    first = int(is_negative.argmax())
    where = f"{ties.place(ties.cells.index[first])}: the weight {weights[first]:g} is negative"
    how_many = counted(int(is_negative.sum()), "negative tie")
    if rule == "drop":
        draft.say(f"{how_many} left out.")
        return draft.ties.append(replace(ties, weights=np.where(is_negative, 0, weights)))
    if rule == "error":
        raise InputError(f"{where}, which negative='error' forbids.")
    split = _split_by_sign(ties, is_negative, draft)
    example = split.cells["layer"].iloc[first]
    outcome = f"Negative ties get a negative layer of their own, such as {draft.layer_names.get(example, example)!r}"
    if draft.options.time is not None:
        outcome = "Negative ties get a negative layer of their own in each period"
    if rule is None:
        draft.doubt(f"{where} ({how_many} in all). {outcome}. If they are unwanted, pass negative='drop'.")
    else:
        draft.say(f"{outcome}.")
    draft.ties.append(replace(split, weights=np.abs(weights)))


def _split_by_sign(ties: Ties, is_negative: Bools, draft: Draft) -> Ties:
    codes, layers = factorize_cells(ties.cells["layer"] if "layer" in ties.cells else [""] * len(ties.cells))
    layers = layers if any(layers) else [str(ties.defaults["layer"])] * len(layers)
    signed = {layers[code] for code in np.unique(codes[is_negative])} - {""}
    titles = [[f"{draft.layer_names.get(x, x)} ({sign})" if x in signed else x for sign in SIGNS] for x in layers]
    columns = {"layer": np.array(titles, dtype=object)[codes, is_negative.astype(int)]}
    if "target_layer" in ties.cells:
        far = np.array(texts(ties.cells["target_layer"]), dtype=object)
        columns["target_layer"] = np.where(far == np.array(layers, dtype=object)[codes], columns["layer"], far)
    halves = {layer: own for layer, own in zip(layers, titles, strict=True) if layer in signed}
    _declare_halves(layers, halves, set(columns["layer"]), draft)
    return replace(ties, cells=ties.cells.assign(**columns))


def _declare_halves(layers: list[str], halves: dict[str, list[str]], used: set[str], draft: Draft) -> None:
    """The two halves take their layer's place in the order. If no layer has both signs, all keep their names."""
    is_split = any(positive in used for positive, _ in halves.values())
    before = {layer: draft.layers.get(layer, DeclaredLayer()) for layer in [*draft.layers, *filter(None, layers)]}
    draft.layers.clear()
    for layer, declared in before.items():
        for title in [x for x in halves[layer] if x in used] if layer in halves else [layer]:
            draft.layers[title] = replace(declared)
    for layer, (_, negative) in halves.items():
        draft.negative_layers.add(negative)
        if not is_split:
            draft.layer_names[negative] = draft.layer_names.get(layer, layer)
