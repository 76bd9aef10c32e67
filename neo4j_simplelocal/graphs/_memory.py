"""A graph held in memory, as one compressed sparse matrix."""

from __future__ import annotations

import itertools
import math
import numbers
from array import array
from collections import defaultdict
from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _options
from .._errors import SimpleLocalError, listing, suggestion
from ..flow._jit import Array
from ..flow._region import Region, Rows
from . import _weights
from ._reader import Graph, Meter, Reader

if TYPE_CHECKING:
    import networkx as nx


class MemoryGraph(Graph):
    """A graph for which no server is needed. Make one with `from_networkx`, `from_scipy` or `from_file`."""

    def __init__(self, matrix: Any, names: Sequence[Any] | None = None) -> None:
        """Private: takes a checked, symmetric CSR matrix of floats."""
        degrees = np.asarray(matrix.sum(axis=1)).ravel() + matrix.diagonal()
        self._rows = Rows(matrix.indptr.astype(np.int64), matrix.indices.astype(np.int64), matrix.data, degrees)
        self._volume = float(degrees.sum())
        if not math.isfinite(self._volume):
            raise SimpleLocalError("The weights add up to more than a float can hold. Scale them down.")
        self._names = names
        self._ids = None if names is None else {name: id for id, name in enumerate(names)}

    @classmethod
    def from_scipy(cls, adjacency: Any, **unknown: Any) -> MemoryGraph:
        """From a symmetric matrix. Nodes are named by their rows, and a diagonal entry is one loop."""
        import scipy.sparse as sp

        _options.check((), unknown)
        try:
            matrix: Any = sp.csr_array(adjacency, copy=True)
        except (TypeError, ValueError) as error:
            raise SimpleLocalError(f"The adjacency must be a sparse or dense matrix of numbers ({error}).") from None
        if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or matrix.dtype.kind not in "biuf":
            raise SimpleLocalError(f"The adjacency must be square and real, not {matrix.shape} of {matrix.dtype}.")
        matrix = matrix.astype(float, copy=False)
        for entry in np.flatnonzero(~(np.isfinite(matrix.data) & (matrix.data >= 0)))[:1]:
            place = int(np.searchsorted(matrix.indptr, entry, side="right")) - 1, int(matrix.indices[entry])
            raise SimpleLocalError(f"The entry {place} has the weight {matrix.data[entry]}. {_weights.RULE}")
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        if (matrix != matrix.T).nnz:
            rows, columns = (abs(matrix - matrix.T) > 1e-12 * matrix).nonzero()
            if len(rows):
                raise SimpleLocalError(
                    f"The adjacency is not symmetric, first at ({rows[0]}, {columns[0]}). "
                    "To ignore direction, pass adjacency + adjacency.T."
                )
            matrix = ((matrix + matrix.T) / 2).tocsr()
        return cls(matrix)

    @classmethod
    def from_networkx(
        cls,
        g: nx.Graph[Any],
        relationship_weight_property: str | None = None,
        *,
        default_weight: float | None = None,
        aggregation: str = "sum",
        **unknown: Any,
    ) -> MemoryGraph:
        """From any NetworkX graph. Direction is ignored, and parallel edges add up."""
        given = {"relationship_weight_property": relationship_weight_property, "default_weight": default_weight}
        options = _options.check(_options.WEIGHTS, given | {"aggregation": aggregation} | unknown)
        if not hasattr(g, "is_multigraph"):
            raise SimpleLocalError(f"from_networkx needs a NetworkX graph, not {type(g).__name__}.")
        ids = {node: id for id, node in enumerate(g)}
        edges, key = list(g.edges(data=True)), relationship_weight_property
        if key is not None and edges and not any(key in data for *_, data in edges):
            keys = {str(name) for *_, data in edges for name in data}
            raise SimpleLocalError(f"No edge has the property {key!r}.{suggestion(key, keys)}")
        weights = np.ones(len(edges))
        if key is not None:
            for i, (tail, head, data) in enumerate(edges):
                weight = options["default_weight"] if data.get(key) is None else data[key]
                if problem := _weights.problem(weight, key):
                    raise SimpleLocalError(f"The edge between {tail!r} and {head!r} {problem}")
                weights[i] = weight
        tails, heads = (np.array([ids[edge[end]] for edge in edges], np.int64) for end in (0, 1))
        names = [node.item() if isinstance(node, np.generic) else node for node in g]
        return cls._from_edges(tails, heads, weights, names, options["aggregation"])

    @classmethod
    def from_file(cls, path: str | PathLike[str], *, aggregation: str = "sum", **options: Any) -> MemoryGraph:
        """From an edge list: CSV, TSV, SNAP text, xlsx, Matrix Market or GraphML, plain or gzipped.

        Keys stay text unless `key_type="integer"`, and a weight column is used if there is one. Where a file is
        ambiguous, the error names the option that settles it: `source_column`, `target_column`, `weight_column`,
        `default_weight`, `header`, `delimiter`, `decimal`, `encoding` or `sheet`.
        """
        from .._files.edges import read_edges

        checked = _options.check((*_options.FILE, _options.AGGREGATION), options | {"aggregation": aggregation})
        ids: dict[Any, int] = defaultdict(itertools.count().__next__)
        tails, heads, weights = array("q"), array("q"), array("d")
        for source, target, weight in read_edges(path, checked):
            tail = ids[source]
            if target is not None:
                tails.append(tail)
                heads.append(ids[target])
                weights.append(1.0 if weight is None else weight)
        return cls._from_edges(np.array(tails), np.array(heads), np.array(weights), list(ids), checked["aggregation"])

    @classmethod
    def _from_edges(
        cls, tails: Array, heads: Array, weights: Array, names: Sequence[Any], aggregation: str
    ) -> MemoryGraph:
        import scipy.sparse as sp

        size = len(names)
        pairs, pair = np.unique(np.minimum(tails, heads) * size + np.maximum(tails, heads), return_inverse=True)
        merged = np.zeros(len(pairs))
        (np.maximum if aggregation == "single" else np.add).at(merged, pair, weights)
        upper = sp.csr_array((merged, np.divmod(pairs, max(size, 1))), shape=(size, size))
        return cls((upper + sp.triu(upper, k=1).T).tocsr(), names)

    def __repr__(self) -> str:
        return f"<MemoryGraph of {len(self._rows.degrees):,} nodes>"

    def _stored_relationships(self) -> int:
        starts, ids, _, degrees = self._rows
        return int((ids >= np.repeat(np.arange(len(degrees)), np.diff(starts))).sum())

    def _reading(self, meter: Meter) -> AbstractContextManager[Reader]:
        return nullcontext(_MemoryReader(self, meter))

    def _id(self, name: Any) -> int | None:
        if isinstance(name, _options.Typed):
            found = {self._id(spelling) for spelling in name.spellings} - {None}
            if len(found) > 1:
                raise name.ambiguous()
            return found.pop() if found else None
        if self._ids is not None:
            return self._ids.get(name)
        whole = isinstance(name, numbers.Integral) and not isinstance(name, bool)
        return int(name) if whole and 0 <= name < len(self._rows.degrees) else None


class _MemoryReader(Reader):
    def __init__(self, graph: MemoryGraph, meter: Meter) -> None:
        super().__init__(Region(graph._rows), meter)
        self._graph = graph

    def find(self, names: Sequence[Any]) -> Array:
        graph = self._graph
        plain = graph._ids is None and set(map(type, names)) == {int}
        if plain and min(names) >= 0 and max(names) < len(graph._rows.degrees):
            return self.region.add_nodes(np.array(names, np.int64))
        ids = list(map(graph._id, names))
        if None in ids:
            missing = [name for name, id in zip(names, ids, strict=True) if id is None]
            texts = (name for name in (graph._names or ())[:100_000] if isinstance(name, str))
            raise SimpleLocalError(f"The graph has no node {listing(missing)}.{suggestion(str(missing[0]), texts)}")
        return self.region.add_nodes(np.array(ids, np.int64))

    def names(self, nodes: Array) -> list[Any]:
        ids: list[int] = self.region.view.nodes["id"][nodes].tolist()
        names = self._graph._names
        return ids if names is None else [names[id] for id in ids]

    def captions(self, nodes: Array) -> list[str]:
        return list(map(str, self.names(nodes)))

    def hold(self, nodes: Array) -> None:
        self.settle()
        self.meter.check_clock()
        region, rows = self.region, self._graph._rows
        nodes = nodes[~region.view.nodes["held"][nodes]]
        ids = region.view.nodes["id"][nodes]
        sizes = rows.starts[ids + 1] - rows.starts[ids]
        entries = int(sizes.sum())
        if entries > self.meter.reads_left:
            raise self.too_large(nodes[sizes.argmax()], sizes.max())
        self.meter.reads += entries
        # Kernels go on by themselves until they have read a few times as much again.
        allowance = min(4 * self.meter.reads + 4096, 2_000_000, self.meter.reads_left)
        known = int(region.tally["nodes"])
        region.reserve(min(entries, len(rows.degrees) - known) + known, entries + allowance)
        region.add_rows(nodes, rows, ids)
        region.tally["allowance"] = allowance

    learn = hold

    def settle(self) -> None:
        self.meter.reads += int(self.region.tally["taken"])
        self.region.tally["taken"] = 0

    def total_volume(self, enough: float = math.inf) -> float:
        return min(self._graph._volume, enough)
