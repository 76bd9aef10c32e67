"""A graph in memory as one compressed sparse matrix, and its reader."""

from __future__ import annotations

import copy
import math
from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Any

import numpy as np

from .._community import NodeRef
from .._errors import NotInGraph, SimpleLocalError, nearest
from .._flow.jit import Array
from .._flow.region import Region, Rows, entries_between
from .._names import matches, refusal_of_objects
from .._notices import Notice
from .budget import Meter
from .pages import Page, Scope
from .reader import Backend, Description, Reader, Relationships
from .ties import Ties

MOST_SUGGESTED = 100_000  # names that are compared with a misspelt one
MOST_ALLOWANCE = 2_000_000  # entries that kernels may take between two looks at the clock


class Matrix(Backend):
    """Nodes are known by their rows, which are also their names unless `names` is given."""

    def __init__(
        self,
        matrix: Any,
        names: Sequence[Any] | None,
        max_degree: int | None,
        counts: Array | None = None,
        repeats: Any = None,
    ) -> None:
        """Takes a checked, symmetric CSR matrix of floats.

        If that merges edges, `counts` has each node's count of them, and the matrix `repeats` that of each pair with
        more than one.
        """
        self._repeats, self._by_min_ties = repeats, dict[int, Matrix]()
        self.stored_counts = np.diff(matrix.indptr) if counts is None else counts
        self.max_degree = max_degree
        self.isolated_by: dict[str, Array] = {}  # by option, which nodes it has left without neighbours
        self.rows = _rows_of(matrix)
        self.size, self.volume = len(self.rows.degrees), float(self.rows.degrees.sum())
        if max_degree is not None:
            self._hold(_without(matrix, self.stored_counts > max_degree), "max_degree")
        if not math.isfinite(self.volume):
            raise SimpleLocalError(Notice("weights_overflow"))
        self._names = names
        self._ids = None if names is None else {name: id for id, name in enumerate(names)}

    def reading(self, meter: Meter, ties: Ties | None = None) -> AbstractContextManager[Reader]:
        if ties is None:
            return nullcontext(MatrixReader(self, meter))
        if ties.has_things:
            option = "via_properties" if ties.properties else "through" if ties.through else "via"
            raise SimpleLocalError(Notice("option_needs_store", option=option, needs="labels"))
        if ties.least not in self._by_min_ties:
            self._by_min_ties[ties.least] = self._with_min_ties(ties.least)
        return nullcontext(MatrixReader(self._by_min_ties[ties.least], meter))

    def _with_min_ties(self, least: int) -> Matrix:
        import scipy.sparse as sp

        whole = sp.csr_array((self.rows.weights, self.rows.ids, self.rows.starts), shape=(self.size, self.size))
        kept = sp.csr_array(whole.shape) if self._repeats is None else whole.multiply(self._repeats >= least).tocsr()
        kept.eliminate_zeros()
        matrix = copy.copy(self)
        matrix._hold(kept, "min_ties")
        return matrix

    def _hold(self, matrix: Any, option: str) -> None:
        """Take these rows, which the option has thinned out."""
        emptied = (np.diff(self.rows.starts) > 0) & (np.diff(matrix.indptr) == 0)
        self.isolated_by = self.isolated_by | {option: emptied}
        self.rows = _rows_of(matrix)
        self.volume = float(self.rows.degrees.sum())

    def stored_relationships(self) -> int:
        tails = np.repeat(np.arange(self.size), np.diff(self.rows.starts))
        return int((self.rows.ids >= tails).sum())

    def numbers(self, scope: Scope) -> range:
        if scope.seed_filter is not None:
            raise SimpleLocalError(Notice("seed_filter_in_memory"))
        return range(self.size)

    def page(self, scope: Scope, numbers: range) -> Page:
        ids = np.arange(numbers.start, min(numbers.stop, self.size))
        return Page(self.names(ids[self.rows.degrees[ids] > 0].tolist()), [])

    def has_node(self, name: Any) -> bool:
        return bool(matches(name, self._ids_with))

    def names(self, ids: list[int]) -> list[Any]:
        return ids if self._names is None else [self._names[id] for id in ids]

    def ids(self, names: Sequence[Any]) -> Array:
        are_row_numbers = self._ids is None and set(map(type, names)) == {int}
        if are_row_numbers and min(names) >= 0 and max(names) < self.size:
            return np.array(names, np.int64)
        names = [name.name if isinstance(name, NodeRef) else name for name in names]
        ids = list(map(self._id, names))
        if None in ids:
            missing = list(dict.fromkeys(name for name, id in zip(names, ids, strict=True) if id is None))
            texts = (name for name in (self._names or ())[:MOST_SUGGESTED] if isinstance(name, str))
            advice, meant = refusal_of_objects(missing) or "", nearest(str(missing[0]), texts)
            raise NotInGraph(Notice("no_such_node", missing=missing, meant=meant, advice=advice), missing)
        return np.array(ids, np.int64)

    def _id(self, name: Any) -> int | None:
        if self._ids is not None and type(name) in (int, str) and name in self._ids:
            return self._ids[name]
        found = matches(name, self._ids_with)
        if len(set(found)) > 1:
            raise name.ambiguous()
        return found[0] if found else None

    def _ids_with(self, key: Any) -> list[int]:
        """Python takes True for 1, which is another node."""
        if self._ids is None or self._names is None:
            is_row = type(key) in (int, float) and 0 <= key < self.size and key == int(key)
            return [int(key)] if is_row else []
        id = self._ids.get(key)
        return [] if id is None or isinstance(key, bool) != isinstance(self._names[id], bool) else [id]


class MatrixReader(Reader):
    def __init__(self, matrix: Matrix, meter: Meter) -> None:
        super().__init__(Region(matrix.rows), meter)
        self._matrix = matrix

    def find(self, names: Sequence[Any], outsiders: bool = False) -> Array:
        matrix = self._matrix
        ids = matrix.ids(names)
        most = None if outsiders else matrix.max_degree
        if most is not None and (hubs := ids[matrix.stored_counts[ids] > most].tolist()):
            left_out = [name for name, id in zip(names, ids.tolist(), strict=True) if matrix.stored_counts[id] > most]
            name, count = matrix.names(hubs)[0], int(matrix.stored_counts[hubs[0]])
            raise NotInGraph(Notice("over_max_degree", name=name, count=count, max_degree=most), left_out)
        return self.region.add_nodes(ids)

    def names(self, nodes: Array) -> list[Any]:
        return self._matrix.names(self._ids(nodes).tolist()) if len(nodes) else []

    def element_ids(self, nodes: Array) -> list[str]:
        return []

    def describe(self, nodes: Array) -> list[Description]:
        counts = self._matrix.stored_counts[self._ids(nodes)].tolist()
        named = zip(self.names(nodes), counts, strict=True)
        return [Description(name, (), str(name), str(name), count) for name, count in named]

    def relationships(self, nodes: Array, with_ids: bool = False, properties: Sequence[str] = ()) -> Relationships:
        rows, ids = self._matrix.rows, self._ids(nodes)
        entries, tails = entries_between(rows.starts[ids], rows.starts[ids + 1])
        return Relationships(tails, self.region.add_nodes(rows.ids[entries]), rows.weights[entries])

    def stored_counts(self, nodes: Array) -> Array:
        starts, ids = self._matrix.rows.starts, self._ids(nodes)
        counts: Array = starts[ids + 1] - starts[ids]
        return counts

    def known_degrees(self, nodes: Array) -> list[float | None]:
        degrees: list[float | None] = self._matrix.rows.degrees[self._ids(nodes)].tolist()
        return degrees

    def isolating_options(self, nodes: Array) -> list[list[str]]:
        isolated_by = self._matrix.isolated_by.items()
        return [[option for option, isolated in isolated_by if isolated[id]] for id in self._ids(nodes)]

    def read_rows(self, nodes: Array) -> None:
        self.update_meter()
        self.meter.check_clock()
        region, rows = self.region, self._matrix.rows
        nodes, ids, entries = region.unheld_in_store(nodes)
        if entries > self.meter.reads_left:
            raise self.over_budget(nodes, self.stored_counts(nodes))
        self.meter.count_reads(entries)
        # Kernels go on by themselves until they have read a few times as much again.
        allowance = min(4 * self.meter.reads + 16_000, MOST_ALLOWANCE, self.meter.reads_left)
        known = int(region.tally["nodes"])
        region.reserve(min(entries, self._matrix.size - known) + known, entries + allowance)
        region.add_rows(nodes, rows, ids)
        region.tally["allowance"] = allowance

    def tighten_degrees(self, nodes: Array) -> None:
        self.read_rows(nodes)

    def _read_unless_many_neighbours(self, nodes: Array, most: int) -> None:
        self.read_rows(nodes[self.stored_counts(nodes) <= most + 1])  # One entry may be a loop.

    def update_meter(self) -> None:
        if taken := self.region.tally["taken"]:
            self.meter.count_reads(int(taken))
            self.region.tally["taken"] = 0

    def total_volume(self, volume_cap: float = math.inf) -> float:
        return min(self._matrix.volume, volume_cap)

    def _ids(self, nodes: Array) -> Array:
        ids: Array = self.region.view.nodes["id"][nodes]
        return ids


def _rows_of(matrix: Any) -> Rows:
    degrees = np.asarray(matrix.sum(axis=1)).ravel() + matrix.diagonal()
    return Rows(matrix.indptr.astype(np.int64), matrix.indices.astype(np.int64), matrix.data, degrees)


def _without(matrix: Any, left_out: Array) -> Any:
    """A copy of the matrix in which these nodes have no edges."""
    matrix = matrix.copy()
    matrix.data[np.repeat(left_out, np.diff(matrix.indptr)) | left_out[matrix.indices]] = 0
    matrix.eliminate_zeros()
    return matrix
