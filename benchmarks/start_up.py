"""What a fresh process pays before it can ask a question."""

import statistics
import subprocess
import sys

from benchmarks.harness import show


def seconds(statement: str, setup: str = "pass") -> float:
    script = f"import time; {setup}; t = time.perf_counter(); {statement}; print(time.perf_counter() - t)"
    return statistics.median(float(subprocess.check_output([sys.executable, "-c", script])) for _ in range(5))


def main() -> None:
    show("import mlnb (median of 5)", f"{seconds('import mlnb'):.2f} s", "1.5 s")
    show("  beside import pandas, scipy.sparse", f"{seconds('import pandas, scipy.sparse'):.2f} s")
    loading = seconds("mlnb.datasets.load('films')", "import mlnb")
    show("datasets.load('films')", f"{loading:.2f} s")
