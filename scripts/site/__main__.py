"""Build the manual's site: python -m scripts.site [folder]. A broken link fails the build."""

import inspect
import re
import shutil
import sys
import tempfile
from pathlib import Path

from mkdocs.commands.build import build
from mkdocs.config import load_config

import mlnb
from scripts import public_api
from scripts.site.tutorials import as_markdown

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
PAGES = ["README.md", "CONTRIBUTING.md", "docs/*.md", "notebooks/README.md", "data_samples/README.md"]
FILES = ["LICENSE", "CITATION.cff", "docs/images/*", "data_samples/*.txt"]
DEMO = """# A live map

These are 2,489 films with their actors, directors and genres, as `mlnb.detect` groups them. Search for a film, or
click a community. `result.write("map.html")` makes such a page from any result. [Open it alone](films.html).

<iframe src="films.html" title="A map of films" style="width:100%;height:900px;border:0;background:white"></iframe>
"""


def reference_page(page: str) -> str:
    parts = [f"# {page.capitalize()}"]
    names = list(public_api.entries(page))
    for name, thing, is_called in names:
        if "." in name and not name.startswith("mlnb."):
            continue
        short = name.rpartition(".")[2]
        members = [other.partition(".")[2] for other, _, _ in names if other.startswith(f"{short}.")]
        defined = thing if inspect.isclass(thing) or inspect.isfunction(thing) else type(thing)
        options = {"heading": name, "toc_label": short, "members": members, "merge_init_into_class": is_called}
        # A panel gets its parameters from its function when it is imported.
        options["show_signature"] = is_called and not name.startswith("mlnb.panels.")
        settings = "".join(f"\n      {key}: {value}" for key, value in options.items())
        parts.append(f"::: {defined.__module__}.{defined.__qualname__}\n    options:{settings}")
    return "\n\n".join(parts) + "\n"


def gather(folder: Path) -> None:
    """Laid out as the repository is, so that a page's links work in both places."""
    pages = {x.relative_to(ROOT): x.read_text(encoding="utf-8") for pattern in PAGES for x in ROOT.glob(pattern)}
    for notebook in ROOT.glob("notebooks/[0-9][0-9]_*.ipynb"):
        pages[notebook.relative_to(ROOT).with_suffix(".md")] = as_markdown(notebook)
    pages |= {Path(f"reference/{page}.md"): reference_page(page) for page in public_api.PAGES}
    for path, text in (pages | {Path("demo.md"): DEMO}).items():
        (folder / path).parent.mkdir(exist_ok=True)
        (folder / path).write_text(re.sub(r"(\]\([\w./-]+)\.ipynb", r"\1.md", text), encoding="utf-8")
    for file in (x for pattern in FILES for x in ROOT.glob(pattern)):
        (copy := folder / file.relative_to(ROOT)).parent.mkdir(exist_ok=True)
        shutil.copy(file, copy)
    for name in ("iframe-worker.js", "site.css"):
        shutil.copy(HERE / name, folder)
    mlnb.detect(mlnb.datasets.load("films")).write(folder / "films.html")


def build_site(source: Path, target: Path) -> None:
    config = load_config(str(HERE / "mkdocs.yml"), docs_dir=str(source), site_dir=str(target.absolute()))
    tutorials = sorted(f"notebooks/{page.name}" for page in source.glob("notebooks/[0-9]*.md"))
    next(part for part in config.nav if "Course" in part)["Course"] += tutorials
    build(config)


if __name__ == "__main__":
    site = Path(sys.argv[1] if sys.argv[1:] else "site")
    with tempfile.TemporaryDirectory() as gathered:
        gather(Path(gathered))
        build_site(Path(gathered), site)
    print(f"Open {site / 'index.html'} in a browser.")
