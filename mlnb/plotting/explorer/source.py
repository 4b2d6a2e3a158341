"""The explorer's JavaScript and styles, each as one text."""

import re
from functools import cache
from pathlib import Path

FOLDER = Path(__file__).parent
IMPORT = re.compile(r'^import \{[^}]*\} from "\./(\w+)\.js";\n', re.MULTILINE)


@cache
def script(entry: str) -> str:
    """A module after all those that it imports. A widget and a page can each load only one."""
    sources: dict[str, str] = {}

    def include(name: str) -> None:
        if name not in sources:
            source = (FOLDER / "js" / f"{name}.js").read_text(encoding="utf-8")
            for needed in IMPORT.findall(source):
                include(needed)
            sources[name] = IMPORT.sub("", source)

    include(entry)
    return "\n".join(sources.values())


def styles() -> str:
    return (FOLDER / "explorer.css").read_text(encoding="utf-8")
