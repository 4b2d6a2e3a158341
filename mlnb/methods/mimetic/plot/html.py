"""MIMETIC's summary, and its page for one community."""

from typing import Any

import pandas as pd

from mlnb.core.wording import counted, shorten
from mlnb.explaining.names import in_common, names_of
from mlnb.measures.cover import NAMED_MEMBERS
from mlnb.methods.mimetic.algorithm.cover import PatternCover
from mlnb.plotting import markup
from mlnb.plotting.summaries import MAX_ROWS, community_label, more_note, name_list, result_html

MAX_MEMBERS = 1000


def mimetic_html(cover: PatternCover, notes: list[str]) -> str:
    kind, rows = cover.cliques.node_type, []
    for community, found in enumerate(cover.patterns[:MAX_ROWS]):
        layer, more = shorten(cover.cliques.names[found.layers[0]], 52), len(found.layers) - 1
        about = markup.lines(
            markup.strong(names_of(cover)[community]),
            in_common(cover, community),
            name_list(cover.member_names(kind, community, NAMED_MEMBERS)),
            markup.faint(f"in {layer}" + f" + {more:,} more" * bool(more)),
        )
        by_text = int(found.by_text.sum())
        size = markup.lines(f"{len(found.nodes):,}", markup.faint(f"{by_text:,} by text") if by_text else "")
        rows.append((community, cover.qualities[community], size, about))
    header = ["#", "Q", "size", "name, keywords, strongest members and defining layers"]
    proven = markup.strong(f"{cover.found.proven} of {len(cover)} proven")
    proof = markup.paragraph(proven, "to be the best that there are.")
    return result_html(cover, notes, *([proof] if len(cover) else []), table=(header, rows))


def community_html(cover: PatternCover, community: int, members: pd.DataFrame) -> str:
    found = cover.patterns[community]
    intervals = cover.intervals(community, found).head(MAX_MEMBERS)
    layers = [(shorten(x.name, 90), f"[{x.low:.3f},\N{NO-BREAK SPACE}1]", x.inside) for x in intervals.itertuples()]
    # Those by text alone come last, and must not be the ones cut off.
    shown = members.groupby("by_text").head(MAX_MEMBERS)
    rows = [(member.name, member.membership, _comes_by(member)) for member in shown.itertuples()]
    proof = "proven" if community < cover.found.proven else "not proven"
    return markup.block(
        markup.paragraph(
            markup.strong(community_label(cover, community, 90)), f"Q = {cover.qualities[community]:,.1f}, {proof}."
        ),
        markup.paragraph(markup.strong("Defining layers"), f"({len(found.layers):,})"),
        markup.scrolling(markup.table(["layer", "interval", "really in it"], layers)),
        *more_note(len(found.layers) - len(layers), "intervals"),
        markup.paragraph(markup.strong("Members"), f"({len(members):,}; {found.by_text.sum():,} by text alone)"),
        markup.scrolling(markup.table(["name", "mean membership", "comes by"], rows)),
        *more_note(len(members) - len(rows), f"members({community})"),
    )


def _comes_by(member: Any) -> str:
    if member.by_text:
        return f"text alone, via {shorten(member.via, 70)}"
    return f"being in {counted(member.links, 'defining layer')}"
