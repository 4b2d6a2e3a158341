"""The user's own places for nodes."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from mlnb.core.errors import InputError, check_choice
from mlnb.core.matrices import Floats, Ints
from mlnb.core.nodes import LATITUDES, LONGITUDES, NodeTable, find_column

COORDINATES = [(LONGITUDES, LATITUDES), (("x",), ("y",))]


def given_points(tables: Mapping[str, NodeTable], positions: Any) -> tuple[str, dict[str, Floats]] | None:
    """What the coordinates are called, and by type a point for each node, NaN where it has none.

    With None for `positions`, they are those that the attributes evidently hold, if any.
    """
    if isinstance(positions, Mapping):
        positions = pd.DataFrame(list(positions.values()), index=pd.Index(list(positions), tupleize_cols=False))
    if positions is None and (positions := next(filter(None, map(_evident_columns, tables.values())), None)) is None:
        return None
    if isinstance(positions, list | tuple):
        for name in positions:
            check_choice("attribute", name, [name for table in tables.values() for name in table.attributes])
        frames = {kind: table.frame().reindex(columns=list(positions)) for kind, table in tables.items()}
    else:
        frames = dict.fromkeys(tables, positions)
    first = next(iter(frames.values()))
    if not isinstance(first, pd.DataFrame) or first.shape[1] != 2:
        expected = "two attribute names, a DataFrame of two columns, or a dict of (x, y) by id"
        raise InputError(f"positions must be {expected}.")
    points = {kind: _located(tables[kind], frame) for kind, frame in frames.items()}
    latitudes = np.concatenate([own[:, 1] for own in points.values()])
    if str(first.columns[1]).casefold() in LATITUDES and np.isfinite(latitudes).any():
        for own in points.values():
            own[:, 0] *= np.cos(np.radians(np.nanmedian(latitudes)))  # meridians draw together towards the poles
    is_named = all(isinstance(name, str) for name in first.columns)
    return " and ".join(first.columns) if is_named else "your positions", points


def framed(nodes: Ints, given: Floats) -> Ints:
    """Those that have a place, but for a few far-off ones, which would squeeze all others into a corner."""
    placed = nodes[np.isfinite(given[nodes]).all(axis=1)]
    if not len(placed):
        raise InputError("positions: no node of this network has two numbers for its place.")
    low, high = np.quantile(given[placed], [0.1, 0.9], axis=0)
    reach = 0.45 * (high - low).max() if len(placed) >= 50 and (high > low).any() else np.inf
    return placed[((given[placed] >= low - reach) & (given[placed] <= high + reach)).all(axis=1)]


def _evident_columns(table: NodeTable) -> list[Any] | None:
    pairs = ([find_column(table.attributes, *names) for names in axes] for axes in COORDINATES)
    numeric = {name for name, x in table.attributes.items() if name is not None and x.dtype.kind in "iuf"}
    return next((x for x in pairs if numeric.issuperset(x) and len(table.attributes[x].dropna())), None)


def _located(table: NodeTable, positions: pd.DataFrame) -> Floats:
    positions = positions.loc[np.array([node in table.positions for node in positions.index], dtype=bool)]
    points = np.full((len(table), 2), np.nan)
    numbers = positions.apply(pd.to_numeric, errors="coerce").to_numpy(dtype=float, na_value=np.nan)
    points[table.locate_once(positions.index, "positions")] = numbers
    points[~np.isfinite(points).all(axis=1)] = np.nan
    return points
