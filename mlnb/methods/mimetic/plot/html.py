"""MIMETIC's summary, and its page for one community."""

from typing import Any

import pandas as pd
from markupsafe import Markup

from mlnb.core.wording import counted, shorten
from mlnb.explaining.names import in_common, names_of
from mlnb.measures.cover import NAMED_MEMBERS
from mlnb.methods.mimetic.algorithm.cover import Pattern, PatternCover
from mlnb.plotting import markup
from mlnb.plotting.name_lists import some_then_all
from mlnb.plotting.summaries import MAX_ROWS, community_label, more_note, name_list, result_html

MAX_MEMBERS = 1000
MEANING_OF_Q = (
    "It gives a point for each member in each of the layers that define the group, and part of a point if the member "
    "is only in a layer with a similar text. So Q rewards many members and many layers. It does not say that the "
    "members ever met."
)


def mimetic_html(cover: PatternCover, notes: list[str]) -> str:
    kind, rows = cover.cliques.node_type, []
    for community, found in enumerate(cover.patterns[:MAX_ROWS]):
        about = markup.lines(
            markup.strong(names_of(cover)[community]),
            in_common(cover, community),
            name_list(cover.member_names(kind, community, NAMED_MEMBERS)),
        )
        by_text = int(found.by_text.sum())
        size = markup.lines(f"{len(found.nodes):,}", markup.faint(f"{by_text:,} by text") if by_text else "")
        layers = some_then_all(cover.layer_names(found), "intervals")
        rows.append((community, cover.qualities[community], size, about, layers + markup.paragraph(_met(cover, found))))
    header = ["#", "Q", "size", "name, keywords and strongest members", "defining layers"]
    proven = markup.strong(f"{cover.found.proven} of {len(cover)} proven")
    details = [
        markup.paragraph(markup.strong("The score Q ranks the groups."), MEANING_OF_Q),
        markup.paragraph(proven, "to have the highest Q that these settings allow."),
    ]
    return result_html(cover, notes, *details * bool(rows), table=(header, rows))


def _met(cover: PatternCover, found: Pattern) -> Markup:
    if len(cover.layers_behind(found)) == 1:
        return markup.faint("These are the members of one layer.")
    count = cover.in_several(found)
    who = "No member is" if not count else counted(count, "member is", "members are")
    return markup.faint(f"{who} in more than one of the group's layers.")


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
        markup.folded("What is Q?", markup.paragraph(MEANING_OF_Q)),
        markup.paragraph(markup.strong("Defining layers"), f"({len(found.layers):,})", _met(cover, found)),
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
