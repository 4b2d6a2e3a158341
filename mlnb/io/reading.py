"""From files to the data of a network."""

import os
from collections.abc import Sequence
from pathlib import PurePath
from typing import IO, Any

from mlnb.core.errors import InputError, check_choice, warn
from mlnb.core.progress import report
from mlnb.core.report import COUNTS, report_changes
from mlnb.core.store import NetworkData
from mlnb.io.assembling import BUILDING, assemble
from mlnb.io.draft import Draft, Options
from mlnb.io.file_set import FileSet
from mlnb.io.files import ReadBudget, files_of
from mlnb.io.known_formats import FORMATS
from mlnb.io.stoppable import stoppably
from mlnb.io.tables.choosing import listed, readings_of
from mlnb.io.tables.shapes import Candidate
from mlnb.io.tables.table import Table
from mlnb.io.times.layer_order import in_time_order
from mlnb.io.times.timed_ties import assemble_periods
from mlnb.io.times.timing import Timing

Source = str | os.PathLike[str] | IO[Any]


def read_network(
    path: Source | Sequence[Source], format: str | None, nodes: Any, options: Options, timing: Timing
) -> NetworkData:
    if format is not None:
        check_choice("format", format, [*FORMATS, "muxviz"])
    return stoppably(lambda: _network(path, format, nodes, options, timing))


def _network(
    path: Source | Sequence[Source], format: str | None, nodes: Any, options: Options, timing: Timing
) -> NetworkData:
    draft, budget = Draft(options), ReadBudget()
    report("Opening the file", 0)
    files = files_of(path, budget)
    FileSet(draft, format).read(files, None if nodes in (None, True) else files_of(nodes or [], budget))
    name = PurePath(path).stem if isinstance(path, str | os.PathLike) and len(files) > 1 else files[0].stem
    del files
    report(BUILDING, 0)
    if options.time is None:
        store = in_time_order(assemble(draft), options.layer, draft.say, draft.doubt)
    else:
        store = assemble_periods(draft, timing)
    data = NetworkData(store, draft.name or name or None, draft.credit, draft.report)
    if not any(map(len, data.store.nodes.values())):
        raise InputError(f"{name or path} holds no nodes or edges.")
    changes = report_changes(draft.report)
    unasked = [change for what, change in changes.items() if getattr(draft.options, COUNTS[what][2]) in (None, "auto")]
    if draft.doubts or unasked:
        warn("\n".join([*dict.fromkeys(draft.doubts), *([f"{data.name}: {' '.join(unasked)}"] if unasked else [])]))
    return data


def first_table(path: Source | Sequence[Source], **arguments: Any) -> tuple[Table | None, list[Candidate]]:
    """For a preview: the table that `read` would start with, if it is of such a format, and its likely readings."""
    draft = Draft(Options(**{name: value for name, value in arguments.items() if name in Options.__dataclass_fields__}))
    table = stoppably(lambda: FileSet(draft, None).first_table(files_of(path, ReadBudget())))
    return table, [] if table is None else listed(readings_of(table, draft.options))
