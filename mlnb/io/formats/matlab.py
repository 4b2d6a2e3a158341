"""MATLAB's .mat files, in which each square matrix is a layer. scipy reads them."""

import io
import warnings
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from mlnb.core.errors import InputError, check_choice
from mlnb.core.wording import listing
from mlnb.io.draft import Draft, Nodes, Ties
from mlnb.io.files import File, damaged
from mlnb.io.formats.matlab_check import check_structure
from mlnb.io.formats.matrix_ties import Side, add_matrix_ties
from mlnb.io.reader_options import group_attribute_name, mode_names, wanted_sheets
from mlnb.io.tables.signs import add_signed
from mlnb.io.tables.values import as_weights

MAX_ATTRIBUTE_COLUMNS, MAX_DEPTH = 20, 5


def is_mat(file: File) -> bool:
    """Version 4 has no header, but starts with small binary numbers."""
    has_header = file.data.startswith(b"MATLAB ") and file.data[126:128] in (b"IM", b"MI")
    return has_header or (file.suffix == ".mat" and b"\0\0" in file.data[:4])


def read_mat(file: File, _: str, draft: Draft) -> None:
    variables = {name: x for key, value in _load(file).items() for name, x in _unpacked(key, value, 0)}
    matrices = {name: x for name, x in variables.items() if not isinstance(x, list) and min(x.shape) > 1}
    chosen = _chosen(file, matrices, draft)
    if len(chosen) == 1 and _is_edge_list(matrices[chosen[0]]):
        return _add_edge_list(file, chosen[0], matrices[chosen[0]], draft)
    others = {name: x for name, x in variables.items() if name not in chosen}
    sides: dict[int, Side] = {}
    for size, kind in _node_types({name: matrices[name].shape for name in chosen}, draft).items():
        file.budget.declare(file.name, size - 2 * sum(_count(matrices[name]) for name in chosen))
        sides[size] = kind, _add_nodes(file, size, kind, others, draft)
    for name in chosen:
        rows, columns = (sides[size] for size in matrices[name].shape)
        layer = file.stem if draft.options.layer is None else name
        add_matrix_ties(matrices[name], rows, columns, layer, f"{file.name}, {name!r}", draft)
    if (unused := [name for name in others if name in matrices]) and wanted_sheets(draft) is None:
        draft.doubt(f"{file.name}: not used are {listing(unused)}. Name the matrices that hold ties in sheet=.")


def _load(file: File) -> dict[str, Any]:
    from scipy.io import loadmat

    if file.data.startswith(b"MATLAB 7.3"):
        raise InputError(f"{file.name} is of MATLAB's version 7.3, which is HDF5. Save it again with save(..., '-v7').")
    try:
        if file.data.startswith(b"MATLAB"):
            check_structure(file)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about objects that it skips
            found = loadmat(io.BytesIO(file.data))
        return {name: value for name, value in found.items() if not name.startswith("__")}
    except InputError:
        raise
    except Exception as error:  # scipy passes on whatever a damaged file leads to
        raise damaged(file.name, error) from None


def _unpacked(name: str, value: Any, depth: int) -> Iterator[tuple[str, Any]]:
    """The matrices and the lists of texts in a variable, which may be a struct, a cell array or a stack."""
    if sparse.issparse(value):
        yield from [(name, _checked(name, value))] if value.dtype.kind != "c" else []
    elif not isinstance(value, np.ndarray) or depth > MAX_DEPTH:
        return
    elif value.dtype.names:
        for at, record in enumerate(value.ravel(), start=1):
            for key in value.dtype.names:
                yield from _unpacked(f"{name}{f' {at}' * (value.size > 1)}.{key}", record[key], depth + 1)
    elif (texts := _texts(value)) is not None:
        yield name, texts
    elif value.dtype.kind == "O":
        for at, cell in enumerate(value.ravel(order="F"), start=1):
            yield from _unpacked(f"{name} {at}", cell, depth + 1)
    elif value.dtype.kind in "biuf" and value.ndim == 2:
        yield name, value.astype(value.dtype.newbyteorder("="), copy=False)
    elif value.dtype.kind in "biuf" and value.ndim == 3 and value.size:
        layers = value if value.shape[0] != value.shape[1] == value.shape[2] else np.moveaxis(value, 2, 0)
        yield from (found for at, x in enumerate(layers, start=1) for found in _unpacked(f"{name} {at}", x, depth))


def _checked(name: str, matrix: Any) -> Any:
    try:
        if matrix.format != "coo":
            matrix.check_format(full_check=True)
    except ValueError as error:
        raise damaged(f"The matrix {name!r}", error) from None
    return matrix


def _texts(value: np.ndarray) -> list[str] | None:
    if value.dtype.kind == "U":
        return [text.strip() for text in value.ravel().tolist()]
    cells = value.ravel() if value.dtype.kind == "O" else ()
    if len(cells) and all(isinstance(cell, np.ndarray) and cell.dtype.kind == "U" for cell in cells):
        return ["".join(cell.ravel().tolist()).strip() for cell in cells]
    return None


def _chosen(file: File, matrices: dict[str, Any], draft: Draft) -> list[str]:
    """Those that the user names; else the square ones of the commonest size; else the largest."""
    if not matrices:
        raise InputError(f"{file.name} holds no matrix of numbers. mlnb does not read MATLAB's tables and graphs.")
    if wanted := wanted_sheets(draft):
        variable = {name: name.partition(" ")[0].partition(".")[0] for name in matrices}
        for name in wanted:
            check_choice(f"matrix of {file.name}", name, dict.fromkeys([*variable.values(), *matrices]))
        return [name for name in matrices if name in wanted or variable[name] in wanted]
    sizes = Counter(x.shape[0] for x in matrices.values() if x.shape[0] == x.shape[1])
    if not sizes:
        return [max(matrices, key=lambda name: _count(matrices[name]))]
    size = max(sizes, key=lambda size: size * sizes[size])
    return [name for name, matrix in matrices.items() if matrix.shape == (size, size)]


def _count(matrix: Any) -> int:
    return matrix.nnz if sparse.issparse(matrix) else int(np.count_nonzero(matrix))


def _node_types(shapes: dict[str, tuple[int, int]], draft: Draft) -> dict[int, str | None]:
    """By their number of nodes, which is all that tells them apart."""
    types: dict[int, str | None] = {}
    for name, shape in shapes.items():
        for size, side in zip(shape, ("rows", "columns"), strict=True):
            types.setdefault(size, f"{name} {side}")
    return types if len(types) > 2 else dict(zip(types, mode_names(draft) if len(types) > 1 else [None], strict=True))


def _is_edge_list(matrix: Any) -> bool:
    if sparse.issparse(matrix) or not matrix.shape[0] > matrix.shape[1] <= 3:
        return False
    ends = matrix[:, :2]
    return bool(np.isfinite(ends).all() and (ends % 1 == 0).all() and 1 < ends.max() < 2**53 and ends.min() >= 0)


def _add_edge_list(file: File, name: str, rows: np.ndarray, draft: Draft) -> None:
    def place(row: int) -> str:
        return f"{file.name}, {name!r}, row {row + 1:,}"

    draft.doubt(
        f"{file.name}: a row of {name!r} is taken as a tie, with two ends{' and a weight' * (rows.shape[1] > 2)}."
    )
    cells = pd.DataFrame(rows[:, :2].astype(np.int64).astype(str), columns=["source", "target"], dtype=object)
    is_weighted = rows.shape[1] > 2 and draft.options.weight is not None
    weights = None
    if is_weighted:
        weights = as_weights(pd.Series(rows[:, 2].astype(str), dtype=object), place, draft)
    left, right = draft.options.end_types
    add_signed(Ties(cells, weights, place, {"layer": name, "source_type": left, "target_type": right}), draft)


def _add_nodes(file: File, size: int, kind: str | None, others: dict[str, Any], draft: Draft) -> list[str]:
    """Variables with a value for each node become attributes, and leave `others`. Returns the ids."""
    columns: dict[str, Any] = {}
    for name, value in list(others.items()):
        if found := _attribute_columns(name.rpartition(".")[2], value, size):
            columns |= found
            del others[name]
    words = [name for name, x in columns.items() if isinstance(x, list) and len(set(x) - {""}) == size]
    chosen = words[0] if words else None
    if draft.options.id is not None and kind is None:
        check_choice("id variable", chosen := draft.options.id, words)
    ids = columns.pop(chosen) if chosen else list(map(str, range(size)))
    draft.say(f"{file.name}: {f'the ids are from {chosen!r}' if chosen else 'the nodes are numbered from 0'}.")
    attributes = pd.DataFrame({group_attribute_name(name): x for name, x in columns.items()}, pd.RangeIndex(size))
    draft.nodes.append(Nodes(ids, attributes, lambda _: file.name, kind))
    return ids


def _attribute_columns(name: str, value: Any, size: int) -> dict[str, Any]:
    if isinstance(value, list):
        return {name: value} if len(value) == size else {}
    value = value.T if value.shape[0] != size else value
    if value.shape[0] != size or value.shape[1] == size or not 0 < value.shape[1] <= MAX_ATTRIBUTE_COLUMNS:
        return {}
    values = value.toarray() if sparse.issparse(value) else value
    if values.shape[1] > 1 and np.isin(values, (0, 1)).all() and (values.sum(axis=1) == 1).all():
        values = values.argmax(axis=1)[:, None]  # a column for each group
    is_whole = np.isfinite(values).all() and (values % 1 == 0).all() and (np.abs(values) < 2.0**53).all()
    values = values.astype(np.int64 if is_whole else float)
    return {f"{name} {at}" if values.shape[1] > 1 else name: column for at, column in enumerate(values.T, start=1)}
