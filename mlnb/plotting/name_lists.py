"""A list of names in a table's cell, which stays short until it is unfolded."""

from markupsafe import Markup

from mlnb.plotting import markup
from mlnb.plotting.summaries import more_note, name_list

MAX_OPEN, MAX_FOLDED = 6, 200


def some_then_all(names: list[str], method: str) -> Markup:
    """`method` is what a Python user calls for a list that is too long even to fold."""
    if len(names) <= MAX_OPEN:
        return markup.lines(name_list(names))
    rest = names[MAX_OPEN - 1 :]
    folded = markup.folded(
        f"{len(rest):,} more", name_list(rest[:MAX_FOLDED]), *more_note(len(rest) - MAX_FOLDED, method)
    )
    return markup.lines(name_list(names[: MAX_OPEN - 1])) + folded
