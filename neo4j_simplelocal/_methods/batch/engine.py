"""Cutting a batch into tasks, handing them to an executor, and collecting their outcomes in order."""

from __future__ import annotations

import os
import uuid
from collections import deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import Executor, Future, ProcessPoolExecutor, wait
from contextlib import ExitStack
from typing import Any, Protocol, TypeVar

from ..._errors import SimpleLocalError
from ..._notices import Notice
from ..._reading.reader import Backend
from .executors import DaemonThreads, ThisThread
from .tasks import Batch, Outcome, Question

LONGEST_TASK = 16  # seed sets whose runs share nothing; handing over a task can take as long as a short run
MOST_THREADS = 8
MOST_CONNECTIONS = 4  # Decoding answers holds the GIL, so more threads would only get in each other's way.
LIKELY_WORKERS = 8  # of an executor that does not tell
WINDOW = 256  # seed sets under way
TASKS_PER_WORKER = 4  # at least, so that none runs dry
TICK = 0.1  # seconds


Answer = TypeVar("Answer")


class Workload(Protocol[Answer]):
    """What all tasks need. It is pickled for other processes."""

    def run(self, items: Sequence[Any]) -> list[Answer]:
        """An answer for each."""

    def lost(self, error: SimpleLocalError) -> Answer:
        """The answer for an item whose task the executor has lost."""


class _Task:
    """Some seed sets or pages. It is a class to keep Dask from searching them for names of tasks."""

    def __init__(self, items: Sequence[Any]) -> None:
        self.items = items


def outcomes(
    backend: Backend, seed_sets: Sequence[Any], question: Question, executor: Any = None
) -> Generator[Outcome]:
    """The outcome of each seed set, in order, as soon as it is known. Close it to end the tasks under way.

    A seed's failure is its outcome. An error that is no seed's, such as an outage, is raised.
    """
    batch = Batch(backend, question)
    batch.check()
    yield from answers(batch, batch, seed_sets, executor)


def answers(
    batch: Batch, workload: Workload[Answer], items: Sequence[Any], executor: Any, step: int | None = None
) -> Generator[Answer]:
    """The same for any work that is done with this batch. A task has `step` items, or as many as suit seed sets."""
    pending: deque[tuple[Any, _Task]] = deque()  # futures, each with its task
    with ExitStack() as cleanup:
        if executor is None:
            executor = cleanup.enter_context(DaemonThreads(_thread_count(batch.backend)))
        submit, workers = _submitter(executor, batch, workload), _worker_count(executor)
        step = step or _task_size(batch.backend, len(items), executor, workers)
        # The rest wait unsubmitted, so that memory does not grow with the batch.
        window = max(WINDOW // step, TASKS_PER_WORKER * workers)
        try:
            for start in range(0, len(items), step):
                task = _Task(items[start : start + step])
                pending.append((_submit_or_fail(submit, task), task))
                while len(pending) >= window or (pending and pending[0][0].done()):
                    yield from _collect(workload, *pending.popleft())
            while pending:
                yield from _collect(workload, *pending.popleft())
        finally:
            batch.abandon()
            for future, _ in pending:
                future.cancel()


def _thread_count(backend: Backend) -> int:
    """With a database there are at least two, so that one solves while the other's query is in flight."""
    cores = os.cpu_count() or 1
    return min(max(cores, 2), MOST_CONNECTIONS) if backend.runs_in_step > 1 else min(cores, MOST_THREADS)


def _worker_count(executor: Any) -> int:
    if isinstance(executor, ThisThread):
        return 1
    if isinstance(executor, DaemonThreads):
        return executor.count
    if isinstance(executor, Executor):
        return int(getattr(executor, "_max_workers", LIKELY_WORKERS))  # There is no public way.
    return sum(executor.nthreads().values()) or LIKELY_WORKERS


def _task_size(backend: Backend, count: int, executor: Any, workers: int) -> int:
    """Runs that go in step gain from company. For the others, short tasks spread the work more evenly."""
    if backend.runs_in_step > 1:
        return min(backend.runs_in_step, count // workers + 1)
    if isinstance(executor, ThisThread):
        return 1
    return min(LONGEST_TASK, count // (TASKS_PER_WORKER * workers) + 1)


def _submitter(executor: Any, batch: Batch, workload: Workload[Any]) -> Callable[[_Task], Any]:
    if isinstance(executor, Executor):
        if isinstance(executor, ProcessPoolExecutor):
            batch.pack()  # so that a graph that cannot travel is refused here
        return lambda task: executor.submit(_run, workload, task)
    if not hasattr(executor, "scheduler_info"):
        raise SimpleLocalError(Notice("not_an_executor", executor=executor))
    batch.pack()
    # A task, unlike scattered data, is computed again if its worker dies. Random keys keep the login out of names.
    shared = executor.submit(_same, workload, key=f"simplelocal-graph-{batch.token}")
    return lambda task: executor.submit(_run, shared, task, key=f"simplelocal-{uuid.uuid4().hex}")


def _submit_or_fail(submit: Callable[[_Task], Any], task: _Task) -> Any:
    try:
        return submit(task)
    except RuntimeError as error:  # The pool has broken or was shut down; what it finished is kept.
        failed: Future[list[Any]] = Future()
        failed.set_exception(error)
        return failed


def _same(workload: Workload[Answer]) -> Workload[Answer]:
    return workload


def _run(workload: Workload[Answer], task: _Task) -> list[Answer] | Exception:
    """An error comes back as a value, so that it is not taken for a failure of the executor."""
    try:
        return workload.run(task.items)
    except Exception as error:
        return error


def _collect(workload: Workload[Answer], future: Any, task: _Task) -> list[Answer]:
    # Ctrl-C may reach another thread. That wakes no wait here, and Python acts on it only once this thread runs.
    while isinstance(future, Future) and not future.done():
        wait([future], TICK)
    try:
        answer: list[Answer] | Exception = future.result()
    except Exception as error:
        lost = SimpleLocalError(Notice("executor_lost_run", kind=type(error).__name__, error=error))
        return [workload.lost(lost)] * len(task.items)
    if isinstance(answer, Exception):
        raise answer
    return answer
