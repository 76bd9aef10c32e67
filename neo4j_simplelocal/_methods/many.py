"""`detect` for many seed sets: on threads, on any executor, or on a Dask cluster."""

from __future__ import annotations

import os
import pickle
import threading
import uuid
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import ExitStack, closing
from functools import partial
from typing import Any

from .._community import Community
from .._errors import SimpleLocalError, explanation
from .._names import listed
from .._options import MAX_READS
from .._reading.budget import Meter, Progress, check_progress
from .._reading.graph import Graph, backend_of
from .._reading.reader import Backend
from .detect import communities
from .run import checked

Outcome = Community | SimpleLocalError

CHUNK = 16  # seed sets in a task that may have to travel to another process
MOST_THREADS = 8
MOST_CONNECTIONS = 4  # Decoding answers holds the GIL, so more threads would only get in each other's way.
LIKELY_WORKERS = 8  # of an executor that does not tell
WINDOW = 256  # seed sets under way


def detect_many(
    graph: Graph,
    seed_sets: Iterable[Iterable[Any]],
    *,
    executor: Any = None,
    size: int | None = None,
    keep: Iterable[Any] = (),
    exclude: Iterable[Any] = (),
    member_labels: Iterable[str] | None = None,
    max_reads: int = MAX_READS,
    timeout: float | None = None,
    progress: Progress | None = None,
    **unknown: Any,
) -> list[Outcome]:
    """For each seed set, in order, what `detect` returns or the error that it raises.

    On a database the runs advance in step, so that one query serves many, and they share a bounded cache. They go on
    threads, or on `executor`: any `concurrent.futures.Executor` or a Dask `Client`, which stays the caller's. The
    budgets are for each run, and `progress` is called with each finished run's `Work`.
    """
    given = {"size": size, "member_labels": member_labels, "max_reads": max_reads, "timeout": timeout}
    options = checked("detect", given | {"keep": keep, "exclude": exclude} | unknown)
    check_progress(progress)
    results = []
    with closing(outcomes(backend_of(graph), listed(seed_sets, "seed_sets"), options, executor)) as finished:
        for outcome in finished:
            results.append(outcome)
            if progress is not None and isinstance(outcome, Community):
                progress(outcome.work)
    return results


def outcomes(
    backend: Backend, seed_sets: Sequence[Any], options: dict[str, Any], executor: Any = None
) -> Generator[Outcome]:
    """The outcome of each seed set, in order, as soon as it is known."""
    batch = _Batch(backend, options, token=uuid.uuid4().hex)
    check_batch(backend, options, batch.cache)
    pending: deque[tuple[Any, int]] = deque()  # futures, each with the number of its seed sets
    with ExitStack() as cleanup:
        if executor is None:
            executor = cleanup.enter_context(ThreadPoolExecutor(_thread_count(backend)))
        submit, workers = _submitter(executor, batch), _worker_count(executor)
        step = _chunk_size(backend, len(seed_sets), workers, travelling=not isinstance(executor, ThreadPoolExecutor))
        window = max(WINDOW // step, 4 * workers)  # The rest wait unsubmitted, so memory does not grow with the batch.
        try:
            for chunk in _chunks(seed_sets, step):
                pending.append((_submit_or_fail(submit, chunk), len(chunk.seed_sets)))
                while len(pending) >= window or (pending and pending[0][0].done()):
                    yield from _collect(*pending.popleft())
            while pending:
                yield from _collect(*pending.popleft())
        finally:
            batch.abandoned = True
            for future, _ in pending:
                future.cancel()


def check_batch(backend: Backend, options: dict[str, Any], cache: Any) -> None:
    """What would fail every run fails the batch, and at once."""
    with backend.reading(Meter(), cache) as reader:
        if options["member_labels"]:
            reader.select_members(options["member_labels"])
        reader.find(())


def _thread_count(backend: Backend) -> int:
    """With a database there are at least two, so that one solves while the other's query is in flight."""
    cores = os.cpu_count() or 1
    return min(max(cores, 2), MOST_CONNECTIONS) if backend.runs_in_step > 1 else min(cores, MOST_THREADS)


def _worker_count(executor: Any) -> int:
    if isinstance(executor, Executor):
        return int(getattr(executor, "_max_workers", LIKELY_WORKERS))  # There is no public way.
    return sum(executor.nthreads().values()) or LIKELY_WORKERS


def _chunk_size(backend: Backend, count: int, workers: int, travelling: bool) -> int:
    """Runs that go in step gain from company. For the others, short tasks spread the work more evenly."""
    if backend.runs_in_step > 1:
        return min(backend.runs_in_step, count // workers + 1)
    return min(CHUNK, count // (4 * workers) + 1) if travelling else 1


def _chunks(seed_sets: Sequence[Any], step: int) -> Iterator[_Chunk]:
    for start in range(0, len(seed_sets), step):
        part = seed_sets[start : start + step]
        yield _Chunk([list(seeds) if isinstance(seeds, Iterator) else seeds for seeds in part])


class _Batch:
    """What every task needs. Each process unpickles it once, so that its tasks share a driver and a cache."""

    def __init__(self, backend: Backend, options: dict[str, Any], token: str, packed: bytes | None = None) -> None:
        self.backend, self.options, self.token = backend, options, token
        self.cache = backend.new_cache()
        self.abandoned = False
        self._packed = packed

    def pack(self) -> bytes:
        if self._packed is None:
            self._packed = pickle.dumps(self.backend)
        return self._packed

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpack, (self.token, self.pack(), self.options)

    def stop_if_abandoned(self, _: object) -> None:
        if self.abandoned:
            raise SimpleLocalError("The batch was abandoned.")


_unpacked: dict[str, _Batch] = {}
_unpacking = threading.Lock()


def _unpack(token: str, packed: bytes, options: dict[str, Any]) -> _Batch:
    with _unpacking:
        if token not in _unpacked:
            _unpacked.clear()  # An earlier batch lives on only while its tasks hold it.
            _unpacked[token] = _Batch(pickle.loads(packed), options, token, packed)
        return _unpacked[token]


def _submitter(executor: Any, batch: _Batch) -> Callable[[_Chunk], Any]:
    if isinstance(executor, Executor):
        if isinstance(executor, ProcessPoolExecutor):
            batch.pack()  # so that a graph that cannot travel is refused here
        return lambda chunk: executor.submit(_run, batch, chunk)
    if not hasattr(executor, "scheduler_info"):
        raise SimpleLocalError(f"`executor` must be a concurrent.futures.Executor or a Dask Client, not {executor!r}.")
    batch.pack()
    # A task, unlike scattered data, is computed again if its worker dies. Random keys keep the login out of names.
    shared = executor.submit(_same, batch, key=f"simplelocal-graph-{batch.token}")
    return lambda chunk: executor.submit(_run, shared, chunk, key=f"simplelocal-{uuid.uuid4().hex}")


def _submit_or_fail(submit: Callable[[_Chunk], Any], chunk: _Chunk) -> Any:
    try:
        return submit(chunk)
    except RuntimeError as error:  # The pool has broken or was shut down; what it finished is kept.
        failed: Future[list[Outcome]] = Future()
        failed.set_exception(error)
        return failed


class _Chunk:
    """Keeps Dask from searching the seeds for names of tasks."""

    def __init__(self, seed_sets: list[Any]) -> None:
        self.seed_sets = seed_sets


def _same(batch: _Batch) -> _Batch:
    return batch


def _run(batch: _Batch, chunk: _Chunk) -> list[Outcome]:
    return batch.backend.run_all([partial(_outcome, batch, seeds) for seeds in chunk.seed_sets], batch.cache)


def _outcome(batch: _Batch, seeds: Any, cache: Any) -> Outcome:
    try:
        return communities("detect", batch.backend, seeds, batch.options, batch.stop_if_abandoned, cache)[0]
    except Exception as error:
        return SimpleLocalError(explanation(error))  # without the frames, which hold all that the run read


def _collect(future: Any, count: int) -> list[Outcome]:
    try:
        return list(future.result())
    except Exception as error:
        lost = SimpleLocalError(f"The executor lost this run ({type(error).__name__}: {error}). Run it again.")
        return [lost] * count
