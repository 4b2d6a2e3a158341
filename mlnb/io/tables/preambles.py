"""Edge lists whose first lines say what they hold: those of MatrixMarket, KONECT and NetworkX."""

import re

from mlnb.core.errors import InputError
from mlnb.core.wording import counted
from mlnb.io.draft import Draft
from mlnb.io.files import File
from mlnb.io.tables.table import Statement

KONECT = re.compile(
    r"%[ \t]*(sym|asym|bip)(?:[ \t,]+(\w+).*)?\n(?:%[ \t]*\d+[ \t]+(\d{1,18})[ \t]+(\d{1,18})[ \t]*\n)?"
)
BANNER = re.compile(r"(?i)\s*%+\s*MatrixMarket(.*)")
NETWORKX = re.compile(r"#.*\n# GMT .*\n#.*\n")
MULTILINE = re.compile(r"(?m)^[^\n{]+ \d+\n[^\n{]+ \{.*\}$")
WEIGHT_ITEM = re.compile(r"'weight': (?:np\.\w+\()?([^,)}]+)")
COUNTS = re.compile(r" *(\d{1,18})(?:[ \t,]+\1)?[ \t,]+(\d{1,18}) *\n")
WEIGHTED = ("source", "target", "weight")
FIRST_NUMBERS = re.compile(r"(?m)^[ \t]*\d.*")
SIZE = re.compile(r"\s*(\d{1,18})[\s,]+(\d{1,18})(?:[\s,]+(\d{1,18}))?[\s,]*")


def read_preamble(file: File, text: str, draft: Draft) -> tuple[Statement | None, str]:
    """What the first lines state, if anything, and the text with only the ties left as data."""
    if found := KONECT.match(text):
        sizes = (int(found[3]), int(found[4])) if found[3] else None
        if found[2] == "dynamic":  # its third column says whether an edge was added or removed
            draft.doubt(f"{file.name}: edges that were removed later are kept.")
        columns = ("source", "target", "" if found[2] == "dynamic" else "weight")
        node_types = ("mode 1", "mode 2") if found[1] == "bip" else None
        return Statement("KONECT edge list", columns, node_types, sizes, is_symmetric=found[1] == "sym"), text
    banner = BANNER.match(text)
    if (banner or file.suffix == ".mtx") and (line := FIRST_NUMBERS.search(text)):
        return _matrix_market(file.name, banner[1].lower().split() if banner else None, line, draft)
    if found := NETWORKX.match(text):
        text = "\n" * 3 + text[found.end() :]
        if MULTILINE.search(text[:10_000]):
            return Statement("multiline adjacency list", WEIGHTED, has_lone_nodes=True), _one_edge_a_line(text)
        return None, text
    return None, _without_counts(file.name, text, draft)


def _one_edge_a_line(text: str) -> str:
    """Each node has a line with its degree, and then a line for each neighbour with a dict of attributes."""
    lines, node = [], ""
    for line in text.split("\n"):
        neighbour, brace, attributes = line.partition(" {")
        if brace:
            weight = WEIGHT_ITEM.search(attributes)
            lines.append(f'"{node}" "{neighbour}" {weight[1] if weight else 1}')
        else:
            node = line.rpartition(" ")[0]
            lines.append(f'"{node}" "" 1' if node else "")
    return "\n".join(lines)


def _without_counts(name: str, text: str, draft: Draft) -> str:
    """Without a first line such as `34 78`, if it counts the nodes and the lines that follow, and can be no edge."""
    found = COUNTS.match(text)
    if not found or draft.options.header is not None or int(found[2]) <= int(found[1]):
        return text
    ids = [
        int(x) for pair in re.findall(r"(?m)^\s*(\d{1,18})[ \t,]+(\d{1,18})", text[found.end() : 10_000]) for x in pair
    ]
    if len(ids) < 10 or max(ids) > int(found[1]) or text.strip().count("\n") != int(found[2]):
        return text
    draft.say(f"{name}: the first line counts the nodes and the edges.")
    return text[found.end() - 1 :]


def _matrix_market(
    name: str, banner: list[str] | None, line: re.Match[str], draft: Draft
) -> tuple[Statement | None, str]:
    text, size = line.string, SIZE.fullmatch(line[0])
    before, body = text[: line.start()], text[line.end() :]
    count = body.strip().count("\n") + bool(body.strip())
    if banner is None and not (size and size[3] and (int(size[3]) == count or size[1] == size[2])):
        return None, text
    if size is None:
        where = f"{name}, line {before.count(chr(10)) + 1}"
        raise InputError(
            f"{where}: MatrixMarket needs the numbers of rows, columns and entries here, not {line[0]!r:.40}."
        )
    if "complex" in (banner or ()):
        raise InputError(f"{name} holds complex numbers, which cannot be weights.")
    rows, columns = int(size[1]), int(size[2])
    if "array" in (banner or ()):
        body = _as_coordinates(name, body.split(), rows, columns, banner or [])
    elif size[3] and count < int(size[3]):
        stated = counted(int(size[3]), "entry", "entries")
        draft.doubt(f"{name} declares {stated} and has {count:,}. It may be cut off.")
    node_types = ("row", "column") if rows != columns else None
    is_symmetric = "symmetric" in (banner or ())
    return Statement("MatrixMarket", WEIGHTED, node_types, (rows, columns), is_symmetric=is_symmetric), before + body


def _as_coordinates(name: str, values: list[str], rows: int, columns: int, banner: list[str]) -> str:
    """The array form lists every value, column by column; of a symmetric matrix only the lower half."""
    gap = 1 if "skew-symmetric" in banner else 0 if "symmetric" in banner else None
    expected = rows * columns if gap is None else (rows - gap) * (rows - gap + 1) // 2
    if len(values) != expected or not expected or (gap is not None and rows != columns):
        raise InputError(
            f"{name} declares a matrix of {rows:,} by {columns:,}, but has {counted(len(values), 'value')}."
        )
    places = ((i, j) for j in range(1, columns + 1) for i in range(1 if gap is None else j + gap, rows + 1))
    entries = zip(places, values, strict=True)
    return "".join(f"\n{i} {j} {x}" if x.lower().partition("e")[0].strip("+-0.") else "\n" for (i, j), x in entries)
