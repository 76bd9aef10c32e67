"""Runs of a batch that advance in step, so that one query serves a round of them all.

Each run is a greenlet, and only one works at a time. A run that lacks something hands over a request and waits. Once
all wait, the requests of one kind are fetched into the memo together, and those runs go on. A run takes from the memo
just what its own query would have brought, so neither its answer nor its budget depends on its company.

The runs have one transaction open between them, and so need one connection.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from functools import partial
from typing import Any, NamedTuple

from greenlet import getcurrent, greenlet

from .._reading.budget import Meter, Stop
from .database import Convert, Cypher, Database, Result, Unavailable
from .definition import Definition
from .lookup import Lookup
from .memo import Memo, SharedMemo
from .prefetch import Prefetcher, Request

MOST_HELD = 1_000_000  # relationships, by the unfinished runs together: about 100 MB
ATTEMPTS = 2  # The shared transaction outlasts one run's, so it may meet a server's time limit that no run would.


class Waiting(NamedTuple):
    request: Request
    meter: Meter
    seconds_left: float


class Lockstep:
    """Stands in for the batch's cache, for the runs that it advances."""

    def __init__(self, database: Database, graph: Definition, lookup: Lookup, cache: SharedMemo) -> None:
        self._cache, self._memo = cache, cache.current()
        self._database, self._prefetcher = database, Prefetcher(graph, lookup, self._memo)
        self._transaction = ExitStack()
        self._open: tuple[object, Cypher] | None = None  # whose transaction it is, and its seam

    def current(self) -> Memo:
        """The runs keep to one memo, even if the cache has begun another."""
        return self._memo

    def forget(self) -> None:
        self._cache.forget()

    def run(self, runs: Mapping[int, Callable[[Lockstep], Result]]) -> dict[int, Result]:
        """The result of each run that finished, as the first always does.

        Where the runs would hold too much, the later half is given up, for the caller to start again.
        """
        tasks = {number: greenlet(partial(run, self)) for number, run in runs.items()}
        states: dict[int, Any] = {}  # a task's result once it is dead, and until then what it waits for
        try:
            for number, task in tasks.items():
                states[number] = task.switch()
            while waiting := {number: states[number] for number, task in tasks.items() if not task.dead}:
                if len(waiting) > 1 and sum(map(self._held, waiting.values())) > MOST_HELD:
                    for number in list(waiting)[len(waiting) // 2 :]:
                        tasks.pop(number).throw()
                    continue
                kind = min(one.request.kind for one in waiting.values())  # Those that lag catch up first.
                due = [number for number, one in waiting.items() if one.request.kind is kind]
                self._serve([waiting[number] for number in due])
                for number in due:
                    states[number] = tasks[number].switch()
            return {number: states[number] for number in tasks}
        finally:
            for task in tasks.values():
                task.throw()
            self._close()

    def wait_for(self, request: Request, meter: Meter) -> None:
        """For a run to call. Its clock stands still while others work."""
        meter.check_clock()
        waiting, scheduler = Waiting(request, meter, meter.seconds_left), getcurrent().parent
        assert scheduler is not None
        if self._open is not None and self._open[0] is meter:
            self._close()
        with meter.paused():
            scheduler.switch(waiting)

    def cypher_for(self, meter: Meter) -> Cypher:
        """For a run's own queries, whose transaction ends when the run's time is up."""

        def cypher(query: str, each: Convert = list, /, **parameters: Any) -> list[Any]:
            return self._seam(meter, meter.seconds_left)(query, each, **parameters)

        return cypher

    def _held(self, waiting: Waiting) -> int:
        return waiting.meter.reads + waiting.meter.recalled + self._prefetcher.size(waiting.request)

    def _serve(self, due: Sequence[Waiting]) -> None:
        """The queries count for the first of the runs, and their time for all alike."""
        seconds_left, cost = sum(one.seconds_left for one in due), Meter()

        def cypher(query: str, each: Convert = list, /, **parameters: Any) -> list[Any]:
            cost.queries += 1
            return self._seam(self, seconds_left)(query, each, **parameters)

        with cost.waiting_for_database():
            for _ in range(ATTEMPTS):
                try:
                    self._prefetcher.serve(cypher, [one.request for one in due])
                    break
                except Exception as error:  # Each run asks again by itself, and reports its own failure.
                    self._close()
                    if isinstance(error, Stop | Unavailable):
                        break
        due[0].meter.queries += cost.queries
        for one in due:
            one.meter.charge(cost.database_seconds / len(due))

    def _seam(self, owner: object, seconds_left: float) -> Cypher:
        if self._open is None or self._open[0] is not owner:
            self._close()
            self._open = owner, self._transaction.enter_context(self._database.reading(seconds_left))
        return self._open[1]

    def _close(self) -> None:
        self._open = None
        self._transaction.close()
