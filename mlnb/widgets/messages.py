"""Messages that were written for programmers, reworded for a panel: they name its controls instead of arguments."""

import ast
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from mlnb.model.network import MultilayerNetwork, data_of
from mlnb.plotting.summaries import network_html

_QUOTED = r"""(?<!\w)(?:'[^'\n]*'|"[^"\n]*")(?!\w)"""
_VALUE = rf"(?:{_QUOTED}|\[[^\]]*\]|\{{[^}}]*\}}|\([^)]*\)|-?\d[\d,]*(?:\.\d+)?(?<!,)|True|False|None)"
_VERBS = "raise|lower|increase|reduce|larger|smaller|higher|greater"
# Quoted text comes first, as it is the user's own and must stay as it is.
_MENTION = re.compile(
    rf"{_QUOTED}"
    rf"|(?P<verb>\b(?:[Pp]ass|[Ss]et|[Uu]se|[Tt]ry|[Gg]ive) )?(?<![\w./])(?P<name>[a-z]\w*)=(?!=)(?P<value>{_VALUE})?"
    rf"|(?P<code>\b(?:mlnb|net|result)\.(?!limits)[a-z_]+\b(?![.:])|\b[a-z_]+\(\)|\b(?:add|from|to|plot)_[a-z_]+\b(?![.:]\w))"
    rf"|(?P<lead>(?i:\b(?:{_VERBS}) ))?(?<![\w./])(?P<bare>[a-z]\w*)\b(?![./]\w|=)(?P<rule> (?:must|is|of \d))?"
)
_SENTENCE = re.compile(rf"(?:{_QUOTED}|[^\n])+?(?:[.!?](?= [A-Z])|$)\n?", re.MULTILINE)


@dataclass(frozen=True)
class ControlName:
    """What the user sees of the control for an argument. The labels of a menu's options are read from `widget`."""

    label: str
    widget: Any = None

    def value_words(self, value: Any) -> str:
        for option in getattr(self.widget, "options", ()):
            label, own = option if isinstance(option, tuple) else (option, option)
            if type(own) is type(value) and own == value:
                return f"“{label}”"
        if isinstance(value, bool | None):
            return "on" if value else "off"
        return f"“{value}”" if isinstance(value, str) else str(value)


def in_panel_words(message: str, controls: Mapping[str, ControlName]) -> str:
    """Advice that only a programmer could follow is left out. The first sentence of a line, its cause, always stays."""
    kept: list[str] = []
    for sentence in _SENTENCE.findall(message):
        reworded, needs_python = _reworded(sentence, controls)
        if not needs_python or not kept or kept[-1].endswith("\n"):
            kept.append(reworded)
        elif sentence.endswith("\n"):
            kept.append("\n")
    return "".join(kept)


def network_page(net: MultilayerNetwork, controls: Mapping[str, ControlName]) -> str:
    """Its usual summary, with the report on its file reworded."""
    return network_html(data_of(net), lambda line: in_panel_words(line, controls))


def _reworded(sentence: str, controls: Mapping[str, ControlName]) -> tuple[str, bool]:
    lacking = []

    def replace(found: re.Match[str]) -> str:
        name = found["name"] or found["bare"]
        if found["code"] or (found["name"] and name not in controls):
            lacking.append(found[0])
            return _without_control(found)
        if name not in controls:
            return found[0]
        if found["name"]:
            return _setting(found, controls[name])
        is_argument = "_" in name or found["lead"] or (found["rule"] and not found.start())
        return f"{found['lead'] or ''}“{controls[name].label}”{found['rule'] or ''}" if is_argument else found[0]

    reworded = _MENTION.sub(replace, sentence)
    return re.sub(r" \(see [a-z ]+\)", "", reworded), bool(lacking)


def _setting(found: re.Match[str], control: ControlName) -> str:
    verb = found["verb"] and ("Set " if found["verb"][0].isupper() else "set ")
    value = found["value"]
    with suppress(ValueError, SyntaxError, TypeError):
        value = control.value_words(ast.literal_eval(value)) if "," not in value or value[0] in "'\"" else value
    if not value or value[0] in "[{(":
        return f"{verb or ''}“{control.label}”"
    return f"{verb}“{control.label}” to {value}" if verb else f"{value} (“{control.label}”)"


def _without_control(found: re.Match[str]) -> str:
    if found["code"]:
        return found[0]
    return f"{found['verb'] or ''}{found['name'].replace('_', ' ')} {found['value'] or ''}".rstrip()
