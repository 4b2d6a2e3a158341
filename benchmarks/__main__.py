"""Run all benchmarks, or those named: python -m benchmarks [name ...]"""

import argparse
import importlib
import os
import platform
from pathlib import Path

from benchmarks import real_data
from benchmarks.harness import timed

NAMES = [
    "start_up",
    "reading",
    "neighbours",
    "k_communities",
    "redraw",
    "flattening",
    "licod",
    "accuracy",
    "baselines",
    "message_passing",
    "message_passing_rivals",
    "mimetic_rivals",
    "mimetic",
    "fine_tuning",
    "detect",
    "labelled",
    "multislice",
    "survey",
    "explorer",
    "tutorials",
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="name", help=", ".join(NAMES))
    parser.add_argument(
        "--data",
        type=Path,
        help="a folder with arxiv/, dblp/, labelled/, politics-uk/ and wikispeedia/; without it they are left out",
    )
    arguments = parser.parse_args()
    names, real_data.FOLDER = arguments.names or NAMES, arguments.data
    if unknown := set(names) - set(NAMES):
        parser.error(f"no benchmark called {', '.join(unknown)}; choose from {', '.join(NAMES)}")
    os.environ["TQDM_DISABLE"] = "1"
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
    for name in names:
        print(f"\n## {name}")
        print(f"({timed(importlib.import_module(f'benchmarks.{name}').main)[1] / 60:.1f} minutes)", flush=True)


if __name__ == "__main__":
    main()
