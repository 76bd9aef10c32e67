"""One transaction on the Bolt driver, with an end to each wait.

A transaction's timeout is kept by the server. The driver itself waits two minutes on a connection that has gone silent,
and nothing can interrupt it. So a call that must end in time is made in another thread, while its caller keeps watch.
"""

from __future__ import annotations

import asyncio
import math
import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

import neo4j
from neo4j.exceptions import IncompleteCommit, ServiceUnavailable

from ..._reading.budget import NoAnswer
from .background import in_background
from .database import Convert, Result
from .failures import FAILURES, Silence, SilentStart

APP = "neo4j-simplelocal"  # in each transaction's metadata
SHORTEST_TIMEOUT, LONGEST_TIMEOUT = 0.001, 1e8  # seconds; to the server, 0 means no limit
GRACE = 3.0  # seconds past a timeout: the server looks for transactions that are over theirs only every two
LEAST_TO_BEGIN, MOST_TO_BEGIN = 1.0, 15.0  # seconds
TICK = 0.1  # seconds between looks at a call that has not returned

Watch = Callable[[], None]  # ends a wait by raising


class Transaction:
    """Begins at its first query, and again after a failure. `watch` is called again and again while a query waits."""

    def __init__(
        self,
        open_session: Callable[[], neo4j.Session],
        on_answer: Callable[[neo4j.ServerInfo | None], None],
        deadline: float,
        metadata: Mapping[str, Any] | None = None,
        watch: Watch | None = None,
    ) -> None:
        """`on_answer` is told whenever the server has answered, and which it is if that is known."""
        self._open_session, self._on_answer = open_session, on_answer
        self._deadline, self._watch = deadline, watch
        self._metadata = {"app": APP, **(metadata or {})}
        self._session: neo4j.Session | None = None
        self._transaction: neo4j.Transaction | None = None
        self._tries = self._queries = 0

    def run(self, query: str, each: Convert = list, /, **parameters: Any) -> list[Any]:
        with self._guarded():
            if self._transaction is None:
                self._transaction = self._begin()
            read = partial(self._read, self._transaction, query, each, parameters)
            if self._deadline == math.inf and self._watch is None:
                return read()
            return self._wait_for(read, self._deadline + GRACE, NoAnswer, self._watch)

    def commit(self) -> None:
        with self._guarded():
            if self._transaction is not None:
                unheard = partial(IncompleteCommit, "the commit got no answer")
                self._wait_for(self._transaction.commit, self._deadline + GRACE, unheard)
                self._transaction = None

    def close(self) -> None:
        if self._session is not None:
            with suppress(*FAILURES):
                self._wait_for(self._session.close, time.monotonic() + GRACE, partial(Silence, GRACE))
        self._session = self._transaction = None

    def _read(self, transaction: neo4j.Transaction, query: str, each: Convert, parameters: dict[str, Any]) -> list[Any]:
        result = transaction.run(query, parameters)
        rows = list(map(each, result))
        self._queries += 1
        if self._queries == 1:
            self._on_answer(result.consume().server)
        return rows

    def _begin(self) -> neo4j.Transaction:
        """A server begins at once, unless it waits for a bookmark. The first try leaves time for another."""
        self._session = self._open_session()
        self._tries += 1
        left = max(self._deadline - time.monotonic(), SHORTEST_TIMEOUT)
        patience = min(max(left / 3 if self._tries == 1 else left + GRACE, LEAST_TO_BEGIN), MOST_TO_BEGIN)
        timeout = left if left < LONGEST_TIMEOUT else None
        begin = partial(self._session.begin_transaction, metadata=self._metadata, timeout=timeout)
        try:
            transaction = self._wait_for(begin, time.monotonic() + patience, partial(SilentStart, patience))
        except ValueError as error:  # how the driver reports a host name that does not resolve
            raise ServiceUnavailable(str(error)) from error
        self._on_answer(None)
        return transaction

    def _wait_for(
        self, call: Callable[[], Result], until: float, overdue: Callable[[], Exception], watch: Watch | None = None
    ) -> Result:
        pending = in_background(call)
        try:
            while not wait([pending], TICK).done:
                if time.monotonic() > until:
                    raise overdue()
                if watch is not None:
                    watch()
        except BaseException:
            self._abandon(pending)
            raise
        return pending.result()

    def _abandon(self, pending: Future[Any]) -> None:
        """The server ends a transaction whose connection closes. The driver then drops its idle connections too."""
        session, self._session, self._transaction = self._session, None, None
        connection = getattr(session, "_connection", None)  # The driver has no public way.
        if connection is not None:
            connection.kill()  # Were only its socket closed, the driver would log that as a fault.
            wait([pending], LEAST_TO_BEGIN)
        pending.add_done_callback(lambda _: _drop_connection(session))

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        try:
            yield
        except BufferError as error:
            # The driver cannot enlarge its buffer while a profiler, such as a Dask worker's, holds one of its frames.
            self._drop()
            raise ServiceUnavailable(str(error)) from error
        except Exception:
            self.close()
            raise
        except BaseException:
            self._drop()  # Ctrl-C. Closing would wait for the query.
            raise

    def _drop(self) -> None:
        _drop_connection(self._session)
        self._session = self._transaction = None


def _drop_connection(session: neo4j.Session | None) -> None:
    """By leaving the session as a cancelled task does."""
    if session is not None:
        session.__exit__(asyncio.CancelledError, None, None)  # type: ignore[no-untyped-call]
