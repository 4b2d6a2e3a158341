"""Which files of a folder, a zip or a list are data to read."""

import re
from collections.abc import Callable

from mlnb.core.errors import InputError
from mlnb.core.wording import listing
from mlnb.io.bibliography.exported_tables import is_export_header
from mlnb.io.draft import Draft
from mlnb.io.files import File, is_documentation
from mlnb.io.known_formats import FALLBACK_SUFFIXES, FORMATS, NETWORK_SUFFIXES, SUFFIXES

MAX_NOTE_BYTES = 20_000
SMALL_WORDS = frozenset(b"the of and is are in by from that this".split())


def relevant_files(files: list[File], draft: Draft, holds_ties: Callable[[File], bool]) -> list[File]:
    """`holds_ties` tells by a file's name that it is no list of nodes or layers."""
    if len(files) == 1:
        return files
    networks = {file.stem for file in files if file.suffix in NETWORK_SUFFIXES}
    data = [file for file in files if not is_documentation(file) and not (file.stem in networks and _is_note(file))]
    kept = [file for file in data if file.suffix in SUFFIXES]
    if not kept:
        found = f"only {listing(file.name for file in files)}" if files else "no files"
        raise InputError(f"There is no edge list or network file here, {found}.")
    # Beside an edge list, a .bib file is more likely its citation than data, and a .mat file a copy.
    usual = [file for file in kept if file.is_named or file.suffix not in FALLBACK_SUFFIXES]
    if len(usual) < len(kept) and any(holds_ties(file) and not _is_bibliography(file) for file in usual):
        kept = usual
    if skipped := [file.name for file in data if file not in kept]:
        draft.say(f"Not read, for their kind: {listing(skipped)}. To read such a file, name it.")
    return kept


def _is_bibliography(file: File) -> bool:
    """Whether it starts like a database's export. Several databases' exports belong together."""
    head = file.data[:5000].replace(b"\0", b"").decode("ascii", "ignore").replace("\r\n", "\n")
    tests = [format.fits_text for format in FORMATS.values() if format.papers and format.fits_text]
    return any(fits(head) for fits in tests) or is_export_header(head.partition("\n")[0])


def _is_note(file: File) -> bool:
    """Whether it is prose, as is the karate.txt that describes karate.gml."""
    if file.suffix != ".txt" or len(file.data) > MAX_NOTE_BYTES:
        return False
    words = re.findall(rb"\w+", file.data.lower())
    return 12 * sum(word in SMALL_WORDS for word in words) > len(words)
