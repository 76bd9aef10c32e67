"""Runs of a batch that advance in step, so that one query serves a round of them all.

Each run is a greenlet, and only one works at a time. A run that lacks something hands over a request and waits. Once
all wait, the requests of one kind are fetched into the cache together, and those runs go on.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager, closing, nullcontext
from functools import partial
from typing import Any, NamedTuple

from greenlet import getcurrent, greenlet

from ..._errors import SimpleLocalError, Unavailable, listening, warn
from ..._notices import Notice
from ..._reading.budget import Allowance, Meter, Stop
from ..._reading.reader import Reader, Reading
from ..._reading.ties import Ties
from ..definition import Definition
from ..lookup.nodes import Lookup
from ..read.readers import reader_of
from ..session.database import Convert, Result
from .cache import Cache
from .requests import Fetcher, Request
from .shared_source import SharedSource
from .transaction import SharedTransaction

MOST_HELD = 1_000_000  # relationships, by the unfinished runs together: about 100 MB
ATTEMPTS = 2  # The shared transaction outlasts one run's, so it may meet a server's time limit that no run would.


class Waiting(NamedTuple):
    request: Request
    meter: Meter
    seconds_left: float


class Lockstep:
    """For one group of runs, in one thread."""

    def __init__(
        self, graph: Definition, lookup: Lookup, cache: Cache, transaction: SharedTransaction, allowance: Allowance
    ) -> None:
        self._graph, self._lookup, self._cache = graph, lookup, cache
        self._transaction, self._allowance = transaction, allowance
        self._fetcher = Fetcher(graph, lookup, cache)

    def run(self, runs: Mapping[int, Callable[[Reading], Result]]) -> dict[int, Result]:
        """The result of each run that finished, as the first always does.

        Where there is no room for them all, the later half is given up, for the caller to start again.
        """
        tasks = {number: greenlet(partial(run, self._reading)) for number, run in runs.items()}
        states: dict[int, Any] = {}  # a task's result once it is dead, and until then what it waits for
        with closing(self._transaction):
            try:
                for number, task in tasks.items():
                    states[number] = task.switch()
                while waiting := {number: states[number] for number, task in tasks.items() if not task.dead}:
                    if len(waiting) > 1 and not self._has_room_for(list(waiting.values())):
                        for number in list(waiting)[len(waiting) // 2 :]:
                            tasks.pop(number).throw()
                        continue
                    kind = min(one.request.kind for one in waiting.values())  # Those that lag catch up first.
                    due = [number for number, one in waiting.items() if one.request.kind is kind]
                    warnings = self._serve([waiting[number] for number in due])
                    for number in due:
                        states[number] = tasks[number].switch(warnings)
                        if self._allowance.seconds_left <= 0:  # The rest are given up, and not all cut short.
                            break
                return {number: states[number] for number in tasks}
            finally:
                for task in tasks.values():
                    task.throw()

    def _reading(self, meter: Meter, ties: Ties | None) -> AbstractContextManager[Reader]:
        def own_query(query: str, each: Convert = list, /, **parameters: Any) -> list[Any]:
            return self._transaction.cypher(meter, meter.seconds_left)(query, each, **parameters)

        with meter.waiting_for_database():
            meter.queries += self._lookup.prepare(own_query)
        source = SharedSource(own_query, meter, self._graph, self._lookup, self._cache, self._wait_for)
        return nullcontext(reader_of(source, ties))

    def _wait_for(self, request: Request, meter: Meter) -> None:
        """A run calls this. Its clock stands still while others work, which that of its transaction would not."""
        meter.check_clock()
        waiting, scheduler = Waiting(request, meter, meter.seconds_left), getcurrent().parent
        assert scheduler is not None
        self._transaction.close_if_owned_by(meter)
        with meter.paused():
            warnings = scheduler.switch(waiting)
        for message in warnings:
            warn(message)

    def _has_room_for(self, runs: Sequence[Waiting]) -> bool:
        """In memory, and in a job's allowance, which is better spent on finishing a few runs than on starting many."""
        held = sum(one.meter.reads + one.meter.recalled + self._fetcher.size(one.request) for one in runs)
        return held <= min(MOST_HELD, self._allowance.reads_left) and self._allowance.seconds_left > 0

    def _serve(self, due: Sequence[Waiting]) -> list[Notice]:
        """The queries count for the first of the runs, and their time for all alike. Returns their warnings."""
        cost = Meter()
        with listening(quiet=True) as heard, cost.waiting_for_database():
            self._fetch(due, cost)
        due[0].meter.queries += cost.queries
        for one in due:
            one.meter.count_reads(one.request.reads)
            one.meter.charge(cost.database_seconds / len(due))
        return heard

    def _fetch(self, due: Sequence[Waiting], cost: Meter) -> None:
        """If the server refuses or time runs out, each run asks again by itself, and reports its own failure."""
        seconds = max(one.seconds_left for one in due)

        def shared_query(query: str, each: Convert = list, /, **parameters: Any) -> list[Any]:
            cost.queries += 1
            return self._transaction.cypher(self, seconds)(query, each, **parameters)

        for _ in range(ATTEMPTS):
            try:
                self._fetcher.serve(shared_query, [one.request for one in due])
            except Unavailable:
                raise
            except Stop:
                self._transaction.close()
                return
            except SimpleLocalError:
                self._transaction.close()
            else:
                return
