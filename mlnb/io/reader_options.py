"""What the options of `read` mean to the readers of several formats."""

from typing import Any

from mlnb.core.nodes import NAME_COLUMNS
from mlnb.io.draft import Draft, Options


def wanted_sheets(draft: Draft) -> list[Any] | None:
    wanted = draft.options.sheet
    return None if wanted is None else list(wanted) if isinstance(wanted, list | tuple) else [wanted]


def mode_names(draft: Draft) -> tuple[str, str]:
    """The two node types of a two-mode network, which its file does not name."""
    first, second = draft.options.end_types
    return (first, second) if first and second and first != second else ("mode 1", "mode 2")


def describes_columns(options: Options) -> bool:
    """Whether the user says how to read a table, which then is not read as a format of its own."""
    given = (options.source, options.target, options.columns, options.links, options.id, options.shape)
    return any(x is not None for x in given) or any(x not in ("auto", None) for x in (options.layer, options.weight))


def group_attribute_name(name: str) -> str:
    """Known groups are often called label, but an attribute of that name would be shown as the node's name."""
    return f"{name} value" if name.casefold() in (*NAME_COLUMNS, "text", "node_type", "x", "y") else name
