"""Where a node is in each of several results."""

import unicodedata
from collections.abc import Mapping

import numpy as np

from mlnb.core.wording import shorten
from mlnb.measures.cover import Cover
from mlnb.plotting import markup
from mlnb.plotting.summaries import community_label

MAX_FOUND = 12


def search_html(covers: Mapping[str, Cover], query: str) -> str:
    """The nodes with `query` in their name or id, whatever the case and accents; whole matches first."""
    wanted, found = _folded(query), {}
    held = [(kind, table) for x in covers.values() for kind, table in x.store.nodes.items() if kind in x.members]
    for kind, table in dict.fromkeys(held):
        for node, name in zip(table.ids, table.names, strict=True):
            spellings = (_folded(name), _folded(str(node)))
            if any(wanted in spelling for spelling in spellings):
                found[kind, node] = (wanted not in spellings, name)
    if not found:
        return markup.block(markup.paragraph(f"No node of these results has {query.strip()!r} in its name or id."))
    shown = sorted(found, key=found.__getitem__)[:MAX_FOUND]
    headings = {key: markup.lines(shorten(found[key][1], 60), markup.faint(key[0])) for key in shown}
    rows = [[headings[key], *(_place(cover, *key) for cover in covers.values())] for key in shown]
    rest = [markup.paragraph(markup.faint(f"… and {len(found) - len(rows):,} more."))] * (len(found) > len(rows))
    return markup.block(markup.table(["node", *covers], rows), *rest)


def _place(cover: Cover, kind: str, node: object) -> str:
    position = cover.store.nodes[kind].positions.get(node) if kind in cover.members else None
    if position is None:
        return ""
    holders = np.flatnonzero(cover.members[kind][:, [position]].toarray()).tolist()
    labels = [f"{community_label(cover, at, 36)} ({cover.sizes[at]:,})" for at in holders[:3]]
    return markup.lines(*labels, "…" * (len(holders) > 3)) or "in none"


def _folded(text: str) -> str:
    text = text.strip().casefold()
    if text.isascii():
        return text
    return "".join(letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))
