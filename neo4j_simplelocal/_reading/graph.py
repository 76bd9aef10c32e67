"""What the methods take for a graph: a front on a backend."""

from __future__ import annotations

from .._errors import SimpleLocalError
from .reader import Backend


class Graph:
    def __init__(self, backend: Backend) -> None:
        self._backend = backend


def backend_of(graph: Graph) -> Backend:
    if not isinstance(graph, Graph):
        raise SimpleLocalError(
            f"The graph must be a Neo4jGraph or a MemoryGraph, not {type(graph).__name__}. "
            "Wrap it: Neo4jGraph(driver), MemoryGraph.from_networkx(g) or MemoryGraph.from_scipy(adjacency)."
        )
    return graph._backend
