"""One run's reading of a graph, and the meter that holds it to its budgets."""

from __future__ import annotations

import math
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from .._community import Community, Work
from .._errors import SimpleLocalError
from ..flow._jit import Array
from ..flow._region import Region

if TYPE_CHECKING:
    import networkx as nx

Progress = Callable[[Work], object]


class Stop(Exception):
    """The run can read no more. A method answers it with the best set so far."""

    def __init__(self, reason: str, detail: str = "") -> None:
        super().__init__(reason, detail)
        self.reason, self.detail = reason, detail


class Meter:
    def __init__(self, max_reads: int, timeout: float | None = None, progress: Progress | None = None) -> None:
        if progress is not None and not callable(progress):
            raise SimpleLocalError(f"`progress` must be a function that takes a Work, not {progress!r}.")
        self.max_reads, self.timeout = max_reads, timeout
        self.queries = self.reads = 0
        self.recalled = 0  # reads that a batch's cache spared: they count against the budget, as in a single run
        self.database_seconds = self.expanded_volume = 0.0
        self.volume_bound: float | None = None
        self._progress = progress
        self._started = time.perf_counter()
        self._rounds: list[int] = []
        self._reads_in_rounds = 0

    @property
    def reads_left(self) -> int:
        return self.max_reads - self.reads - self.recalled

    @property
    def seconds_left(self) -> float:
        return math.inf if self.timeout is None else self._started + self.timeout - time.perf_counter()

    def check_clock(self) -> None:
        if self.seconds_left <= 0:
            raise Stop("timeout")

    def end_round(self) -> None:
        self._rounds.append(self.reads - self._reads_in_rounds)
        self._reads_in_rounds = self.reads
        if self._progress is not None:
            self._progress(self.work())

    def close(self) -> Work:
        """The final report. Reads since the last round make a round of their own."""
        if self.reads > self._reads_in_rounds:
            self.end_round()
        return self.work()

    def work(self) -> Work:
        return Work(
            queries=self.queries,
            rounds=len(self._rounds),
            relationships_read=self.reads,
            reads_by_round=tuple(self._rounds),
            expanded_volume=self.expanded_volume,
            volume_bound=self.volume_bound,
            database_seconds=self.database_seconds,
            solver_seconds=max(0.0, time.perf_counter() - self._started - self.database_seconds),
        )


class Reader(ABC):
    """Fills a region. Nodes are the region's numbers, except in `find` and `names`. Any read may raise `Stop`."""

    def __init__(self, region: Region, meter: Meter) -> None:
        self.region, self.meter = region, meter

    @abstractmethod
    def find(self, names: Sequence[Any]) -> Array:
        """The nodes with these names, in the same order."""

    @abstractmethod
    def names(self, nodes: Array) -> list[Any]:
        """The names of nodes that were found or are held."""

    @abstractmethod
    def hold(self, nodes: Array) -> None:
        """Read the whole rows of those of these nodes that are not yet held."""

    @abstractmethod
    def learn(self, nodes: Array) -> None:
        """Learn more of each of these unheld nodes: its row, or at least a better bound on its degree."""

    @abstractmethod
    def total_volume(self, enough: float = math.inf) -> float:
        """The lesser of vol(V) and `enough`, reading no more than it takes to tell."""

    def settle(self) -> None:  # noqa: B027 (only a graph in memory has anything to settle)
        """Bring the meter up to date with the rows that kernels took by themselves."""

    def too_large(self, node: int, size: int) -> Stop:
        """The stop for a row that the budget has no room for."""
        hub = size > self.meter.max_reads / 10
        name = self.captions(np.array([node]))[0] if hub else None
        return Stop("max_reads", f"Node {name!r} is a hub with {size:,} relationships." if hub else "")

    @abstractmethod
    def captions(self, nodes: Array) -> list[str]:
        """What to call any nodes of the region, in a message or a picture."""


class Graph(ABC):
    @abstractmethod
    def _reading(self, meter: Meter) -> AbstractContextManager[Reader]: ...

    @abstractmethod
    def _stored_relationships(self) -> int:
        """How many relationships the whole store has."""

    def _for_batch(self) -> Self:
        """The same graph for runs that share what they read."""
        return self

    def _end_batch(self) -> None:  # noqa: B027 (a graph in memory shares nothing)
        """Let go of what they read."""

    def to_networkx(self, community: Community) -> nx.Graph[Any]:
        """The subgraph of a community's members, with parallel relationships merged into one `weight`."""
        from ._subgraph import Subgraph

        return Subgraph.read(self, community).to_networkx()
