"""Making a sweep's runs, in turn or on an executor."""

import hashlib
import time
from collections.abc import Callable, Generator
from concurrent.futures import BrokenExecutor, Future, as_completed
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mlnb.core.errors import InputError, error_text
from mlnb.core.nodes import sort_key
from mlnb.core.progress import muted
from mlnb.evaluation.broadcast import broadcast, receive
from mlnb.measures.cover import Cover
from mlnb.model.base import store_of
from mlnb.model.communities import Communities, cover_of
from mlnb.model.network import MultilayerNetwork

Arguments = dict[str, Any]


@dataclass(frozen=True)
class Job:
    method: Callable[..., Communities]
    net: MultilayerNetwork
    truth: Any
    options: Arguments


@dataclass(frozen=True)
class Outcome:
    scores: dict[str, float] = field(default_factory=dict)
    labels: Any = None
    nodes: str = ""  # equal if the labels are of the same nodes
    seconds: float = np.nan
    error: str | None = None


def _run(job: Job, arguments: Arguments) -> Outcome:
    started = time.perf_counter()
    try:
        with muted():
            result = job.method(job.net, **job.options, **arguments)
            seconds = time.perf_counter() - started
            if not isinstance(result, Communities):
                raise InputError(f"The method gave a {type(result).__name__}. Wrap groups in mlnb.given_communities.")
            cover = cover_of(result)
            labels = np.concatenate([cover.labels[kind] for kind in sorted(cover.labels)]).astype(np.int32)
            return Outcome(result.scores(job.truth).to_dict(), labels, _nodes_of(cover, job.net), seconds)
    except Exception as error:  # a user's own method can raise anything
        return Outcome(seconds=time.perf_counter() - started, error=error_text(error))


def _nodes_of(cover: Cover, net: MultilayerNetwork) -> str:
    """A user's method may draw a network of its own for each seed."""
    tables, given = {kind: cover.store.nodes[kind] for kind in sorted(cover.members)}, store_of(net).nodes
    own = {kind: "given" if x is given.get(kind) else list(map(sort_key, x.ids)) for kind, x in tables.items()}
    return hashlib.sha256(ascii(own).encode()).hexdigest()


def _run_broadcast(handle: Any, arguments: Arguments) -> Outcome:
    return _run(receive(handle), arguments)


def in_turn(job: Job, runs: list[Arguments]) -> Generator[tuple[int, Outcome], None, None]:
    return ((number, _run(job, arguments)) for number, arguments in enumerate(runs))


def on_executor(
    executor: Any, job: Job, runs: list[Arguments], kept: dict[int, Outcome]
) -> Generator[tuple[int, Outcome], None, None]:
    """When it is closed early, runs that have finished meanwhile are put into `kept`, and the others cancelled."""
    futures: dict[Future[Outcome], int] = {}
    with broadcast(executor, job) as (pool, handle):
        try:
            for number, arguments in enumerate(runs):
                try:
                    futures[pool.submit(_run_broadcast, handle, arguments)] = number
                except BrokenExecutor as error:
                    yield number, Outcome(error=error_text(error))
            for future in as_completed(futures):
                try:
                    outcome = future.result()
                except Exception as error:  # the worker died, or the task could not be sent
                    outcome = Outcome(error=error_text(error))
                yield futures[future], outcome
        finally:
            for future, number in futures.items():
                if not future.cancel() and future.done() and future.exception() is None:
                    kept.setdefault(number, future.result())
