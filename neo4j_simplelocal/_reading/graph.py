"""What the methods take for a graph: a front on a backend."""

from __future__ import annotations

from .._errors import SimpleLocalError
from .._notices import Notice
from .reader import Backend


class Graph:
    def __init__(self, backend: Backend) -> None:
        self._backend = backend


def backend_of(graph: Graph) -> Backend:
    if not isinstance(graph, Graph):
        raise SimpleLocalError(Notice("not_a_graph", kind=type(graph).__name__))
    return graph._backend
