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
    outcome = f"A layer with negative ties is split in two, such as {example!r}, with weights above 0"
    if rule is None:
        draft.doubt(f"{where} ({how_many} in all). {outcome}. Pass negative='layer' to confirm, or negative='drop'.")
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
    used = set(columns["layer"])
    for layer, (positive, negative) in zip(layers, titles, strict=True):
        if layer in signed:
            declared = draft.layers.pop(layer, DeclaredLayer())
            draft.layers.update({title: replace(declared) for title in (positive, negative) if title in used})
            draft.negative_layers.add(negative)
    return replace(ties, cells=ties.cells.assign(**columns))
