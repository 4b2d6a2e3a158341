"""The `mlnb` command."""

import argparse
import hashlib
import json
import os
import re
import signal
import subprocess
import sys
import threading
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from pathlib import Path

from mlnb.app.notebooks import notebook_for
from mlnb.core.atomic import atomic_write
from mlnb.core.errors import InputError
from mlnb.core.version import __version__
from mlnb.io.file_set import ENDINGS

COURSE = ("notebooks/[0-9][0-9]_*.ipynb", "notebooks/README.md", "docs/*.md", "docs/images/*.png")
START = "notebooks/00_start.ipynb"
# What was copied, by its hash. A file that still has that hash holds nobody's work.
RECORD = ".mlnb-copied.json"
TAKES_A_VALUE = re.compile(r"--(port|ip|browser|config|log-level|port-retries|\w+\.[\w.]+)")


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="mlnb", description="Find communities in multilayer networks.")
    parser.add_argument("--version", action="version", version=f"mlnb {__version__}")
    lab = parser.add_subparsers(dest="command", required=True).add_parser(
        "lab",
        help="open JupyterLab with the tutorials, or with a notebook that explores your file",
        description="Files that you have changed are never replaced. Options such as --port=8890 go to JupyterLab.",
    )
    about = "a data file to explore, or the folder to copy the tutorials to (default: %(default)s)"
    lab.add_argument("path", nargs="?", type=Path, default=Path("mlnb-tutorials"), help=about)
    given, for_jupyter = parser.parse_known_args(_with_values_joined(sys.argv[1:] if arguments is None else arguments))
    path = Path(os.path.expanduser(given.path)).absolute()
    is_data = path.is_file() or (path.name.lower().endswith(ENDINGS) and not path.is_dir())
    try:
        folder, notebook = _prepare_file(path) if is_data else _prepare_course(path)
    except OSError as error:
        fault = (
            f"no notebook can be written in {Path.cwd()}" if is_data else f"the tutorials cannot be copied to {path}"
        )
        parser.exit(1, f"mlnb: {fault}: {error.strerror}.\n")
    except InputError as error:
        parser.exit(1, f"mlnb: {error}\n")
    # Jupyter refuses to start as root, as in most containers, unless told to.
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    options = ["--allow-root"] * (is_root and "--allow-root" not in for_jupyter) + for_jupyter
    return _serve([sys.executable, "-m", "jupyterlab", f"--notebook-dir={folder}", *options, str(notebook)])


def _prepare_course(folder: Path) -> tuple[Path, Path]:
    """Returns the folder to serve and the notebook to open."""
    kept = copy_course(folder)
    print(f"The tutorials are in {folder}." + f" Kept as you changed them: {', '.join(kept)}." * bool(kept), flush=True)
    return folder, folder / START


def _prepare_file(file: Path) -> tuple[Path, Path]:
    if not file.is_file():
        raise InputError(f"there is no file {file}.")
    if file.suffix == ".ipynb":
        return file.parent, file
    notebook = notebook_for(file)
    print(f"Run the first cell of {notebook.name} to explore {file.name}.", flush=True)
    return notebook.parent, notebook


def _with_values_joined(arguments: Sequence[str]) -> list[str]:
    """In "--port 8890", the number must not pass for the folder."""
    joined: list[str] = []
    for word in arguments:
        if joined and TAKES_A_VALUE.fullmatch(joined[-1]) and not word.startswith("-"):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def _serve(command: list[str]) -> int:
    with subprocess.Popen(command) as server, ExitStack() as afterwards:
        if threading.current_thread() is threading.main_thread():
            # Stopping mlnb must not leave its server running.
            earlier = signal.signal(signal.SIGTERM, lambda *_: server.terminate())
            afterwards.callback(signal.signal, signal.SIGTERM, earlier)
        while True:
            with suppress(KeyboardInterrupt):  # JupyterLab gets it too, and asks whether to stop
                return server.wait()


def copy_course(folder: Path) -> list[str]:
    """Copy the tutorials, and the manual that they link to. Returns the changed files, which are kept."""
    # A wheel carries them inside the package; a checkout has them beside it.
    package = Path(__file__).parents[1]
    source = package / "course" if (package / "course").is_dir() else package.parent
    try:
        copied = dict(json.loads((folder / RECORD).read_text(encoding="utf-8")))
    except (FileNotFoundError, ValueError, TypeError):
        copied = {}
    kept = []
    for file in sorted(file for pattern in COURSE for file in source.glob(pattern)):
        name, content = file.relative_to(source).as_posix(), file.read_bytes()
        target = folder / name
        if target.exists() and target.samefile(file):  # a checkout's own file, which may hold work, is no copy
            continue
        present = _hash(target.read_bytes()) if target.exists() else None
        if present not in (None, copied.get(name), _hash(content)):
            kept.append(name)
            continue
        if present != _hash(content):  # else untouched, or an open JupyterLab would report a change on disk
            target.parent.mkdir(parents=True, exist_ok=True)
            with atomic_write(target) as copy:
                copy.write(content)
        copied[name] = _hash(content)
    (folder / RECORD).write_text(json.dumps(copied, indent=1), encoding="utf-8")
    return kept


def _hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
