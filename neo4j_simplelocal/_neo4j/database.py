"""The seam to the database: "run this Cypher in this transaction". Bolt implements it, and so does the plugin."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager
from typing import Any, Protocol, TypeVar

from .._errors import SimpleLocalError

Result = TypeVar("Result")
Item = TypeVar("Item")
Convert = Callable[[Any], Any]

BATCH = 20_000  # nodes named in one query


class Unavailable(SimpleLocalError):
    """The request was sound, and may succeed later."""


class Cypher(Protocol):
    def __call__(self, query: str, each: Convert = list, /, **parameters: Any) -> list[Any]:
        """The query's rows, each passed through `each` as it arrives, while the server works on the next."""


class Database(Protocol):
    def reading(self, timeout: float = math.inf) -> AbstractContextManager[Cypher]:
        """A read transaction. A query that outlasts `timeout` raises `Stop`."""

    def write(self, work: Callable[[Cypher], Result]) -> Result:
        """Run `work` in a write transaction. It must be safe to repeat after a commit of unknown outcome."""


def batches(items: Sequence[Item]) -> Iterator[Sequence[Item]]:
    for start in range(0, len(items), BATCH):
        yield items[start : start + BATCH]


def error_code(error: BaseException | None) -> str:
    """Neo4j's status code for an error of the driver's; empty for any other."""
    return str(getattr(error, "code", None) or "")
