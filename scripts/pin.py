"""Write constraints.txt: the newest versions that pyproject.toml allows. Run it on the oldest supported Python."""

import json
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
# Without its build tag, so that each platform may take its own build.
TORCH = "torch==2.13.0"


def main() -> None:
    plan = ["install", "--dry-run", "--ignore-installed", "--quiet", "--report", "-", ".[test,text]", TORCH]
    report = subprocess.run([sys.executable, "-m", "pip", *plan], cwd=ROOT, check=True, stdout=subprocess.PIPE)
    packages = [item["metadata"] for item in json.loads(report.stdout)["install"]]
    pins = {f"{p['name'].lower()}=={p['version'].split('+')[0]}" for p in packages if p["name"] != "mlnb"}
    header = "# The versions that `make lab` and `make test` install. Renew them with `make constraints`."
    (ROOT / "constraints.txt").write_text("\n".join([header, *sorted(pins), ""]))


if __name__ == "__main__":
    main()
