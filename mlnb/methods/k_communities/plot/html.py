"""k-communities as HTML: their elements, and the steps that made them."""

from collections.abc import Sequence
from typing import Any

from mlnb.core.wording import counted
from mlnb.methods.k_communities.algorithm.composition import NONE
from mlnb.methods.k_communities.algorithm.cover import ElementCover
from mlnb.methods.k_communities.algorithm.terms import faults
from mlnb.plotting import markup
from mlnb.plotting.summaries import MAX_ROWS, communities_table, community_label

MAX_PAIRS = 60
ROW_NOTE = (
    "Each row is an element: groups from different layers that belong together. It is total if every step paired "
    "them with each other, and partial if some step found no partner or chose another one."
)
STEPS_NOTE = (
    "Each step compares the groups of two layers by their links. The weight says how strong a pair is. The chosen "
    "pairs come first, and then their rivals."
)
NOTHING_PAIRED = "The first step paired nothing."


def elements_html(cover: ElementCover, notes: Sequence[str]) -> str:
    remarks = [markup.paragraph(markup.strong("Note:"), note) for note in notes]
    if not len(cover):
        return markup.block(markup.paragraph(markup.strong("No elements."), NOTHING_PAIRED), *remarks)
    total = int(cover.total.sum())
    found = f"{total:,} total and {counted(len(cover) - total, 'partial element')}"
    rows = [
        (
            community_label(cover, element, 60),
            *(_part(cover, element, layer) for layer in cover.layers),
            _verdict(cover, element),
        )
        for element in range(min(len(cover), MAX_ROWS))
    ]
    return markup.block(
        markup.paragraph(markup.strong(found), f"for {cover.order_text}, covering {cover.coverage:.0%} of the nodes."),
        markup.paragraph(markup.faint(ROW_NOTE)),
        *remarks,
        *communities_table(["element", *cover.layers, "match"], rows, len(cover)),
    )


def steps_html(cover: ElementCover) -> str:
    parts: list[Any] = [markup.paragraph(markup.faint(STEPS_NOTE))]
    for number, step in enumerate(cover.steps):
        pairs = step.pairs.sort_values(["paired", "weight"], ascending=False, kind="stable")
        lefts, rights = cover.partitions[step.left], cover.partitions[step.right]
        rows = [
            (community_label(lefts, x.left, 40), community_label(rights, x.right, 40), x.links, x.weight, x.paired)
            for x in pairs.head(MAX_PAIRS).itertuples()
        ]
        chosen = f"{pairs['paired'].sum():,} chosen of {counted(len(pairs), 'linked pair')}"
        chosen += f"; the first {MAX_PAIRS} are listed." if len(pairs) > MAX_PAIRS else "."
        parts += [
            markup.paragraph(markup.strong(f"{cover.step_titles[number]}:"), chosen),
            markup.scrolling(markup.table([step.left, step.right, "links", "weight", "chosen"], rows)),
        ]
    return markup.block(*parts)


def _part(cover: ElementCover, element: int, layer: str) -> Any:
    community, partition = int(cover.tuples.communities[layer][element]), cover.partitions[layer]
    if community == NONE:
        return markup.faint("none")
    heading = markup.strong(community_label(partition, community, 60))
    size = markup.faint(f" ({partition.sizes[community]:,})")
    return heading + size + markup.names(cover.part_names(element, layer))


def _verdict(cover: ElementCover, element: int) -> Any:
    reasons = faults(cover.step_titles, (column[element] for column in cover.tuples.outcomes))
    links = counted(int(cover.measures["links"].iloc[element]), "link")
    return markup.lines(
        "partial" if reasons else markup.strong("✓\N{NO-BREAK SPACE}total"), links, *map(markup.faint, reasons)
    )
