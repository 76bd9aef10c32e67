"""The source of a run in a batch. It looks in the cache, then waits for a shared query, and only then asks alone."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from ..._flow.jit import Array
from ..._reading.budget import Meter, Stop
from ..definition import Definition
from ..lookup.nodes import Lookup
from ..read.details import Detail
from ..read.row_query import Examined
from ..read.source import Scanned, Source
from ..session.database import Cypher
from .cache import Cache
from .requests import Kind, Request


class SharedSource(Source):
    def __init__(
        self,
        cypher: Cypher,
        meter: Meter,
        graph: Definition,
        lookup: Lookup,
        cache: Cache,
        wait_for: Callable[[Request, Meter], None],
    ) -> None:
        super().__init__(cypher, meter, graph, lookup, cache.memo)
        self._cache, self._wait_for = cache, wait_for

    def find(self, names: Sequence[Any], outsiders: bool) -> Array:
        self._ask(Request(Kind.OUTSIDERS if outsiders else Kind.NAMES, self.memo.unknown(names, outsiders)))
        return super().find(names, outsiders)

    def counted(self, ids: Array, by_type: bool = False) -> Array:
        self._ask(Request(Kind.COUNTS, self.memo.uncounted(ids, by_type)))
        return super().counted(ids, by_type)

    def expected_sizes(self, ids: Array, limit: int) -> Array:
        self.counted(ids)  # A shared query is too large to bring counts along, or to guess at its size.
        return super().expected_sizes(ids, limit)

    def fetch_details(self, detail: Detail, element_ids: Sequence[str]) -> Mapping[str, Any]:
        self._ask(request := Request(Kind.DETAILS, element_ids, detail=detail))
        return super().fetch_details(detail, element_ids) if request.answer is None else request.answer

    def _examine(self, ids: Array, limit: int) -> list[Examined]:
        """The run gets all its rows at once and in its own order, so it numbers its nodes as it would alone."""
        self.meter.check_clock()
        reads_before = self.meter.reads
        recalled = self._cache.recall(ids, limit)
        if recalled is None:
            self._ask(Request(Kind.ROWS, self._cache.lacking(ids, limit), limit))
            for chunk in self._fetch(self._cache.lacking(ids, limit), limit):
                self._cache.keep(chunk)
            recalled = self._cache.recall(ids, limit)
        if recalled is None:  # Another thread has just read a longer row of one of them.
            raise self.graph_changed()
        examined, reads_alone = recalled
        self.meter.recalled += reads_alone - (self.meter.reads - reads_before)
        return [examined]

    def scan(self, query: str, limit: int) -> Scanned:
        scanned = self._cache.scans.get((query, limit))
        if scanned is None:
            scanned = self._cache.scans[query, limit] = super().scan(query, limit)
        else:
            self.meter.recalled += scanned[0]
        return scanned

    def graph_changed(self) -> Stop:
        self._cache.expire()
        return super().graph_changed()

    def _ask(self, request: Request) -> None:
        if len(request.items):
            self._wait_for(request, self.meter)
