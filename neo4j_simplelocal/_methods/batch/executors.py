"""The batch engine's own executors."""

from __future__ import annotations

import queue
import threading
import time
from collections.abc import Callable
from concurrent.futures import Executor, Future
from functools import partial
from typing import Any

GRACE = 2.0  # seconds for which a shutdown waits for tasks that are under way

Pending = tuple[Future[Any], Callable[[], Any]]


class ThisThread(Executor):
    """Runs each task as it is handed in: for a procedure, which has one transaction, and a job, with one allowance."""

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **options: Any) -> Future[Any]:
        future: Future[Any] = Future()
        future.set_result(function(*arguments, **options))
        return future


class DaemonThreads(Executor):
    """Python waits for the threads of a ThreadPoolExecutor, so a silent server could keep Ctrl-C from ending it."""

    def __init__(self, count: int) -> None:
        self.count = count
        self._pending: queue.SimpleQueue[Pending | None] = queue.SimpleQueue()
        self._threads = [threading.Thread(target=self._work, daemon=True) for _ in range(count)]
        for thread in self._threads:
            thread.start()

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **options: Any) -> Future[Any]:
        future: Future[Any] = Future()
        self._pending.put((future, partial(function, *arguments, **options)))
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        for _ in self._threads:
            self._pending.put(None)
        deadline = time.monotonic() + GRACE
        for thread in self._threads:
            thread.join(max(deadline - time.monotonic(), 0))

    def _work(self) -> None:
        for future, task in iter(self._pending.get, None):
            if future.set_running_or_notify_cancel():
                try:
                    future.set_result(task())
                except BaseException as error:
                    future.set_exception(error)
