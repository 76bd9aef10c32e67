"""`detect` for many seed sets: on threads, on any executor, or on a Dask cluster."""

from __future__ import annotations

import os
import pickle
import threading
import uuid
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import ExitStack
from typing import Any

from .. import _options
from .._community import Community
from .._errors import SimpleLocalError, explanation
from .._options import MAX_READS
from ..graphs._memory import MemoryGraph
from ..graphs._reader import Graph, Meter, Progress
from ._detect import detect
from ._run import check_graph, checked

Outcome = Community | SimpleLocalError

CHUNK = 16  # seed sets in a task that may have to travel to another process
WINDOW = 64  # tasks under way; the rest wait unsubmitted, so memory does not grow with the batch


def detect_many(
    graph: Graph,
    seed_sets: Iterable[Iterable[Any]],
    *,
    executor: Any = None,
    size: int | None = None,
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
    options = checked("detect", {"size": size, "max_reads": max_reads, "timeout": timeout} | unknown)
    Meter(max_reads, progress=progress)  # checks `progress`
    results = []
    for outcome in outcomes(graph, _options.listed(seed_sets, "seed_sets"), options, executor):
        results.append(outcome)
        if progress is not None and isinstance(outcome, Community):
            progress(outcome.work)
    return results


def outcomes(
    graph: Graph, seed_sets: Sequence[Any], options: dict[str, Any], executor: Any = None
) -> Generator[Outcome]:
    check_graph(graph)
    with graph._reading(Meter(MAX_READS)) as reader:  # What would fail every run fails the batch, and at once.
        reader.find(())
    batch = _Batch(graph._for_batch(), options)
    pending: deque[tuple[Any, int]] = deque()
    with ExitStack() as cleanup:
        cleanup.callback(batch.graph._end_batch)
        if executor is None:
            cores = os.cpu_count() or 1
            executor = cleanup.enter_context(ThreadPoolExecutor(min(8, cores + 2 * (type(graph) is not MemoryGraph))))
        submit = _submitter(executor, batch)
        step = 1 if isinstance(executor, ThreadPoolExecutor) else max(1, min(CHUNK, len(seed_sets) // 8))
        try:
            for start in range(0, len(seed_sets), step):
                chunk = [
                    list(seeds) if isinstance(seeds, Iterator) else seeds for seeds in seed_sets[start : start + step]
                ]
                pending.append((submit(chunk), len(chunk)))
                while len(pending) >= WINDOW or (pending and pending[0][0].done()):
                    yield from _collect(*pending.popleft())
            while pending:
                yield from _collect(*pending.popleft())
        finally:
            batch.abandoned = True
            for future, _ in pending:
                future.cancel()


class _Batch:
    """What every task needs. Each process unpickles it once, so that its tasks share a driver and a cache."""

    def __init__(self, graph: Graph, options: dict[str, Any]) -> None:
        self.graph, self.options, self.token, self.abandoned = graph, options, uuid.uuid4().hex, False
        self._packed: bytes | None = None

    def pack(self) -> bytes:
        self._packed = self._packed or pickle.dumps(self.graph)
        return self._packed

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpack, (self.token, self.pack(), self.options)

    def check(self, _: object) -> None:
        if self.abandoned:
            raise SimpleLocalError("The batch was abandoned.")


_unpacked: dict[str, _Batch] = {}
_unpacking = threading.Lock()


def _unpack(token: str, packed: bytes, options: dict[str, Any]) -> _Batch:
    with _unpacking:
        if token not in _unpacked:
            _unpacked.clear()  # An earlier batch lives on only while its tasks hold it.
            batch = _unpacked[token] = _Batch(pickle.loads(packed)._for_batch(), options)
            batch.token, batch._packed = token, packed
        return _unpacked[token]


def _submitter(executor: Any, batch: _Batch) -> Callable[[list[Any]], Any]:
    def guarded(submit: Callable[[list[Any]], Any]) -> Callable[[list[Any]], Any]:
        def attempt(chunk: list[Any]) -> Any:
            try:
                return submit(chunk)
            except RuntimeError as error:  # The pool has broken or was shut down; what it finished is kept.
                failed: Future[list[Outcome]] = Future()
                failed.set_exception(error)
                return failed

        return attempt

    if isinstance(executor, Executor):
        if isinstance(executor, ProcessPoolExecutor):
            batch.pack()
        return guarded(lambda chunk: executor.submit(_run, batch, _Chunk(chunk)))
    if not hasattr(executor, "scheduler_info"):
        raise SimpleLocalError(f"`executor` must be a concurrent.futures.Executor or a Dask Client, not {executor!r}.")
    batch.pack()
    # A task, unlike scattered data, is computed again if its worker dies. Random keys keep the login out of names.
    shared = executor.submit(_same, batch, key=f"simplelocal-graph-{batch.token}")
    return guarded(lambda chunk: executor.submit(_run, shared, _Chunk(chunk), key=f"simplelocal-{uuid.uuid4().hex}"))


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
            results.append(detect(batch.graph, seeds, progress=batch.check, **batch.options))
        except Exception as error:
            results.append(SimpleLocalError(explanation(error)))  # without the frames, which hold all that the run read
    return results


def _collect(future: Any, count: int) -> list[Outcome]:
    try:
        return list(future.result())
    except Exception as error:
        return [
            SimpleLocalError(f"The executor lost this run ({type(error).__name__}: {error}). Run it again.")
        ] * count
