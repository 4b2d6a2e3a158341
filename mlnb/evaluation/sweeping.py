"""The `sweep` function and its table."""

import inspect
import itertools
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
import pandas as pd

from mlnb.core.errors import InputError, check_choice, check_int, warn
from mlnb.core.progress import tracked, with_progress_bar
from mlnb.core.wording import counted
from mlnb.evaluation.running import Arguments, Job, Outcome, in_turn, on_executor
from mlnb.measures.agreement import nmi
from mlnb.model.base import store_of
from mlnb.model.communities import Communities
from mlnb.model.network import MultilayerNetwork

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MAX_RUNS, MAX_PEERS = 1_000_000, 10


class Sweep(pd.DataFrame):
    """A DataFrame with a row a run: its parameters, seed, scores, stability, seconds and error.

    A table derived from this one is a plain DataFrame.

    Attributes
    ----------
    interrupted : bool
        Whether it was stopped, and so lacks some runs.
    """

    _metadata: ClassVar[list[str]] = ["interrupted", "_job", "_runs", "_parameters"]

    def __init__(
        self, table: pd.DataFrame, job: Job, runs: list[Arguments], parameters: list[str], interrupted: bool
    ) -> None:
        super().__init__(table)
        self._job, self._runs, self._parameters, self.interrupted = job, runs, parameters, interrupted

    def result(self, run: int) -> Communities:
        """The communities of the run with this index. It is made again, as a sweep keeps only scores.

        Parameters
        ----------
        run
            The run's index in this table.

        Returns
        -------
        Communities
            The result of that run.

        Examples
        --------
        >>> import mlnb
        >>> table = mlnb.sweep(mlnb.mux_licod, mlnb.datasets.load("aucs"), {"delta": [0.4, 0.5]})
        >>> table.result(0).params["delta"]
        0.4
        """
        check_choice("run", run, range(len(self._runs)))
        return self._job.method(self._job.net, **self._job.options, **self._runs[run])

    def plot_scores(self, *measures: str) -> "Figure":
        """Scores against the first parameter, with a line for each setting of the others.

        By default NMI if there is a truth, else modularity; the number of communities; and stability.

        Parameters
        ----------
        *measures
            The columns to draw.

        Returns
        -------
        Figure
            A matplotlib figure.

        Examples
        --------
        >>> import mlnb
        >>> table = mlnb.sweep(mlnb.mux_licod, mlnb.datasets.load("aucs"), {"delta": [0.4, 0.5]})
        >>> figure = table.plot_scores("modularity")
        """
        from mlnb.plotting.sweeps import sweep_figure

        scored = [name for name in self.columns if name not in (*self._parameters, "seed", "error")]
        known = [name for name in scored if self[name].notna().any()]
        for measure in measures:
            check_choice("measure", measure, known)
        best = [name for name in ("nmi", "modularity", "quality") if name in known][:1]
        chosen = measures or [*best, *(name for name in ("communities", "stability") if name in known)]
        return sweep_figure(self, _name_of(self._job.method), self._parameters, chosen)


@with_progress_bar
def sweep(
    method: Callable[..., Communities],
    net: MultilayerNetwork,
    /,
    grid: Mapping[str, Iterable[Any]] | None = None,
    *,
    seeds: int | Iterable[int] | None = None,
    truth: Any = None,
    executor: Any = None,
    **options: Any,
) -> Sweep:
    """Run a method for every combination of some parameters, and score each run.

    A run that fails is a row with its ``error``. If the sweep is interrupted, it returns the runs that it finished.

    Parameters
    ----------
    method
        Such as `mlnb.flatten`, or your own function of a network that returns a result.
    net
        The network.
    grid
        The values to try for each parameter: ``{"sigma": [0.7, 0.8, 0.9]}``.
    seeds
        A list of seeds, or how many. A run's ``stability`` is its mean NMI with up to ten other seeds of its setting.
    truth
        Known groups, as in `Communities.scores`.
    executor
        Any `concurrent.futures` executor, or a Dask client. The workers of a process pool or of Dask get the network
        once each. The answers are those of a serial sweep.
    options
        Further arguments for every run.

    Returns
    -------
    Sweep
        A DataFrame with a row for each run, which can also draw the scores and make any run again.

    Examples
    --------
    >>> import mlnb
    >>> table = mlnb.sweep(mlnb.mux_licod, mlnb.datasets.load("aucs"), {"sigma": [0.9, 7]})
    >>> table["error"][1]
    'sigma must be a number from 0 to 1, not 7.'
    """
    attributes = [name for table in store_of(net).nodes.values() for name in table.attributes]
    if isinstance(truth, str):
        check_choice("attribute", truth, attributes)
    if not callable(method):
        raise InputError(f"method must be a function such as mlnb.flatten, not {method!r:.60}.")
    values = _checked_grid({} if grid is None else grid, options)
    if "seed" in values and seeds is None:
        seeds = values.pop("seed")
    elif seeds is not None and "seed" in [*values, *options]:
        raise InputError("Give the seeds once, as seeds=.")
    chosen = _seed_arguments(_check_parameters(method, [*values, *options], seeds))
    if not 0 < (count := np.prod([len(chosen), *map(len, values.values())], dtype=float)) <= MAX_RUNS:
        raise InputError(f"That makes {count:,.0f} runs, and a sweep takes from 1 to {MAX_RUNS:,}.")
    settings = [dict(zip(values, point, strict=True)) for point in itertools.product(*values.values())]
    runs = [{**setting, **seeded} for setting in settings for seeded in chosen]
    job, outcomes, interrupted = Job(method, net.copy(), truth, options), dict[int, Outcome](), False
    finishing = in_turn(job, runs) if executor is None else on_executor(executor, job, runs, outcomes)
    try:
        for _ in tracked(runs, f"Sweeping {_name_of(method)}"):
            number, outcome = next(finishing)
            outcomes[number] = outcome
    except KeyboardInterrupt:
        interrupted = True
    finally:
        finishing.close()
    table = Sweep(_table(runs, outcomes, len(chosen)), job, runs, list(values), interrupted)
    if interrupted:
        finished = f"{len(table):,} of {counted(len(runs), 'run')}"
        warn(f"The sweep was interrupted. The table has the {finished} that finished.")
    elif table["error"].notna().all():
        warn(f"Every run failed. The first says: {table['error'].iloc[0]}")
    return table


def _checked_grid(grid: Any, options: Arguments) -> dict[str, list[Any]]:
    if not isinstance(grid, Mapping):
        raise InputError(f"grid must be a dict such as {{'sigma': [0.8, 0.9]}}, not {grid!r:.60}.")
    values = {}
    for name, given in grid.items():
        if name in ("stability", "seconds", "error"):
            raise InputError(f"{name!r} is a column of every sweep. Give your method's parameter another name.")
        is_list = isinstance(given, Iterable) and not isinstance(given, str | Mapping)
        listed = itertools.islice(given, MAX_RUNS + 1) if is_list else ()
        values[name] = [x.item() if isinstance(x, np.generic) else x for x in listed]
        if not values[name] or name in options:
            fault = "is in the grid and also fixed" if name in options else f"needs a list of values, not {given!r:.40}"
            raise InputError(f"{name!r} {fault}.")
    return values


def _check_parameters(method: Any, wanted: list[str], seeds: Any) -> Any:
    """Refuse a parameter that the method lacks. Returns the seeds, or None if it takes none."""
    parameters = list(inspect.signature(method).parameters.values())[1:]
    if not any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters):
        names = [parameter.name for parameter in parameters]
        for name in wanted:
            check_choice(f"parameter of {_name_of(method)}", name, names)
        if seeds is not None and "seed" not in names:
            warn(f"{_name_of(method)} takes no seed, so each setting is run once.")
            return None
    return seeds


def _seed_arguments(seeds: Any) -> list[Arguments]:
    if seeds is None:
        return [{}]
    listed = seeds if isinstance(seeds, Iterable) else range(check_int("seeds", seeds, minimum=1))
    return [{"seed": check_int("A seed", seed, minimum=0)} for seed in itertools.islice(listed, MAX_RUNS + 1)]


def _table(runs: list[Arguments], outcomes: Mapping[int, Outcome], seeds: int) -> pd.DataFrame:
    index = pd.Index(sorted(outcomes), dtype=int, name="run")
    done = [outcomes[number] for number in index]
    given = {name: pd.Series([runs[number][name] for number in index], index, object) for name in runs[0]}
    # A column that mixes kinds of value keeps them as they are.
    for name, column in given.items():
        if len(kinds := set(map(type, column))) == 1 or kinds == {int, float}:
            given[name] = column.infer_objects()
    scores = pd.DataFrame([outcome.scores for outcome in done], index)
    table = pd.DataFrame(given, index).join(scores.rename(columns=lambda name: name + " (score)" * (name in given)))
    if seeds > 1:
        table["stability"] = _stabilities(outcomes, seeds)
    return table.assign(seconds=[x.seconds for x in done], error=pd.Series([x.error for x in done], index, object))


def _stabilities(outcomes: Mapping[int, Outcome], seeds: int) -> pd.Series:
    found, labelled = {}, sorted(number for number, outcome in outcomes.items() if outcome.labels is not None)
    for _, setting in itertools.groupby(labelled, lambda number: number // seeds):
        numbers = list(setting)
        for at, number in enumerate(numbers):
            peers = [outcomes[other] for other in (numbers[at + 1 :] + numbers[:at])[:MAX_PEERS]]
            own = outcomes[number]
            scores = [nmi(own.labels, peer.labels) for peer in peers if peer.nodes == own.nodes]
            found[number] = np.mean(scores) if scores else np.nan
    return pd.Series(found, dtype=float)


def _name_of(method: Any) -> str:
    return getattr(method.func if isinstance(method, partial) else method, "__name__", "the method")
