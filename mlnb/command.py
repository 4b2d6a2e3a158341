"""The `mlnb` command."""

import argparse
import hashlib
import json
import os
import signal
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from mlnb import __version__
from mlnb.errors import InputError
from mlnb.io.atomic import replacing

COURSE = ("notebooks/[0-9][0-9]_*.ipynb", "notebooks/README.md", "docs/**/*.md", "docs/*.png")
START = "notebooks/00_start.ipynb"
# What was copied, by its hash. A file that still has that hash holds nobody's work.
RECORD = ".mlnb-copied.json"
TAKE_A_VALUE = ("--port", "--ip", "--browser", "--config", "--log-level", "--port-retries")


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="mlnb", description="Find communities in multilayer networks.")
    parser.add_argument("--version", action="version", version=f"mlnb {__version__}")
    lab = parser.add_subparsers(dest="command", required=True).add_parser(
        "lab",
        help="copy the tutorials to a folder, and open JupyterLab there",
        description="Files that you have changed are never replaced. Options such as --port=8890 go to JupyterLab.",
    )
    lab.add_argument("folder", nargs="?", type=Path, default=Path("mlnb-tutorials"), help="default: %(default)s")
    given, for_jupyter = parser.parse_known_args(arguments)
    # In "--port 8890" the number would pass for the folder.
    if any(option in TAKE_A_VALUE for option in for_jupyter):
        lab.error("give JupyterLab's options with an equals sign, as in --port=8890")
    folder = given.folder.expanduser().absolute()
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


def _serve(command: list[str]) -> int:
    with subprocess.Popen(command) as server:
        # Stopping mlnb must not leave its server running.
        earlier = signal.signal(signal.SIGTERM, lambda *_: server.terminate())
        try:
            while True:
                with suppress(KeyboardInterrupt):  # JupyterLab gets it too, and asks whether to stop
                    return server.wait()
        finally:
            signal.signal(signal.SIGTERM, earlier)


def copy_course(folder: Path) -> list[str]:
    """Copy the tutorials, and the manual that they link to. Returns the changed files, which are kept."""
    # A wheel carries them inside the package; a checkout has them beside it.
    package = Path(__file__).parent
    source = package / "course" if (package / "course").is_dir() else package.parent
    try:
        copied = dict(json.loads((folder / RECORD).read_text(encoding="utf-8")))
    except (FileNotFoundError, ValueError, TypeError):
        copied = {}
    kept = []
    for file in sorted(file for pattern in COURSE for file in source.glob(pattern)):
        name, content = file.relative_to(source).as_posix(), file.read_bytes()
        target = folder / name
        present = _hash(target.read_bytes()) if target.exists() else None
        if present not in (None, copied.get(name), _hash(content)):
            kept.append(name)
            continue
        if present != _hash(content):  # else untouched, or an open JupyterLab would report a change on disk
            target.parent.mkdir(parents=True, exist_ok=True)
            with replacing(target) as copy:
                copy.write(content)
        copied[name] = _hash(content)
    (folder / RECORD).write_text(json.dumps(copied, indent=1), encoding="utf-8")
    return kept


def _hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
