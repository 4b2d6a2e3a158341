"""A tutorial with its stored outputs, as a page of the site."""

import html
import re
from pathlib import Path

import nbformat


def as_markdown(path: Path) -> str:
    parts = []
    for cell in nbformat.read(path, as_version=4).cells:
        if cell.cell_type == "markdown":
            parts.append(cell.source.replace("<details>", '<details markdown="1">'))
        elif "check" not in cell.metadata.get("tags", []) and not cell.source.startswith("# Your answer"):
            parts += [f"```python\n{cell.source}\n```", *map(_output, cell.outputs)]
    return "\n\n".join(parts) + "\n"


def _output(output: nbformat.NotebookNode) -> str:
    data = output.get("data", {"text/plain": output.get("text", "")})
    if "text/html" in data:
        content = re.sub(r"<style scoped>.*?</style>", "", data["text/html"], flags=re.DOTALL)
    elif "image/png" in data:
        content = f'<img alt="The figure that this cell draws" src="data:image/png;base64,{data["image/png"].strip()}">'
    else:
        content = f"<pre>{html.escape(data['text/plain'])}</pre>"
    return f'<div class="output">{content}</div>'
