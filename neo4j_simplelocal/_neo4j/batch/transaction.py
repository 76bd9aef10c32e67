"""The one read transaction that runs in step have open between them, so that they need only one connection."""

from __future__ import annotations

import time
from contextlib import ExitStack
from threading import Event
from typing import NamedTuple

from ..session.database import Cypher, Database


class _Open(NamedTuple):
    owner: object
    deadline: float
    cypher: Cypher


class SharedTransaction:
    """A client's timeout overrides the server's own limit, so no transaction asks for more time than one run has."""

    def __init__(self, database: Database, abandoned: Event) -> None:
        self._database, self._abandoned = database, abandoned
        self._ending = ExitStack()
        self._open: _Open | None = None

    def cypher(self, owner: object, seconds: float) -> Cypher:
        """A transaction of this owner's that ends within `seconds`: the open one, if half of them are left in it."""
        now = time.monotonic()
        if self._open is None or self._open.owner is not owner or self._open.deadline - now < seconds / 2:
            self.close()
            cypher = self._ending.enter_context(self._database.reading(seconds, self._abandoned))
            self._open = _Open(owner, now + seconds, cypher)
        return self._open.cypher

    def close_if_owned_by(self, owner: object) -> None:
        if self._open is not None and self._open.owner is owner:
            self.close()

    def close(self) -> None:
        self._open = None
        self._ending.close()
