"""Colours, and the figure that every plot starts from."""

import base64
import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Literal

from matplotlib import font_manager, rc_context
from matplotlib.axes import Axes
from matplotlib.colors import to_hex, to_rgb
from matplotlib.figure import Figure
from matplotlib.text import Text

# Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness.
BLUE, ORANGE, GREEN, VERMILION = "#0072B2", "#E69F00", "#009E73", "#D55E00"
PALETTE = (BLUE, ORANGE, GREEN, "#CC79A7", "#56B4E9", VERMILION, "#F0E442")
GREY, INK = "#8A8A8A", "#1A1A1A"
DPI = 120
# matplotlib's own font lacks Chinese, Japanese and Korean; these come with Linux, macOS or Windows.
FALLBACK_FONTS = ("Noto Sans CJK JP", "Arial Unicode MS", "Hiragino Sans", "Microsoft YaHei", "Malgun Gothic")


class InlineFigure(Figure):
    """Shows in a notebook without pyplot, whose global state is not safe in a panel's thread."""

    def _repr_png_(self) -> bytes:
        buffer = io.BytesIO()
        self.savefig(buffer, format="png", dpi=DPI)
        return buffer.getvalue()

    def show(self, warn: bool = True) -> None:
        """Show the figure as pyplot would: in a window from a script, inline in a notebook."""
        from matplotlib import pyplot

        canvas = pyplot.figure(figsize=tuple(self.get_size_inches()), dpi=self.dpi).canvas
        canvas.figure = self
        self.set_canvas(canvas)
        pyplot.show()

    def __repr__(self) -> str:
        return f"<Figure: {self.get_suptitle()}>"


def colour(number: int) -> str:
    return PALETTE[number % len(PALETTE)]


def tint(full: str, strength: float = 0.16) -> str:
    red, green, blue = (1 - strength * (1 - part) for part in to_rgb(full))
    return to_hex((red, green, blue))


def new_figure(
    title: str, width: float, height: float, layout: Literal["constrained"] | None = "constrained"
) -> Figure:
    figure = InlineFigure(figsize=(width, height), dpi=DPI, facecolor="white", layout=layout)
    top = None if layout else 1 - 0.08 / height
    figure.suptitle(title, y=top, fontsize=11, fontweight="bold", color=INK)
    return figure


def new_canvas(title: str, width: float, height: float) -> tuple[Figure, Axes]:
    """A figure to draw on in inches from its top left corner, so that text can be fitted unmeasured."""
    figure = new_figure(title, width, height, layout=None)
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(height, 0), xticks=[], yticks=[])
    axes.set_axis_off()
    return figure, axes


def add_text(axes: Axes, x: float, y: float, text: str, color: str = INK, **style: Any) -> None:
    """Text on a canvas. It belongs to the figure, which spares it the cost of a clip path."""
    axes.figure.text(x, y, text, transform=axes.transData, color=color, **style)


def despine(axes: Axes) -> None:
    axes.spines[["top", "right"]].set_visible(False)


def add_legend(figure: Figure, handles: list[Any], title: str = "") -> None:
    """The legend, under a figure with a constrained layout."""
    columns = int(figure.get_figwidth() / (0.55 + 0.065 * max((len(x.get_label()) for x in handles), default=0)))
    look: dict[str, Any] = {"frameon": False, "fontsize": 8.5, "title_fontsize": 8.5}
    figure.legend(handles=handles, loc="outside lower center", ncols=max(columns, 1), title=title, **look)


def disable_mathtext(figure: Figure) -> Figure:
    """The figure with mathematics switched off in all its text, so that a $ in a name is a $."""
    installed = set(font_manager.get_font_names())
    fallbacks = [font for font in FALLBACK_FONTS if font in installed]
    for text in figure.findobj(Text):
        if fallbacks and not text.get_text().isascii():
            text.set_fontfamily([*text.get_fontfamily(), *fallbacks])
        text.set_parse_math(False)
        text.set_usetex(False)
    return figure


def message_figure(title: str, message: str) -> Figure:
    figure, axes = new_canvas(title, 7, 1.2)
    add_text(axes, 3.5, 0.75, message, ha="center", va="center")
    return disable_mathtext(figure)


def svg(figure: Figure) -> bytes:
    """The figure with its text left to the browser: four times as fast as PNG, and in any script."""
    buffer = io.BytesIO()
    with rc_context({"svg.fonttype": "none"}), measuring_text():
        figure.savefig(buffer, format="svg")
    return buffer.getvalue()


def small_png(figure: Figure) -> str:
    """The figure in a few dozen kilobytes, as base64. Code hosts show no SVG inside HTML."""
    from PIL import Image

    drawn, packed = io.BytesIO(), io.BytesIO()
    with measuring_text():
        figure.savefig(drawn, format="png", dpi=min(80, 800 / max(figure.get_size_inches())))
    Image.open(drawn).convert("RGB").quantize(128, Image.Quantize.FASTOCTREE).save(packed, "png", optimize=True)
    return base64.b64encode(packed.getvalue()).decode()


@contextmanager
def measuring_text() -> Iterator[None]:
    """Where text is only measured, a letter that matplotlib's font lacks does no harm."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield
