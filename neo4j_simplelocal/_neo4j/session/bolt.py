"""The seam to the database on the Bolt driver: transactions and retries."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from functools import partial
from threading import Event
from typing import Any

import neo4j
import tenacity
from neo4j.api import BookmarkManager
from neo4j.exceptions import IncompleteCommit

from ..._errors import SimpleLocalError
from ..._notices import Notice
from ..._reading.budget import NoAnswer, Stop
from .connection import Borrowed, Connection, Owned
from .database import Convert, Cypher, Result, error_code
from .failures import FAILURES, Silence, hides_its_cause, is_retryable, may_be_by_bookmarks, reported
from .locks import LockWatch, WriteLimits, end_transactions_of
from .login import Login
from .transaction import GRACE, Transaction

RETRY_SECONDS = 30.0
FIRST_CONTACT_SECONDS = 2.0  # A server that has never answered is more likely misnamed than restarting.
BOLT_WITH_UUIDS = (6, 1)
TIMED_OUT = ("TransactionTimedOut", "LockClientStopped")  # The second is for one that was waiting for a lock.
INDEXES = """SHOW INDEXES YIELD name, type, entityType, labelsOrTypes, properties, state, owningConstraint, options
WHERE entityType = 'NODE' AND size(labelsOrTypes) = 1 AND size(properties) = 1 AND (type IN ['RANGE', 'TEXT']
  OR options.indexConfig.`fulltext.analyzer` = 'keyword' AND NOT options.indexConfig.`fulltext.eventually_consistent`)
RETURN labelsOrTypes[0], properties[0], type, state, owningConstraint IS NOT NULL, name"""


class Bolt:
    runs_in_step = 64  # A round trip of 40 ms then costs a run less than its own work does.

    def __init__(self, connection: Connection, limits: WriteLimits | None = None) -> None:
        self._connection = connection
        self._limits = limits or WriteLimits()
        self._has_answered = self.takes_uuids = False
        self._last_asked_aside = ""  # a server's address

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

    def within(self, limits: WriteLimits) -> Bolt:
        """The same database, with other limits for its writes."""
        limited = Bolt(self._connection, limits)
        limited._has_answered = self._has_answered
        return limited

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
        transaction = self._transaction(neo4j.READ_ACCESS, deadline)

        def cypher(query: str, each: Convert = list, /, **parameters: Any) -> list[Any]:
            return self._retry(lambda: transaction.run(query, each, **parameters), deadline, abandoned)

        with closing(transaction):
            yield cypher

    def write(self, work: Callable[[Cypher], Result]) -> Result:
        locks, in_doubt = LockWatch(self._ask_aside, lambda: self._last_asked_aside, self._limits), False

        def attempt() -> Result:
            nonlocal in_doubt
            deadline = time.monotonic() + self._limits.timeout
            transaction = self._transaction(neo4j.WRITE_ACCESS, deadline, locks)
            try:
                result = work(transaction.run)
                transaction.commit()
            except IncompleteCommit:
                in_doubt = True
                raise
            except NoAnswer:
                raise Silence(self._limits.timeout) from None
            except FAILURES as error:
                if _has_timed_out(error, deadline):
                    undone = Notice("write_timed_out", seconds=self._limits.timeout, remedy=self._limits.remedy)
                    raise SimpleLocalError(undone) from error
                raise
            finally:
                transaction.close()
            return result

        try:
            return self._retry(attempt, math.inf)
        except SimpleLocalError as error:
            if in_doubt:
                raise type(error)(Notice("commit_lost", error=error)) from error
            raise

    def indexes(self, cypher: Cypher) -> list[Any]:
        return cypher(INDEXES)

    def end_transactions_of(self, claim: str) -> None:
        """The writes that a lost worker has left open, if this user may end them."""
        end_transactions_of(self._ask_aside, claim)

    def _ask_aside(self, query: str, /, **parameters: Any) -> list[Any]:
        """Of the server that takes the writes. It is tried once, and gives no rows if that fails."""

        def note_server(server: neo4j.ServerInfo | None) -> None:
            if server is not None:
                self._last_asked_aside = str(server.address)

        open_session = partial(self._open_session, neo4j.WRITE_ACCESS)
        with closing(Transaction(open_session, note_server, time.monotonic() + 2 * GRACE)) as transaction:
            try:
                return transaction.run(query, **parameters)
            except (*FAILURES, NoAnswer):
                return []

    def _transaction(self, mode: str, deadline: float, locks: LockWatch | None = None) -> Transaction:
        open_session = partial(self._open_session, mode)
        if locks is None:
            return Transaction(open_session, self._note_answer, deadline)
        return Transaction(open_session, self._note_answer, deadline, locks.next_attempt(), locks.look)

    def _open_session(self, mode: str, bookmarks: BookmarkManager | None = None) -> neo4j.Session:
        driver = self._connection.driver()
        return driver.session(
            database=self._connection.database,
            default_access_mode=mode,
            bookmark_manager=bookmarks or driver.execute_query_bookmark_manager,
            fetch_size=-1,
            notifications_min_severity="OFF",
        )

    def _note_answer(self, server: neo4j.ServerInfo | None) -> None:
        self._has_answered = True
        if server is not None:
            self.takes_uuids = tuple(server.protocol_version) >= BOLT_WITH_UUIDS

    def _renewing_bookmarks(self, attempt: Callable[[], Result], deadline: float) -> Result:
        try:
            return attempt()
        except FAILURES as error:
            if may_be_by_bookmarks(error):
                self._renew_bookmarks(deadline)
            raise

    def _renew_bookmarks(self, deadline: float) -> None:
        """A store that was restored or replaced never reaches the driver's bookmarks.

        A new one from the server that takes the writes covers all that the store has, so no read sees less for it.
        """
        shared, fresh = self._connection.driver().execute_query_bookmark_manager, neo4j.GraphDatabase.bookmark_manager()
        if not (former := tuple(shared.get_bookmarks())):
            return
        open_session = partial(self._open_session, neo4j.WRITE_ACCESS, fresh)
        transaction = Transaction(open_session, self._note_answer, min(deadline, time.monotonic() + 2 * GRACE))
        with closing(transaction), suppress(*FAILURES, NoAnswer):
            transaction.run("RETURN 1")
            transaction.commit()
            shared.update_bookmarks(former, fresh.get_bookmarks())

    def _retry(self, attempt: Callable[[], Result], deadline: float, abandoned: Event | None = None) -> Result:
        attempt = partial(self._renewing_bookmarks, attempt, deadline)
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
            if _has_timed_out(error, deadline):
                raise Stop("timeout") from error
            cause = (hides_its_cause(error) and self._connection.direct_failure()) or error
            failure = reported(cause, self._connection.database, self._has_answered, self._connection.credentials)
            if is_retryable(error):
                self._has_answered = False  # The next call should not wait as long again.
            raise failure from error


def _has_timed_out(error: Exception, deadline: float) -> bool:
    """By the timeout that was asked for, and not by the server's own."""
    return any(code in error_code(error) for code in TIMED_OUT) and time.monotonic() >= deadline - 0.01
