"""Results in other programs' formats, chosen by the file's ending."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mlnb.core.matrices import Matrix, row_of
from mlnb.io.atomic import atomic_write
from mlnb.io.formats.flat import FlatNetwork
from mlnb.io.formats.graph_xml_writer import write_graph_xml
from mlnb.io.formats.workbook import write_xlsx
from mlnb.io.tables.delimited import write_csv
from mlnb.io.writing import DELIMITERS, GRAPHS, checked_target
from mlnb.measures.cover import Cover


def write_result(
    cover: Cover, path: Any, sheets: Callable[[], Mapping[str, pd.DataFrame]], page: Callable[[], str]
) -> list[Path]:
    """`sheets` gives the tables of a workbook besides the members, and `page` the HTML."""
    target, ending = checked_target(path, [*DELIMITERS, ".xlsx", ".html", *GRAPHS])
    with atomic_write(target) as file:
        if ending in DELIMITERS:
            write_csv(file, _membership_table(cover), DELIMITERS[ending])
        elif ending == ".xlsx":
            write_xlsx(file, {"members": _membership_table(cover), **sheets()})
        elif ending == ".html":
            file.write(page().encode(errors="replace"))
        else:
            write_graph_xml(file, FlatNetwork(cover.store), _community_columns(cover), is_gexf=ending == ".gexf")
    return [target]


def _membership_table(cover: Cover) -> pd.DataFrame:
    table, nodes = cover.to_frame(), cover.store.nodes
    rows = zip(table["node_type"], table["node"], strict=True)
    return table.assign(name=[nodes[kind].names[nodes[kind].positions[node]] for kind, node in rows])


def _community_columns(cover: Cover) -> pd.DataFrame:
    """For each node its first community, or -1; and all of them, if some overlap."""
    held = []
    for kind, table in cover.store.nodes.items():
        by_node = Matrix(cover.members[kind].T) if kind in cover.members else Matrix((len(table), 1))
        held += [np.sort(row_of(by_node, node)).tolist() for node in range(len(table))]
    columns = pd.DataFrame({"community": [own[0] if own else -1 for own in held]})
    if max(map(len, held), default=0) > 1:
        columns["communities"] = ["|".join(map(str, own)) for own in held]
    return columns
