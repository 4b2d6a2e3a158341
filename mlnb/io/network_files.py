"""Files that each hold a whole network, gathered into one draft."""

from mlnb.io.draft import Draft
from mlnb.io.files import File
from mlnb.io.known_formats import Format
from mlnb.io.matching import Parts
from mlnb.io.tables.table import Table


class NetworkFiles:
    def __init__(self, draft: Draft) -> None:
        self.parts = Parts(draft)

    def add(self, file: File, format: Format, text: str) -> str:
        """Returns the name of the format."""
        assert format.network is not None
        return format.network(file, text, self.parts.new(file.name)) or format.title

    def claim(self, file: File, table: Table) -> str | None:
        """Take a table whose columns are those of some program's export. Returns the name of that format."""
        return None

    def finish(self) -> None:
        self.parts.merge()
