"""The public graph in memory: from NetworkX, from SciPy or from a file."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from typing import TYPE_CHECKING, Any

from . import _options
from ._errors import SimpleLocalError
from ._graph import PublicGraph
from ._reading.adjacency import checked_adjacency
from ._reading.edge_lists import matrix_of_file, matrix_of_networkx, warn_if_weighted
from ._reading.matrix import Matrix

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


class MemoryGraph(PublicGraph):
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
        return cls(matrix_of_networkx(g, options))

    @classmethod
    def from_file(cls, path: str | PathLike[str], *, aggregation: str = "sum", **options: Any) -> MemoryGraph:
        """From a plain or packed file: a table (text, xlsx, Parquet), Matrix Market, GraphML, GEXF, GML, Pajek or JSON.

        A table may hold edges, triples, an adjacency list or a matrix. Keys stay text unless `key_type="integer"`, and
        weights are used if there are any. Where a file can be read in two ways, the error shows how each begins, with
        the options that choose it: `source_column`, `target_column`, `weight_column`, `default_weight`, `key_type`,
        `key_attribute`, `layout`, `two_mode`, `header`, `delimiter`, `decimal`, `encoding` or `sheet`.
        """
        options = _checked((*_options.FILE, _options.AGGREGATION), options | {"aggregation": aggregation})
        return cls(matrix_of_file(path, options))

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
        warn_if_weighted(g)
    return given[0] if given else None
