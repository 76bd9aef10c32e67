"""The public graph in memory: from NetworkX, from SciPy or from a file."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from os import PathLike
from typing import Any, TypeVar, Unpack

from ._checks import checked_name
from ._errors import SimpleLocalError
from ._graph import PublicGraph
from ._keywords import AnyGraphKeywords, FileKeywords, MatrixKeywords
from ._notices import Notice
from ._options import AnyGraphOptions, FileGraphOptions, Options
from ._reading.adjacency import checked_adjacency
from ._reading.edge_lists import matrix_of_file, matrix_of_networkx, warn_if_weighted
from ._reading.matrix import Matrix

Group = TypeVar("Group", bound=Options)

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

    def __init__(self, matrix: Any, names: Sequence[Any] | None = None, **options: Unpack[MatrixKeywords]) -> None:
        """The same as `from_scipy`, with `names` for the rows."""
        max_degree = _checked(AnyGraphOptions, options, without=("default_weight", "aggregation")).max_degree
        super().__init__(
            matrix if isinstance(matrix, Matrix) else Matrix(*checked_adjacency(matrix, names), max_degree)
        )

    @classmethod
    def from_scipy(cls, adjacency: Any, **options: Unpack[MatrixKeywords]) -> MemoryGraph:
        """From a sparse or dense matrix that is symmetric to within rounding. A diagonal entry is one loop.

        Nodes are named by their rows, or by the labels of a data frame.
        """
        return cls(adjacency, **options)

    @classmethod
    def from_networkx(cls, g: Any, weight: str | None = _UNSET, **options: Unpack[AnyGraphKeywords]) -> MemoryGraph:
        """From any NetworkX graph. Direction is ignored, and parallel edges add up.

        Each edge weighs 1, unless `weight` names an attribute. If the graph has weights and that is not given, not even
        as None, it warns.
        """
        if not hasattr(g, "is_multigraph"):
            raise SimpleLocalError(Notice("not_networkx", kind=type(g).__name__))
        checked = _checked(AnyGraphOptions, options)
        if weight is _UNSET:
            warn_if_weighted(g)
        return cls(matrix_of_networkx(g, None if weight in (_UNSET, None) else checked_name(weight, "weight"), checked))

    @classmethod
    def from_file(cls, path: str | PathLike[str], **options: Unpack[FileKeywords]) -> MemoryGraph:
        """From a plain or packed file: a table (text, xlsx, Parquet), Matrix Market, GraphML, GEXF, GML, Pajek or JSON.

        A table may hold edges, triples, an adjacency list or a matrix. Keys stay text unless `key_type="integer"`, and
        weights are used if there are any. How it read the file is logged at level INFO. Where a file can be read in two
        ways, the error shows how each begins, with the options that choose it.
        """
        return cls(matrix_of_file(path, _checked(FileGraphOptions, options)))

    def __repr__(self) -> str:
        return f"<MemoryGraph of {self._backend.size:,} nodes>"


def _checked(group: type[Group], given: Mapping[str, Any], without: Collection[str] = ()) -> Group:
    for name, needs in NEEDS_DATABASE.items():
        if given.get(name) is not None:
            raise SimpleLocalError(Notice("option_needs_store", option=name, needs=needs))
    if "relationship_weight_property" in given:
        raise SimpleLocalError(Notice("weights_in_memory"))
    return group.of({name: value for name, value in given.items() if name not in NEEDS_DATABASE}, without=without)
