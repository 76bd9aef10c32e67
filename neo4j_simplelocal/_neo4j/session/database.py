"""The seam to the database: "run this Cypher in this transaction". Bolt implements it, and so does the plugin."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager
from functools import reduce
from operator import iadd
from threading import Event
from typing import Any, Protocol, TypeVar, cast

from ..._errors import SimpleLocalError
from ..._flow.jit import Array

Result = TypeVar("Result")
Item = TypeVar("Item")
Items = TypeVar("Items", bound=Sequence[Any] | Array)
Convert = Callable[[Any], Any]

BATCH = 20_000  # nodes named in one query

_largest_piece = sys.maxsize


class OutOfMemory(SimpleLocalError):
    """The request took more memory than the server allows a transaction. A smaller one may succeed."""


class Cypher(Protocol):
    def __call__(self, query: str, each: Convert = list, /, **parameters: Any) -> list[Any]:
        """The query's rows, each passed through `each` as it arrives, while the server works on the next."""


class Database(Protocol):
    runs_in_step: int  # how many runs of a batch it pays to serve with one query
    takes_uuids: bool  # whether a parameter can be one; it is known after the first query

    @property
    def name(self) -> str | None:
        """None for the user's default, or for that of a procedure's caller."""

    def reading(self, timeout: float = math.inf, abandoned: Event | None = None) -> AbstractContextManager[Cypher]:
        """A read transaction. A query that outlasts `timeout` raises `Stop`. Retries end once `abandoned` is set."""

    def write(self, work: Callable[[Cypher], Result]) -> Result:
        """Run `work` in a write transaction. It must be safe to repeat after a commit of unknown outcome."""

    def indexes(self, cypher: Cypher) -> list[Any]:
        """Of each index that finds one label's nodes by just one property's value, the fields of an `Index`."""


def limit_pieces(size: int) -> None:
    """For the whole process."""
    global _largest_piece
    _largest_piece = size


def batches(items: Sequence[Item]) -> Iterator[Sequence[Item]]:
    for start in range(0, len(items), BATCH):
        yield items[start : start + BATCH]


def in_pieces(items: Items, request: Callable[[Items], Result], size: int = BATCH) -> list[Result]:
    """The answer for each batch of the items. Where the server runs out of memory, the batches are halved.

    The requests must be independent: each a read, or a write transaction of its own. Within a write, the failure ends
    the whole transaction, and is not caught here.
    """
    answers, start, size = [], 0, min(size, _largest_piece)
    while start < len(items):
        piece = cast(Items, items[start : start + size])
        try:
            answers.append(request(piece))
            start += len(piece)
        except OutOfMemory:
            if len(piece) == 1:
                raise
            size = len(piece) // 2
    return answers


def collected(cypher: Cypher, query: str, ids: Sequence[str], /, **parameters: Any) -> list[Any]:
    """The items of the one list that a query collects for the nodes in $ids, however many those are."""
    return joined(in_pieces(ids, lambda piece: cypher(query, ids=piece, **parameters)[0][0]))


def joined(lists: Iterable[list[Item]]) -> list[Item]:
    """One new list of all their items. It copies a list at a time, which is faster than `itertools.chain`."""
    return reduce(iadd, lists, [])


def error_code(error: BaseException | None) -> str:
    """Neo4j's status code for an error of the driver's; empty for any other."""
    return str(getattr(error, "code", None) or "")
