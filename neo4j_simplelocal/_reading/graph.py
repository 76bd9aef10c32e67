"""What the two public graphs have in common: each is a thin front on a backend."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .._community import Community
from .._errors import SimpleLocalError
from .reader import Backend
from .subgraph import as_networkx, read_subgraph

if TYPE_CHECKING:
    import networkx as nx


class Graph:
    def __init__(self, backend: Backend) -> None:
        self._backend = backend

    def to_networkx(self, community: Community) -> nx.Graph[Any]:
        """The subgraph of a community's members, with parallel relationships merged into one `weight`."""
        return as_networkx(read_subgraph(self._backend, community))


def backend_of(graph: Graph) -> Backend:
    if not isinstance(graph, Graph):
        raise SimpleLocalError(
            f"The graph must be a Neo4jGraph or a MemoryGraph, not {type(graph).__name__}. "
            "Wrap it: Neo4jGraph(driver), MemoryGraph.from_networkx(g) or MemoryGraph.from_scipy(adjacency)."
        )
    return graph._backend
