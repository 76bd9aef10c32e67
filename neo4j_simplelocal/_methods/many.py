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
WINDOW = 64  # tasks under way; the rest wait unsubmitted, so memory does not grow with the batch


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

    The runs share a bounded cache of neighbourhoods. They go on threads, or on `executor`: any
    `concurrent.futures.Executor` or a Dask `Client`, which stays the caller's. The budgets are for each run, and
    `progress` is called with each finished run's `Work`.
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
    check_batch(backend, options)
    batch = _Batch(backend, options, token=uuid.uuid4().hex)
    pending: deque[tuple[Any, int]] = deque()  # futures, each with the number of its seed sets
    with ExitStack() as cleanup:
        if executor is None:
            executor = cleanup.enter_context(ThreadPoolExecutor(_thread_count(backend)))
        submit = _submitter(executor, batch)
        try:
            for chunk in _chunks(seed_sets, travelling=not isinstance(executor, ThreadPoolExecutor)):
                pending.append((_submit_or_fail(submit, chunk), len(chunk.seed_sets)))
                while len(pending) >= WINDOW or (pending and pending[0][0].done()):
                    yield from _collect(*pending.popleft())
            while pending:
                yield from _collect(*pending.popleft())
        finally:
            batch.abandoned = True
            for future, _ in pending:
                future.cancel()


def check_batch(backend: Backend, options: dict[str, Any]) -> None:
    """What would fail every run fails the batch, and at once."""
    with backend.reading(Meter()) as reader:
        if options["member_labels"]:
            reader.select_members(options["member_labels"])
        reader.find(())


def _thread_count(backend: Backend) -> int:
    cores = os.cpu_count() or 1
    return min(MOST_THREADS, cores + 2 if backend.waits_for_database else cores)


def _chunks(seed_sets: Sequence[Any], travelling: bool) -> Iterator[_Chunk]:
    step = max(1, min(CHUNK, len(seed_sets) // 8)) if travelling else 1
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
    results: list[Outcome] = []
    for seeds in chunk.seed_sets:
        try:
            results += communities("detect", batch.backend, seeds, batch.options, batch.stop_if_abandoned, batch.cache)
        except Exception as error:
            results.append(SimpleLocalError(explanation(error)))  # without the frames, which hold all that the run read
    return results


def _collect(future: Any, count: int) -> list[Outcome]:
    try:
        return list(future.result())
    except Exception as error:
        lost = SimpleLocalError(f"The executor lost this run ({type(error).__name__}: {error}). Run it again.")
        return [lost] * count
