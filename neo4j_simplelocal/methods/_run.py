"""What all methods share: checking a call, feeding a kernel, stopping early, and reporting."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np

from .. import _options
from .._community import Community, Origin, Work, in_order, with_origin
from .._errors import SimpleLocalError, warn
from ..flow._jit import Array
from ..flow._solver import Solver
from ..graphs._reader import Graph, Meter, Progress, Reader, Stop

NO_NODES = np.empty(0, np.int64)


class Run:
    def __init__(self, method: str, graph: Graph, reader: Reader, options: dict[str, Any]) -> None:
        self.reader, self.region, self.meter, self.options = reader, reader.region, reader.meter, options
        self.stop: Stop | None = None
        self._method, self._graph = method, graph
        self._given = NO_NODES

    def start(self, names: tuple[Any, ...], hops: int = 0) -> Array:
        """Find and hold the given nodes, and all within `hops` of them. A run that cannot do so fails."""
        try:
            nodes = self._given = np.unique(self.reader.find(names))
            self.reader.hold(nodes)
            for _ in range(hops):
                self.meter.end_round()
                nodes, before = self.region.neighbourhood(nodes), nodes
                if len(nodes) == len(before):
                    break
                self.reader.hold(nodes)
        except Stop as stop:
            what = "reference set" if self._method == "improve" else "seeds"
            fewer = ", or give fewer `hops`" if hops else ""
            cause, remedy = self._explain(stop)
            raise SimpleLocalError(f"The run {cause} before it had read its {what}. {remedy}{fewer}.") from None
        self.meter.end_round()
        return nodes

    def feed(self, advance: Callable[[], Array | None]) -> None:
        """Read the nodes that a kernel asks for, until it answers None."""
        while (wanted := advance()) is not None:
            if len(wanted):
                self.reader.learn(wanted)
                self.meter.end_round()
            self.meter.check_clock()

    def solve(self, solver: Solver) -> bool:
        """Feed a solver, and tell whether it proved its answer. If reading stops, it makes the best of what it has."""
        with self.stoppable():
            self.feed(solver.advance)
            return True
        with self.stoppable():
            self.meter.check_clock()
            solver.seal()
            self.feed(solver.advance)
        return False

    @contextmanager
    def stoppable(self) -> Iterator[None]:
        """Note the first reason to stop, and go on after the block."""
        try:
            yield
        except Stop as stop:
            self.stop = self.stop or stop

    def conductance(self, cut: float, volume: float) -> float | None:
        smaller = volume  # assumed, if the run has stopped before it could tell
        with self.stoppable():
            smaller = self.reader.total_volume(2 * volume) - volume
        return cut / smaller if smaller > 1e-9 * volume else None

    def community(
        self,
        members: Array,
        *,
        reference: Array = NO_NODES,
        score: float | None = None,
        optimal: bool = False,
        chosen: bool = True,
        profile: tuple[tuple[int, float], ...] = (),
    ) -> Community:
        """A result, still without the run's final report."""
        cut, volume, parts = self.region.measure(members)
        names = self.reader.names
        inside = np.zeros(len(self.region.nodes), bool)
        inside[members] = True
        found = Community(
            nodes=in_order(names(members)),
            dropped=in_order(names(reference[~inside[reference]])),
            cut=cut,
            volume=volume,
            conductance=self.conductance(cut, volume),
            relative_conductance=score,
            components=int(parts.max(initial=0)),
            optimal=optimal,
            stop_reason="converged",
            chosen=chosen,
            work=Work(),
        )
        settings = tuple(item for item in self.options.items() if item[1] not in (None, ()))
        isolated = tuple(names(members[self.region.view.nodes["degree"][members] == 0]))
        origin = Origin(self._method, settings, tuple(names(self._given)), isolated, profile, self._graph)
        return with_origin(found, origin)

    def finish(self, *communities: Community) -> list[Community]:
        """The results with the run's cost and the reason why it ended."""
        self.reader.settle()
        ending: dict[str, Any] = {"work": self.meter.close()}
        if self.stop is not None:
            cause, remedy = self._explain(self.stop)
            warn(f"The run {cause}, so this is the best set so far and not proved optimal. {remedy}.")
            ending |= {"optimal": False, "stop_reason": self.stop.reason}
        for community in communities:
            community.__dict__.update(ending)  # No caller has seen them yet.
        return list(communities)

    def _explain(self, stop: Stop) -> tuple[str, str]:
        if stop.reason == "graph_changed":
            return "saw the graph change under it", "Run it again"
        limit = f"{self.meter.max_reads:,} relationships" if stop.reason == "max_reads" else f"{self.meter.timeout} s"
        return f"reached `{stop.reason}` ({limit})", f"{stop.detail} Raise `{stop.reason}`".strip()


def checked(method: str, given: Mapping[str, Any]) -> dict[str, Any]:
    return _options.check(_options.METHODS[method], given)


def named(nodes: Any, what: str) -> tuple[Any, ...]:
    names = _options.nodes(nodes, what)
    if not names:
        raise SimpleLocalError(f"`{what}` is empty. Give at least one node.")
    return names


def check_graph(graph: Graph) -> None:
    if not isinstance(graph, Graph):
        raise SimpleLocalError(
            f"The graph must be a Neo4jGraph or a MemoryGraph, not {type(graph).__name__}. "
            "Wrap it: Neo4jGraph(driver), MemoryGraph.from_networkx(g) or MemoryGraph.from_scipy(adjacency)."
        )


@contextmanager
def running(method: str, graph: Graph, options: dict[str, Any], progress: Progress | None) -> Iterator[Run]:
    check_graph(graph)
    with graph._reading(Meter(options["max_reads"], options["timeout"], progress)) as reader:
        yield Run(method, graph, reader, options)
