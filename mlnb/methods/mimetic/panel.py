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
from mlnb.methods.mimetic.tuning import fine_tune
from mlnb.model.base import store_of
from mlnb.model.communities import Communities, cover_of
from mlnb.model.encoder import BertEncoder
from mlnb.model.network import MultilayerNetwork
from mlnb.plotting.summaries import figure_html
from mlnb.text.locating import ModelUnavailable
from mlnb.widgets.arguments import arguments_of, defaults_of
from mlnb.widgets.controls import Control, dropdown, fraction_slider, int_input
from mlnb.widgets.frame import Call, Panel, Tab

ENCODER_HELP = {
    "bert": "A pretrained model, which knows synonyms.",
    "tfidf": "Words in common; needs no model.",
    "none": "Ignores the texts: MIMETIC-Bool.",
}
TUNED, GIVEN = "fine-tuned", "your own"
LATER_HELP = {TUNED: "The model as trained on these texts.", GIVEN: "As you gave it."}
CUT_OFF_HELP = {
    "nearest": "Two layers are similar if each is among the other's nearest.",
    "threshold": "Two layers are similar if their cosine is high enough.",
    "both": "Two layers must pass both tests.",
}
SET_BY_THE_PANEL = ("members", "layers", "text", "encoder", "model", "nearest", "threshold")
EPOCHS = ("auto", 0.25, 0.5, 1, 2, 3, 5, 10)
OBJECTIVE_HELP = {
    "contrastive": "Draws together layers with common members.",
    "masked_lm": "Guesses hidden words of the texts.",
}


class MimeticPanel(Panel):
    """Run `mimetic` and `fine_tune` by clicking.

    The arguments are those of `mimetic`, and set where the controls start; `options` are passed on to it.

    Attributes
    ----------
    encoder : BertEncoder or None
        The outcome of the last fine-tuning, which can be saved.
    """

    @arguments_of(mimetic, without=["similarity", "budget", "detector", "resolution", "seed"])
    def __init__(self, net: MultilayerNetwork, **options: Any) -> None:
        self.encoder: BertEncoder | None = None
        members, layers, text, encoder, model, nearest, threshold = map(options.pop, SET_BY_THE_PANEL)
        self._net, self._model, self._given = net.copy(), model, encoder
        self._is_tuning = False
        self._offer = widgets.Button(description="Use TF-IDF", button_style="primary", layout={"display": "none"})
        self._offer.on_click(lambda _: setattr(self.controls["encoder"], "value", "tfidf"))
        store, has_matrix = store_of(net), options["similarity"] is not None
        cliques = cliques_of(store, members, layers, text, options["detector"], options["seed"], options["resolution"])
        self._data = {
            name: value for name, value in cliques.params.items() if name not in ("detector", "resolution", "seed")
        }
        self._inputs = [self._data]
        if not has_matrix and (encoder is None or isinstance(encoder, str | BertEncoder)) and cliques.layer_type:
            self._inputs += [other for other in _inputs_with_text(store, self._data) if other != self._data]
        controls = [
            int_input("sigma", "Sigma", "The fewest members of a community.", options["sigma"], minimum=1),
            fraction_slider("delta", "Delta", "How much two communities may overlap.", options["delta"], minimum=0.01),
            int_input("k", "k", "The most communities to find.", options["k"], minimum=1),
        ]
        if len(self._inputs) > 1:
            labels = [(_input_label(arguments), number) for number, arguments in enumerate(self._inputs)]
            help = "Whose communities, in which layers, with which text."
            controls.insert(0, Control("data", "Data", widgets.Dropdown(options=labels), help))
        actions = []
        if not has_matrix:
            is_named = isinstance(encoder, str) or encoder is None
            helps = ENCODER_HELP if is_named else {GIVEN: LATER_HELP[GIVEN], **ENCODER_HELP}
            chooser = dropdown("encoder", "Encoder", helps, (encoder or "none") if is_named else GIVEN)
            controls += [Control("encoder", "Encoder", chooser.widget, ENCODER_HELP | LATER_HELP)]
            controls += _cut_off_controls(CutOff.checked(nearest, threshold))
            actions = [self._tuning_box()]
        tabs = [
            Tab("Figure", lambda result, community: figure_html(result.plot(community)), of_community=True),
            Tab("Members", lambda result, community: _members_html(result, community), of_community=True),
            Tab("Similarities", lambda result, _: _similarities_html(result)),
        ]
        call = partial(mimetic, self._net, **options)
        super().__init__("MIMETIC", call, controls, tabs, actions=actions, remedies=[self._offer])

    def fine_tune(self) -> None:
        """Train the model as the button does, in the background, and then run with it."""
        with self._worker.holding():
            start = self._given if isinstance(self._given, BertEncoder) else self._model
            settings = {name: widget.value for name, widget in self._tuning_controls.items()}
            train = partial(fine_tune, self._net, **self._input(), model=start, **settings)
            self._is_tuning, self._tune_button.disabled = True, True
            self._pending = partial(self._tune_and_run, train)
            self._refresh()

    def run(self) -> None:
        """Run the method with the controls' values. During fine-tuning, they take effect when it ends."""
        if not self._is_tuning:
            super().run()

    def _tune_and_run(self, train: Any) -> Communities:
        tuned = train()
        with self._worker.publishing():
            self.encoder, chooser = tuned, self.controls["encoder"]
            chooser.options = list(dict.fromkeys([*chooser.options, (TUNED, TUNED)]))
            chooser.value = TUNED
            self._end_tuning()
            call = self._build_call()
        return call()

    def _build_call(self) -> Call:
        values = self._values()
        values.pop("data", None)
        if "encoder" in values:
            name, cut_off = values["encoder"], values.pop("cut_off")
            values["encoder"] = {"none": None, TUNED: self.encoder, GIVEN: self._given}.get(name, name)
            values["model"] = self._model if name == "bert" else None
            values |= {test: None for test in ("nearest", "threshold") if cut_off not in (test, "both")}
        return partial(self._call, **self._input(), **values)

    def _input(self) -> dict[str, Any]:
        return self._inputs[self.controls["data"].value if "data" in self.controls else 0]

    def _tuning_box(self) -> widgets.Widget:
        controls = [
            dropdown("objective", "Fine-tuning objective", OBJECTIVE_HELP, defaults_of(fine_tune)["objective"]),
            Control("epochs", "Epochs", widgets.Dropdown(options=EPOCHS), "Passes over the texts."),
        ]
        self._tuning_controls = {control.name: control.widget for control in controls}
        self._tune_button = widgets.Button(description="Fine-tune", layout={"width": "auto"})
        self._tune_button.on_click(lambda _: self.fine_tune())
        layout = {"border_top": "1px solid #8886", "margin": "8px 0 0", "padding": "6px 0 0"}
        return widgets.VBox([*(control.labelled() for control in controls), self._tune_button], layout=layout)

    def _end_tuning(self) -> None:
        if self._is_tuning:
            self._is_tuning = self._tune_button.disabled = False

    def _finish(self, status: str) -> None:
        self._end_tuning()
        super()._finish(status)

    def _show_error(self, error: Exception | None) -> None:
        super()._show_error(error)
        has_use = isinstance(error, ModelUnavailable) and self.controls["encoder"].value != "tfidf"
        self._offer.layout.display = None if has_use else "none"


def _cut_off_controls(start: CutOff) -> list[Control]:
    kind = "threshold" if start.nearest is None else "nearest" if start.threshold is None else "both"
    chooser = dropdown("cut_off", "Cut-off", CUT_OFF_HELP, kind)
    nearest = DEFAULT_NEAREST if start.nearest is None else start.nearest
    threshold = 0.7 if start.threshold is None else start.threshold
    by_rank = int_input("nearest", "Nearest layers", "More gives larger communities.", nearest, minimum=0)
    by_cosine = fraction_slider("threshold", "Least cosine", "Lower gives larger communities.", threshold)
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
