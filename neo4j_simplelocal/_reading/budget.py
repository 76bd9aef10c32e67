"""The meter that counts a run's work and holds it to its budgets."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from .._community import Work
from .._errors import SimpleLocalError, Unavailable
from .._notices import Notice
from .._spelling import flag

Progress = Callable[[Work], object]

UNLIMITED = 2**62
LONGEST_SILENCE = 0.5  # seconds between calls of `progress`, which is where a caller can end a run


class Stop(Exception):
    """The run can read no more. A method answers it with the best set so far."""

    def __init__(self, reason: str, detail: str = "") -> None:
        super().__init__(reason, detail)
        self.reason, self.detail = reason, detail


class NoAnswer(Stop):
    """The time ran out, and the server did not even say so. More time would not have helped."""

    def __init__(self) -> None:
        super().__init__("timeout")

    def as_outage(self) -> Unavailable:
        return Unavailable(Notice("no_answer_in_time"))


def check_progress(progress: object) -> None:
    if progress is not None and not callable(progress):
        raise SimpleLocalError(Notice("progress_not_callable", progress=progress))


class Allowance:
    """What a worker lets all the runs of a job spend together, beside the budgets of each. It is for one thread."""

    def __init__(self, max_reads: int = UNLIMITED, timeout: float | None = None) -> None:
        self.reads_left = max_reads
        self._deadline = time.perf_counter() + (timeout or math.inf)

    @property
    def seconds_left(self) -> float:
        return self._deadline - time.perf_counter()


class Meter:
    def __init__(
        self,
        max_reads: int = UNLIMITED,
        timeout: float | None = None,
        progress: Progress | None = None,
        allowance: Allowance | None = None,
    ) -> None:
        check_progress(progress)
        self.max_reads, self.timeout = max_reads, timeout
        self._allowance = allowance or Allowance()
        self.queries = 0
        self.reads = 0
        self.recalled = 0  # reads that a batch's cache spared: they count against the budget, as in a single run
        self.database_seconds = 0.0
        self.expanded_volume = 0.0
        self.volume_bound: float | None = None
        self._progress = progress
        self._started = self._last_report = time.perf_counter()
        self._rounds: list[int] = []
        self._reads_in_rounds = 0

    @property
    def reads_left(self) -> int:
        return min(self._own_reads_left, self._allowance.reads_left)

    @property
    def seconds_left(self) -> float:
        return min(self._own_seconds_left, self._allowance.seconds_left)

    @property
    def _own_reads_left(self) -> int:
        return self.max_reads - self.reads - self.recalled

    @property
    def _own_seconds_left(self) -> float:
        return math.inf if self.timeout is None else self._started + self.timeout - time.perf_counter()

    def count_reads(self, count: int) -> None:
        self.reads += count
        self._allowance.reads_left -= count

    def spend(self, count: int) -> None:
        """Count reads that are about to be made, or stop if there is no room for them."""
        if count > self.reads_left:
            raise Stop("max_reads")
        self.count_reads(count)

    def cause_and_remedy(self, stop: Stop) -> tuple[Notice, Notice]:
        """Words to follow "The run", and a sentence without its full stop."""
        if stop.reason == "graph_changed":
            return Notice("saw_change"), Notice("run_again")
        if isinstance(stop, NoAnswer):
            return Notice("server_too_slow"), Notice("check_network")
        if stop.reason == "max_reads":
            limit = Notice("so_many_relationships", count=self.max_reads)
        else:
            limit = Notice("so_many_seconds", seconds=self.timeout)
        if self.is_held_by_allowance(stop):
            remedy = Notice("worker_limit_advice", detail=stop.detail)
            return Notice("worker_limit_reached", flag=flag(stop.reason)), remedy
        remedy = Notice("raise_budget_advice", detail=stop.detail, option=stop.reason)
        return Notice("budget_reached", option=stop.reason, limit=limit), remedy

    def is_held_by_allowance(self, stop: Stop) -> bool:
        if stop.reason == "max_reads":
            return self._allowance.reads_left < self._own_reads_left
        return self._allowance.seconds_left < self._own_seconds_left

    def restart_clock(self) -> None:
        self._started = time.perf_counter()

    def check_clock(self) -> None:
        if self.seconds_left <= 0:
            raise Stop("timeout")

    @contextmanager
    def waiting_for_database(self) -> Iterator[None]:
        started = time.perf_counter()
        try:
            yield
        finally:
            self.database_seconds += time.perf_counter() - started

    @contextmanager
    def paused(self) -> Iterator[None]:
        """The time within counts neither as work nor against the timeout, but for what is charged."""
        started = time.perf_counter()
        try:
            yield
        finally:
            self._started += time.perf_counter() - started

    def charge(self, database_seconds: float) -> None:
        """Count a share of a query that ran during a pause."""
        self.database_seconds += database_seconds
        self._started -= database_seconds

    def end_round(self) -> None:
        self._rounds.append(self.reads - self._reads_in_rounds)
        self._reads_in_rounds = self.reads
        self._report()

    def report_if_silent(self) -> None:
        """For a kernel that works on without reading."""
        if self._progress is not None and time.perf_counter() - self._last_report > LONGEST_SILENCE:
            self._report()

    def _report(self) -> None:
        if self._progress is not None:
            self._progress(self.work())
            self._last_report = time.perf_counter()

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
