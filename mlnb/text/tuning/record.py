"""The record of a fine-tuning, and its file beside the weights."""

import hashlib
import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from mlnb.core.errors import InputError
from mlnb.text.tuning.verdict import Verdict

RECORD_FILE, RECORD_FORMAT = "mlnb_tuning.json", 1
# These are stored beside "tuning", so that releases which do not know them still open the file.
LATER_FIELDS = ("best_step", "verdict")
Step = tuple[int, float | None, float | None]  # the step, its training loss and the held-out loss after it
_watcher: ContextVar[Callable[[Sequence[Step]], None] | None] = ContextVar("loss_watcher", default=None)


@dataclass(frozen=True)
class Tuning:
    code: str
    data: str  # a hash of what it was trained on
    objective: str
    history: Sequence[Sequence[Any]]
    spread_before: Sequence[float]
    spread_after: Sequence[float]
    best_step: int | None = None
    verdict: Verdict | None = None


def loss_table(history: Sequence[Sequence[Any]]) -> pd.DataFrame:
    return pd.DataFrame(history, columns=["step", "training", "held_out"]).set_index("step").astype(float)


def texts_hash(texts: Iterable[str]) -> str:
    return hashlib.sha256("\n".join(sorted(set(texts) - {""})).encode()).hexdigest()[:32]


def write_record(folder: Path, tuning: Tuning | None) -> None:
    fields = tuning and asdict(tuning)
    later = {name: fields.pop(name) for name in LATER_FIELDS} if fields else {}
    record = {"format": RECORD_FORMAT, "tuning": fields, **later}
    (folder / RECORD_FILE).write_text(json.dumps(record), encoding="utf-8")


def read_record(folder: Path) -> Tuning | None:
    if not (path := folder / RECORD_FILE).exists():
        return None
    try:
        record = json.loads(path.read_text(encoding="utf-8"))
        if record["format"] <= RECORD_FORMAT:
            verdict = Verdict(**record["verdict"]) if record.get("verdict") else None
            return record["tuning"] and Tuning(**record["tuning"], best_step=record.get("best_step"), verdict=verdict)
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path} is damaged ({error}). Delete it to use the model without its losses.") from None
    raise InputError(f"{path} is of format {record['format']}, from a newer mlnb. Upgrade mlnb to open it.")


@contextmanager
def watching_losses(watcher: Callable[[Sequence[Step]], None]) -> Iterator[None]:
    """`watcher` gets the history so far after each step of any training meanwhile."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


def report_losses(history: Sequence[Step]) -> None:
    if watcher := _watcher.get():
        watcher(history)
