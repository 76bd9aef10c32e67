"""The seam to the database on the Bolt driver: transactions and retries."""

from __future__ import annotations

import asyncio
import math
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from threading import Event
from typing import Any

import neo4j
import tenacity
from neo4j.exceptions import IncompleteCommit, ServiceUnavailable

from ..._errors import SimpleLocalError
from ..._reading.budget import Stop
from .connection import Borrowed, Connection, Owned
from .database import Convert, Cypher, Result, error_code
from .failures import FAILURES, hides_its_cause, is_retryable, reported
from .login import Login

RETRY_SECONDS = 30.0
FIRST_CONTACT_SECONDS = 2.0  # A server that has never answered is more likely misnamed than restarting.
SHORTEST_TIMEOUT, LONGEST_TIMEOUT = 0.001, 1e8  # seconds; to the server, 0 means no limit
INDEXES = """SHOW INDEXES YIELD type, entityType, labelsOrTypes, properties, state
WHERE type IN ['RANGE', 'TEXT'] AND entityType = 'NODE' AND properties = [$key]
RETURN labelsOrTypes[0], type, state"""


class Bolt:
    runs_in_step = 64  # A round trip of 40 ms then costs a run less than its own work does.

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._has_answered = False

    @property
    def name(self) -> str | None:
        return self._connection.database

    @classmethod
    def on(cls, driver: neo4j.Driver, database: str | None = None) -> Bolt:
        """With the caller's driver."""
        return cls(Borrowed(driver, database))

    @classmethod
    def connect(cls, login: Login) -> Bolt:
        """With a driver of its own, which the server has answered."""
        bolt = cls(Owned(login))
        try:
            with bolt.reading() as cypher:
                cypher("RETURN 1")
        except BaseException:
            bolt.close()
            raise
        return bolt

    def close(self) -> None:
        self._connection.close()

    @contextmanager
    def even_if_closed(self) -> Iterator[Bolt]:
        if (connection := self._connection.reopened()) is None:
            yield self
            return
        with closing(Bolt(connection)) as reopened:
            yield reopened

    def whereabouts(self) -> str:
        """The database's name, and its server's address."""
        with self.reading() as cypher:
            ((name,),) = cypher("CALL db.info() YIELD name RETURN name")
        server = self._retry(self._connection.driver().get_server_info, math.inf)
        return f"the database {name} at {server.address}"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._connection,)

    @contextmanager
    def reading(self, timeout: float = math.inf, abandoned: Event | None = None) -> Iterator[Cypher]:
        """Element ids are sure only within a transaction, so a run keeps to one unless its connection is lost."""
        deadline = time.monotonic() + timeout
        transaction = _Transaction(self, neo4j.READ_ACCESS, deadline)

        def cypher(query: str, each: Convert = list, /, **parameters: Any) -> list[Any]:
            return self._retry(lambda: transaction.run(query, each, **parameters), deadline, abandoned)

        try:
            yield cypher
        finally:
            transaction.close()

    def write(self, work: Callable[[Cypher], Result]) -> Result:
        in_doubt = False

        def attempt() -> Result:
            nonlocal in_doubt
            transaction = _Transaction(self, neo4j.WRITE_ACCESS, math.inf)
            try:
                result = work(transaction.run)
                transaction.commit()
            except IncompleteCommit:
                in_doubt = True
                raise
            finally:
                transaction.close()
            return result

        try:
            return self._retry(attempt, math.inf)
        except SimpleLocalError as error:
            if in_doubt:
                raise type(error)(
                    f"The connection was lost during a commit, which took effect wholly or not at all. {error} "
                    "It is safe to run the same call again."
                ) from error
            raise

    def indexes(self, cypher: Cypher, key: str) -> list[Any]:
        return cypher(INDEXES, key=key)

    def open_session(self, mode: str) -> neo4j.Session:
        driver = self._connection.driver()
        return driver.session(
            database=self._connection.database,
            default_access_mode=mode,
            bookmark_manager=driver.execute_query_bookmark_manager,
            fetch_size=-1,
            notifications_min_severity="OFF",
        )

    def note_answer(self) -> None:
        self._has_answered = True

    def _retry(self, attempt: Callable[[], Result], deadline: float, abandoned: Event | None = None) -> Result:
        try:
            try:
                return attempt()  # Setting up tenacity costs more than a short query's share of client time.
            except FAILURES as error:
                if not is_retryable(error):
                    raise
            patience = RETRY_SECONDS if self._has_answered else FIRST_CONTACT_SECONDS
            out_of_time = tenacity.stop_before_delay(min(patience, deadline - time.monotonic()))
            abandoned = abandoned or Event()
            return tenacity.Retrying(
                retry=tenacity.retry_if_exception(is_retryable),
                wait=tenacity.wait_random_exponential(0.05, max=2),
                stop=out_of_time | tenacity.stop_when_event_set(abandoned),
                sleep=tenacity.sleep_using_event(abandoned),
                reraise=True,
            )(attempt)
        except FAILURES as error:
            timed_out = "TransactionTimedOut" in error_code(error)
            if timed_out and time.monotonic() >= deadline - 0.01:
                raise Stop("timeout") from error
            cause = (hides_its_cause(error) and self._connection.direct_failure()) or error
            failure = reported(cause, self._connection.database, self._has_answered)
            if is_retryable(error):
                self._has_answered = False  # The next call should not wait as long again.
            raise failure from error


class _Transaction:
    """Begins at its first query, and again after a failure."""

    def __init__(self, bolt: Bolt, mode: str, deadline: float) -> None:
        self._bolt, self._mode, self._deadline = bolt, mode, deadline
        self._session: neo4j.Session | None = None
        self._transaction: neo4j.Transaction | None = None

    def run(self, query: str, each: Convert = list, /, **parameters: Any) -> list[Any]:
        with self._guarded():
            if self._transaction is None:
                self._transaction = self._begin()
            return list(map(each, self._transaction.run(query, parameters)))

    def commit(self) -> None:
        with self._guarded():
            if self._transaction is not None:
                self._transaction.commit()

    def close(self) -> None:
        session, self._session, self._transaction = self._session, None, None
        if session is not None:
            with suppress(*FAILURES):
                session.close()

    def _begin(self) -> neo4j.Transaction:
        self._session = self._bolt.open_session(self._mode)
        seconds = max(self._deadline - time.monotonic(), SHORTEST_TIMEOUT)
        try:
            transaction = self._session.begin_transaction(
                metadata={"app": "neo4j-simplelocal"}, timeout=seconds if seconds < LONGEST_TIMEOUT else None
            )
        except ValueError as error:  # how the driver reports a host name that does not resolve
            raise ServiceUnavailable(str(error)) from error
        self._bolt.note_answer()
        return transaction

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        try:
            yield
        except BufferError as error:
            # The driver cannot enlarge its buffer while a profiler, such as a Dask worker's, holds one of its frames.
            self._drop_connection()
            raise ServiceUnavailable(str(error)) from error
        except Exception:
            self.close()
            raise
        except BaseException:
            self._drop_connection()  # Ctrl-C. Closing would wait for the query.
            raise

    def _drop_connection(self) -> None:
        """By leaving the session as a cancelled task does. The server then ends the transaction."""
        if self._session is not None:
            self._session.__exit__(asyncio.CancelledError, None, None)  # type: ignore[no-untyped-call]
        self._session = self._transaction = None
