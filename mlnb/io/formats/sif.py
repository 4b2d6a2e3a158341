"""Cytoscape's simple interaction format: a line has a node, the kind of tie, and the nodes at its other end."""

from functools import partial

import pandas as pd

from mlnb.core.errors import InputError
from mlnb.io.draft import Draft
from mlnb.io.files import File
from mlnb.io.formats.attributed import line_of, with_plain_spaces
from mlnb.io.reader_options import describes_columns
from mlnb.io.tables import names
from mlnb.io.tables.delimited import delimited_table
from mlnb.io.tables.table import Table
from mlnb.io.tables.values import is_number


def sif_tables(file: File, text: str, draft: Draft) -> list[Table]:
    """A table of the ties, and one of the nodes if some have none."""
    mark = "\t" if "\t" in text else None  # with tabs, a name may have spaces
    lines = [
        (number, [x.strip() for x in line.split(mark) if x.strip()])
        for number, line in enumerate(with_plain_spaces(text).split("\n"), 1)
    ]
    lines = [(number, cells) for number, cells in lines if cells and not cells[0].startswith("#")]
    if (
        describes_columns(draft.options)
        or draft.options.delimiter
        or draft.options.header
        or all(len(cells) < 3 for _, cells in lines)
    ):
        return [delimited_table(file, text, draft)]
    first = lines[0][1]
    if names.named_ends(first[:2]):  # an edge table, despite its name
        return [delimited_table(file, text, draft)]
    if len(first) > 2 and (names.named_ends(first[:3:2]) or names.are_twins(*first[:3:2])) and _is_heading(first[1]):
        # Further columns then describe the tie, and Pathway Commons puts a table of nodes below.
        end = next((at for at, (_, cells) in enumerate(lines) if cells[0] == "PARTICIPANT"), len(lines))
        lines = [(number, cells[:3]) for number, cells in lines[1:end]]
    for number, cells in lines:
        if len(cells) == 2:
            raise InputError(f"{line_of(file, number)}: a line of SIF has a node alone, or a node, a kind and a node.")
    rows = [(number, cells[0], cells[1], target) for number, cells in lines for target in cells[2:]]
    kinds = {row[2] for row in rows}
    # Models of signalling write 1 and -1 for two kinds of tie.
    middle = "weight" if all(map(is_number, kinds)) and not ("-1" in kinds and kinds <= {"1", "-1"}) else "layer"
    ties = pd.DataFrame(rows, columns=["line", "source", middle, "target"], dtype=object).set_index("line")
    tables = [Table(file.name, file.stem, ties.rename_axis(None), partial(line_of, file), delimiter="\t")]
    if alone := {number: cells[0] for number, cells in lines if len(cells) == 1}:
        ids = list(dict.fromkeys([*ties["source"], *ties["target"], *alone.values()]))
        tables.append(Table(file.name, "nodes", pd.DataFrame({"id": ids}, dtype=object), lambda _: file.name))
    return tables


def _is_heading(cell: str) -> bool:
    return names.is_known(cell) or names.key(cell) in ("interaction", "interactiontype", "sign")
