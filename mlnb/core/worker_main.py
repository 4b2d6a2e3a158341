"""The program of a worker process: it makes the calls that `processes.py` sends, until its input closes."""

import os
import pickle
import sys
from pathlib import Path
from types import ModuleType
from typing import Any

# igraph and Infomap load these if they can, which would take most of a worker's start.
UNWANTED = ("matplotlib", "pandas", "plotly")


def serve() -> None:
    requests, answers = sys.stdin.buffer, os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a library prints must not get among the answers
    sys.path[:] = pickle.load(requests)
    # The package without its __init__.py, which would import every method.
    package = sys.modules["mlnb"] = ModuleType("mlnb")
    package.__path__ = [str(Path(__file__).parents[1])]
    sys.modules.update(dict.fromkeys(UNWANTED))  # type: ignore[arg-type]
    outcome: tuple[Any, Exception | None] = None, None
    while True:
        pickle.dump(outcome, answers)
        answers.flush()
        function, arguments = pickle.load(requests)
        try:
            outcome = function(*arguments), None
        except Exception as error:
            outcome = None, error


if __name__ == "__main__":
    serve()
