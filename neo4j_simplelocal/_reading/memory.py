"""The public graph in memory: from NetworkX, from SciPy or from a file."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _options
from .._errors import SimpleLocalError, suggestion
from .._files.weights import RULE, weight_problem
from .._flow.jit import Array
from .graph import Graph
from .matrix import Matrix

if TYPE_CHECKING:
    import networkx as nx

NEEDS_DATABASE = {
    "node_labels": "labels",
    "relationship_types": "relationship types",
    "type_weights": "relationship types",
    "node_filter": "labels or properties",
    "relationship_filter": "types or properties",
    "parameters": "filters",
}


class MemoryGraph(Graph):
    """A graph for which no server is needed. Make one with `from_networkx`, `from_scipy` or `from_file`."""

    _backend: Matrix

    def __init__(
        self,
        matrix: Any,
        names: Sequence[Any] | None = None,
        max_degree: int | None = None,
        counts: Array | None = None,
    ) -> None:
        """Private: takes a checked, symmetric CSR matrix of floats."""
        super().__init__(Matrix(matrix, names, max_degree, counts))

    @classmethod
    def from_scipy(cls, adjacency: Any, *, max_degree: int | None = None, **unknown: Any) -> MemoryGraph:
        """From a symmetric matrix. Nodes are named by their rows, and a diagonal entry is one loop."""
        options = _checked((), {"max_degree": max_degree} | unknown)
        return cls(_symmetric(_checked_adjacency(adjacency)), max_degree=options["max_degree"])

    @classmethod
    def from_networkx(
        cls,
        g: nx.Graph[Any],
        relationship_weight_property: str | None = None,
        *,
        default_weight: float | None = None,
        aggregation: str = "sum",
        max_degree: int | None = None,
        **unknown: Any,
    ) -> MemoryGraph:
        """From any NetworkX graph. Direction is ignored, and parallel edges add up."""
        given = {
            "relationship_weight_property": relationship_weight_property,
            "default_weight": default_weight,
            "aggregation": aggregation,
            "max_degree": max_degree,
        }
        options = _checked(_options.WEIGHTS, given | unknown)
        if not hasattr(g, "is_multigraph"):
            raise SimpleLocalError(f"from_networkx needs a NetworkX graph, not {type(g).__name__}.")
        ids = {node: id for id, node in enumerate(g)}
        edges = list(g.edges(data=True))
        tails = np.array([ids[tail] for tail, _, _ in edges], np.int64)
        heads = np.array([ids[head] for _, head, _ in edges], np.int64)
        weights = _edge_weights(edges, relationship_weight_property, options["default_weight"])
        names = [node.item() if isinstance(node, np.generic) else node for node in g]
        return cls._from_edges(tails, heads, weights, names, options)

    @classmethod
    def from_file(cls, path: str | PathLike[str], *, aggregation: str = "sum", **options: Any) -> MemoryGraph:
        """From an edge list: CSV, TSV, SNAP text, xlsx, Matrix Market or GraphML, plain or gzipped.

        Keys stay text unless `key_type="integer"`, and a weight column is used if there is one. Where a file is
        ambiguous, the error names the option that settles it: `source_column`, `target_column`, `weight_column`,
        `default_weight`, `header`, `delimiter`, `decimal`, `encoding` or `sheet`.
        """
        from .._files.arrays import read_arrays

        options = _checked((*_options.FILE, _options.AGGREGATION), options | {"aggregation": aggregation})
        return cls._from_edges(*read_arrays(path, options), options)

    @classmethod
    def _from_edges(
        cls, tails: Array, heads: Array, weights: Array, names: list[Any], options: Mapping[str, Any]
    ) -> MemoryGraph:
        matrix = _merged_matrix(tails, heads, weights, len(names), options["aggregation"])
        counts = np.bincount(np.concatenate([tails, heads[heads != tails]]), minlength=len(names))  # as Neo4j counts
        return cls(matrix, names, options["max_degree"], counts)

    def __repr__(self) -> str:
        return f"<MemoryGraph of {self._backend.size:,} nodes>"


def _checked(own: Iterable[_options.Option], given: Mapping[str, Any]) -> dict[str, Any]:
    for name, needs in NEEDS_DATABASE.items():
        if given.get(name) is not None:
            raise SimpleLocalError(
                f"`{name}` needs {needs}, and a graph in memory has none. "
                "Apply it to your own graph first, or use a Neo4jGraph."
            )
    rest = {name: value for name, value in given.items() if name not in NEEDS_DATABASE}
    return _options.check((*own, _options.MAX_DEGREE), rest)


def _checked_adjacency(adjacency: Any) -> Any:
    import scipy.sparse as sp

    try:
        matrix: Any = sp.csr_array(adjacency, copy=True)
    except (TypeError, ValueError) as error:
        raise SimpleLocalError(f"The adjacency must be a sparse or dense matrix of numbers ({error}).") from None
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or matrix.dtype.kind not in "biuf":
        raise SimpleLocalError(f"The adjacency must be square and real, not {matrix.shape} of {matrix.dtype}.")
    matrix = matrix.astype(float, copy=False)
    valid = np.isfinite(matrix.data) & (matrix.data >= 0)
    if not valid.all():
        entry = valid.argmin()
        row = int(np.searchsorted(matrix.indptr, entry, side="right")) - 1
        raise SimpleLocalError(
            f"The entry ({row}, {matrix.indices[entry]}) has the weight {matrix.data[entry]}. {RULE}"
        )
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    return matrix


def _symmetric(matrix: Any) -> Any:
    """The matrix, evened out if only rounding keeps it from being symmetric."""
    if not (matrix != matrix.T).nnz:
        return matrix
    rows, columns = (abs(matrix - matrix.T) > 1e-12 * matrix).nonzero()
    if len(rows):
        raise SimpleLocalError(
            f"The adjacency is not symmetric, first at ({rows[0]}, {columns[0]}). "
            "To ignore direction, pass adjacency + adjacency.T."
        )
    return ((matrix + matrix.T) / 2).tocsr()


def _edge_weights(edges: list[tuple[Any, Any, dict[str, Any]]], key: str | None, default: float | None) -> Array:
    weights = np.ones(len(edges))
    if key is None:
        return weights
    if edges and not any(key in data for _, _, data in edges):
        keys = {str(name) for _, _, data in edges for name in data}
        raise SimpleLocalError(f"No edge has the property {key!r}.{suggestion(key, keys)}")
    for i, (tail, head, data) in enumerate(edges):
        weight = default if data.get(key) is None else data[key]
        if problem := weight_problem(weight, key):
            raise SimpleLocalError(f"The edge between {tail!r} and {head!r} {problem}")
        weights[i] = weight
    return weights


def _merged_matrix(tails: Array, heads: Array, weights: Array, size: int, aggregation: str) -> Any:
    """The symmetric matrix in which each pair of nodes has one entry."""
    import scipy.sparse as sp

    codes = np.minimum(tails, heads) * size + np.maximum(tails, heads)
    pairs, pair_of_edge = np.unique(codes, return_inverse=True)
    merged = np.zeros(len(pairs))
    combine = np.maximum if aggregation == "single" else np.add
    combine.at(merged, pair_of_edge, weights)
    upper = sp.csr_array((merged, np.divmod(pairs, max(size, 1))), shape=(size, size))
    return (upper + sp.triu(upper, k=1).T).tocsr()
