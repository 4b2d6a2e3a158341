"""The frame that every panel shares: controls, Run and Cancel, progress, errors and result tabs."""

import copy
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import ipywidgets as widgets
import traitlets
from markupsafe import Markup

from mlnb.core.errors import InputError, error_text
from mlnb.core.wording import shorten
from mlnb.explaining.names import inherited_names
from mlnb.model.communities import Communities, cover_of, is_renamed_copy
from mlnb.model.explorer import Explorer, prepare
from mlnb.plotting import markup
from mlnb.plotting.stored_picture import StoredPicture, result_picture
from mlnb.plotting.summaries import community_label, figure_html
from mlnb.widgets.controls import Control, folded
from mlnb.widgets.download import Download
from mlnb.widgets.layout import heading, side_by_side
from mlnb.widgets.messages import ControlName, in_panel_words
from mlnb.widgets.worker import Worker

FIRST_RUN_PATIENCE = 3  # seconds before a panel appears with its first run still going
Call = Callable[[], Communities]


@dataclass(frozen=True)
class Tab:
    """`draw` gives the HTML for a result and the chosen community, once the tab is open."""

    title: str
    draw: Callable[[Any, Any], str]
    of_community: bool = False


@dataclass(frozen=True)
class PanelState:
    values: Mapping[str, Any] = field(default_factory=dict)  # of the controls
    result: Communities | None = None  # that those values give


_opening: ContextVar[tuple[PanelState, Callable[[], None]] | None] = ContextVar("opening", default=None)
MAP = Tab("Map", lambda *_: "")  # the explorer, which stays in place while its results change


class Panel(widgets.VBox):
    """What every method's panel has: controls on the left, and the result in tabs.

    Attributes
    ----------
    controls : dict
        The widgets by the name of the argument that they set. Setting one's ``value`` runs the panel.
    error : str or None
        The message that is showing.
    explorer : Explorer
        The Map tab's explorer, as `Communities.explore` gives one. It follows the result while that tab is open.
    """

    def __init__(
        self,
        title: str,
        call: partial[Any],
        controls: Sequence[Control],
        extra_tabs: Sequence[Tab] = (),
        *,
        opens_on_map: bool = False,
        actions: Sequence[widgets.Widget] = (),
        remedies: Sequence[widgets.Widget] = (),
    ) -> None:
        """`call` is the method with its network and starting arguments, which the controls' values replace.

        An extra tab replaces a usual one of its title. `actions` go below the controls, `remedies` below errors.
        """
        self.controls = {control.name: control.widget for control in controls}
        self.error: str | None = None
        self._title, self._call, self._listed, self._opens_on_map = title, call, list(controls), opens_on_map
        self._control_names = {control.name: ControlName(control.label, control.widget) for control in controls}
        self.explorer = Explorer()
        self.explorer.observe(self._on_rename, "result")
        self._result: Communities | None = None
        self._pending: Call | None = None
        self._drawn: dict[int, tuple[Communities, int | None]] = {}
        self._quiet = False
        self._is_behind = False  # whether the result is of earlier settings, as after Cancel
        self._worker = Worker(self._show_progress)
        summary = Tab("Summary", lambda result, _: result._repr_html_())
        tabs = [
            *([MAP, summary] if opens_on_map else [summary, MAP]),
            Tab("Figure", lambda result, _: figure_html(result.plot())),
            *extra_tabs,
            Tab("Code", _code_html),
        ]
        self._specs = list({tab.title: tab for tab in tabs}.values())
        super().__init__([heading(title), self._build(controls, actions, remedies)])
        self.add_class("mlnb-panel").add_class("mlnb-widgets")
        self._picture = StoredPicture(self, self._describe, self._worker.wait)
        opening = _opening.get()
        state, self._on_change = opening or (PanelState(), self._picture.renew)
        self._start(state)
        self._worker.wait(0 if opening else FIRST_RUN_PATIENCE)

    @property
    def result(self) -> Communities | None:
        """The last good result, once any run in progress has ended. None if there has been none."""
        self._worker.wait()
        return self._result

    def run(self) -> None:
        """Run the method with the controls' values, in the background.

        Examples
        --------
        >>> import mlnb
        >>> panel = mlnb.panels.LicodPanel(mlnb.datasets.load("aucs"))
        >>> panel.run()
        >>> len(panel.result)
        9
        """
        with self._worker.holding():
            self._pending = self._build_call()
            self._refresh()

    def cancel(self) -> None:
        """Stop the run in progress, and keep the last result.

        Examples
        --------
        >>> import mlnb
        >>> panel = mlnb.panels.LicodPanel(mlnb.datasets.load("aucs"))
        >>> panel.cancel()
        """
        with self._worker.holding():
            self._finish("Cancelled." + (" The last result is still shown." if self._result is not None else ""))

    def __repr__(self) -> str:
        return f"<Panel: {self._title}>"

    def _ipython_display_(self) -> None:
        self._picture.display()

    def _start(self, state: PanelState) -> None:
        for name, widget in self.controls.items():
            with suppress(KeyError, InputError, traitlets.TraitError):  # a later release may offer other choices
                widget.value = state.values[name]
        for widget in self.controls.values():
            widget.observe(lambda _: self.run(), "value")
        if (result := state.result) is None:
            return self.run()
        self._pending = lambda: result
        self._refresh()

    def _describe(self, with_figure: bool) -> Markup:
        result, settings = self._result, [(x.label, x.setting()) for x in self._listed]
        parts = [
            markup.paragraph(markup.strong(self._title)),
            *([Markup(markup.alert(self.error))] if self.error else []),
        ]
        if result is None:
            return Markup("").join([*parts, markup.paragraph("There is no result yet.")])
        if finished_result(self) is None:
            parts.append(markup.paragraph("The last finished run was:", markup.code(shorten(result.code(), 400))))
        else:
            parts.append(markup.paragraph(markup.faint(" · ".join(f"{x}: {value}" for x, value in settings if value))))
        figure = (result.plot_map if self._opens_on_map else result.plot)() if with_figure else None
        return Markup("").join([*parts, result_picture(cover_of(result), figure)])

    def _build_call(self) -> Call:
        """A function that runs the method with the values that the controls have now."""
        return partial(self._call, **self._values())

    def _values(self) -> dict[str, Any]:
        return {name: widget.value for name, widget in self.controls.items()}

    def _build(
        self, controls: Sequence[Control], actions: Sequence[widgets.Widget], remedies: Sequence[widgets.Widget]
    ) -> widgets.Widget:
        self._run_button = widgets.Button(description="Run", button_style="primary", layout={"flex": "1"})
        self._cancel_button = widgets.Button(description="Cancel", disabled=True, layout={"flex": "1"})
        self._run_button.on_click(lambda _: self.run())
        self._cancel_button.on_click(lambda _: self.cancel())
        self._bar = widgets.FloatProgress(max=1, layout={"width": "auto", "height": "10px", "visibility": "hidden"})
        self._status, self._alert = widgets.HTML(), widgets.HTML(layout={"display": "none"})
        self._picker = widgets.Dropdown(description="Community", layout={"width": "auto", "display": "none"})
        self._picker.observe(self._on_browse, "value")
        self._pages = [widgets.HTML(layout={"margin": "0"}) for _ in self._specs]
        bodies = [
            widgets.VBox([self._picker, page] if spec.of_community else [page])
            for spec, page in zip(self._specs, self._pages, strict=True)
        ]
        self.explorer.layout.display = "none"
        bodies[self._specs.index(MAP)].children += (self.explorer,)
        self._download = Download(lambda: (self._result.method if self._result is not None else "", self._result))
        bodies[-1] = widgets.VBox([bodies[-1], self._download])
        self._tabs = widgets.Tab(bodies, titles=[spec.title for spec in self._specs])
        self._tabs.observe(self._on_browse, "selected_index")
        buttons = widgets.HBox([self._run_button, self._cancel_button])
        usual, rare = ([x.labelled() for x in controls if x.is_rare == is_rare] for is_rare in (False, True))
        side = [*usual, *([folded("More", rare)] if rare else []), buttons, self._bar, self._status, *actions]
        return side_by_side(side, [self._alert, *remedies, self._tabs])

    def _on_browse(self, _: object) -> None:
        with self._worker.holding():
            # A run in progress draws the open tab when it ends, and must not be restarted.
            if not self._quiet and self._pending is None:
                self._refresh()

    def _on_rename(self, change: Any) -> None:
        """A name that is typed into the explorer belongs to the panel's result."""
        self._take_names(change.new)

    def _take_names(self, renamed: Communities) -> None:
        with self._worker.holding():
            result = self._result
            if result is not None and is_renamed_copy(renamed, result):
                self._take(renamed, self._choices(renamed))
                self._on_browse(None)

    def _refresh(self) -> None:
        self._cancel_button.disabled = False
        self._status.value = markup.block("Working…")
        self._worker.submit(self._work)

    def _work(self) -> None:
        started, call = time.perf_counter(), self._pending
        try:
            if call is not None:
                self._accept(call())
            self._draw_open_tab()
        except Exception as error:  # a user's own function can raise anything
            with self._worker.publishing():
                self._show_error(error)
                self._finish("Stopped by an error.")
        else:
            with self._worker.publishing():
                self._finish(f"Done in {time.perf_counter() - started:.2f} s.")

    def _accept(self, result: Communities) -> None:
        if self._result is not None and (names := inherited_names(cover_of(result), cover_of(self._result))):
            result = result.rename(names)
        choices = self._choices(result)  # slow the first time, so not while others wait
        with self._worker.publishing():
            self._pending, self._is_behind = None, False
            self._show_error(None)
            self._take(result, choices)

    def _choices(self, result: Communities) -> list[tuple[str, int]]:
        count = len(result) if any(spec.of_community for spec in self._specs) else 0
        return [(community_label(cover_of(result), i, 80), i) for i in range(count)]

    def _take(self, result: Communities, choices: list[tuple[str, int]]) -> None:
        self._result, chosen = result, self._picker.value or 0
        self._download.clear()
        with self._quietly():
            self._picker.options = choices
            self._picker.value = chosen if chosen < len(choices) else 0 if choices else None
        self._picker.layout.display = None if choices else "none"
        for index in range(len(self._specs)):
            if index != self._tabs.selected_index:
                self._blank(index, "")

    def _draw_open_tab(self) -> None:
        result, index = self._result, self._tabs.selected_index or 0
        spec = self._specs[index]
        community = self._picker.value if spec.of_community else None
        if result is None or self._drawn.get(index) == (result, community):
            return
        shown = copy.copy(result)
        shown.notes = [in_panel_words(note, self._control_names) for note in result.notes]
        page = shown._repr_html_() if spec.of_community and not len(result) else spec.draw(shown, community)
        if spec is MAP:
            prepare(self.explorer, shown)
        with self._worker.publishing():
            self._pages[index].value = page
            self._drawn[index] = (result, community)
            if spec is MAP:
                self.explorer.result, self.explorer.layout.display = result, None

    def _blank(self, index: int, page: str) -> None:
        """What was drawn of an earlier result must not pass for the new one."""
        self._drawn.pop(index, None)
        self._pages[index].value = page
        if self._specs[index] is MAP:
            self.explorer.layout.display = "none"

    @contextmanager
    def _quietly(self) -> Iterator[None]:
        self._quiet = True
        try:
            yield
        finally:
            self._quiet = False

    def _show_progress(self, activity: str, done: float) -> None:
        self._bar.value, self._bar.layout.visibility = done, "visible"
        self._status.value = markup.block(f"{activity}…")

    def _finish(self, status: str) -> None:
        self._worker.cancel()
        self._is_behind, self._pending = self._is_behind or self._pending is not None, None
        index = self._tabs.selected_index or 0
        if self._drawn.get(index, (self._result, 0))[0] is not self._result:
            self._blank(index, markup.block(markup.faint("Not drawn. Press Run.")))
        self._bar.layout.visibility, self._cancel_button.disabled = "hidden", True
        self._status.value = markup.block(status)
        self._on_change()

    def _show_error(self, error: Exception | None) -> None:
        self.error = message = None if error is None else in_panel_words(error_text(error), self._control_names)
        kept = "" if self._result is None else "The last good result is still shown."
        self._alert.value = markup.alert(message, kept) if message else ""
        self._alert.layout.display = None if message else "none"


def finished_result(panel: Panel) -> Communities | None:
    """The result of the controls as they stand, without waiting for one."""
    return panel._result if panel._pending is None and not panel._is_behind else None  # noqa: SLF001


def state_of(panel: Panel) -> PanelState:
    """What it takes to open the panel again as it is."""
    values = {name: widget.value for name, widget in panel.controls.items()}
    return PanelState(values, finished_result(panel))


def pass_names(renamed: Communities, panel: Panel) -> None:
    """If its result is the one that was renamed elsewhere, it gets those names."""
    panel._take_names(renamed)  # noqa: SLF001


def picture_of(panel: Panel, with_figure: bool) -> Markup:
    return panel._describe(with_figure)  # noqa: SLF001


@contextmanager
def opening_as(state: PanelState, on_change: Callable[[], None]) -> Iterator[None]:
    """A panel that is made meanwhile starts in that state, does not wait for its first run, and tells of changes."""
    token = _opening.set((state, on_change))
    try:
        yield
    finally:
        _opening.reset(token)


def _code_html(result: Communities, _: int) -> str:
    note = markup.paragraph("With your network in a variable called net, this line gives the same result:")
    return markup.block(note, markup.code(f"result = {result.code()}"), markup.paragraph("Or download it:"))
