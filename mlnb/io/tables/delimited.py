"""Text with commas, semicolons, tabs, bars or spaces between its cells."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from functools import cache, partial
from itertools import islice, takewhile
from typing import IO, Any

import numpy as np
import pandas as pd

from mlnb.core.batches import batches, checked
from mlnb.core.errors import InputError
from mlnb.core.limits import check_limit
from mlnb.io.draft import Draft, Options
from mlnb.io.files import File
from mlnb.io.parsed_files import parsed_once
from mlnb.io.tables import adjacency_lists
from mlnb.io.tables.adjacency_lists import Row
from mlnb.io.tables.header import COMMENT
from mlnb.io.tables.names import IDS, is_known, key
from mlnb.io.tables.preambles import WEIGHT_ITEM, read_preamble
from mlnb.io.tables.splitting import split_columns
from mlnb.io.tables.table import HEAD_ROWS, Table, stated_table, table_from_grid
from mlnb.io.tables.values import NUMBER, distinct_cells

DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
HEAD_CHARACTERS = LARGE_TEXT = 1_000_000
CELLS_AT_ONCE = 200_000
SPACED_NUMBERS = re.compile(r" *[-\d]+( +[-\d.]+(,\d+)?)+ *")
COMMENT_LINE = re.compile(r"(?m)^ *(?:[#%]+(?:[ \t].*)?|%%.*|//.*)$")
SPACED_QUOTES = re.compile(r'(?:(?<=[^\s,;|] )"[^"]*"(?= |$))|^"[^"]*"(?= +[^\s,;|])')
LIST_HEAD = re.compile(r"\s*([^:,;|\t\"{[]{1,80}?)\s*(?::(?=\s|$)|-+>|=>)")
BARE_NA = re.compile(r"NA(?<![^,;\t\n]NA)(?![^,;\t\n])")  # starting with plain letters makes the search quick
# What a spreadsheet would take for a formula. An apostrophe in front makes it text.
FORMULA = re.compile(r"'*[=+\-@\t\r]")
Dialect = dict[str, Any]


def delimited_table(file: File, text: str, draft: Draft) -> Table:
    delimiter = draft.options.delimiter
    if hint := re.match(r'"?sep=(.)"?[ ,;\t]*\n', text):  # Excel's
        text, delimiter = text[hint.end() - 1 :], delimiter or hint[1]
    stated, text = read_preamble(file, text, draft)
    if stated:
        text = re.sub(r"(?m)^%.*", "", text[:HEAD_CHARACTERS]) + text[HEAD_CHARACTERS:]
    elif adjacency_lists.is_wanted(draft.options) and (lists := _after_colons(text, draft.options)):
        return adjacency_lists.pairs_table(lists, file.name, file.stem, partial(_place, file.name, None, {}))
    if found := re.match(r"[^\s,]+([ ,\t])[^\s,]+\1\{('.*)?\}\n", text):
        text = _from_networkx(text, found[1])
    if re.match(r'.*"(from|source)"', text) and BARE_NA.search(text):
        outcome = "As an end or a layer it is kept, as a name."
        draft.doubt(f"{file.name}: an NA without quotes is R's missing value. {outcome}")
    delimiter = delimiter or _delimiter(text[:HEAD_CHARACTERS])
    if delimiter == " ":
        text = text.replace("\t", " ").replace("\N{NO-BREAK SPACE}", " ")
    text = _without_prose(text, delimiter)
    grid = _quick_grid(text, delimiter, file.name) if len(text) > LARGE_TEXT else None
    dialect = {"delimiter": delimiter}
    if grid is None:
        dialect = parsed_once((file.name, "dialect"), (text, delimiter), lambda: _dialect(text, delimiter, file.name))
    draft.say(f"Cells are separated by {DELIMITERS.get(delimiter, repr(delimiter))}.")
    # Where a row is a line, the text need not be kept.
    place = partial(_place, file.name, text if grid is None and '"' in text else None, dialect)
    if not stated and (lists := _ragged_lists(file, text, dialect, draft.options)):
        return adjacency_lists.pairs_table(lists, file.name, file.stem, place)
    if grid is None:
        grid = parsed_once((file.name, "grid"), (text, dialect), lambda: _grid(text, dialect, file.name))
    if stated:
        return stated_table(grid, file.name, file.stem, place, draft, delimiter, stated)
    return table_from_grid(grid, file.name, file.stem, place, draft, delimiter)


def write_csv(file: IO[bytes], table: pd.DataFrame, delimiter: str = ",") -> None:
    """With a byte-order mark, without which Excel takes UTF-8 for a code page."""
    header, defused = [_defused(str(name)) for name in table.columns], cache(_defused)
    file.write(codecs.BOM_UTF8)
    for rows in batches(max(len(table), 1), CELLS_AT_ONCE // max(table.shape[1], 1) + 1, "Writing the table"):
        safe = table.iloc[rows].set_axis(range(table.shape[1]), axis=1)
        for at in safe:
            if safe[at].dtype.kind not in "iufbmM":
                cells = safe[at].tolist()
                texts = [
                    defused(x) if isinstance(x, str) else "" if pd.isna(x) is True else _defused(str(x)) for x in cells
                ]
                safe[at] = pd.Series(texts, safe.index, object)
        text = safe.to_csv(sep=delimiter, header=not rows.start and header, index=False, lineterminator="\r\n")
        file.write(text.encode(errors="replace"))


def _defused(text: str) -> str:
    return f"'{text}" if FORMULA.match(text.lstrip(" ")) and not NUMBER.fullmatch(text) else text


def _from_networkx(text: str, delimiter: str) -> str:
    """write_edgelist's dicts of attributes, as columns of weights and layers."""

    def cells(attributes: re.Match[str]) -> str:
        weight = WEIGHT_ITEM.search(attributes[0])
        layer = re.search(r"'layer': '?((?<=')[^']*|[^,}]+)", attributes[0])
        return delimiter.join([weight[1] if weight else "1", f'"{layer[1] if layer else ""}"'])

    return delimiter.join(["source", "target", "weight", "layer\n"]) + re.sub(r"(?m)\{.*\}$", cells, text)


def _after_colons(text: str, options: Options) -> list[Row]:
    """The rows of an adjacency list whose lines are such as `a: b, c` or `a -> b c`. Empty for any other text."""
    head = [line for line in text[:10_000].split("\n")[:20] if line.strip() and not COMMENT.match(line)]
    if len(head) < 2 or options.delimiter or not all(map(LIST_HEAD.match, head)):
        return []
    lines = [
        (number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip() and not COMMENT.match(line)
    ]
    starts = [LIST_HEAD.match(line) for _, line in lines]
    tails = [line[start.end() :].strip("[]{}; \t") for start, (_, line) in zip(starts, lines, strict=True) if start]
    if len(tails) < len(lines) or any(map(LIST_HEAD.match, tails)):
        return []
    heads = [start[1].strip() for start in starts if start]
    mark = next(
        (mark for mark in ",;\t" if any(mark in tail for tail in tails)),
        "\n" if len("".join(heads).split()) > 1 else None,
    )
    rows = zip(lines, heads, tails, strict=True)
    return adjacency_lists.filled_rows((number, [head, *tail.split(mark)]) for (number, _), head, tail in rows)


def _ragged_lists(file: File, text: str, dialect: Dialect, options: Options) -> list[Row]:
    """The rows of an adjacency list, which would be mostly gaps as a grid. Empty for any other text."""
    if not adjacency_lists.is_wanted(options):
        return []
    is_said = options.shape is not None or file.suffix in (".adjlist", ".adj")
    first = list(islice(_rows(text[:HEAD_CHARACTERS], dialect), HEAD_ROWS))
    if not is_said and len({len(row) - row.count("") for row in first} - {0}) < 2:
        return []
    head = adjacency_lists.filled_rows(enumerate(first, 1))
    if not adjacency_lists.look_ragged(head, options) and (not is_said or adjacency_lists.are_values(head)):
        return []
    rows = adjacency_lists.without_header(adjacency_lists.filled_rows(enumerate(_rows(text, dialect), 1)), options)
    return rows if is_said or adjacency_lists.name_each_other(rows) else []


def _delimiter(head: str) -> str:
    """The one that cuts most rows into equally many cells. Spaces also stand inside names, so they come last."""
    lines = [line for line in head.split("\n")[:HEAD_ROWS] if line.strip() and not COMMENT.match(line.lstrip())]
    if len(lines) > 1 and key(lines[0]) in IDS and lines[0].strip('" ').replace("_", "").isalpha():
        return "," if '"' in head or "\t" in head else "\t"  # one column, whose spaces are part of its ids
    if lines and 2 * sum(bool(SPACED_NUMBERS.fullmatch(line)) for line in lines) > len(lines):
        return " "
    scores, lines = {}, [SPACED_QUOTES.sub("quoted", line) for line in lines]
    for delimiter in "\t;,|":
        rows = list(_rows("\n".join(lines), {"delimiter": delimiter}))
        widths = Counter(len(row) for row in rows if len(row) > 1)
        has_header = any(len(row) > 1 and sum(map(is_known, row)) > 1 for row in rows[:5])
        if widths and (has_header or 2 * widths.total() >= len(rows)):
            scores[delimiter] = (has_header, max(widths.values()) + widths.total())
    if scores:
        return max(scores, key=scores.__getitem__)
    return " " if any(len(line.split()) > 1 for line in lines) else ","


def _without_prose(text: str, delimiter: str) -> str:
    """With comment lines emptied, as their quotes and commas mean nothing. One that may be the header stays."""
    if "#" not in text and "%" not in text and ("/" not in text or "//" not in text):  # one character is found quickly
        return text

    def kept(line: re.Match[str]) -> str:
        bare = line[0].lstrip("#%/ ")
        cells = bare.split(None if delimiter == " " else delimiter)
        known = list(map(is_known, cells)) if len(cells) > 1 and '"' not in bare else [False]
        # Among spaces, any sentence has as many cells as some header.
        return bare if known[0] and (all(known[:2]) or delimiter != " ") else ""

    if delimiter == " ":
        return re.sub(r" +[#%] .*", "", COMMENT_LINE.sub(kept, text))
    # Further down, such a line could be inside a quoted cell.
    top = sum(map(len, takewhile(lambda line: COMMENT_LINE.match(line) or not line.strip(), _lines(text))))
    return COMMENT_LINE.sub(kept, text[:top]) + text[top:]


def _dialect(text: str, delimiter: str, name: str) -> Dialect:
    """How quotes are meant. A stray one must not swallow the lines up to the next."""
    plain: Dialect = {"delimiter": delimiter}
    if '"' not in text:
        return plain
    for dialect in [plain, *([{**plain, "escapechar": "\\"}] if '\\"' in text else [])]:
        try:
            for _ in _rows(text, {**dialect, "strict": True}):
                pass
        except csv.Error:
            continue
        return dialect
    if delimiter in "\t " and not re.search(rf'(?m)^ *"[^"\n]*" *{delimiter} *"', text):
        return {**plain, "quoting": csv.QUOTE_NONE}
    unpadded = re.sub(rf'" +(?={re.escape(delimiter)}|\n|\Z)', '"', text)
    reader, line = _rows(unpadded, {**plain, "strict": True}), 0
    while True:
        try:
            next(reader)
        except StopIteration:
            return plain
        except csv.Error:
            if reader.line_num > line + 1 or unpadded.split("\n", line + 1)[line].count('"') % 2:
                fault = 'a quote opens a cell and is not closed. Close it, or double it ("") if it is part of the text'
                raise InputError(f"{name}, line {line + 1}: {fault}.") from None
        line = reader.line_num


def _rows(text: str, dialect: Dialect) -> Any:
    csv.field_size_limit(max(csv.field_size_limit(), min(len(text), 2**31 - 1)))
    return csv.reader(_lines(text), skipinitialspace=True, **dialect)


def _lines(text: str) -> Iterator[str]:
    return (line[0] for line in checked(re.finditer(r"[^\n]*\n|[^\n]+", text)))


def _quick_grid(text: str, delimiter: str, name: str) -> pd.DataFrame | None:
    """As `_grid`, for a text that is regular enough."""

    def split() -> pd.DataFrame | None:
        grid = split_columns(text.lstrip(" "), delimiter, f"Reading {name}")
        return None if grid is None else _without_apostrophes(grid, text)

    return parsed_once((name, "quick grid"), (text, delimiter), split)


def _grid(text: str, dialect: Dialect, name: str) -> pd.DataFrame:
    """Every row, numbered from 1."""
    width = max(map(len, islice(_rows(text[:HEAD_CHARACTERS], dialect), HEAD_ROWS)), default=0)
    try:
        grid = _parsed(text, dialect, width, name)
    except pd.errors.ParserError:
        grid = _parsed_at_full_width(text, dialect, name)
    return _without_apostrophes(grid, text)


def _without_apostrophes(grid: pd.DataFrame, text: str) -> pd.DataFrame:
    """Without those that keep a spreadsheet from seeing a formula."""
    if "'" not in text or not re.search("'[=+\\-@\t]", text):
        return grid
    columns = {}
    for at, column in grid.items():
        codes, cells = distinct_cells(column)
        plain = [x[1:] if x[:1] == "'" and FORMULA.match(x[1:]) else x for x in cells]
        columns[at] = column if plain == cells else pd.Series(np.array(plain, dtype=object)[codes], grid.index, object)
    return pd.DataFrame(columns, copy=False)


def _parsed_at_full_width(text: str, dialect: Dialect, name: str) -> pd.DataFrame:
    try:
        return _parsed(text, dialect, max(map(len, _rows(text, dialect))), name)
    except pd.errors.ParserError:
        line = text.count("\n", 0, max(text.rfind('"'), 0)) + 1
        raise InputError(f"{name}, line {line:,} or above: a quote opens a cell and is not closed. Close it.") from None


def _parsed(text: str, dialect: Dialect, width: int, name: str) -> pd.DataFrame:
    if not width:
        return pd.DataFrame()
    if (cells := width * text.count("\n")) > 2 * len(text):  # one long row would pad all the others
        check_limit("cells", cells, f"{name} has a row of {width:,} cells, which makes a table of {{}}")
    # The first row sets the width, so that pandas takes no column for an index.
    first = dialect["delimiter"].join(["x"] * width)
    data = io.BytesIO(f"{first}\n{text}".encode())
    as_written = {"dtype": object, "na_filter": False, "skip_blank_lines": False}
    return pd.read_csv(data, header=None, skipinitialspace=True, **as_written, **dialect).iloc[1:]


def _place(name: str, text: str | None, dialect: Dialect, row: int) -> str:
    if text is not None:
        reader = _rows(text, dialect)
        for _ in islice(reader, row - 1):
            pass
        row = reader.line_num + 1
    return f"{name}, line {row:,}"
