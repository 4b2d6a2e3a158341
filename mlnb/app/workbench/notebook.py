"""A workbench's whole analysis as a notebook of plain cells."""

import ast
import os
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from nbformat.v4 import new_code_cell, new_markdown_cell

from mlnb.app.notebooks import write_notebook
from mlnb.app.outcome import network_sentence
from mlnb.app.recipes import Recipe
from mlnb.app.saved_work import Run
from mlnb.core.atomic import file_stem, reserved_path
from mlnb.core.progress import tracked
from mlnb.core.wording import as_call, as_code, shorten
from mlnb.model.base import store_of
from mlnb.model.communities import Communities, cover_of
from mlnb.model.encoder import BertEncoder, bert_of
from mlnb.text.bert import opening_code

INTRODUCTION = "Run all cells to repeat the analysis, from reading the data to the figures."
LOADED = "This result took something that cannot be written out as code, so it is loaded from its file."


def export_analysis(path: Path, recipe: Recipe, runs: Mapping[str, Run], compared: list[str], truth: Any) -> None:
    """What no code can make again is saved beside the notebook, which then loads it."""
    script = _Script(path)
    title = f"# Communities of {_literal(recipe.network.name or 'the network')}\n\n{INTRODUCTION}"
    cells = [new_markdown_cell(title), new_code_cell(script.opening())]
    current: Recipe | None = None
    for name, run in tracked(list(runs.items()), "Writing the notebook"):
        assert run.result is not None
        if current is None or store_of(current.network) is not store_of(run.recipe.network):
            cells += script.network_cells(current := run.recipe)
        cells += script.result_cells(name, run.result)
    cells += script.network_cells(recipe) if current is None else []
    write_notebook(path, [*cells, *_comparison_cells({name: runs[name].result for name in compared}, truth)])


class _Script:
    def __init__(self, notebook: Path) -> None:
        self._notebook, self._saved = notebook, dict[int, str]()

    def opening(self) -> str:
        if self._notebook.parent.resolve() == Path.cwd().resolve():
            return "import mlnb\n\nresults = {}"
        move = f"os.chdir({as_code(str(Path.cwd()))})  # the paths below start here"
        return f"import os\n\nimport mlnb\n\n{move}\nresults = {{}}"

    def network_cells(self, recipe: Recipe) -> Iterator[Any]:
        net = recipe.network
        yield new_markdown_cell(f"## The network\n\n{_literal(network_sentence(store_of(net)), 600)}")
        if recipe.can_run_again():
            yield new_code_cell(f"{recipe.code()}\nnet")
        else:
            if (key := id(store_of(net))) not in self._saved:
                self._saved[key] = self._loading(net, "network")
            yield new_code_cell(f"net = {self._saved[key]}\nnet")

    def result_cells(self, name: str, result: Communities) -> Iterator[Any]:
        is_plain = _needs_only_the_network(code := self._code_of(result))
        yield new_markdown_cell(f"## {_literal(name)}" + ("" if is_plain else f"\n\n{LOADED}"))
        code = code if is_plain else self._loading(result, name)
        yield new_code_cell(f"result = results[{as_code(name)}] = {code}\nresult")
        yield from map(new_code_cell, ["result.plot_map()", "result.plot()", "result.to_frame()"])

    def _code_of(self, result: Communities) -> str:
        """A model that was trained in memory is saved, so that the notebook need not train it again."""
        encoder = result.params.get("encoder")
        if not isinstance(encoder, BertEncoder) or (bert := bert_of(encoder)).trained is None:
            return result.code()
        if (key := id(bert.trained)) not in self._saved:
            folder = self._free_path("model")
            folder.unlink()  # the file that held the name
            bert.save(folder)
            self._saved[key] = opening_code(_from_here(folder))
        return result.code().replace(f"encoder={as_code(encoder)}", f"encoder={self._saved[key]}")

    def _loading(self, saved: Any, name: str) -> str:
        saved.save(file := self._free_path(f"{file_stem(name)}.mlnb"))
        return as_call("mlnb.load", [as_code(_from_here(file))], {})

    def _free_path(self, ending: str) -> Path:
        return reserved_path(self._notebook.with_name(f"{file_stem(self._notebook.stem)}_{ending}"))


def _from_here(path: Path) -> str:
    return Path(os.path.relpath(path) if path.resolve().is_relative_to(Path.cwd().resolve()) else path).as_posix()


def _needs_only_the_network(code: str) -> bool:
    """Not the user's own function or matrix, nor training a model again."""
    try:
        parts = list(ast.walk(ast.parse(code, mode="eval")))
    except SyntaxError:
        return False
    trains = any(isinstance(part, ast.Attribute) and part.attr == "fine_tune" for part in parts)
    return not trains and all(part.id in ("mlnb", "net") for part in parts if isinstance(part, ast.Name))


def _comparison_cells(results: Mapping[str, Any], truth: Any) -> Iterator[Any]:
    if len(results) < 2:
        return
    kind = Counter(kind for result in results.values() for kind in cover_of(result).members).most_common(1)[0][0]
    together = [name for name, result in results.items() if kind in cover_of(result).members]
    tables = [[cover_of(x).store.nodes[kind] for kind in cover_of(x).members] for x in results.values()]
    is_known = isinstance(truth, str) and all(any(truth in table.attributes for table in own) for own in tables)
    call = as_call("mlnb.compare", ["{name: results[name] for name in compared}"], {"truth": truth} if is_known else {})
    yield new_markdown_cell("## The results side by side")
    yield new_code_cell(f"compared = {as_code(list(results))}\ntable = {call}\ntable")
    yield new_code_cell("table.plot_agreement()")
    if len(together) > 1:
        yield new_code_cell(f"table.plot_flows({as_code(together)})")
        yield new_code_cell(f"table.disagreements({as_code(together)})")


def _literal(text: str, width: int = 100) -> str:
    """As code, the only place where neither Markdown, HTML nor MathJax reads anything into a user's text."""
    text = shorten(text, width)
    if re.fullmatch(r"[^\W_](?:[^\W_]|[ ,.:“”'()-])*", text) and "www." not in text:
        return text
    fence = "`" * (max(map(len, re.findall("`+", text)), default=0) + 1)
    return f"{fence} {text} {fence}"
