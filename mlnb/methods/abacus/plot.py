"""ABACUS's summary, and its figure of the layers that define each community."""

from collections import Counter
from typing import TYPE_CHECKING

from mlnb.core.wording import counted, shorten_middle
from mlnb.explaining.names import names_of
from mlnb.measures.cover import NAMED_MEMBERS
from mlnb.methods.abacus.algorithm import ItemsetCover
from mlnb.plotting import markup
from mlnb.plotting.name_lists import some_then_all
from mlnb.plotting.summaries import MAX_ROWS, community_label, name_list, result_html

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MAX_COMMUNITIES, MAX_LAYERS = 15, 24


def abacus_html(cover: ItemsetCover, notes: list[str]) -> str:
    kind, layer_type, rows = cover.cliques.node_type, cover.cliques.layer_type, []
    for community in range(min(len(cover), MAX_ROWS)):
        members = name_list(cover.member_names(kind, community, NAMED_MEMBERS))
        about = markup.lines(markup.strong(names_of(cover)[community]), members)
        layers = some_then_all(cover.layers_of(community), f"defining_layers({community})")
        rows.append((community, about, cover.sizes[community], cover.layer_counts[community], layers))
    together = f"are linked to each {layer_type}" if layer_type else "fall into one community of each layer"
    meaning = f"All members of a group {together} beside it. Groups may overlap, and are ranked by size times layers."
    header = ["#", "name and prominent members", "size", "layers", "together in"]
    return result_html(cover, notes, *[markup.paragraph(meaning)] * bool(rows), table=(header, rows))


def layers_figure(cover: ItemsetCover) -> "Figure":
    """A row a community, with a dot under each layer that defines it, and a bar for its size."""
    from matplotlib.ticker import MaxNLocator

    from mlnb.plotting.style import BLUE, GREY, add_legend, despine, disable_mathtext, message_figure, new_figure, tint

    title = "The layers in which each group is together"
    if not len(cover):
        return message_figure(title, "No community was found.")
    shown = range(min(len(cover), MAX_COMMUNITIES))
    own = [set(cover.layers_of(community)) for community in shown]
    uses = Counter(name for names in own for name in sorted(names))
    layers = [name for name in cover.layers if name in dict(uses.most_common(MAX_LAYERS))]
    layers = layers or [name for name, _ in uses.most_common(MAX_LAYERS)]
    labels = [shorten_middle(name, 26) for name in layers]
    width = max(0.22 * len(layers), 1.8)
    figure = new_figure(title, 5.4 + width, 1.5 + 0.26 * len(shown) + 0.055 * max(map(len, labels)))
    dots, bars = figure.subplots(1, 2, sharey=True, width_ratios=[width, 1.6])
    handles = []
    for is_in, shade, label in [(True, BLUE, "all together in the layer"), (False, tint(GREY, 0.3), "not all")]:
        cells = [(x, y) for y in shown for x, name in enumerate(layers) if (name in own[y]) == is_in]
        handles += dots.plot([x for x, _ in cells], [y for _, y in cells], "o", color=shade, label=label)
    dots.set_xticks(range(len(layers)), labels, rotation=55, rotation_mode="anchor", ha="right", fontsize=8)
    dots.set_yticks(shown, [community_label(cover, i, 46) for i in shown], fontsize=8.5)
    dots.set(xlim=(-0.6, len(layers) - 0.4), ylim=(len(shown) - 0.4, -0.6))
    dots.set_xlabel(f"{len(layers)} of their {len(uses):,} layers" * (len(layers) < len(uses)))
    bars.barh(shown, cover.sizes[: len(shown)], color=GREY)
    bars.xaxis.set_major_locator(MaxNLocator(nbins=4, integer=True))
    bars.set_xlabel(f"members\n({len(shown)} of {counted(len(cover), 'group')})")
    for axes in (dots, bars):
        despine(axes)
    add_legend(figure, handles)
    return disable_mathtext(figure)
