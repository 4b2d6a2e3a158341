"""What `mlnb.read` says about its work."""

from dataclasses import dataclass, field

from mlnb.core.wording import counted

# What is counted, as a noun and what became of it, and the option that changes that.
COUNTS = {
    "directed": ("directed edge", "made undirected", "directions"),
    "both_ways": ("pair", "listed both ways, and made one edge", "directions"),
    "one_way": ("pair", "listed one way only, and left out", "directions"),
    "repeats": ("repeated row", "merged", "repeats"),
    "self_loops": ("self-loop", "left out", "self_loops"),
    "incomplete": ("incomplete row", "left out", "incomplete"),
    "missing_weights": ("missing weight", "taken as 1", "incomplete"),
    "zero_weights": ("pair", "of weight 0 left out", "weight"),
    "between_layers": ("edge", "between two layers left out", "between_layers"),
}


@dataclass
class ReadReport:
    """How a file was read. Print it to see it all.

    Attributes
    ----------
    format : str
        What the file was taken to be.
    steps : list of str
        What was found and decided, such as the encoding and the meaning of each column.
    counts : dict
        How many ``rows`` of edges there were, and how many were ``directed``, listed ``both_ways`` or (if left out
        for that) ``one_way``, ``repeats``, ``self_loops``, ``incomplete``, with ``missing_weights`` or
        ``zero_weights``, or ``between_layers``.
    """

    format: str = ""
    steps: list[str] = field(default_factory=list)
    counts: dict[str, int] = field(default_factory=lambda: dict.fromkeys(["rows", *COUNTS], 0))

    def __repr__(self) -> str:
        return "\n".join(report_lines(self))


def report_lines(report: ReadReport) -> list[str]:
    first = f"Read as {report.format}: {counted(report.counts['rows'], 'row')} of ties."
    return [first, *report.steps, *report_changes(report).values()]


def report_changes(report: ReadReport) -> dict[str, str]:
    changes = {}
    for name, (noun, fate, option) in COUNTS.items():
        if count := report.counts[name]:
            changes[name] = f"{counted(count, noun)} {fate} (see {option}=)."
    return changes
