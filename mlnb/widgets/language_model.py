"""What the panels that can use BERT share: asking before a long wait, and training, saving and loading a model."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from mlnb.core.errors import InputError, error_text
from mlnb.model.communities import Communities
from mlnb.model.encoder import BertEncoder
from mlnb.model.fine_tuning import fine_tune
from mlnb.plotting import markup
from mlnb.plotting.summaries import figure_html
from mlnb.plotting.tuning import loss_figure, verdict_html
from mlnb.text.bert import LongWait, asking_beyond
from mlnb.text.locating import ModelUnavailable
from mlnb.text.tuning.record import Step, watching_losses
from mlnb.widgets.controls import Control, Options, dropdown, folded
from mlnb.widgets.frame import Call, Panel, Tab
from mlnb.widgets.layout import button, show_if

PATIENCE: float | None = 60  # seconds of reading texts that need no asking
CURVE_PAUSE = 2  # seconds between two drawings of the loss curve
TUNED, GIVEN = "fine-tuned", "your own"
ENCODERS: Options = {
    "tfidf": ("Words in common (TF-IDF)", "Texts are alike if they use the same words. This is quick."),
    "bert": ("Meaning (BERT)", "A language model also knows synonyms. It is slower."),
}
TUNED_LABEL, TUNED_HELP = "Meaning, by the trained model", "The language model that was trained or loaded below."
OBJECTIVES: Options = {
    "contrastive": ("The ties (contrastive)", "Texts that the network ties together are made more alike."),
    "masked_lm": ("The words (masked LM)", "The model learns to guess hidden words, as in the MIMETIC paper."),
}
BUDGETS = [("30 seconds", 30), ("2 minutes", 120), ("10 minutes", 600), ("1 hour", 3600)]
EPOCHS = [("choose for me", "auto"), *((f"{count:g}", count) for count in (0.25, 0.5, 1, 2, 3, 5, 10))]


def encoder_control(start: Any, more: Options) -> Control:
    is_named = isinstance(start, str) or start is None
    given: Options = {} if is_named else {GIVEN: "The model or the vectors that the panel was opened with."}
    control = dropdown(
        "encoder", "Compare texts by", {**given, **ENCODERS, **more}, (start or "none") if is_named else GIVEN
    )
    assert not isinstance(control.help, str)
    return replace(control, help={GIVEN: "The model that was in use before.", **control.help, TUNED: TUNED_HELP})


class LanguageModelPanel(Panel):
    """A panel that may have an `encoder_control`.

    Attributes
    ----------
    encoder : BertEncoder or None
        The model that was last trained or loaded in the panel.
    """

    def __init__(
        self,
        title: str,
        call: partial[Any],
        controls: Sequence[Control],
        tabs: Sequence[Tab],
        *,
        given: Any,
        opens_on_map: bool = False,
    ) -> None:
        """`given` is the encoder that the panel was opened with."""
        self.encoder: BertEncoder | None = None
        self._given, self._is_tuning, self._patience = given, False, PATIENCE
        self._go_on = button("Start the language model", self._start_anyway)
        self._offer = button("Compare by words instead", lambda: self._choose("tfidf"))
        self._use_button = button("Use it anyway", lambda: self._choose(TUNED))
        show_if(False, self._go_on, self._offer, self._use_button)
        self._training, self._curve_due = widgets.HTML(), 0.0
        has_texts = any(control.name == "encoder" for control in controls)
        super().__init__(
            title,
            call,
            controls,
            tabs,
            opens_on_map=opens_on_map,
            actions=[self._tuning_box()] if has_texts else [],
            remedies=[widgets.HBox([self._go_on, self._offer])],
        )

    def fine_tune(self) -> None:
        """Train the language model in the background, as the button does, and run with it if that helped.

        Examples
        --------
        >>> import mlnb
        >>> panel = mlnb.panels.MimeticPanel(mlnb.datasets.planted_topics(), encoder="tfidf")
        >>> panel.fine_tune()
        >>> panel.cancel()
        """
        if "encoder" not in self.controls:
            raise InputError("This panel compares no texts, so it has no model to train.")
        with self._worker.holding():
            settings = {name: widget.value for name, widget in self._tuning_controls.items()}
            self._begin(partial(self._train, partial(fine_tune, self._call.args[0], **self._corpus(), **settings)))

    def run(self) -> None:
        """Run the method with the controls' values. During fine-tuning, they take effect when it ends.

        Examples
        --------
        >>> import mlnb
        >>> mlnb.panels.MimeticPanel(mlnb.datasets.planted_topics(), encoder="tfidf").run()
        """
        if not self._is_tuning:
            super().run()

    def _corpus(self) -> dict[str, Any]:
        """The arguments of `fine_tune` that say what to train on, and from which model."""
        raise NotImplementedError

    def _encoder_named(self, name: Any) -> Any:
        return {"none": None, TUNED: self.encoder, GIVEN: self._given}.get(name, name)

    def _work(self) -> None:
        with asking_beyond(self._patience):
            super()._work()

    def _start_anyway(self) -> None:
        self._patience = None
        self.run()

    def _choose(self, encoder: str) -> None:
        self.controls["encoder"].value = encoder
        show_if(False, self._use_button)

    def _begin(self, obtain: Callable[[], tuple[BertEncoder, bool]]) -> None:
        """`obtain` gives a model, and whether to use it."""

        def work() -> Communities:
            encoder, is_wanted = obtain()
            with self._worker.publishing():
                self._take_encoder(encoder, is_wanted)
                self._end_tuning()
                call: Call = self._build_call()
            return call()

        self._is_tuning = self._tune_button.disabled = True
        show_if(False, self._use_button)
        self._pending, self._fold.selected_index = work, 0
        self._refresh()

    def _train(self, train: Callable[[], BertEncoder]) -> tuple[BertEncoder, bool]:
        with watching_losses(self._show_losses):
            encoder = train()
        return encoder, encoder.verdict is not None and encoder.verdict.helped

    def _show_losses(self, history: Sequence[Step]) -> None:
        if time.monotonic() >= self._curve_due:
            curve = figure_html(loss_figure(history))
            with self._worker.publishing():
                self._training.value, self._curve_due = curve, time.monotonic() + CURVE_PAUSE

    def _take_encoder(self, encoder: BertEncoder, is_wanted: bool) -> None:
        chooser, before = self.controls["encoder"], self.controls["encoder"].value
        if before == TUNED and not is_wanted:  # the earlier model stays in use
            self._given, before = self.encoder, GIVEN
        extra = [(TUNED_LABEL, TUNED), *([("Meaning, by the earlier model", GIVEN)] * (before == GIVEN))]
        known = [value for _, value in chooser.options]
        self.encoder, chooser.options = encoder, [*chooser.options, *(x for x in extra if x[1] not in known)]
        chooser.value = TUNED if is_wanted else before
        self._save_button.disabled = False
        show_if(not is_wanted, self._use_button)
        outcome = "The panel now uses this model." if is_wanted else "The panel has not switched to this model."
        verdict = verdict_html(encoder.verdict) if encoder.verdict else ""
        self._training.value = verdict + markup.block(markup.paragraph(outcome))

    def _tuning_box(self) -> widgets.Widget:
        budget = widgets.Dropdown(options=BUDGETS, value=120)
        controls = [
            Control("max_seconds", "Train for at most", budget, "With less time, fewer texts are used."),
            dropdown("objective", "Learn from", OBJECTIVES, "contrastive"),
            Control("epochs", "Passes over the texts (epochs)", widgets.Dropdown(options=EPOCHS), "One is usual."),
        ]
        self._tuning_controls = {control.name: control.widget for control in controls}
        self._tune_button = button("Train, and use it if it helps", self.fine_tune)
        self._folder, self._filing = widgets.Text("tuned model"), widgets.HTML()
        self._save_button = button("Save", self._save)
        self._save_button.disabled = True
        self._load_button = button("Load", self._load)
        folder = Control("folder", "Folder of a trained model", self._folder, "It lies beside this notebook.")
        filing = [folder.labelled(), widgets.HBox([self._save_button, self._load_button]), self._filing]
        training = [*(x.labelled() for x in controls), self._tune_button, self._training, self._use_button]
        self._fold = folded("Train the language model", [*training, *filing])
        return self._fold

    def _save(self) -> None:
        assert self.encoder is not None
        try:
            self.encoder.save(self._folder_name())
        except (InputError, OSError) as error:
            self._filing.value = markup.alert(error_text(error))
        else:
            self._filing.value = markup.block(f"It is saved in “{self._folder.value}”.")
            self._drawn.clear()  # the Code tab now loads it
            self._on_browse(None)

    def _load(self) -> None:
        with self._worker.holding():
            self._filing.value = ""
            self._begin(lambda: (BertEncoder(_existing_folder(self._folder_name())), True))

    def _folder_name(self) -> str:
        if not (name := self._folder.value.strip()):
            raise InputError("Type a name under “Folder of a trained model”.")
        return name

    def _end_tuning(self) -> None:
        if self._is_tuning:
            self._is_tuning = self._tune_button.disabled = False

    def _finish(self, status: str) -> None:
        if self._is_tuning:
            self._training.value = ""
        self._end_tuning()
        super()._finish(status)

    def _show_error(self, error: Exception | None) -> None:
        super()._show_error(error)
        has_use = isinstance(error, ModelUnavailable | LongWait) and self.controls["encoder"].value != "tfidf"
        show_if(has_use, self._offer)
        show_if(isinstance(error, LongWait), self._go_on)
        if isinstance(error, LongWait):
            self._alert.value = markup.caution(str(error))


def _existing_folder(name: str) -> str:
    """Any other name would be looked for on the internet."""
    if not Path(name).expanduser().is_dir():
        raise InputError(f"There is no folder {name!r} to load a model from.")
    return name
