"""Signed ties. A layer has no negative weights, so friends and enemies become two layers."""

from dataclasses import replace

import numpy as np

from mlnb.core.errors import InputError
from mlnb.core.wording import counted
from mlnb.io.draft import DeclaredLayer, Draft, Ties
from mlnb.io.tables.values import factorize_cells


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
    if ties.defaults.get("source_type") != ties.defaults.get("target_type"):
        cure = "Pass negative='drop' to leave such rows out, or weight=None to ignore weights."
        raise InputError(f"{where}, and links between two node types have no sign. {cure}")
    cells = ties.cells if "layer" in ties.cells else ties.cells.assign(layer=ties.defaults["layer"])
    codes, layers = factorize_cells(cells["layer"])
    signed = {layers[code] for code in np.unique(codes[is_negative])} - {""}
    titles = [
        [_signed_layer(x, sign, draft) if x in signed else x for sign in ("positive", "negative")] for x in layers
    ]
    columns = {"layer": np.array(titles, dtype=object)[codes, is_negative.astype(int)]}
    if "target_layer" in cells:
        stays = np.asarray(cells["target_layer"], dtype=object) == np.asarray(cells["layer"], dtype=object)
        columns["target_layer"] = np.where(stays, columns["layer"], cells["target_layer"])
    used, has_others = set(columns["layer"]), bool(draft.ties) and "layer" in ties.cells
    for layer, pair in zip(layers, titles, strict=True):
        if layer in signed:
            declared = (draft.layers.get if has_others else draft.layers.pop)(layer, DeclaredLayer())
            draft.layers.update({title: replace(declared) for title in pair if title in used})
    outcome = f"A layer with negative ties is split in two, such as {titles[codes[first]][1]!r}, with weights above 0"
    if rule is None:
        draft.doubt(f"{where} ({how_many} in all). {outcome}. Pass negative='layer' to confirm, or negative='drop'.")
    else:
        draft.say(f"{outcome}.")
    draft.ties.append(replace(ties, cells=cells.assign(**columns), weights=np.abs(weights)))


def _signed_layer(layer: str, sign: str, draft: Draft) -> str:
    return f"{draft.layer_names.get(layer, layer)} ({sign})"
