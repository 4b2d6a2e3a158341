"""The limits on what mlnb reads and builds, which keep a mistake or a hostile file from taking all the memory."""

from dataclasses import dataclass

from mlnb.core.errors import InputError


@dataclass(slots=True)
class Limits:
    """Set an attribute to raise a limit for the rest of the process: ``mlnb.limits.edges = 300_000_000``.

    Attributes
    ----------
    file_bytes
        The size of all that one `read` or `load` takes in, once unpacked.
    unpack_ratio
        How many times its own size a file may unpack to, if that is over 50 MB.
    cells
        The cells of a spreadsheet, and the vertices that a Pajek file declares.
    edges
        The edges or links that one builder makes, or that a layer of groups is written out to.
    unlisted_nodes
        The nodes that a file only counts, without giving them a name or a tie.
    periods
        The layers that cutting by time makes.
    cache_bytes
        The size on disk of the cache of BERT's vectors. Beyond it the oldest are deleted.
    """

    file_bytes: float = 2_000_000_000
    unpack_ratio: float = 200
    cells: float = 20_000_000
    edges: float = 100_000_000
    unlisted_nodes: float = 1_000_000
    periods: float = 10_000
    cache_bytes: float = 1_000_000_000


limits = Limits()


def check_limit(name: str, amount: float, what: str, otherwise: str = "") -> None:
    """`what` has a {} for the amount."""
    if amount > (most := getattr(limits, name)):
        found = f"{amount:,.0f}".join(what.rsplit("{}", 1))
        cure = f"If that is meant, and there is the memory for it, set mlnb.limits.{name} higher."
        raise InputError(" ".join(filter(None, [f"{found}, and the limit is {most:,.0f}.", otherwise, cure])))
