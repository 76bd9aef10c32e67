"""The pipe to the plugin: one JSON array on each line, whose first item says what it is.

    solver: ["ready", version]
    plugin: ["call", method, mode, nodes, config]
    solver: ["query", cypher, parameters, seconds]    plugin: ["row", values]... ["end"]    any number of times
    solver: ["indexes"]                               plugin: the same
    solver: ["result", rows, warnings, is_spent] or ["error", message, is_spent]

A query that has not ended in `seconds`, unless that is null, ends with ["late"]. A spent solver is not used again.

A date or a time travels as a map from its class in java.time to its text, and a node as {"Node": its element id}.

Every query runs in the caller's own transaction. If one fails, or the call is cancelled, the plugin ends the solver.
"""

from __future__ import annotations

import json
import math
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from threading import Event
from typing import IO, Any

from .._community import NodeRef
from .._neo4j.session import temporals
from .._neo4j.session.database import Convert, Cypher, Result
from .._reading.budget import Stop

SHAPES: dict[str, tuple[type, ...]] = {"call": (str, str, list, dict), "row": (list,), "end": (), "late": ()}


class Broken(BaseException):
    """The plugin has gone, or is not to be understood. Nothing in a call may catch this."""


class Channel:
    """Also the `Database` of the call under way."""

    name = None
    takes_uuids = False  # The plugin sends one as its text.
    runs_in_step = 1  # There is no round trip to save, and a larger query would take more of the caller's memory.

    def __init__(self, incoming: IO[bytes], outgoing: IO[bytes]) -> None:
        self._incoming, self._outgoing = incoming, outgoing

    def send(self, *message: Any) -> None:
        line = json.dumps(message, separators=(",", ":"), default=temporals.described).encode() + b"\n"
        try:
            self._outgoing.write(line)
            self._outgoing.flush()
        except OSError as error:
            raise Broken(error) from None

    def receive(self, *kinds: str) -> list[Any]:
        line = self._incoming.readline()
        try:
            message = json.loads(line, object_hook=temporals.revived if "row" in kinds else None)
        except (ValueError, RecursionError):
            raise Broken("a message is not JSON" if line else "") from None
        if not (isinstance(message, list) and message and message[0] in kinds):
            raise Broken(f"a message is not of the kind {' or '.join(kinds)}")
        if tuple(map(type, message[1:])) != SHAPES[message[0]]:
            raise Broken(f"a {message[0]} message has the wrong fields")
        return message

    def cypher(self, query: str, each: Convert = list, /, **parameters: Any) -> list[Any]:
        return self._query(math.inf, query, each, **parameters)

    def _query(self, deadline: float, query: str, each: Convert = list, /, **parameters: Any) -> list[Any]:
        self.send("query", query, parameters, None if deadline == math.inf else max(deadline - time.monotonic(), 0.0))
        answers = self._rows()
        try:
            return [each(values) for values in answers]
        except Exception:
            for _ in answers:  # Left in the pipe, these rows would answer the next query.
                pass
            raise

    def indexes(self, cypher: Cypher) -> list[Any]:
        """A procedure that writes may not run SHOW INDEXES."""
        self.send("indexes")
        return list(self._rows())

    def _rows(self) -> Iterator[list[Any]]:
        while (message := self.receive("row", "end", "late"))[0] == "row":
            yield message[1]
        if message[0] == "late":
            raise Stop("timeout")

    def reading(self, timeout: float = math.inf, abandoned: Event | None = None) -> AbstractContextManager[Cypher]:
        return nullcontext(partial(self._query, time.monotonic() + timeout))

    def write(self, work: Callable[[Cypher], Result]) -> Result:
        return work(self.cypher)


def as_name(value: Any) -> Any:
    """A node or a key of the caller's, as the methods take it."""
    if not isinstance(value, dict):
        return value
    element_id = value.get("Node")
    return NodeRef(element_id, element_id) if isinstance(element_id, str) else temporals.revived(value)


def with_temporals(value: Any) -> Any:
    """A value of the caller's, with the dates and times in it told from maps."""
    if isinstance(value, list):
        return list(map(with_temporals, value))
    return (isinstance(value, dict) and temporals.unread(value)) or value
