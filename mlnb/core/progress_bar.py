"""The bar that a long call shows in a notebook's cell or in a terminal."""

import html
import os
import sys
import threading
import time
from typing import Any

DELAY, PAUSE = 2, 0.5  # seconds before it appears, and between two drawings


class ProgressBar:
    """It leaves nothing behind. tqdm's notebook bar is a widget, which a saved notebook would show as an error."""

    def __init__(self) -> None:
        self._started = time.monotonic()
        self._due = self._started + DELAY
        self._activity, self._done = "Working", 0.0
        self._cell: Any = None
        self._line: Any = None

    def update(self, activity: str, done: float) -> None:
        self._activity, self._done = activity, min(max(done, 0), 1)
        self.refresh()

    def refresh(self) -> None:
        if (now := time.monotonic()) < self._due:
            return
        self._due = now + PAUSE
        # What another thread displays would land in whichever cell is running.
        if not os.environ.get("TQDM_DISABLE") and threading.current_thread() is threading.main_thread():
            draw = self._draw_in_cell if _is_in_notebook() else self._draw_in_terminal
            draw(f"{self._activity}… ({now - self._started:.0f} s)")

    def close(self) -> None:
        if self._cell is not None:
            self._cell.update({"text/html": "", "text/plain": ""}, raw=True)
        if self._line is not None:
            self._line.close()

    def _draw_in_cell(self, text: str) -> None:
        from IPython.display import display

        bar = f'<progress value="{self._done:.3f}" style="vertical-align:middle"></progress>'
        # MathJax would take two dollar signs in a layer's name for a formula.
        page = f'<div class="tex2jax_ignore mathjax_ignore">{bar} {html.escape(text)}</div>'
        if self._cell is None:
            self._cell = display({"text/html": page, "text/plain": text}, raw=True, display_id=True)
        else:
            self._cell.update({"text/html": page, "text/plain": text}, raw=True)

    def _draw_in_terminal(self, text: str) -> None:
        from tqdm import tqdm

        if self._line is None:
            # With disable=None, a log file gets no bar.
            self._line = tqdm(total=1, bar_format="{bar:20} {desc}", leave=False, disable=None)
        self._line.n = self._done
        self._line.set_description_str(text)


def _is_in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and getattr(ipython.get_ipython(), "kernel", None) is not None
