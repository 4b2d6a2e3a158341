"""Turning one value a node into the groups of a "same value" or "same range" layer."""

import re
from collections.abc import Hashable, Iterable
from itertools import pairwise

import numpy as np
import pandas as pd

from mlnb.core.errors import InputError, warn
from mlnb.core.matrices import Ints


def by_value(values: pd.Series, where: str) -> tuple[Ints, list[str]]:
    """Each node's group, -1 where its value is missing or blank, and the groups' names."""
    cells = [(cell.strip() or None) if isinstance(cell, str) else cell for cell in values.tolist()]
    for node, cell in zip(values.index, cells, strict=True):
        if not isinstance(cell, Hashable):
            raise InputError(
                f"{where}: {node!r} has several values, {cell!r:.60}, but a node can be in one group only. "
                "Make the values a node type and use add_shared_layer."
            )
    labels, distinct = pd.factorize(np.fromiter(cells, dtype=object))
    listed = [value for value in distinct if isinstance(value, str) and re.search(r"\S[|;]\s?\S", value)]
    if 2 * len(listed) > len(distinct):
        warn(f"{where}: values such as {listed[0]!r:.60} are taken whole. If they are lists, use add_shared_layer.")
    return labels, [_written(value) for value in distinct]


def by_range(values: pd.Series, bins: Iterable[float], where: str) -> tuple[Ints, list[str]]:
    """As `by_value`, for ranges that include their lower bound; the last includes its upper one too."""
    try:
        # np.arange(0, 1, 0.1) has 0.30000000000000004, which would put 0.3 in the range below.
        bounds = np.array([float(f"{bound:.15g}") for bound in np.array(list(bins), dtype=float)])
    except (TypeError, ValueError):
        bounds = np.empty(0)
    if bounds.ndim != 1 or len(bounds) < 2 or not (np.diff(bounds) > 0).all():
        raise InputError(f"{where}: bins must be two or more rising bounds, such as range(11); got {bins!r:.60}.")
    present = by_value(values, where)[0] >= 0
    numbers = pd.to_numeric(values.where(present), errors="coerce").to_numpy(dtype=float, na_value=np.nan)
    outside = present & ~((numbers >= bounds[0]) & (numbers <= bounds[-1]))
    if outside.any():
        node, value = next(iter(values[outside].to_dict().items()))
        raise InputError(
            f"{where}: {node!r} has the value {value!r:.60}, which is not a number from "
            f"{_written(bounds[0])} to {_written(bounds[-1])}. Mend the value or widen the bins."
        )
    labels = np.minimum(np.searchsorted(bounds, numbers, side="right") - 1, len(bounds) - 2)
    whole = all(float(number).is_integer() for number in [*bounds, *np.unique(numbers[present])])
    names = []
    for low, high in pairwise(bounds.tolist()):
        # Years from 1994 up to 1996 read as "1994 to 1995".
        last = high - 1 if whole and not (high == bounds[-1] and (numbers == high).any()) else high
        names.append(_written(low) if last == low else f"{_written(low)} to {_written(last)}")
    return np.where(present, labels, -1), names


def _written(value: object) -> str:
    return f"{value:.12g}" if isinstance(value, float) else str(value)
