"""HTML pieces. A plain string is escaped wherever it goes; only `Markup` is taken as HTML."""

from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd
from markupsafe import Markup

from mlnb.core.wording import shorten

_CELL = "text-align:left;vertical-align:top;padding:4px 6px;line-height:1.35;white-space:normal;max-width:none;"
_RULE = "border-bottom:1px solid rgba(128,128,128,.3);"


def block(*parts: Any) -> str:
    """A finished piece of HTML, in which MathJax leaves dollar signs alone."""
    page = Markup('<div class="tex2jax_ignore mathjax_ignore" style="line-height:1.4;overflow-x:auto">{}</div>')
    return str(page.format(Markup("").join(parts)))


def paragraph(*parts: Any) -> Markup:
    return Markup('<p style="margin:4px 0 8px">{}</p>').format(Markup(" ").join(parts))


def lead(text: Any) -> Markup:
    """A sentence that is read first."""
    return Markup('<div style="font-size:15px;margin:6px 0">{}</div>').format(text)


def bullets(items: Iterable[Any]) -> Markup:
    return Markup('<ul style="margin:4px 0">{}</ul>').format(Markup("").join(map(Markup("<li>{}</li>").format, items)))


def strong(text: Any) -> Markup:
    return Markup("<b>{}</b>").format(text)


def faint(text: Any) -> Markup:
    return Markup('<span style="opacity:.75">{}</span>').format(text)


def lines(*parts: Any) -> Markup:
    return Markup("<br>").join(part for part in parts if part)


def names(items: Iterable[str]) -> Markup:
    """A name a line. One that wraps is indented, so it does not read as two."""
    line = Markup('<div style="padding-left:1em;text-indent:-1em">{}</div>')
    return Markup("").join(line.format(shorten(name, 48)) for name in items)


def scrolling(content: Markup, height: int = 210) -> Markup:
    box = Markup('<div style="max-height:{}px;overflow:auto;margin-bottom:8px;border:1px solid #8884">{}</div>')
    return box.format(height, content)


def folded(heading: str, *parts: Any) -> Markup:
    return Markup("<details><summary>{}</summary>{}</details>").format(heading, Markup("").join(parts))


def alert(message: str, *remarks: str) -> str:
    return _boxed("alert", "#D55E00", lines(message, *map(faint, filter(None, remarks))))


def caution(*messages: str) -> str:
    return _boxed("status", "#E69F00", lines(*"\n".join(messages).split("\n"))) if messages else ""


def _boxed(role: str, colour: str, content: Markup) -> str:
    box = Markup('<div role="{0}" style="padding:6px 10px;border-left:4px solid {1};background:{1}22">{2}</div>')
    return block(box.format(role, colour, content))


def code(source: str) -> Markup:
    style = "white-space:pre-wrap;overflow-wrap:anywhere;padding:8px;background:rgba(128,128,128,.12);user-select:all"
    return Markup('<pre style="{}">{}</pre>').format(style, source)


def table(header: Iterable[Any], rows: Iterable[Sequence[Any]]) -> Markup:
    def row(tag: str, cells: Iterable[Any]) -> Markup:
        written = (Markup('<{0} style="{1}">{2}</{0}>').format(tag, _CELL + _RULE, _written(x)) for x in cells)
        return Markup("<tr>{}</tr>").format(Markup("").join(written))

    body = Markup("").join(row("td", cells) for cells in rows)
    style = "border-collapse:collapse;table-layout:auto;margin:0 0 8px;font-size:12px"
    return Markup('<table style="{}"><thead>{}</thead><tbody>{}</tbody></table>').format(style, row("th", header), body)


def frame_table(frame: pd.DataFrame) -> Markup:
    """A DataFrame's columns, without its index."""
    return table([str(name).replace("_", " ") for name in frame.columns], frame.itertuples(index=False))


def _written(value: Any) -> Any:
    if isinstance(value, str):
        return value
    if pd.isna(value) is True:
        return ""
    if pd.api.types.is_bool(value):
        return "yes" if value else "no"
    if pd.api.types.is_integer(value):
        return f"{value:,}"
    return (f"{value:.3g}" if abs(value) < 1000 else f"{value:,.0f}") if pd.api.types.is_float(value) else str(value)
