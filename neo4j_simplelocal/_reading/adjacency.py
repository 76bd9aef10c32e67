"""An adjacency matrix as users hold it: checked, made exactly symmetric, and with the names on its axes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .._errors import SimpleLocalError
from .._flow.jit import Array
from .._names import listed
from .._notices import Notice
from .._values import as_number, plain_scalar

# How far rounding may part two entries, as a share of the largest in their rows. Coarsest type first.
ROUNDING = {np.float16: 4e-3, np.float32: 1e-5, np.float64: 1e-12}


class Adjacency(NamedTuple):
    matrix: Any  # symmetric CSR of floats
    names: list[Any] | None  # None where nodes go by their rows


def checked_adjacency(adjacency: Any, names: Sequence[Any] | None = None) -> Adjacency:
    _refuse_other_graphs(adjacency)
    if hasattr(type(adjacency), "coords") and hasattr(type(adjacency), "to_pandas"):  # xarray's
        adjacency = adjacency.to_pandas()
    labels = None
    if hasattr(type(adjacency), "columns"):
        adjacency, labels = _without_labels(adjacency)
    matrix = _as_csr(adjacency)
    names = labels if names is None else listed(names, "names")
    if names is not None:
        names = _checked_names(names, matrix.shape[0])
    called = range(matrix.shape[0]) if names is None else names
    _check_weights(matrix, called)
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    return Adjacency(_symmetric(matrix, _rounding(adjacency, matrix.data), called), names)


def _refuse_other_graphs(adjacency: Any) -> None:
    if hasattr(type(adjacency), "is_multigraph"):
        raise SimpleLocalError(Notice("networkx_not_matrix"))
    if isinstance(adjacency, str) or hasattr(adjacency, "__fspath__"):
        raise SimpleLocalError(Notice("path_not_matrix"))


def _without_labels(table: Any) -> tuple[Any, list[Any] | None]:
    """A data frame's entries with the columns in the order of the rows, and the labels that either has."""
    if table.shape[0] != table.shape[1]:
        raise SimpleLocalError(Notice("table_not_square", shape=table.shape))
    positions, columns = list(range(table.shape[0])), list(table.columns)
    rows = list(getattr(table, "index", positions))
    is_sparse = hasattr(table, "sparse") and all(kind.fill_value == 0 for kind in table.dtypes)
    entries = table.sparse.to_coo().tocsr() if is_sparse else np.asarray(table)
    if rows == columns:
        return entries, None if rows == positions else rows
    place = {str(label): i for i, label in enumerate(columns)}  # Read from a file, a column's label is text.
    if len(place) == len(rows) and set(place) == set(map(str, rows)):
        return entries[:, [place[str(label)] for label in rows]], rows
    if positions in (rows, columns):
        return entries, columns if rows == positions else rows
    unpaired = [label for label in rows if str(label) not in place] or rows
    raise SimpleLocalError(Notice("adjacency_names_differ", unpaired=unpaired))


def _as_csr(adjacency: Any) -> Any:
    import scipy.sparse as sp

    try:
        entries: Any = adjacency if sp.issparse(adjacency) else _dense(adjacency)
        matrix: Any = sp.csr_array(entries, copy=True)
    except (TypeError, ValueError) as error:
        raise SimpleLocalError(Notice("adjacency_not_numbers", error=error)) from None
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or matrix.dtype.kind not in "biuf":
        raise SimpleLocalError(Notice("adjacency_not_square", shape=matrix.shape, dtype=matrix.dtype))
    return matrix.astype(float, copy=False)


def _dense(adjacency: Any) -> Any:
    """In a type that SciPy can hold. A masked entry is no edge."""
    if isinstance(adjacency, tuple) and len(adjacency) in (2, 3) and np.ndim(adjacency[0]) == 1:
        return adjacency  # SciPy's own (data, (rows, columns)) or (data, indices, indptr)
    entries = np.ma.filled(adjacency, 0)
    are_numbers = entries.dtype == object and all(as_number(entry) is not None for entry in entries.flat)
    return entries.astype(float) if are_numbers or entries.dtype == np.float16 else entries


def _checked_names(names: Sequence[Any], size: int) -> list[Any]:
    plain = [plain_scalar(name) if isinstance(name, np.generic) else name for name in names]
    if len(plain) != size:
        raise SimpleLocalError(Notice("name_count", count=len(plain), size=size))
    try:
        repeated = [name for name, count in Counter(plain).items() if count > 1]
    except TypeError as error:
        raise SimpleLocalError(Notice("nested_names", error=error)) from None
    if repeated:
        raise SimpleLocalError(Notice("row_names_repeated", repeated=repeated))
    return plain


def _check_weights(matrix: Any, names: Sequence[Any]) -> None:
    valid = np.isfinite(matrix.data) & (matrix.data >= 0)
    if not valid.all():
        entry = valid.argmin()
        row = int(np.searchsorted(matrix.indptr, entry, side="right")) - 1
        place = names[row], names[matrix.indices[entry]]
        raise SimpleLocalError(Notice("bad_entry", place=place, weight=matrix.data[entry]))


def _rounding(adjacency: Any, weights: Array) -> float:
    """By the entries' own type. Entries that were float32 before they were widened still fit in one."""
    if getattr(adjacency, "dtype", None) == np.float16:
        return ROUNDING[np.float16]
    with np.errstate(over="ignore"):
        were_float32 = bool((weights.astype(np.float32) == weights).all() and (weights % 1).any())
    return ROUNDING[np.float32 if were_float32 or getattr(adjacency, "dtype", None) == np.float32 else np.float64]


def _symmetric(matrix: Any, rounding: float, names: Sequence[Any]) -> Any:
    """The matrix, evened out if only rounding keeps it from being symmetric."""
    if not (matrix != matrix.T).nnz:
        return matrix
    mean, gaps = (matrix / 2 + matrix.T / 2).tocsr(), abs(matrix - matrix.T).tocoo()
    largest = np.ravel(mean.max(axis=1).toarray())
    beyond = np.flatnonzero(gaps.data > rounding * np.minimum(largest[gaps.row], largest[gaps.col]))
    if len(beyond):
        place = names[gaps.row[beyond[0]]], names[gaps.col[beyond[0]]]
        raise SimpleLocalError(Notice("adjacency_asymmetric", place=place))
    return mean
