"""The layers of a network that is cut by time: which there are, and in which order."""

from collections.abc import Sequence
from itertools import product

import numpy as np
import pandas as pd

from mlnb.core.layers import EdgeLayer, Layer
from mlnb.core.limits import check_limit
from mlnb.core.matrices import Ints, Matrix
from mlnb.core.store import Store
from mlnb.core.wording import listing
from mlnb.io.times.layer_order import SIGN
from mlnb.io.times.periods import Note, Periods


def row_layers(periods: Periods, of_row: Ints, relations: Sequence[str]) -> tuple[Ints, list[str]]:
    """Each row's layer or -1, and the layers' names. With several relations, each period has a layer for each."""
    if len(relations) < 2:
        return periods.of_row, periods.names
    what = f"{len(relations):,} layers in each of {len(periods.names):,} periods make {{}} layers"
    check_limit("periods", len(periods.names) * len(relations), what, "Pass a longer period, or layer=None.")
    names = [f"{period} {relation}" for period, relation in product(periods.names, relations)]
    return np.where((periods.of_row < 0) | (of_row < 0), -1, periods.of_row * len(relations) + of_row), names


def note_joined(periods: Periods, of_row: Ints, relations: Sequence[str], say: Note, doubt: Note) -> None:
    """Layers that follow one another only cut time in another way. Those that overlap are relations, which get lost."""
    if len(relations) < 2:
        return
    spans = pd.Series(periods.times).groupby(of_row).agg(["min", "max"]).dropna().sort_values("min").to_numpy()
    joined = f"The layers {listing(relations, most=3)} are joined in each period."
    if np.all(spans[1:, 0] > spans[:-1, 1]):
        return say(joined)
    doubt(f"{joined} Pass layer=None to confirm, or name their column with layer= to keep them apart.")


def all_periods(store: Store, names: Sequence[str], doubt: Note) -> dict[str, Layer]:
    """The store's layers of these names, in this order, with empty ones for those that it lacks.

    If ties have both signs or several node types, every period has a layer for each, so that all periods are alike.
    """
    wanted, found, others = set(names), dict[tuple[str, str, bool], Layer](), []
    for title in store.layers_with_edges():
        layer = store.layers[title]
        name = title if title in wanted else SIGN.sub("", SIGN.sub("", title).removesuffix(f" ({layer.node_type})"))
        if name in wanted:
            found[name, layer.node_type, layer.is_negative] = layer
        else:
            others.append(title)
    if others:
        doubt(f"With time=, the layers are periods, so these are left out: {listing(others)}.")
    kinds = list(dict.fromkeys(kind for _, kind, _ in found)) or list(store.nodes)[:1]
    signs = sorted({is_negative for *_, is_negative in found}) or [False]
    is_directed, layers = any(layer.is_directed for layer in found.values()), {}
    for kind in kinds:
        check_places(len(names) * len(signs), len(store.nodes[kind]))
    empty = {kind: Matrix((len(store.nodes[kind]),) * 2) for kind in kinds}
    for key in product(names, kinds, signs):
        name, kind, is_negative = key
        name += f" ({kind})" * (len(kinds) > 1) + (" (negative)" if is_negative else " (positive)") * (len(signs) > 1)
        arcs = empty[kind] if is_directed else None
        layers[name] = found.get(key) or EdgeLayer(kind, None, empty[kind], arcs, is_negative=is_negative)
    return layers


def check_places(layers: int, nodes: int) -> None:
    what = f"{layers:,} layers over all nodes make {{}} places for a node"
    check_limit("edges", layers * nodes, what, "Pass a longer period with every=.")
