"""What `directed=` and `negative=` do to the edges that are given in Python."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from mlnb.core.errors import InputError
from mlnb.core.layers import EdgeLayer
from mlnb.core.matrices import Floats, Ints
from mlnb.core.nodes import find_column
from mlnb.io.tables import names
from mlnb.io.tables.pairs import Pairs, is_graph, merge_repeats, undirected_matrix, without_loops
from mlnb.io.tables.values import as_signs

FOR_NEGATIVE = (
    "For signed ties, pass negative='layer', which makes a positive and a negative layer, or negative='drop'."
)


@dataclass(frozen=True)
class LayerOptions:
    """As in `add_layer`."""

    repeats: str | None = None
    directed: bool = False
    negative: bool | str = False

    def __post_init__(self) -> None:
        if not isinstance(self.directed, bool | np.bool_):
            raise InputError(f"directed must be True or False, not {self.directed!r:.60}.")
        is_rule = isinstance(self.negative, str) and self.negative in ("layer", "drop", "error")
        if not is_rule and not isinstance(self.negative, bool | np.bool_):
            raise InputError(f"negative must be True, False, 'layer', 'drop' or 'error', not {self.negative!r:.60}.")

    @property
    def reads_signs(self) -> bool:
        return self.negative in ("layer", "drop")

    def weights(self, pairs: Pairs, signs: Floats | None, where: str) -> Floats:
        """Below 0 for a negative tie."""
        signed = self.negative not in (False, "error")
        weights = pairs.checked_weights(where, signed=signed, for_negative=FOR_NEGATIVE)
        weights = weights if signs is None else np.where(signs > 0, weights, signs * np.abs(weights))
        if signed and not self.reads_signs and (weights < 0).any() and (weights > 0).any():
            raise InputError(
                f"{where}: negative=True makes every tie negative, but these have both signs. {FOR_NEGATIVE}"
            )
        return np.maximum(weights, 0) if self.negative == "drop" else weights

    def layers(
        self, name: str, node_type: str, text: str | None, size: int, edges: tuple[Ints, Ints, Floats]
    ) -> dict[str, EdgeLayer]:
        """One layer by its name, or a positive and a negative one if the weights have both signs."""
        where = f"Layer {name!r}"
        rows, columns, weights = without_loops(*edges, where)

        def layer(chosen: Any, is_negative: bool) -> EdgeLayer:
            own = rows[chosen], columns[chosen], np.abs(weights[chosen])
            if self.directed:
                arcs = merge_repeats(*own, (size, size), self.repeats, where)
                return EdgeLayer.of_arcs(node_type, text, arcs, is_negative=is_negative)
            matrix = undirected_matrix(*own, size, self.repeats, where)
            return EdgeLayer(node_type, text, matrix, is_negative=is_negative)

        is_below = weights < 0
        if is_below.any() and (weights > 0).any():
            return {f"{name} (positive)": layer(~is_below, False), f"{name} (negative)": layer(is_below, True)}
        is_marked = not isinstance(self.negative, str) and bool(self.negative)
        return {name: layer(slice(None), is_marked or bool(is_below.any()))}


def options_for(edges: Any, repeats: str | None, directed: bool, negative: bool | str) -> LayerOptions:
    """A graph has a say too: an undirected one stays so, and one from `to_networkx` knows what its layer was."""
    asked = LayerOptions(repeats, directed, negative)
    if not is_graph(edges):
        return asked
    own = edges.graph.get("layer_options")
    own = own if isinstance(own, dict) else {}
    is_directed = edges.is_directed() and bool(directed or own.get("directed"))
    return LayerOptions(repeats, is_directed, negative or bool(own.get("negative")))


def sign_column(table: pd.DataFrame) -> Any:
    return find_column(table, *names.SIGNS)


def split_off_signs(edges: Any, weight: Any) -> tuple[Any, Floats | None]:
    """A table without its column of signs, and those as 1, -1 or 0. A blank counts as 1."""
    if not isinstance(edges, pd.DataFrame) or edges.columns.has_duplicates:
        return edges, None
    column = sign_column(edges)
    if column is None or column == weight:
        return edges, None
    cells = edges[column].astype(object).where(edges[column].notna(), "+").astype(str).astype(object)
    signs = as_signs(cells)
    if np.isnan(signs).any():
        cell = cells.iloc[int(np.isnan(signs).argmax())]
        raise InputError(f"The column {column!r} has {cell!r:.40}, which is no sign. Use + and -, or 1 and -1.")
    return edges.drop(columns=column), signs
