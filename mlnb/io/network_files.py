"""Files that each hold a whole network or a bibliography, gathered into one draft."""

from mlnb.io.bibliography.collection import ATTRIBUTES, Bibliography
from mlnb.io.bibliography.exported_tables import export_name, papers_of
from mlnb.io.draft import Draft
from mlnb.io.files import File
from mlnb.io.known_formats import Format
from mlnb.io.matching import Parts
from mlnb.io.reader_options import describes_columns
from mlnb.io.tables import names
from mlnb.io.tables.table import Table


class NetworkFiles:
    def __init__(self, draft: Draft) -> None:
        self.parts = Parts(draft)
        self._draft, self._bibliography = draft, Bibliography()

    def add(self, file: File, format: Format, text: str) -> str:
        """Returns the name of the format."""
        if format.papers:
            self._bibliography.add(format.papers(file, text, self._draft), file.name)
        title = format.network(file, text, self.parts.new(file.name)) if format.network else None
        return title or format.title

    def claim(self, file: File, table: Table) -> str | None:
        """Take a table whose columns are those of a database's export. Returns the name of that format."""
        options, known = self._draft.options, {None, *map(names.key, ATTRIBUTES)}
        names_a_column = any((x and names.key(x)) not in known for x in (options.label, options.text))
        if describes_columns(options) or options.node_type is not None or names_a_column:
            return None
        if export := export_name(table):
            self._bibliography.add(papers_of(table, self._draft), file.name)
        return export

    def finish(self) -> None:
        self.parts.merge()
        self._bibliography.add_to(self._draft)
