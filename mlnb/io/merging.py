"""Rows that name the same pair: first those in one direction, then the two directions."""

from collections.abc import Callable

import numpy as np

from mlnb.core.errors import InputError
from mlnb.core.matrices import Bools, Floats, Ints, Matrix, from_entries
from mlnb.io.draft import Draft


def merged_ties(
    u: Ints, v: Ints, turned: Bools, weights: Floats, shape: tuple[int, int], draft: Draft, place: Callable[[int], str]
) -> Matrix:
    """One entry a pair. `turned` marks the rows that came as (v, u)."""
    keys = (u.astype(np.int64) * shape[1] + v) * 2 + turned
    rows = np.argsort(keys, kind="stable")
    keys, weights = keys[rows], weights[rows]
    for what, option, fault in [("repeats", "repeats", "again"), ("both_ways", "directions", "both ways")]:
        is_first, rule = np.diff(keys, prepend=-1) > 0, getattr(draft.options, option)
        starts = np.flatnonzero(is_first)
        draft.report.counts[what] += len(keys) - len(starts)
        if rule == "error" and not is_first.all():
            where = place(rows[~is_first].min())
            raise InputError(f"{where}: this pair is listed {fault}, which {option}='error' forbids.")
        weights = (np.add if rule == "sum" else np.maximum).reduceat(weights, starts)
        is_single = np.diff(starts, append=len(keys)) == 1
        keys, rows = keys[starts] // 2, rows[starts]
    kept = weights > 0
    draft.report.counts["zero_weights"] += int(np.count_nonzero(~kept))
    if draft.options.directions == "mutual":
        draft.report.counts["one_way"] += int(np.count_nonzero(kept & is_single))
        kept &= ~is_single
    return from_entries(u[rows[kept]], v[rows[kept]], weights[kept], shape)
