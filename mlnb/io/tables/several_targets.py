"""Edge lists with several targets in a row: as a list in one cell, or in columns such as friend1 and friend2."""

from dataclasses import replace

import numpy as np
import pandas as pd

from mlnb.core.cells import split_column
from mlnb.core.wording import counted, listing
from mlnb.io.draft import Draft, bare_nodes
from mlnb.io.tables.shapes import Roles
from mlnb.io.tables.table import Table
from mlnb.io.tables.values import NO_ONE, NOT_AVAILABLE, texts


def target_roles(columns: list[str]) -> Roles:
    return {"target" + f" {at + 1}" * bool(at): column for at, column in enumerate(columns)}


def with_one_target_a_row(table: Table, roles: Roles, draft: Draft) -> tuple[Table, Roles]:
    source, target = roles["source"], roles["target"]
    further = {role: column for role, column in roles.items() if role.startswith("target ")}
    mark = None if further or table.stated else _list_mark(table, source, target, draft)
    if not further and mark is None:
        return table, roles
    parts = []
    for column in [target, *further.values()]:
        items = split_column(pd.Series(texts(table.cells[column]), name=column, dtype=object), mark)
        rows = table.cells.drop(columns=list(further.values())).iloc[
            np.repeat(range(len(items)), list(map(len, items)))
        ]
        parts.append(rows.assign(**{target: np.array([str(item) for cell in items for item in cell], dtype=object)}))
    cells = pd.concat(parts).sort_index(kind="stable")
    if further:
        draft.say(f"{table.name}: each of {listing([target, *further.values()])} holds a target.")
        cells = without_gaps(cells, target, table.distinct(source), table.name, draft)
    elif draft.options.sep == "auto":
        draft.doubt(
            f"{table.name}: {target!r} is taken to list several targets. Pass sep=None to keep its cells whole."
        )
    draft.nodes.append(
        bare_nodes(
            list(dict.fromkeys(filter(None, texts(table.cells[source])))), table.place, draft.options.end_types[0]
        )
    )
    return replace(table, cells=cells), {role: column for role, column in roles.items() if role not in further}


def without_gaps(cells: pd.DataFrame, column: str, ids: set[str] | None, where: str, draft: Draft) -> pd.DataFrame:
    """Without cells such as N/A. Where they name rows with these `ids`, 0 and 99 mean no one too."""
    known = {name.removesuffix(".0") for name in ids or ()}
    unknown = [x for x in cells[column].unique() if x.removesuffix(".0") not in known]
    gaps = [x for x in unknown if x.lower() in NOT_AVAILABLE or (ids is not None and NO_ONE.fullmatch(x))]
    if gaps:
        draft.say(f"{where}: {listing(gaps)} taken to name nothing.")
    if ids is not None and (outsiders := [x for x in unknown if x not in gaps]):
        draft.say(f"{where}: {counted(len(outsiders), 'node')} named without a row of its own: {listing(outsiders)}.")
    return cells[~cells[column].isin(gaps)]


def _list_mark(table: Table, source: str, target: str, draft: Draft) -> str | None:
    """The separator of the targets' cells, if their items are sources and the whole cells are none."""
    own, sources = table.profiles[target], table.profiles[source]
    if draft.options.sep is None or own.separator is None or sources.separator is not None:
        return None
    items = {item for cell in own.items if len(cell) > 1 for item in cell}
    are_ids = items and 2 * len(items & table.distinct(source)) >= len(items)
    return own.separator.replace("[", "auto") if are_ids else None
