"""From paths, folders, archives and open files to named bytes, within the limits on size."""

import bz2
import gzip
import io
import lzma
import os
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path, PurePosixPath
from typing import IO, Any

from mlnb.core.errors import InputError, did_you_mean
from mlnb.core.limits import check_limit
from mlnb.core.nodes import sort_key
from mlnb.core.progress import checkpoint
from mlnb.io.bounded_zip import BoundedZip

ALWAYS_UNPACKED, CHUNK = 50_000_000, 8_000_000
# By how a file starts. In bzip2, the digit is the level of compression, and a block or the end follows.
PACKERS: dict[bytes, Callable[..., Any]] = {
    rb"\x1f\x8b\x08": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P\x90)": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
PACKED_SUFFIX = re.compile(r"\.(gz|gzip|bz2|xz)$", re.IGNORECASE)
DOCUMENTATION = re.compile(r"(?i)read_?me|licen[cs]e|codebook|^(description|info|citation|changelog|copying|notes?)$")
ZIP_MAGIC = (b"PK\x03\x04", b"PK\x05\x06")
DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, NotImplementedError, RuntimeError)


class ReadBudget:
    """Counts all that one call reads, so that many parts, or one inside another, cannot get round a limit."""

    def __init__(self) -> None:
        self._stored = self._unpacked = self._declared = 0

    def store(self, name: str, size: int) -> None:
        self._stored += size
        check_limit("file_bytes", self._stored, f"{name} makes {{}} bytes to read")

    def unpack(self, name: str, size: int) -> None:
        self._unpacked += size
        check_limit("file_bytes", self._unpacked, f"{name} unpacks to {{}} bytes or more")
        if self._unpacked > ALWAYS_UNPACKED:
            ratio = self._unpacked / max(self._stored, 1)
            check_limit("unpack_ratio", ratio, f"{name} unpacks to {{}} times its size or more")

    def declare(self, name: str, nodes: int) -> None:
        """Count nodes that take no room in the file, as it gives only their number."""
        self._declared += max(nodes, 0)
        check_limit("unlisted_nodes", self._declared, f"{name} declares {{}} nodes that have no name and no tie")


@dataclass(frozen=True, eq=False)
class File:
    name: str  # within its folder or archive
    load: Callable[[], bytes]
    budget: ReadBudget
    path: Path | None = None
    is_decoded: bool = False  # it came as text, and is now UTF-8
    is_named: bool = True  # by the user, and not found in a folder or a zip

    @cached_property
    def data(self) -> bytes:
        data = self.load()
        opener = next((opener for magic, opener in PACKERS.items() if re.match(magic, data)), None)
        return data if opener is None else self._unpacked(opener(io.BytesIO(data)))

    def release(self) -> None:
        """Let go of the bytes, once they are decoded."""
        vars(self).pop("data", None)

    @property
    def stem(self) -> str:
        return self._plain.stem

    @property
    def suffix(self) -> str:
        return self._plain.suffix.lower()

    @property
    def _plain(self) -> PurePosixPath:
        return PurePosixPath(PACKED_SUFFIX.sub("", self.name))

    def beside(self) -> list["File"]:
        """The other files of its folder."""
        folder = [] if self.path is None else _in_folder(self.path.parent, self.budget, deep=False)
        return [file for file in folder if file.path != self.path]

    def archive(self) -> BoundedZip:
        """The file as a zip, once the sizes that its parts declare are allowed."""
        try:
            archive = BoundedZip(io.BytesIO(self.data))
        except (*DAMAGE, ValueError) as error:
            raise damaged(self.name, error) from None
        self.budget.unpack(self.name, sum(part.file_size for part in archive.infolist()))
        return archive

    def _unpacked(self, stream: IO[bytes]) -> bytes:
        chunks = []
        try:
            while chunk := stream.read(CHUNK):
                checkpoint()
                self.budget.unpack(self.name, len(chunk))
                chunks.append(chunk)
        except DAMAGE as error:
            raise damaged(self.name, error) from None
        return b"".join(chunks)


def files_of(source: Any, budget: ReadBudget) -> list[File]:
    """The files of a path, a folder, a zip, an open file, or a list of those."""
    if isinstance(source, list | tuple):
        return [file for part in source for file in files_of(part, budget)]
    if isinstance(source, str | os.PathLike) and os.path.isdir(folder := os.path.expanduser(source)):
        return [replace(file, is_named=False) for file in _in_folder(Path(folder), budget, deep=True)]
    file = file_of(source, budget)
    is_spreadsheet = is_workbook(file) or is_open_document(file)
    return list(_in_zip(file)) if file.data.startswith(ZIP_MAGIC) and not is_spreadsheet else [file]


def file_of(source: Any, budget: ReadBudget) -> File:
    if hasattr(source, "read"):
        name = getattr(source, "name", None)
        name = Path(name).name if isinstance(name, str | os.PathLike) else "the file"
        chunks = []
        try:
            while chunk := source.read(CHUNK):
                budget.store(name, len(chunk))
                chunks.append(chunk.encode(errors="replace") if isinstance(chunk, str) else chunk)
        except UnicodeDecodeError:
            raise InputError(f"{name} is not in the encoding that it was opened with. Open it with 'rb'.") from None
        data = b"".join(chunks)
        return File(name, lambda: data, budget, is_decoded=isinstance(chunk, str))
    if not isinstance(source, str | os.PathLike):
        cure = "For a DataFrame, use MultilayerNetwork.from_pandas or from_table."
        raise InputError(f"Expected a path or an open file, not a {type(source).__name__}. {cure}")
    path = Path(source).expanduser()
    if re.match(r"\w+://", str(source)):
        raise InputError(f"{source} is a web address. Download the file first; mlnb reads only local ones.")
    if os.path.isdir(path):
        raise InputError(f"{source} is a folder; name a file in it.")
    if not os.path.exists(path):
        near = [other.name for other in path.parent.iterdir()] if os.path.isdir(path.parent) else []
        hint = did_you_mean(path.name, near)
        raise InputError(f"There is no file {str(source)!r:.200} (looking from {Path.cwd()}).{hint}")
    return _on_disk(path, path.name, budget)


def is_workbook(file: File) -> bool:
    is_zip = file.data.startswith(ZIP_MAGIC)
    return is_zip and (file.suffix in (".xlsx", ".xlsm") or "xl/workbook.xml" in _listing(file))


def is_open_document(file: File) -> bool:
    return file.data.startswith(ZIP_MAGIC) and {"content.xml", "META-INF/manifest.xml"} <= set(_listing(file))


def damaged(name: str, error: BaseException) -> InputError:
    return InputError(f"{name} is cut off, damaged or locked ({error!s:.120}). Fetch or save it again.")


def natural_sort_key(name: str) -> tuple[int, Any]:
    """A sort key by which week 2 comes before week 10."""
    return sort_key(tuple(int(part) if part.isdecimal() else part for part in re.split(r"(\d{1,18})", name.casefold())))


def _listing(file: File) -> list[str]:
    try:
        return zipfile.ZipFile(io.BytesIO(file.data)).namelist()
    except (*DAMAGE, ValueError) as error:
        raise damaged(file.name, error) from None


def _in_zip(file: File) -> Iterator[File]:
    def load(name: str) -> bytes:
        try:
            return archive.read(name)
        except (*DAMAGE, ValueError) as error:
            raise damaged(file.name, error) from None

    archive = file.archive()
    names = archive.namelist()
    if "mlnb.json" in names:
        raise InputError(f"{file.name} was saved by mlnb. Open it with mlnb.load.")
    if "xl/workbook.bin" in names or "Index/Document.iwa" in names:
        raise InputError(f"{file.name} is a spreadsheet of a kind that mlnb does not read. Save it as .xlsx or .csv.")
    for name in sorted(names, key=natural_sort_key):
        if not name.endswith("/") and not _is_hidden(PurePosixPath(name)):
            yield File(name, partial(load, name), file.budget, is_named=False)


def _in_folder(folder: Path, budget: ReadBudget, *, deep: bool) -> list[File]:
    """Its files, or if `deep` and it has no others than a read-me, those of its folders."""
    try:
        entries = [path for path in folder.iterdir() if not _is_hidden(PurePosixPath(path.name))]
    except OSError:
        return []
    entries.sort(key=lambda path: natural_sort_key(path.name))
    files = [_on_disk(path, path.name, budget) for path in entries if path.is_file()]
    if deep and all(map(is_documentation, files)):
        files += [file for path in entries if path.is_dir() for file in _in_folder(path, budget, deep=False)]
    return files


def is_documentation(file: File) -> bool:
    return bool(DOCUMENTATION.search(file.stem))


def _on_disk(path: Path, name: str, budget: ReadBudget) -> File:
    def load() -> bytes:
        try:
            budget.store(name, path.stat().st_size)
            with path.open("rb") as stream:
                return stream.read() if path.is_file() else file_of(stream, budget).load()
        except OSError as error:
            raise InputError(f"{name} cannot be opened: {error.strerror}.") from None

    return File(name, load, budget, path)


def _is_hidden(path: PurePosixPath) -> bool:
    return any(part.startswith((".", "~$", "__MACOSX")) and part not in (".", "..") for part in path.parts)
