"""The driver that a graph uses in this process. Threads may share a driver, but processes may not."""

from __future__ import annotations

import os
import threading
import weakref
from collections.abc import Iterable
from typing import Any

import neo4j

from ..._errors import SimpleLocalError
from ..._notices import Notice
from .failures import FAILURES, Credentials
from .login import Login


class Borrowed:
    """The caller's own driver, which is never closed here."""

    credentials: Credentials = "unknown"

    def __init__(self, driver: neo4j.Driver, database: str | None) -> None:
        self.database, self._driver = database, driver
        self._shares_sockets = False
        _connections.add(self)

    def driver(self) -> neo4j.Driver:
        if self._shares_sockets:
            raise SimpleLocalError(Notice("driver_forked"))
        return self._driver

    def after_fork(self) -> None:
        """A driver that has not yet connected is safe, as in a web server that forks once it has loaded its code."""
        pooled = getattr(getattr(self._driver, "_pool", None), "connections", None)  # The driver has no public way.
        self._shares_sockets = not isinstance(pooled, dict) or any(pooled.values())

    def direct_failure(self) -> None:
        """The driver does not tell how to log in."""

    def close(self) -> None:
        """That is for the caller to do."""

    def reopened(self) -> None:
        """Only the caller can log in again."""

    def __reduce__(self) -> tuple[Any, ...]:
        raise SimpleLocalError(Notice("driver_not_picklable"))


class Owned:
    """A driver for each process that uses the graph, made at its first query.

    A Dask scheduler unpickles graphs that it never uses, and it may have no login. Each new driver starts from the
    bookmarks of the one before, so that on a cluster it sees the same writes.
    """

    def __init__(self, login: Login, bookmarks: Iterable[str] = ()) -> None:
        self.database, self._login = login.database, login
        self.credentials: Credentials = "password" if login.has_password else "token"
        self._first_bookmarks = tuple(bookmarks)
        self._driver: neo4j.Driver | None = None
        self._inherited: neo4j.Driver | None = None
        self._is_closed = False
        self._lock = threading.Lock()
        _connections.add(self)

    def driver(self) -> neo4j.Driver:
        with self._lock:
            if self._driver is None:
                driver = self._login.driver()
                driver.execute_query_bookmark_manager.update_bookmarks((), self._bookmarks())
                self._driver = driver
            return self._driver

    def after_fork(self) -> None:
        self._lock = threading.Lock()
        if self._driver is not None:
            _parents_drivers.append(self._driver)
            self._driver, self._inherited = None, self._driver

    def direct_failure(self) -> neo4j.exceptions.Neo4jError | neo4j.exceptions.DriverError | None:
        """Why the address cannot be reached without routing, if it cannot."""
        try:
            with self._login.direct().driver() as driver:
                driver.verify_connectivity()
        except FAILURES as error:
            return error
        except ValueError as error:  # how the driver reports a host name that does not resolve
            return neo4j.exceptions.ServiceUnavailable(str(error))
        return None

    def close(self) -> None:
        self._is_closed = True
        if self._driver is not None:
            self._driver.close()

    def reopened(self) -> Owned | None:
        """Another connection with the same login, if this one has been closed."""
        return Owned(self._login, self._bookmarks()) if self._is_closed else None

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._login.for_another_process(), self._bookmarks())

    def _bookmarks(self) -> tuple[str, ...]:
        latest = self._driver or self._inherited
        return self._first_bookmarks if latest is None else tuple(latest.execute_query_bookmark_manager.get_bookmarks())


Connection = Borrowed | Owned

_connections: weakref.WeakSet[Connection] = weakref.WeakSet()
_parents_drivers: list[neo4j.Driver] = []  # Kept from the collector, which would say goodbye on the parent's sockets.


def _after_fork() -> None:
    for connection in _connections:
        connection.after_fork()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
