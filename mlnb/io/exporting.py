"""Results in other programs' formats, chosen by the file's ending."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import IO, Any

import numpy as np
import pandas as pd

from mlnb.core.batches import checked
from mlnb.core.cells import LIST_TYPES, cell_items
from mlnb.core.matrices import Ints, Matrix, row_of
from mlnb.core.progress import report, with_progress_bar
from mlnb.core.wording import value_text
from mlnb.explaining.names import names_of
from mlnb.io.formats.flat import FlatNetwork
from mlnb.io.formats.graph_xml_writer import write_graph_xml
from mlnb.io.formats.workbook import write_xlsx
from mlnb.io.stoppable import write_whole
from mlnb.io.tables.delimited import write_csv
from mlnb.io.writing import DELIMITERS, GRAPHS, checked_target
from mlnb.measures.cover import Cover

GEPHI_SPACING = 20  # between neighbouring nodes, in Gephi's units


@with_progress_bar
def write_result(
    cover: Cover, path: Any, sheets: Callable[[], Mapping[str, pd.DataFrame]], page: Callable[[], str]
) -> list[Path]:
    """`sheets` gives the tables of a workbook besides the members, and `page` the HTML."""
    target, ending = checked_target(path, [*DELIMITERS, ".xlsx", ".html", *GRAPHS])

    def write(file: IO[bytes]) -> None:
        report("Listing the members", 0)
        if ending in DELIMITERS:
            write_csv(file, _membership_table(cover), DELIMITERS[ending])
        elif ending == ".xlsx":
            write_xlsx(file, {"members": _membership_table(cover), **sheets()})
        elif ending == ".html":
            file.write(page().encode(errors="replace"))
        else:
            flat, columns = FlatNetwork(cover.store), _community_columns(cover)
            looks = _looks(cover, columns["community"]) if ending == ".gexf" else []
            write_graph_xml(file, flat, columns, is_gexf=ending == ".gexf", looks=looks)

    write_whole(write, target)
    return [target]


def _membership_table(cover: Cover) -> pd.DataFrame:
    """A row a membership, with the user's own columns. One whose name is taken gets an underscore after it."""
    table, nodes = cover.to_frame(), cover.store.nodes
    places = [(kind, nodes[kind].positions[node]) for kind, node in zip(table["node_type"], table["node"], strict=True)]
    table["name"] = [nodes[kind].names[at] for kind, at in places]
    table["community_name"] = np.array(names_of(cover), dtype=object)[table["community"]]
    own: dict[str, dict[str, list[Any]]] = {}  # by title and node type
    for kind in cover.members:
        taken = set(table)
        for name, column in nodes[kind].attributes.items():
            title = str(name)
            if title == "name" and name == nodes[kind].label_column:
                continue
            while title in taken:
                title += "_"
            taken.add(title)
            own.setdefault(title, {})[kind] = list(map(_plain_cell, column.tolist()))
    columns = {title: [x[kind][at] if kind in x else None for kind, at in places] for title, x in own.items()}
    return pd.concat([table, pd.DataFrame(columns, dtype=object)], axis=1)


def _plain_cell(cell: Any) -> Any:
    if isinstance(cell, LIST_TYPES):
        return "|".join(map(value_text, cell_items(cell)))
    return value_text(cell) if isinstance(cell, pd.Timestamp) else cell


def _community_columns(cover: Cover) -> pd.DataFrame:
    """For each node its first community, or -1, and the name of that; and all of them, if some overlap.

    Where they depend on the layer, its main one comes first, and then a column for each layer.
    """
    held = []
    for kind, table in cover.store.nodes.items():
        by_node = Matrix(cover.members[kind].T) if kind in cover.members else Matrix((len(table), 1))
        held += [np.sort(row_of(by_node, node)).tolist() for node in checked(range(len(table)))]
    columns = pd.DataFrame({"community": [own[0] if own else -1 for own in held]})
    if cover.slices is not None:
        columns["community"] = _of_every_node(cover, cover.main_labels)
        for name in cover.slices.names:
            labels = {kind: cover.slices.labels_in(name, len(cover.store.nodes[kind])) for kind in cover.members}
            columns[f"community in {name}"] = _of_every_node(cover, labels)
    columns["community_name"] = columns["community"].map(dict(enumerate(names_of(cover))))
    if max(map(len, held), default=0) > 1:
        columns["communities"] = ["|".join(map(str, own)) for own in held]
    return columns


def _of_every_node(cover: Cover, labels: Mapping[str, Ints]) -> Ints:
    return np.concatenate([labels.get(kind, np.full(len(table), -1)) for kind, table in cover.store.nodes.items()])


def _looks(cover: Cover, communities: Iterable[int]) -> list[dict[str, Any]]:
    """For each node, GEXF's description of the colour, place and size that it has on the map."""
    from mlnb.plotting.maps.community_map import map_of
    from mlnb.plotting.style import GREY

    found, looks = map_of(cover), []
    numbers = [number for kind in cover.store.nodes for number in found.graph.numbers[kind].tolist()]
    paints = [dict(zip("rgb", bytes.fromhex(paint[1:]), strict=True), a=1) for paint in [*found.colours, GREY]]
    points, sizes = (
        (GEPHI_SPACING * found.layout.points).round(1).tolist(),
        (4 + 5 * found.prominence).round(1).tolist(),
    )
    for number, community in zip(numbers, communities, strict=True):
        look: dict[str, Any] = {"color": paints[community]}
        if 0 <= number < len(points):
            look |= {"position": {"x": points[number][0], "y": points[number][1], "z": 0}, "size": sizes[number]}
        looks.append(look)
    return looks
