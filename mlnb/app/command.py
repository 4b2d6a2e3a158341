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

from mlnb.core.atomic import atomic_write
from mlnb.core.errors import InputError
from mlnb.core.version import __version__

COURSE = ("notebooks/[0-9][0-9]_*.ipynb", "notebooks/README.md", "docs/*.md", "docs/api/*.md", "docs/*.png")
START = "notebooks/00_start.ipynb"
# What was copied, by its hash. A file that still has that hash holds nobody's work.
RECORD = ".mlnb-copied.json"
TAKES_A_VALUE = re.compile(r"--(port|ip|browser|config|log-level|port-retries|\w+\.[\w.]+)")


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="mlnb", description="Find communities in multilayer networks.")
    parser.add_argument("--version", action="version", version=f"mlnb {__version__}")
    lab = parser.add_subparsers(dest="command", required=True).add_parser(
        "lab",
        help="copy the tutorials to a folder, and open JupyterLab there",
        description="Files that you have changed are never replaced. Options such as --port=8890 go to JupyterLab.",
    )
    lab.add_argument("folder", nargs="?", type=Path, default=Path("mlnb-tutorials"), help="default: %(default)s")
    given, for_jupyter = parser.parse_known_args(_with_values_joined(sys.argv[1:] if arguments is None else arguments))
    folder = Path(os.path.expanduser(given.folder)).absolute()
    try:
        kept = copy_course(folder)
    except OSError as error:
        parser.exit(1, f"mlnb: the tutorials cannot be copied to {folder}: {error.strerror}.\n")
    except InputError as error:
        parser.exit(1, f"mlnb: {error}\n")
    print(f"The tutorials are in {folder}." + f" Kept as you changed them: {', '.join(kept)}." * bool(kept), flush=True)
    # Jupyter refuses to start as root, as in most containers, unless told to.
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    options = ["--allow-root"] * (is_root and "--allow-root" not in for_jupyter) + for_jupyter
    return _serve([sys.executable, "-m", "jupyterlab", f"--notebook-dir={folder}", *options, str(folder / START)])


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
