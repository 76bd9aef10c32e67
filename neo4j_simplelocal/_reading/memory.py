"""The public graph in memory: from NetworkX, from SciPy or from a file."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _options
from .._errors import SimpleLocalError, suggestion, warn
from .._files.weights import weight_problem
from .._flow.jit import Array
from .._values import as_number, plain_scalar
from .adjacency import checked_adjacency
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


class _Unset:
    def __repr__(self) -> str:
        return "<not given>"


_UNSET: Any = _Unset()


class MemoryGraph(Graph):
    """A graph for which no server is needed. Make one with `from_networkx`, `from_scipy` or `from_file`."""

    _backend: Matrix

    def __init__(
        self, matrix: Any, names: Sequence[Any] | None = None, max_degree: int | None = None, **unknown: Any
    ) -> None:
        """The same as `from_scipy`, with `names` for the rows."""
        options = _checked((), {"max_degree": max_degree} | unknown)
        if not isinstance(matrix, Matrix):
            matrix = Matrix(*checked_adjacency(matrix, names), options["max_degree"])
        super().__init__(matrix)

    @classmethod
    def from_scipy(cls, adjacency: Any, *, max_degree: int | None = None, **unknown: Any) -> MemoryGraph:
        """From a symmetric matrix, in which a diagonal entry is one loop.

        Nodes are named by their rows, or by the labels of a data frame.
        """
        return cls(adjacency, max_degree=max_degree, **unknown)

    @classmethod
    def from_networkx(
        cls,
        g: nx.Graph[Any],
        relationship_weight_property: str | None = _UNSET,
        *,
        weight: str | None = _UNSET,
        default_weight: float | None = None,
        aggregation: str = "sum",
        max_degree: int | None = None,
        **unknown: Any,
    ) -> MemoryGraph:
        """From any NetworkX graph. Direction is ignored, and parallel edges add up.

        Each edge weighs 1, unless `weight` or `relationship_weight_property` names an attribute. If the graph has
        weights and neither is given, not even as None, it warns.
        """
        if not hasattr(g, "is_multigraph"):
            raise SimpleLocalError(f"from_networkx needs a NetworkX graph, not {type(g).__name__}.")
        key = _weight_key(g, relationship_weight_property, weight)
        given = {
            "relationship_weight_property": key,
            "default_weight": default_weight,
            "aggregation": aggregation,
            "max_degree": max_degree,
        }
        options = _checked(_options.WEIGHTS, given | unknown)
        ids = {node: id for id, node in enumerate(g)}
        edges = list(g.edges(data=True))
        tails = np.array([ids[tail] for tail, _, _ in edges], np.int64)
        heads = np.array([ids[head] for _, head, _ in edges], np.int64)
        weights = _edge_weights(edges, key, options["default_weight"])
        names = [plain_scalar(node) if isinstance(node, np.generic) else node for node in g]
        return cls._from_edges(tails, heads, weights, names, options)

    @classmethod
    def from_file(cls, path: str | PathLike[str], *, aggregation: str = "sum", **options: Any) -> MemoryGraph:
        """From a file, plain or packed: a table as text or xlsx, Matrix Market, GraphML, GEXF, GML, Pajek or JSON.

        A table may hold edges, triples, an adjacency list or a matrix. Keys stay text unless `key_type="integer"`, and
        weights are used if there are any. Where a file can be read in two ways, the error shows how each begins, with
        the options that choose it: `source_column`, `target_column`, `weight_column`, `default_weight`, `key_type`,
        `key_attribute`, `layout`, `two_mode`, `header`, `delimiter`, `decimal`, `encoding` or `sheet`.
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
        return cls(Matrix(matrix, names, options["max_degree"], counts))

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


def _weight_key(g: nx.Graph[Any], ours: Any, theirs: Any) -> Any:
    """The attribute that holds the weights, by this package's name for the option or by NetworkX's."""
    given = [key for key in (ours, theirs) if key is not _UNSET]
    if len(given) == 2 and ours != theirs:
        raise SimpleLocalError("Give `weight` or `relationship_weight_property`, not both: they mean the same.")
    if not given:
        _warn_if_weighted(g)
    return given[0] if given else None


def _warn_if_weighted(g: nx.Graph[Any]) -> None:
    for _, _, data in g.edges(data=True):
        for key, value in data.items():
            if str(key).lower() == "weight" and as_number(value) not in (None, 1):
                warn(
                    f"The edges have the attribute {key!r}, but each is taken to weigh 1. "
                    f"Give weight={key!r} to use it, or weight=None to leave it out without this warning."
                )
                return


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
