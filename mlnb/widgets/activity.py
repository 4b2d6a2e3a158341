"""A line that shows work in the background, with its progress and a Cancel button."""

from collections.abc import Callable
from typing import TypeVar

import ipywidgets as widgets

from mlnb.plotting import markup
from mlnb.widgets.worker import Worker

T = TypeVar("T")


class Activity(widgets.HBox):
    """It shows only once the work has taken a moment. `on_cancel` is called if the user stops some."""

    def __init__(self, on_cancel: Callable[[], None] = lambda: None) -> None:
        self._worker, self._on_cancel = Worker(self._show_progress), on_cancel
        self._bar = widgets.FloatProgress(max=1, layout={"flex": "0 0 140px", "height": "12px"})
        self._text = widgets.HTML(layout={"flex": "0 1 auto", "min_width": "0"})
        button = widgets.Button(description="Cancel", layout={"flex": "0 0 80px"})
        button.on_click(lambda _: self.cancel())
        super().__init__([button, self._bar, self._text], layout={"display": "none", "align_items": "center"})

    def run(self, work: Callable[[], T], show: Callable[[T], None], fail: Callable[[Exception], None]) -> None:
        """`work` must change nothing that is shown. If newer work replaces it, neither of the others is called."""

        def job() -> None:
            try:
                value = work()
                with self._worker.publishing():
                    self.layout.display = "none"
                    show(value)
            except Exception as error:  # a user's file or function can raise anything
                with self._worker.publishing():
                    self.layout.display = "none"
                    fail(error)

        self._worker.submit(job)

    def wait(self) -> None:
        self._worker.wait()

    def stop(self) -> bool:
        """Returns whether there was work to stop."""
        with self._worker.holding():
            was_busy = not self._worker.wait(0)
            self._worker.cancel()
            self.layout.display = "none"
            return was_busy

    def cancel(self) -> None:
        with self._worker.holding():
            if self.stop():
                self._on_cancel()

    def _show_progress(self, activity: str, done: float) -> None:
        self._bar.value, self._text.value, self.layout.display = done, markup.block(f"{activity}…"), None
