"""Turning a draft whose ties have times into a network whose layers are periods."""

from dataclasses import replace
from itertools import accumulate

import numpy as np
import pandas as pd

from mlnb.core.errors import InputError
from mlnb.core.layers import EdgeLayer, Layer
from mlnb.core.matrices import Ints
from mlnb.core.store import Store
from mlnb.core.wording import counted
from mlnb.io.assembling import assemble
from mlnb.io.draft import Draft, Ties
from mlnb.io.tables.time_columns import is_person
from mlnb.io.tables.values import factorize_cells
from mlnb.io.times.layer_order import SIGN
from mlnb.io.times.period_layers import all_periods, note_joined, row_layers
from mlnb.io.times.periods import Periods, periods_of
from mlnb.io.times.shared_layers import shared_matrices
from mlnb.io.times.timing import Timing


def assemble_periods(draft: Draft, timing: Timing) -> Store:
    """As `assemble`, but the network's layers are the periods and nothing else."""
    options, timed = draft.options, [ties for ties in draft.ties if "time" in ties.cells]
    if not timed:
        cure = "time= needs a table with a row for each tie, records with links, or edges with attributes."
        raise InputError(f"No tie of this file ({draft.report.format}) has a time. {cure}")
    periods = _periods(timed, timing, draft)
    names = _put_in_periods(timed, periods, draft)
    draft.options = replace(options, repeats=options.repeats or "sum", directions=options.directions or "sum")
    store = assemble(draft)
    layers = all_periods(store, names, draft.doubt)
    if not any(layer.edge_count for layer in layers.values()):
        return replace(store, layers=_shared(store, names, draft) or layers)
    if options.repeats is None:
        draft.say("The weights of a pair's rows in one period add up.")
    return replace(store, layers=layers)


def _periods(timed: list[Ties], timing: Timing, draft: Draft) -> Periods:
    """Of the rows of all tables together, so that they share their periods and their way of writing dates."""
    starts = list(accumulate((len(ties.cells) for ties in timed), initial=0))

    def place(row: int) -> str:
        at = int(np.searchsorted(starts, row, side="right")) - 1
        return timed[at].place(timed[at].cells.index[row - starts[at]])

    name = str(timed[0].defaults["time"])
    periods = periods_of(name, *_joined(timed, "time"), timing, place, draft.say, draft.doubt)
    if (is_missing := periods.of_row < 0).any():
        fault = f"{place(int(is_missing.argmax()))}: the time is missing"
        if draft.options.incomplete == "error":
            raise InputError(f"{fault}, which incomplete='error' forbids.")
        note = draft.say if draft.options.incomplete else draft.doubt
        note(f"{fault} ({counted(int(is_missing.sum()), 'tie')} in all). Such ties are in no period.")
    return periods


def _joined(timed: list[Ties], role: str) -> tuple[Ints, list[str]]:
    """One column of all the tables, as positions in a list of texts."""
    codes, cells = [], list[str]()
    for ties in timed:
        is_there = role in ties.cells
        own, distinct = factorize_cells(ties.cells[role]) if is_there else (np.zeros(len(ties.cells), int), [""])
        codes.append(own + len(cells))
        cells += distinct if any(distinct) or role == "time" else [ties.defaults.get(role) or ""] * len(distinct)
    return np.concatenate(codes), cells


def _put_in_periods(timed: list[Ties], periods: Periods, draft: Draft) -> list[str]:
    """Give each tie the layer of its period. Returns the names of all periods' layers, without their signs."""
    options, (codes, layers) = draft.options, _joined(timed, "layer")
    plain = [draft.layer_names.get(x, SIGN.sub("", x) if draft.negative_layers else x) or None for x in layers]
    of_layer, distinct = pd.factorize(np.array(plain, dtype=object))
    relations = distinct.tolist()
    is_asked = options.layer not in ("auto", None) or isinstance(options.weight, list | tuple)
    if options.layer == "auto" and not is_asked and not _are_records(draft):
        note_joined(periods, of_layer[codes], relations, draft.say, draft.doubt)
    of_row, names = row_layers(periods, of_layer[codes], relations if is_asked else [])
    is_negative = np.array([name in draft.negative_layers for name in layers])[codes]
    negatives = [f"{name} (negative)" for name in names]
    titles = pd.Index(["", *names, *negatives], dtype=object)
    column = pd.Categorical.from_codes(np.where(of_row < 0, 0, 1 + of_row + len(names) * is_negative), titles)
    for at, ties in enumerate(draft.ties):
        if "time" in ties.cells:
            own, column = column[: len(ties.cells)], column[len(ties.cells) :]
            cells = ties.cells.drop(columns="target_layer", errors="ignore").assign(layer=own)
            draft.ties[at] = replace(ties, cells=cells, defaults={**ties.defaults, "layer": None})
    draft.layers, draft.layer_names = {}, {}
    draft.negative_layers |= set(negatives)
    return names


def _shared(store: Store, names: list[str], draft: Draft) -> dict[str, Layer]:
    """Links have no layers, so the nodes at one end are joined by those that they share at the other."""
    position, are_records, sides = {name: at for at, name in enumerate(names)}, _are_records(draft), []
    for types, (ends, layers, titles) in draft.link_rows.items():
        of_link = np.array([position.get(title, -1) for title in titles])[layers]
        for at in (0, 1) if (of_link >= 0).any() else ():
            # Records join what they list, such as keywords. In a table of pairs, the first column is who acts.
            nodes, items = ends[:, at], ends[:, 1 - at]
            rank = (len(np.unique(items)) < len(items), is_person(types[at]), at == are_records)
            sides.append((rank, types[at], types[1 - at], nodes, items, of_link))
    if not sides:
        return {}
    _, kind, shared, nodes, items, of_link = max(sides, key=lambda side: side[0])
    other = " For other layers, read without time= and use add_time_layers." * are_records
    note = draft.say if is_person(kind) else draft.doubt
    note(f"A period's layer joins {kind!r} nodes by the number of {shared!r} nodes that they share in it.{other}")
    matrices = shared_matrices(nodes, items, of_link, len(store.nodes[kind]), names)
    return {name: EdgeLayer(kind, None, matrix) for name, matrix in zip(names, matrices, strict=True)}


def _are_records(draft: Draft) -> bool:
    return any("record_type" in ties.defaults for ties in draft.ties)
