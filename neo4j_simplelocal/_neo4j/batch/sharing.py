"""What the tasks of a batch share within a process: the current cache, from which each group of runs starts."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from threading import Event

from ..._flow.warm import warm_up
from ..._reading.budget import Allowance
from ..._reading.reader import Reading, Sharing
from ..definition import Definition
from ..lookup.nodes import Lookup
from ..session.database import Database, Result
from .cache import Cache
from .lockstep import Lockstep
from .transaction import SharedTransaction

USUAL_READS = 20_000  # of a run: no more start together than a job's allowance has room for at this rate


class InStep(Sharing):
    def __init__(
        self, database: Database, graph: Definition, lookup: Lookup, allowance: Allowance, abandoned: Event
    ) -> None:
        self._database, self._graph, self._lookup = database, graph, lookup
        self._allowance, self._abandoned = allowance, abandoned
        self._cache = Cache()

    def run_all(self, runs: Sequence[Callable[[Reading], Result]]) -> list[Result]:
        warm_up()  # before any run's clock starts
        results: dict[int, Result] = {}
        width = len(runs)
        while unfinished := [number for number in range(len(runs)) if number not in results]:
            affordable = max(self._allowance.reads_left // USUAL_READS, 1)
            finished = self._lockstep().run({number: runs[number] for number in unfinished[: min(width, affordable)]})
            results |= finished
            width = len(finished)  # as many as had room
        return [results[number] for number in range(len(runs))]

    def _lockstep(self) -> Lockstep:
        if not self._cache.takes_new_runs:
            self._cache = Cache()
        transaction = SharedTransaction(self._database, self._abandoned)
        return Lockstep(self._graph, self._lookup, self._cache, transaction, self._allowance)
