"""Rows that name the same pair, merged into one entry of a matrix."""

from collections.abc import Callable

import numpy as np

from mlnb.core.errors import InputError
from mlnb.core.matrices import Bools, Floats, Ints, Matrix, from_entries
from mlnb.core.progress import checkpoint
from mlnb.io.draft import Draft


def merged_ties(
    u: Ints, v: Ints, turned: Bools, weights: Floats, shape: tuple[int, int], draft: Draft, place: Callable[[int], str]
) -> Matrix:
    """One entry a pair: first the rows in one direction merge, then the two directions. `turned` marks (v, u)."""
    bits = shape[1].bit_length()
    keys, rows = sorted_with_positions((u.astype(np.int64) << bits | v) << 1 | turned)
    weights = weights[rows]
    for what, option, fault in [("repeats", "repeats", "again"), ("both_ways", "directions", "both ways")]:
        checkpoint()
        is_first, rule = np.ones(len(keys), bool), getattr(draft.options, option)
        is_first[1:] = keys[1:] != keys[:-1]
        is_single = np.append(is_first[1:], True)[: len(keys)][is_first]
        if not is_first.all():
            draft.report.counts[what] += len(keys) - len(is_single)
            if rule == "error":
                where = place(rows[~is_first].min())
                raise InputError(f"{where}: this pair is listed {fault}, which {option}='error' forbids.")
            weights = (np.add if rule == "sum" else np.maximum).reduceat(weights, np.flatnonzero(is_first))
            keys, rows = keys[is_first], rows[is_first]
        keys = keys >> 1 if what == "repeats" else keys
    kept = weights > 0
    draft.report.counts["zero_weights"] += int(np.count_nonzero(~kept))
    if draft.options.directions == "mutual":
        draft.report.counts["one_way"] += int(np.count_nonzero(kept & is_single))
        kept &= ~is_single
    keys = keys[kept]
    return from_entries(keys >> bits, keys & (2**bits - 1), weights[kept], shape)


def sorted_with_positions(keys: Ints) -> tuple[Ints, Ints]:
    """Keys of 0 or more in rising order, and where each was. Equals keep their order."""
    bits = len(keys).bit_length()
    if int(keys.max(initial=0)).bit_length() + bits > 64:
        positions = np.argsort(keys, kind="stable")
        return keys[positions], positions
    # Sorting numbers is several times as quick as sorting positions by them, so each key carries its position.
    both = keys.astype(np.uint64)
    both <<= np.uint64(bits)
    both |= np.arange(len(keys), dtype=np.uint64)
    both.sort()
    positions = (both & np.uint64(2**bits - 1)).view(np.int64)
    both >>= np.uint64(bits)
    return both.view(np.int64), positions
