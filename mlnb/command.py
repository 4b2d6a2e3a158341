"""The `mlnb` command."""

import argparse
import hashlib
import json
import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

START = "notebooks/00_start.ipynb"
# What was copied, by its hash. A file that still has that hash holds nobody's work.
RECORD = ".mlnb-copied.json"


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="mlnb", description="Find communities in multilayer networks.")
    lab = parser.add_subparsers(dest="command", required=True).add_parser(
        "lab",
        help="copy the tutorials to a folder, and open JupyterLab there",
        description="Files that you have changed are never replaced. Options such as --port=8890 go to JupyterLab.",
    )
    lab.add_argument("folder", nargs="?", type=Path, default=Path("mlnb-tutorials"), help="default: %(default)s")
    given, for_jupyter = parser.parse_known_args(arguments)
    folder = given.folder.expanduser().absolute()
    try:
        kept = copy_course(folder)
    except OSError as error:
        parser.exit(1, f"mlnb: the tutorials cannot be copied to {folder}: {error.strerror}.\n")
    print(f"The tutorials are in {folder}." + f" Kept as you changed them: {', '.join(kept)}." * bool(kept), flush=True)
    # Jupyter refuses to start as root, as in most containers, unless told to.
    as_root = ["--allow-root"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    command = [
        sys.executable,
        "-m",
        "jupyterlab",
        f"--notebook-dir={folder}",
        *as_root,
        *for_jupyter,
        str(folder / START),
    ]
    with subprocess.Popen(command) as server:
        while True:
            try:
                return server.wait()
            except KeyboardInterrupt:  # JupyterLab gets it too, and asks whether to stop
                continue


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
    for file in sorted([*source.glob("notebooks/*.ipynb"), *source.glob("docs/*.*")]):
        name, content = file.relative_to(source).as_posix(), file.read_bytes()
        target = folder / name
        if target.exists() and _hash(target.read_bytes()) not in (copied.get(name), _hash(content)):
            kept.append(name)
        elif not target.exists() or not target.samefile(file):
            target.parent.mkdir(parents=True, exist_ok=True)
            target.write_bytes(content)
            copied[name] = _hash(content)
    (folder / RECORD).write_text(json.dumps(copied, indent=1), encoding="utf-8")
    return kept


def _hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
