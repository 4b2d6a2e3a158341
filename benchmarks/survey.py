"""Every method on every sample and labelled network, and on generators at two sizes: time, memory and Cancel."""

import re
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

import mlnb
from benchmarks import real_data
from benchmarks.harness import isolated, use_workers
from benchmarks.labelled import load_labelled
from mlnb.app.catalogue import catalogue
from mlnb.core.errors import collected_warnings
from mlnb.core.progress import listening
from mlnb.datasets import linked_blocks, planted_multiplex, planted_topics
from mlnb.model.base import store_of

MAX_SECONDS = 60
GENERATORS: dict[str, Callable[[int], mlnb.MultilayerNetwork]] = {
    "multiplex": lambda times: planted_multiplex(2000 * times, groups=10 * times),
    "linked": lambda times: linked_blocks(50 * times, 20, p_in=0.4, p_out=0.002 / times, bicliques=200 * times),
    "topics": lambda times: planted_topics(80 * times),
}


class _GivenUp(BaseException):
    pass


def labelled(folder: Path) -> mlnb.MultilayerNetwork:
    return load_labelled(folder).net


def generated(name: str, times: int) -> mlnb.MultilayerNetwork:
    return GENERATORS[name](times)


def measured(call: Callable[[], object]) -> dict[str, Any]:
    """The wait is the longest time in which Cancel would not have been heard. The memory needs Linux."""
    Path("/proc/self/clear_refs").write_text("5")  # resets the process's peak
    started = last = time.perf_counter()
    wait, stage, longest_in, outcome = 0.0, "", "", ""

    def note(activity: str = "", *_: object) -> None:
        nonlocal last, wait, stage, longest_in
        wait, longest_in = max((wait, longest_in), ((now := time.perf_counter()) - last, stage))
        last, stage = now, activity or stage
        if now - started > MAX_SECONDS:
            raise _GivenUp

    try:
        with listening(note, note), collected_warnings():
            call()
            note()
    except _GivenUp:
        outcome = "stopped"
    except mlnb.InputError as error:
        outcome = f"refused: {error}"[:70]
    peak = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]
    return {"seconds": last - started, "MB": int(peak) // 1024, "wait": wait, "in": longest_in[:30], "outcome": outcome}


def on_network(make: Callable[[], mlnb.MultilayerNetwork]) -> dict[str, dict[str, Any]]:
    def calls(net: mlnb.MultilayerNetwork) -> list[partial[Any]]:
        store = store_of(net)
        return [partial(x, net) for entry in catalogue() if not entry.obstacle(store) for x in entry.examples(store)]

    use_workers()
    for call in [*calls(planted_multiplex(200)), *calls(linked_blocks()), *calls(planted_topics(2))]:
        call()  # so that imports are not timed
    return {call.func.__name__: measured(call) for call in calls(make())}


def main() -> None:
    networks = {name: partial(mlnb.datasets.load, name) for name in mlnb.datasets.catalog().index}
    networks |= {f"{name} × {times}": partial(generated, name, times) for name in GENERATORS for times in (1, 10)}
    if real_data.FOLDER is not None:
        networks |= {
            x.parent.name: partial(labelled, x.parent) for x in sorted(real_data.FOLDER.glob("labelled/*/labels.csv"))
        }
    tables = {}
    for name, make in networks.items():
        tables[name] = pd.DataFrame.from_dict(isolated(on_network, make)[0], orient="index")
        print(f"\n{name}\n{tables[name].round(2).to_string()}", flush=True)
    runs = pd.concat(tables).groupby(level=1)
    worst = runs.agg({"seconds": ["count", "median", "max"], "MB": "max", "wait": "max"})
    print(f"\nOver all networks\n{worst.round(2).assign(slowest=runs['seconds'].idxmax().str[0]).to_string()}")
