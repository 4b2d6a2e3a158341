"""The workbench's Compare tab."""

from collections import Counter
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import ipywidgets as widgets

from mlnb.app.workbench.kept_results import HINT
from mlnb.core.errors import InputError, error_text
from mlnb.core.wording import in_a_sentence, plural
from mlnb.evaluation.comparing import TRUTH, Comparison, compare
from mlnb.model.base import store_of
from mlnb.model.communities import Communities, cover_of
from mlnb.model.network import MultilayerNetwork
from mlnb.plotting import markup
from mlnb.plotting.summaries import figure_html, more_note
from mlnb.widgets.activity import Activity
from mlnb.widgets.layer_checkboxes import LayerCheckboxes
from mlnb.widgets.layout import show_if
from mlnb.widgets.messages import in_panel_words

MAX_DISPUTED = 25
# Each measure's heading, and what it means.
MEASURES = {
    "communities": ("communities", ""),
    "coverage": ("coverage", "is the share of the nodes that are in some community."),
    "modularity": ("modularity", "is high if communities hold more ties than chance would give them."),
    "conductance": ("conductance", "is the share of a community's ties that leave it, so low is good."),
    "density": ("density", "is the share of the pairs in a community that are tied."),
    "nmi": ("agreement (NMI)", "with the known groups runs from 0 to 1, and so do ARI and F1."),
    "ari": ("agreement (ARI)", ""),
    "f1": ("agreement (F1)", ""),
}
Results = Mapping[str, Communities]


class ComparisonPage(widgets.VBox):
    """It compares in the background, and draws only its open tab."""

    def __init__(self, on_change: Callable[[], None]) -> None:
        self.unticked: list[str] = []
        self._on_change, self._results, self._truth = on_change, dict[str, Communities](), None
        self._table: Comparison | None = None
        self._drawers: dict[str, Callable[[Comparison, Results], str]] = {
            "Measures": _measures_html,
            "Agreement": _agreement_html,
            "Who moves": partial(_of_shared_nodes, lambda table, names: figure_html(table.plot_flows(names))),
            "Disputed nodes": partial(_of_shared_nodes, _disputed_html),
        }
        self._note, self._remark, self._chooser = (
            widgets.HTML(),
            widgets.HTML(),
            widgets.VBox().add_class("mlnb-compared"),
        )
        self._activity = Activity(lambda: setattr(self._remark, "value", markup.block("Cancelled.")))
        self._tabs = widgets.Tab([widgets.HTML() for _ in self._drawers], titles=list(self._drawers))
        self._tabs.observe(lambda _: self._draw(), "selected_index")
        super().__init__([self._note, self._chooser, self._remark, self._activity, self._tabs])

    def show(self, results: Results, net: MultilayerNetwork | None, truth: Any) -> None:
        own = {name: result for name, result in results.items() if net is None or is_about(result, net)}
        strays = [name for name in results if name not in own]
        aside = markup.caution(f"Left out, for being about another network: {_quoted(strays)}.") if strays else ""
        self._note.value = aside + markup.block("Tick the results to compare." if own else HINT)
        if own == self._results and truth is self._truth and own:
            return self._draw()
        self._results, self._truth = own, truth
        ticks = LayerCheckboxes(list(own), [name for name in own if name not in self.unticked] or list(own))
        ticks.observe(self._on_tick, "value")
        self._chooser.children = [ticks]
        self._start_again()

    def _on_tick(self, change: Any) -> None:
        self.unticked = [name for name in self._results if name not in change.new]
        self._start_again()
        self._on_change()

    def _start_again(self) -> None:
        self._activity.stop()
        self._table, self._remark.value = None, ""
        for page in self._tabs.children:
            page.value = ""
        show_if(self._results, self._tabs)
        self._draw()

    def _draw(self) -> None:
        page, draw = self._tabs.children[at := self._tabs.selected_index or 0], list(self._drawers.values())[at]
        if page.value or not self._results:
            return
        results = {name: self._results[name] for name in self._chooser.children[0].value}
        known, truth, remark = self._table, self._truth, self._remark.value

        def work() -> tuple[Comparison, str, str]:
            table, said = _compared(results, truth) if known is None else (known, remark)
            return table, said, draw(table, results)

        def show(done: tuple[Comparison, str, str]) -> None:
            self._table, self._remark.value, page.value = done

        def fail(error: Exception) -> None:
            page.value = markup.alert(in_panel_words(error_text(error), {}))

        self._activity.run(work, show, fail)


def _compared(results: Results, truth: Any) -> tuple[Comparison, str]:
    try:
        return compare(results, truth=truth), ""
    except InputError as error:
        if truth is None:
            raise
        return compare(results), markup.caution(f"The known groups are not used. {in_panel_words(str(error), {})}")


def _measures_html(table: Comparison, results: Results) -> str:
    shown = {name: words for name, words in MEASURES.items() if name in table}
    meanings = [f"{title[0].upper()}{title[1:]} {meaning}" for title, meaning in shown.values() if meaning]
    if len({tuple(sorted(result.layers)) for result in results.values()}) > 1:
        meanings.append("Each result is measured on its own layers, which differ here, so compare these with care.")
    meanings += ["To score the results against groups that you know, choose those under Overview."] * (
        "nmi" not in table
    )
    titled = table[list(shown)].rename(columns={name: title for name, (title, _) in shown.items()})
    return markup.block(markup.frame_table(titled.reset_index()), markup.faint(markup.lines(*meanings)))


def _agreement_html(table: Comparison, _: Results) -> str:
    meaning = "1 means that two results have the same communities, and 0 that they are unrelated."
    apart = " A dash means that they group different things." * bool(table.agreement().isna().any(axis=None))
    return figure_html(table.plot_agreement()) + markup.block(markup.faint(meaning + apart))


def _of_shared_nodes(draw: Callable[[Comparison, list[str]], str], table: Comparison, results: Results) -> str:
    """A view that follows single nodes takes the most results that group one kind of them."""
    kinds = {name: list(cover_of(result).members) for name, result in results.items()}
    kind = Counter(x for own in kinds.values() for x in own).most_common(1)[0][0]
    together, apart = ([name for name in results if (kind in kinds[name]) == has_it] for has_it in (True, False))
    if len(together) < 2 and (apart or "nmi" not in table or draw is _disputed_html):
        grouped = [f"“{name}” groups {in_a_sentence(map(plural, own))}." for name, own in kinds.items()]
        return markup.block(" ".join(["This needs two results that group the same things.", *grouped]))
    aside = markup.caution(f"Left out here, for not grouping {plural(kind)}: {_quoted(apart)}.") if apart else ""
    return aside + draw(table, together if len(together) > 1 else [*together, TRUTH])


def _disputed_html(table: Comparison, names: list[str]) -> str:
    nodes = table.disagreements(names).query("disagreement > 0").drop(columns="node")
    nodes = nodes if nodes["node_type"].nunique() > 1 else nodes.drop(columns="node_type")
    note = "Each node's community in each result. Disagreement is 0 if it always has the same fellows."
    return markup.block(
        markup.paragraph(note if len(nodes) else "The results agree on every node."),
        markup.frame_table(nodes.head(MAX_DISPUTED)),
        *more_note(len(nodes) - MAX_DISPUTED, "the exported notebook"),
    )


def is_about(result: Any, net: MultilayerNetwork) -> bool:
    tables, cover = store_of(net).nodes, cover_of(result)
    own = {kind: cover.store.nodes[kind].positions for kind in cover.members}
    return all(kind in tables and own[kind].keys() <= tables[kind].positions.keys() for kind in own)


def _quoted(names: list[str]) -> str:
    return in_a_sentence(f"“{name}”" for name in names)
