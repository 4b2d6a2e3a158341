"""The MIMETIC panel."""

from functools import partial
from typing import Any

import ipywidgets as widgets
from pandas.api.types import infer_dtype

from mlnb.core.store import Store
from mlnb.core.wording import shorten_middle
from mlnb.methods.mimetic.algorithm.cliques import cliques_of, member_layer_pairs, text_column
from mlnb.methods.mimetic.algorithm.membership import DEFAULT_NEAREST, CutOff
from mlnb.methods.mimetic.method import mimetic
from mlnb.methods.mimetic.plot.html import community_html
from mlnb.methods.mimetic.result import Mimetic
from mlnb.model.base import store_of
from mlnb.model.communities import cover_of
from mlnb.model.encoder import BertEncoder
from mlnb.model.network import MultilayerNetwork
from mlnb.plotting.summaries import figure_html
from mlnb.widgets.arguments import arguments_of
from mlnb.widgets.controls import Control, Options, dropdown, fraction_slider, int_input
from mlnb.widgets.frame import Call, Tab
from mlnb.widgets.language_model import LanguageModelPanel, encoder_control

NO_TEXTS: Options = {"none": ("Ignore the texts (MIMETIC-Bool)", "Only being in the same layers counts.")}
CUT_OFFS: Options = {
    "nearest": ("Each other's nearest", "Two texts are similar if each is among the few most like the other."),
    "threshold": ("Alike enough", "Two texts are similar if their likeness reaches a level that you set."),
    "both": ("Both of these", "Two texts must pass both tests."),
}
OVERLAP_HELP = "A group is left out if it shares this much with a stronger one."
COUNT_HELP = "The strongest come first. A group's strength, Q, is about its members times the layers that they share."
SET_BY_THE_PANEL = ("members", "layers", "text", "encoder", "model", "nearest", "threshold")


class MimeticPanel(LanguageModelPanel):
    """Run `mimetic` and `fine_tune` by clicking.

    Parameters
    ----------
    net, layers, members, text, sigma, delta, k, encoder, model, nearest, threshold, search
        As in `mimetic`. They set where the controls start.
    **options
        Further arguments, which are passed on to the method.

    Attributes
    ----------
    encoder : BertEncoder or None
        The model that was last trained or loaded in the panel.

    Examples
    --------
    >>> import mlnb
    >>> panel = mlnb.panels.MimeticPanel(mlnb.datasets.planted_topics(), encoder="tfidf")
    >>> panel.result.method
    'mimetic'
    """

    @arguments_of(mimetic, without=["similarity", "budget", "detector", "resolution", "seed"])
    def __init__(self, net: MultilayerNetwork, **options: Any) -> None:
        members, layers, text, encoder, self._model, nearest, threshold = map(options.pop, SET_BY_THE_PANEL)
        store, has_matrix = store_of(net), options["similarity"] is not None
        cliques = cliques_of(store, members, layers, text, options["detector"], options["seed"], options["resolution"])
        data = {name: x for name, x in cliques.params.items() if name not in ("detector", "resolution", "seed")}
        self._inputs = [data]
        if not has_matrix and (encoder is None or isinstance(encoder, str | BertEncoder)) and cliques.layer_type:
            self._inputs += [other for other in _inputs_with_text(store, data) if other != data]
        controls = [
            int_input("sigma", "Smallest group (σ)", "It needs this many members.", options["sigma"], minimum=1),
            fraction_slider("delta", "Greatest overlap (δ)", OVERLAP_HELP, options["delta"], minimum=0.01),
            int_input("k", "Most groups (k)", COUNT_HELP, options["k"], minimum=1),
        ]
        if len(self._inputs) > 1:
            labels = [(_input_label(arguments), number) for number, arguments in enumerate(self._inputs)]
            help = "Who is grouped, what they take part in, and which text describes that."
            controls.insert(0, Control("data", "What to group", widgets.Dropdown(options=labels), help))
        if not has_matrix:
            controls += [encoder_control(encoder, NO_TEXTS), *_cut_off_controls(CutOff.checked(nearest, threshold))]
        tabs = [
            Tab("Figure", lambda result, community: figure_html(result.plot(community)), of_community=True),
            Tab("Members", lambda result, community: _members_html(result, community), of_community=True),
            Tab("Similarities", lambda result, _: _similarities_html(result)),
        ]
        super().__init__("MIMETIC", partial(mimetic, net.copy(), **options), controls, tabs, given=encoder)

    def _build_call(self) -> Call:
        values = self._values()
        values.pop("data", None)
        if "encoder" in values:
            name, cut_off = values["encoder"], values.pop("cut_off")
            values |= {"encoder": self._encoder_named(name), "model": self._model if name == "bert" else None}
            values |= {test: None for test in ("nearest", "threshold") if cut_off not in (test, "both")}
        return partial(self._call, **self._input(), **values)

    def _input(self) -> dict[str, Any]:
        return self._inputs[self.controls["data"].value if "data" in self.controls else 0]

    def _corpus(self) -> dict[str, Any]:
        given = self._given
        return {**self._input(), "model": given if isinstance(given, BertEncoder) else self._model}


def _cut_off_controls(start: CutOff) -> list[Control]:
    kind = "threshold" if start.nearest is None else "nearest" if start.threshold is None else "both"
    chooser = dropdown("cut_off", "Which texts count as similar", CUT_OFFS, kind).rarely_used()
    nearest = DEFAULT_NEAREST if start.nearest is None else start.nearest
    threshold = 0.7 if start.threshold is None else start.threshold
    by_rank = int_input("nearest", "Similar texts for each", "More gives larger groups.", nearest, minimum=0)
    by_cosine = fraction_slider("threshold", "Least likeness (cosine)", "Lower gives larger groups.", threshold)
    return [chooser, *(test.shown_if(chooser.widget, test.name, "both") for test in (by_rank, by_cosine))]


def _inputs_with_text(store: Store, start: dict[str, Any]) -> list[dict[str, Any]]:
    """Each pair of types that has a usual text; and for the pair that the panel starts with, any text it has."""
    found = []
    for members, layers in member_layer_pairs(store):
        table = store.nodes[layers]
        texts = [] if text_column(table) is None else [text_column(table)]
        if (members, layers) == (start["members"], start["layers"]):
            texts = [name for name, column in table.attributes.items() if infer_dtype(column) == "string"] or [None]
        found += [{"members": members, "layers": layers, "text": text} for text in texts]
    return found


def _input_label(arguments: dict[str, Any]) -> str:
    text = "no text" if "text" not in arguments else "name" if arguments["text"] is None else arguments["text"]
    return shorten_middle(f"{arguments['members']} in {arguments['layers']} ({text})", 40)


def _members_html(result: Mimetic, community: int) -> str:
    return community_html(cover_of(result), community, result.members(community))


def _similarities_html(result: Mimetic) -> str:
    encoder = result.params.get("encoder")
    is_tuned = isinstance(encoder, BertEncoder) and len(encoder.history)
    return figure_html(result.plot_similarities()) + (figure_html(encoder.plot()) if is_tuned else "")  # type: ignore[union-attr]
