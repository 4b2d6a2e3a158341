"""The still picture that a widget leaves in the notebook's stored output, for readers who have no kernel.

It is an output of its own, because JupyterLab shows only an error for a widget whose kernel has gone. A style hides
the picture while the live widget is on the page, and hides that error when it is not.
"""

import secrets
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from markupsafe import Markup

from mlnb.core.progress import listening
from mlnb.core.wording import counted, shorten
from mlnb.explaining.names import names_of
from mlnb.measures.cover import Cover
from mlnb.plotting import markup

if TYPE_CHECKING:
    from matplotlib.figure import Figure

QUIET_TIME = 1.0  # seconds without a change before the picture is drawn, so that it never holds up a slider
MAX_NAMED = 12
CAPTION = "This is a still picture. Run the cell to click and explore."
_STYLE = Markup(
    "<style>:root:has(.mlnb-live-{0}) :is(.mlnb-still-{0}, .jp-OutputArea-child:has(.mlnb-still-{0})),"
    ":root:not(:has(.mlnb-live-{0})) .jp-OutputArea-child:has(+ * .mlnb-still-{0}) {{display:none}}</style>"
)
_FRAME = Markup('{}<div class="mlnb-still mlnb-still-{}" style="border:1px solid #8886;padding:8px 12px">{}</div>')


class _Outdated(BaseException):
    """Ends the drawing of a picture that a newer one will replace."""


class StoredPicture:
    """`describe` gives the picture's HTML. It is told whether it may take the time to draw a figure."""

    def __init__(
        self, widget: Any, describe: Callable[[bool], Markup], wait: Callable[[], object] = lambda: None
    ) -> None:
        self._widget, self._describe, self._wait = widget, describe, wait
        self._key = secrets.token_hex(4)
        self._output: Any = None
        self._timer: threading.Timer | None = None
        widget.add_class(f"mlnb-live-{self._key}")

    @property
    def is_displayed(self) -> bool:
        return self._output is not None

    def display(self) -> None:
        """For the widget's ``_ipython_display_``."""
        from IPython import get_ipython
        from IPython.display import display

        bundle = self._widget._repr_mimebundle_()
        data, metadata = bundle if isinstance(bundle, tuple) else (bundle, {})
        kernel = getattr(get_ipython(), "kernel", None)
        if kernel is None:
            return display({"text/plain": repr(self._widget)}, raw=True)
        # With empty HTML, a code host shows nothing in the widget's place.
        display({**data, "text/html": "<span></span>"}, metadata=metadata, raw=True)
        # Where nobody could answer a prompt, as in nbconvert, the kernel may be gone before a later picture is ready.
        is_unattended = hasattr(kernel, "get_parent") and not kernel.get_parent()["content"].get("allow_stdin", True)
        if is_unattended:
            self._wait()
        self._output = display(self._bundle(is_unattended), raw=True, display_id=f"mlnb-{self._key}")
        if not is_unattended:
            self.renew()

    def renew(self) -> None:
        """Draw it again soon, in the background."""
        if self.is_displayed:
            self._timer = timer = threading.Timer(QUIET_TIME, self._redraw)
            timer.daemon = True
            timer.start()

    def _redraw(self) -> None:
        own = threading.current_thread()

        def check(*_: object) -> None:
            if self._timer is not own:
                raise _Outdated

        with suppress(_Outdated), listening(check, check):
            check()
            bundle = self._bundle(True)
            check()
            self._output.update(bundle, raw=True)

    def _bundle(self, with_figure: bool) -> dict[str, str]:
        try:
            content = self._describe(with_figure)
        except Exception:  # a figure that cannot be drawn must not cost the rest, nor raise in a cell
            content = self._describe(False)
        page = Markup(markup.block(content, markup.paragraph(markup.faint(CAPTION))))
        return {"text/html": str(_FRAME.format(_STYLE.format(self._key), self._key, page)), "text/plain": CAPTION}


def result_picture(cover: Cover, figure: "Figure | None") -> Markup:
    """How many communities there are, the first names, and the figure if one is given."""
    names, sizes = names_of(cover), cover.sizes
    listed = [f"{shorten(names[at], 50)} ({sizes[at]:,})" for at in range(min(len(cover), MAX_NAMED))]
    listed += [f"and {len(cover) - MAX_NAMED:,} more"] * (len(cover) > MAX_NAMED)
    found = markup.strong(counted(len(cover), "community", "communities") + ":" * bool(listed))
    return markup.paragraph(found, "; ".join(listed)) + (Markup("") if figure is None else _image(figure))


def _image(figure: "Figure") -> Markup:
    from mlnb.plotting.style import small_png

    image = Markup('<img alt="{}" style="max-width:100%" src="data:image/png;base64,{}">')
    return image.format(figure.get_suptitle(), small_png(figure))
