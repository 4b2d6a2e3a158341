"""A zip whose members are never unpacked past the size that they declare."""

import bz2
import copy
import zipfile
import zlib
from typing import Any

# LZMA shrinks data at most some thousand times, so a piece this small unpacks to a few megabytes.
LZMA_PIECE = 1024


class BoundedZip(zipfile.ZipFile):
    """`ZipFile.read` unpacks all that there is before it compares that with the declared size."""

    def read(self, name: Any, pwd: bytes | None = None) -> bytes:
        member = name if isinstance(name, zipfile.ZipInfo) else self.getinfo(name)
        if member.compress_type not in (zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA):
            with self.open(member) as stream:
                return stream.read(member.file_size + 1)
        packed = self._packed(member)
        if member.compress_type == zipfile.ZIP_BZIP2:
            data = bz2.BZ2Decompressor().decompress(packed, member.file_size + 1)
        else:
            data = _from_lzma(packed, member.file_size)
        if len(data) != member.file_size or zlib.crc32(data) != member.CRC:
            raise zipfile.BadZipFile(f"{member.filename} does not have the size and checksum that it declares")
        return data

    def _packed(self, member: zipfile.ZipInfo) -> bytes:
        stored = copy.copy(member)
        stored.compress_type, stored.file_size = zipfile.ZIP_STORED, member.compress_size
        del stored.CRC  # which is that of the unpacked data
        with self.open(stored) as stream:
            return stream.read(stored.file_size)


def _from_lzma(packed: bytes, size: int) -> bytes:
    unpacker, data = zipfile.LZMADecompressor(), bytearray()  # type: ignore[attr-defined]
    for start in range(0, len(packed), LZMA_PIECE):
        data += unpacker.decompress(packed[start : start + LZMA_PIECE])
        if len(data) > size:
            break
    return bytes(data)
