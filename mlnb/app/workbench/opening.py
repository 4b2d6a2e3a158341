"""The `explore` function."""

import inspect
import os
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from mlnb.app.importing.uploads import stored_frame
from mlnb.app.recipes import Recipe, fingerprints
from mlnb.app.saved_work import Run, Work, read_saved
from mlnb.app.workbench.autosave import earlier_files, flush_all
from mlnb.app.workbench.bench import Workbench, offer_earlier_work, start_with_file
from mlnb.app.workbench.data_page import work_on
from mlnb.core.errors import InputError
from mlnb.core.progress import with_progress_bar
from mlnb.core.wording import plural
from mlnb.io.files import ReadBudget, files_of
from mlnb.model.communities import Communities
from mlnb.model.network import MultilayerNetwork


def explore(net: Any = None, *, truth: Any = None, autosave: bool = True) -> Workbench:
    """Open the workbench, which leads from your data to a map of its communities in a few clicks.

    There you can try the other methods, and keep, name, compare, search and download their results.

    Parameters
    ----------
    net
        Your data: a file, a folder or a list of files that `read` takes, a DataFrame, a network, a result, or a file
        that mlnb has saved. Without it, you can drop a file or pick a sample. A DataFrame is stored as a CSV file in
        the folder ``uploads``, so that an exported notebook can read it again.
    truth
        Known groups to score against, as in `Communities.scores`. An attribute can also be chosen by clicking.
    autosave
        Whether the workbench keeps all its work in a file beside the notebook, such as films.workbench.mlnb. It never
        replaces a file that it did not make. Exploring the same file or DataFrame again goes on with that work.

    Returns
    -------
    Workbench
        A widget. Its ``results`` are the kept ones, and ``export_notebook()`` writes the analysis as plain cells.

    See Also
    --------
    read, detect : The same first steps as plain functions.

    Examples
    --------
    >>> import mlnb
    >>> mlnb.explore(mlnb.datasets.load("aucs"), autosave=False)
    <Workbench>
    """
    if isinstance(net, pd.DataFrame):
        caller = inspect.currentframe().f_back  # type: ignore[union-attr]
        net = stored_frame(net, _name_of(net, {} if caller is None else caller.f_locals))
    if isinstance(net, str | os.PathLike):
        return _from_file(os.fspath(net), truth, autosave)
    if isinstance(net, list | tuple) and net and all(isinstance(path, str | os.PathLike) for path in net):
        return _from_data(list(map(os.fspath, net)), truth, autosave)
    bench = Workbench(replace(_work_on(net), given_truth=truth), autosave=autosave)
    if autosave:
        offer_earlier_work(bench, None if net is None else bench.network.name or "mlnb")  # type: ignore[union-attr]
    return bench


def _work_on(given: Any) -> Work:
    if isinstance(given, MultilayerNetwork):
        return Work(recipe=Recipe(given.copy()), tab="Overview")
    if isinstance(given, Communities):
        recipe = Recipe(given.network)
        return Work(recipe=recipe, kept={given.method: Run(recipe, given)}, tab="Results")
    if given is not None:
        raise InputError(f"explore takes a file, a DataFrame, a network or a result, not {given!r:.60}.")
    return Work()


@with_progress_bar
def _from_file(path: str, truth: Any, autosave: bool) -> Workbench:
    if not path.lower().endswith(".mlnb"):
        return _from_data(path, truth, autosave)
    flush_all()
    saved = read_saved(path)
    work = saved if isinstance(saved, Work) else work_on(saved, path)
    return Workbench(_with_truth(work, truth), file=path if work is saved else None, autosave=autosave)


def _from_data(paths: str | list[str], truth: Any, autosave: bool) -> Workbench:
    files_of(paths, ReadBudget())  # refuses a path that leads nowhere
    source, stem = " ".join(fingerprints(paths).values()), Path(paths if isinstance(paths, str) else paths[0]).name
    for file in earlier_files(stem := stem.partition(".")[0]) if autosave else ():
        with suppress(InputError):  # a damaged file is left as it is
            if isinstance(work := read_saved(file), Work) and work.source == source:
                return Workbench(_with_truth(work, truth), file=file)
    bench = Workbench(Work(source=source), autosave=autosave)
    if autosave:
        offer_earlier_work(bench, stem)
    start_with_file(bench, paths, truth)
    return bench


def _with_truth(work: Work, truth: Any) -> Work:
    return work if truth is None else replace(work, given_truth=truth, truth=None)


def _name_of(frame: pd.DataFrame, variables: Any) -> str:
    """The user's own word for the rows, if their variable is called like films."""
    names = (name for name, value in list(variables.items()) if value is frame and isinstance(name, str))
    return next((name for name in names if plural(name) == name), "table")
