"""The workbench: from data to a map, to other methods, to their comparison."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import ipywidgets as widgets
from markupsafe import Markup

from mlnb.app.importing.file_picker import Paths
from mlnb.app.outcome import network_sentence
from mlnb.app.recipes import Recipe
from mlnb.app.saved_work import Run, Work, read_saved
from mlnb.app.workbench.autosave import Autosave, earlier_files, stem_of
from mlnb.app.workbench.comparison_page import ComparisonPage, is_about
from mlnb.app.workbench.data_page import Importer, earlier_work_list, sample_list, work_on
from mlnb.app.workbench.kept_results import KeptResults
from mlnb.app.workbench.methods_page import MethodsPage
from mlnb.app.workbench.notebook import export_analysis
from mlnb.app.workbench.overview_page import NO_NETWORK, OverviewPage
from mlnb.core.atomic import as_path, new_file
from mlnb.core.errors import InputError, error_text
from mlnb.core.progress import with_progress_bar
from mlnb.core.wording import in_a_sentence
from mlnb.evaluation.comparing import unused_name
from mlnb.model.base import store_of
from mlnb.model.communities import Communities, cover_of
from mlnb.model.network import MultilayerNetwork
from mlnb.plotting import markup
from mlnb.plotting.stored_picture import StoredPicture
from mlnb.widgets.activity import Activity
from mlnb.widgets.download import download_link
from mlnb.widgets.frame import Panel, picture_of
from mlnb.widgets.layout import button, heading, row, show_if
from mlnb.widgets.messages import in_panel_words

TABS = ("Data", "Overview", "Methods", "Results", "Compare")
AnyPath = str | os.PathLike[str]


class Workbench(widgets.VBox):
    """What `explore` returns. The constructor is not public."""

    def __init__(self, work: Work, *, file: AnyPath | None = None, autosave: bool = True) -> None:
        self._recipe: Recipe | None = None
        self._is_imported = self._is_ready = False
        self._autosave = Autosave(self._on_save, autosave)
        self._importer = Importer(self._on_import, self._show_map, self._open_saved)
        self._overview = OverviewPage(self._on_choice, self._show_map)
        self._methods = MethodsPage(self._on_panel, lambda run, name: self._kept.keep(run, name))
        self._kept, self._comparison = KeptResults(self._on_kept, self._share_names), ComparisonPage(self._changed)
        data = widgets.VBox([self._importer, sample_list(lambda recipe: self._start(Work(recipe=recipe), "Methods"))])
        self._tabs = widgets.Tab([data, self._overview, self._methods, self._kept, self._comparison], titles=TABS)
        self._tabs.observe(lambda _: self._on_tab(), "selected_index")
        self._earlier, self._status, self._note = widgets.VBox(), widgets.HTML(), widgets.HTML()
        self._activity = Activity(lambda: self._say("Cancelled."))
        self._export = button("Export notebook", self._on_export, tooltip="Write the whole analysis as plain cells")
        self._afresh = button("Start afresh", self._start_afresh, tooltip="The file of your earlier work stays")
        top = row(self._export, self._afresh, self._status)
        super().__init__([heading(""), top, self._activity, self._note, self._earlier, self._tabs])
        self.add_class("mlnb-workbench").add_class("mlnb-widgets")
        self._picture = StoredPicture(self, self._describe, self._wait)
        self._restore(work, file)

    @property
    def network(self) -> MultilayerNetwork | None:
        """The network that is being explored, with any layers that were built for the method that is showing."""
        self._importer.wait()
        return None if (recipe := self._methods.recipe) is None else recipe.network.copy()

    @network.setter
    def network(self, net: MultilayerNetwork) -> None:
        self._start(Work(recipe=Recipe(net.copy())), "Overview")

    @property
    def panel(self) -> Panel | None:
        """The panel of the chosen method, once the Methods tab has been opened."""
        return self._methods.panel

    @property
    def results(self) -> dict[str, Communities]:
        """The kept results by name, as `compare` takes them."""
        return self._kept.results

    @property
    def file(self) -> Path | None:
        """The file that holds the work, with every change so far. None until there is something to save."""
        self._autosave.flush()
        return self._autosave.file

    def keep(self, result: Communities, name: str = "") -> str:
        """Add a result that was made elsewhere, or loaded from a file, to the kept ones.

        Parameters
        ----------
        result
            The result of any method.
        name
            By default that of its method.

        Returns
        -------
        str
            The name that it got, which has a number if the wanted one was taken.

        Examples
        --------
        >>> import mlnb
        >>> bench = mlnb.explore(mlnb.datasets.load("aucs"), autosave=False)
        >>> bench.keep(mlnb.mux_licod(bench.network), "leaders")
        'leaders'
        """
        if not isinstance(result, Communities):
            raise InputError(f"Only a result can be kept, not {result!r:.60}.")
        net, known = result.network, [self._recipe, *self._methods.extended]
        recipe = next((x for x in known if x and store_of(x.network) is store_of(net)), Recipe(net))
        return self._kept.keep(Run(recipe, result), str(name))

    @with_progress_bar
    def save(self, path: AnyPath | None = None) -> Path:
        """Write the data, the choices, the kept results and their names to one file, which `explore` opens again.

        The workbench does this by itself after each change, unless ``autosave=False`` was given.

        Parameters
        ----------
        path
            The file to use from now on. If it exists and this workbench did not write it, it is refused.

        Returns
        -------
        Path
            The file.

        Examples
        --------
        >>> import mlnb, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     file = mlnb.explore(mlnb.datasets.load("aucs"), autosave=False).save(f"{folder}/mine.mlnb")
        ...     mlnb.explore(file, autosave=False).network.name
        'aucs'
        """
        self._importer.wait()
        self._on_save(file := self._autosave.save(self._work(), path))
        return file

    @with_progress_bar
    def export_notebook(self, path: AnyPath | None = None) -> Path:
        """Write the whole analysis as a notebook of plain cells, from reading the data to the figures.

        It has the kept results and the one that is showing. A network or result that no code can make again is saved
        in a file beside the notebook, which loads it.

        Parameters
        ----------
        path
            A file that does not exist yet. By default it is named after the data.

        Returns
        -------
        Path
            The notebook.

        Examples
        --------
        >>> import mlnb, tempfile
        >>> bench = mlnb.explore(mlnb.datasets.load("aucs"), autosave=False)
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     bench.export_notebook(f"{folder}/analysis.ipynb").name
        'analysis.ipynb'
        """
        self._wait()
        work = self._work()
        if work.recipe is None:
            raise InputError(f"There is nothing to export yet. {NO_NETWORK}")
        if path is not None and as_path(path).exists():
            raise InputError(f"{path} exists already. Choose another name, or remove it.")
        runs = with_unkept(work.kept, [run for name, run in work.panels.items() if name == work.method])
        compared = [
            x for x, run in runs.items() if x not in work.uncompared and is_about(run.result, work.recipe.network)
        ]
        with new_file(Path(f"{stem_of(work)}_analysis.ipynb") if path is None else as_path(path)) as notebook:
            export_analysis(notebook, work.recipe, runs, compared, self._overview.truth)
        return notebook

    def __repr__(self) -> str:
        return "<Workbench>"

    def _ipython_display_(self) -> None:
        self._picture.display()

    def _wait(self) -> None:
        self._importer.wait()
        _ = self.panel and self.panel.result

    def _work(self) -> Work:
        return Work(
            source=self._source,
            recipe=self._recipe,
            extended=list(self._methods.extended),
            importing=self._unread or (self._importer.state() if self._is_imported else None),
            node_type=self._overview.next_step.node_type,
            given_truth=self._overview.given_truth,
            truth=self._overview.groups.value,
            tab=self._tab,
            method=self._methods.method.value,
            panels=self._methods.runs(),
            kept=self._kept.runs,
            uncompared=self._comparison.unticked,
        )

    def _restore(self, work: Work, file: AnyPath | None) -> None:
        self._is_ready, self._source, self._comparison.unticked = False, work.source, list(work.uncompared)
        self._autosave.flush()
        self._autosave.go_on_in(file)
        self._kept.replace_all(work.kept)
        self._earlier.children, self._unread = [], None
        self._status.value = (
            markup.block(markup.faint(f"This is your earlier work, from {Path(file).name}.")) if file else ""
        )
        show_if(file, self._afresh)
        show_if(work.recipe, self._export)
        if work.recipe is not None:
            self._use(work)
        self._unread, self._is_imported = work.importing, False
        self._go_to(work.tab)
        self._is_ready = True

    def _use(self, work: Work) -> None:
        assert work.recipe is not None
        self._recipe = work.recipe
        self._overview.use(work.recipe.network, work.node_type, work.given_truth, work.truth)
        start = {"node_type": self._overview.next_step.node_type, "truth": self._overview.truth}
        self._methods.use(work.recipe, start, work.extended, work.panels, work.method)
        show_if(True, self._export)

    def _start(self, work: Work, tab: str | None, *, is_imported: bool = False) -> None:
        """Go on with other data or other choices. A result whose communities the user has named is kept first."""
        named = [x for x in self._methods.runs().values() if x.result is not None and cover_of(x.result).own_names]
        self._kept.replace_all(with_unkept(self._kept.runs, [*named, *work.kept.values()]))
        if work.recipe is not self._recipe:
            self._unread, self._is_imported = None, is_imported
        self._use(work)
        self._go_to(tab or self._tab)

    def _on_import(self, recipe: Recipe, node_type: str | None) -> None:
        now = self._recipe
        is_same = now is not None and (recipe.code(), recipe.files) == (now.code(), now.files)
        self._is_imported = True
        if not is_same or node_type != self._overview.next_step.node_type:
            truth = self._overview.given_truth if now is None or recipe.files == now.files else None
            self._start(Work(recipe=recipe, node_type=node_type, given_truth=truth), None, is_imported=True)

    def _on_choice(self) -> None:
        self._start(replace(self._work(), panels={}, kept={}), None)

    def _open_saved(self, path: str) -> None:
        def show(saved: Any) -> None:
            if isinstance(saved, Work):
                self._restore(saved, path)
            else:
                self._start(work := work_on(saved, path), work.tab)

        self._activity.run(partial(read_saved, path), show, self._fail)

    def _start_afresh(self) -> None:
        work = self._work()
        self._restore(
            Work(source=work.source, recipe=work.recipe, importing=work.importing, node_type=work.node_type), None
        )

    def _show_map(self) -> None:
        self._methods.show_first()
        self._go_to("Methods")

    @property
    def _tab(self) -> str:
        return TABS[self._tabs.selected_index or 0]

    def _go_to(self, tab: str) -> None:
        if tab == self._tab or tab not in TABS:
            self._on_tab()
        else:
            self._tabs.selected_index = TABS.index(tab)

    def _on_tab(self) -> None:
        self._kept.set_open(self._tab == "Results")
        if self._tab == "Data" and self._unread and self._recipe:
            choices, self._unread, self._is_imported = self._unread, None, True
            self._importer.reopen(choices, self._recipe, self._overview.next_step.node_type)
        elif self._tab == "Overview":
            self._overview.draw()
        elif self._tab == "Methods":
            self._methods.draw()
        elif self._tab == "Compare":
            net = None if self._recipe is None else self._recipe.network
            self._comparison.show(self.results, net, self._overview.truth)
        self._changed()

    def _on_panel(self) -> None:
        for run in self._methods.runs().values():
            if run.result is not None:
                self._kept.take_names(run.result)
        self._changed()

    def _share_names(self, renamed: Communities) -> None:
        self._methods.take_names(renamed)
        self._kept.take_names(renamed)

    def _on_kept(self) -> None:
        if self._tab == "Compare":
            self._on_tab()
        self._changed()

    def _changed(self) -> None:
        self._picture.renew()
        if self._is_ready and (self._recipe or self._kept.runs):
            self._autosave.changed(self._work())

    def _on_save(self, outcome: Path | Exception) -> None:
        if isinstance(outcome, Exception):
            self._status.value = markup.caution(f"Your work could not be saved. {error_text(outcome)}")
        else:
            self._status.value = markup.block(markup.faint(f"Your work is saved in {outcome.name}."))
            self._earlier.children = []
            self._picture.renew()

    def _on_export(self) -> None:
        def show(notebook: Path) -> None:
            link = download_link(notebook.name, notebook.read_bytes())
            self._say(f"{notebook.name} is now beside this notebook. Open it from the file browser. ", link)

        self._activity.run(self.export_notebook, show, self._fail)

    def _say(self, *parts: Any) -> None:
        self._note.value = markup.block(*parts)

    def _fail(self, error: Exception) -> None:
        self._note.value = markup.alert(in_panel_words(error_text(error), {}))

    def _describe(self, with_figure: bool) -> Markup:
        recipe, file, panel = self._recipe, self._autosave.file, self.panel
        about = "No data has been chosen yet." if recipe is None else network_sentence(store_of(recipe.network))
        kept = f"Kept results: {in_a_sentence(self.results)}." if self.results else ""
        saved = f"To go on, run mlnb.explore({file.name!r})." if file else ""
        text = markup.paragraph(markup.strong("Workbench:"), about, kept, saved)
        return text + (picture_of(panel, with_figure) if panel else Markup(""))


def with_unkept(kept: Mapping[str, Run], runs: Iterable[Run]) -> dict[str, Run]:
    """The kept runs, and after them each of these that has a result which is not kept yet."""
    found = dict(kept)
    for run in runs:
        if run.result is not None and not any(x.result is run.result for x in found.values()):
            found[unused_name(run.result.method, found)] = Run(run.recipe, run.result)
    return found


def start_with_file(bench: Workbench, path: Paths, truth: Any) -> None:
    bench._overview.given_truth = truth  # noqa: SLF001
    bench._importer.choose(path)  # noqa: SLF001


def offer_earlier_work(bench: Workbench, stem: str | None) -> None:
    bench._earlier.children = [earlier_work_list(earlier_files(stem), bench._open_saved)]  # noqa: SLF001
