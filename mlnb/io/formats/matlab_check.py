"""Checking a .mat file's structure first, as scipy trusts it and would crash Python on a damaged one."""

import math
import struct
import zlib
from collections.abc import Iterator

from mlnb.core.limits import check_limit
from mlnb.io.files import CHUNK, File

HEADER_BYTES = 128
# The types of element, and the classes of matrix, as the format numbers them.
MATRIX, COMPRESSED = 14, 15
PLAIN_TYPES = (1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18)
CELL, STRUCT, OBJECT, CHARACTERS, SPARSE, LAST_NUMERIC = 1, 2, 3, 4, 5, 15
IS_COMPLEX = 0x800
Element = tuple[int, memoryview]


def check_structure(file: File) -> None:
    """Raises ValueError. A matrix of mostly zeros packs very well, so only the total size is limited, not the ratio."""
    order, total = "<" if file.data[126:128] == b"IM" else ">", 0
    for kind, body in _elements(memoryview(file.data)[HEADER_BYTES:], order):
        if kind == COMPRESSED:
            unpacker, rest, unpacked = zlib.decompressobj(), bytes(body), bytearray()
            while piece := unpacker.decompress(rest, CHUNK):
                total += len(piece)
                check_limit("file_bytes", total, f"{file.name} unpacks to {{}} bytes or more")
                unpacked += piece
                rest = unpacker.unconsumed_tail
            kind, body = next(_elements(memoryview(unpacked), order), (0, body))
        if kind == MATRIX:
            _check_matrix(body, order)


def _elements(data: memoryview, order: str) -> Iterator[Element]:
    at = 0
    while at + 8 <= len(data):
        kind, size = struct.unpack_from(f"{order}II", data, at)
        start, end = at + 8, at + 8 + size + (0 if kind == COMPRESSED else -size % 8)
        if kind >> 16:  # a small element, whose size shares a word with its type
            kind, size, start, end = kind & 0xFFFF, kind >> 16, at + 4, at + 8
        if kind not in (*PLAIN_TYPES, MATRIX, COMPRESSED) or (start + size > len(data) and kind != MATRIX):
            raise ValueError("an element has an unknown type, or ends too early")
        yield kind, data[start : start + size]
        at = end


def _check_matrix(data: memoryview, order: str) -> None:
    if not (elements := list(_elements(data, order))):
        return
    (_, flags), (_, dimensions), *rest = elements
    (word,) = struct.unpack_from(f"{order}I", flags)
    kind, inner = word & 0xFF, [body for kind, body in rest if kind == MATRIX]
    if CHARACTERS <= kind <= LAST_NUMERIC:
        # A name; for a sparse matrix its rows and columns; the values; and perhaps their imaginary parts.
        fits = not inner and len(dimensions) >= 8 and len(rest) == 2 + 2 * (kind == SPARSE) + bool(word & IS_COMPLEX)
    else:
        size = math.prod(struct.unpack_from(f"{order}{len(dimensions) // 4}I", dimensions)[:64])
        fits = kind > OBJECT or size == len(inner) or (kind != CELL and size <= max(len(inner), 1000))
    if not fits or len(flags) != 8:
        raise ValueError("a matrix does not have the parts that it declares")
    for body in inner:
        _check_matrix(body, order)
