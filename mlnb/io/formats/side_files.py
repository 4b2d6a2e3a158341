"""The files that go with edge lists: muxViz's config, lists of nodes and layers, and Netzschleuder's properties."""

import re
from functools import partial
from pathlib import PurePosixPath

import pandas as pd

from mlnb.core.errors import InputError
from mlnb.io.draft import Draft
from mlnb.io.files import File
from mlnb.io.formats.attributed import line_of
from mlnb.io.tables import names
from mlnb.io.tables.table import Table, distinct_titles

FILE_NAME = re.compile(r".*\.(edges|txt|csv|tsv|dat|edgelist)(\.gz)?", re.IGNORECASE)


def config_rows(text: str) -> list[tuple[int, list[str]]]:
    """The lines of a muxViz config, each with three cells; none if the text is something else."""
    lines = [(number, line) for number, line in enumerate(text[:100_000].split("\n"), start=1) if line.strip("; \t")]
    rows = [(number, [cell.strip().strip('"') for cell in f"{line};;".split(";")[:3]]) for number, line in lines]
    is_config = all(FILE_NAME.fullmatch(row[0]) and "," not in row[0] and "\t" not in row[0] for _, row in rows)
    # An edge list may join file names too, but its second cell then always is one.
    return rows if is_config and (len(rows) == 1 or not any(FILE_NAME.fullmatch(row[1]) for _, row in rows)) else []


def named_file(path: str, config: File, line: int, others: list[File]) -> File:
    """muxViz's paths start at its own folder, so a file is looked for by name, beside the config."""
    wanted, folder = PurePosixPath(path.replace("\\", "/")).name.casefold(), PurePosixPath(config.name).parent
    found = [file for file in others if PurePosixPath(file.name).name.casefold() in (wanted, f"{wanted}.gz")]
    if not found:
        place = line_of(config, line)
        raise InputError(f"{place}: there is no file {wanted!r} beside it. Put them in one folder or zip.")
    return min(found, key=lambda file: PurePosixPath(file.name).parent != folder)


def spaced_table(file: File, text: str) -> Table | None:
    """A list headed nodeID or layerID, whose labels may hold spaces without quotes. None for any other."""
    if not re.match(r"(?i)\s*(node|layer)\w+ ", text):
        return None
    lines = [(number, line) for number, line in enumerate(text.split("\n"), start=1) if line.strip()]
    titles = lines[0][1].split()
    keys = list(map(names.key, titles))
    if not {"nodeid", "layerid"} & set(keys) or re.search("[,;\t]", lines[0][1]) or "source" in keys:
        return None
    label, rows = next((at for at, key in enumerate(keys) if key.endswith("label")), len(keys) - 1), []
    for _, line in lines[1:]:
        cells = [quoted or bare for quoted, bare in re.findall(r'"([^"]*)"|(\S+)', line)]
        end = label + 1 + max(len(cells) - len(titles), 0)
        rows.append([*cells[:label], " ".join(cells[label:end]), *cells[end:], *[""] * len(titles)][: len(titles)])
    cells = pd.DataFrame(rows, [number for number, _ in lines[1:]], distinct_titles(titles), object)
    return Table(file.name, file.stem, cells, partial(line_of, file), delimiter=" ")


def read_properties(text: str, draft: Draft) -> None:
    rows = re.findall(r"(?m)^(name|citation),(.*)", text)
    found = {key: value.strip("\"[]' ").replace('\\"', '"') for key, value in rows}
    draft.name, draft.credit = found.get("name"), found.get("citation")
