"""What the runs of a batch ask for, and fetching it for them all into their cache with one query.

Whatever is in doubt is left out, such as a missing seed or a bad weight. The run that needs it then asks by itself, and
meets the error that it would have met alone.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import partial
from itertools import chain
from typing import Any

import numpy as np

from ..._flow.jit import Array
from ..definition import Definition
from ..lookup.nodes import Lookup
from ..read.details import Detail
from ..read.memo_queries import MOST_PER_QUERY, fetch_counts, fetch_rows, spans
from ..session.database import Cypher, in_pieces
from .cache import Cache


class Kind(IntEnum):
    """In the order in which a round needs them."""

    NAMES = 0
    OUTSIDERS = 1
    COUNTS = 2
    ROWS = 3
    DETAILS = 4


@dataclass
class Request:
    kind: Kind
    items: Any  # names, element ids, or an array of the memo's ids; for rows, of nodes whose stored counts it has
    limit: int = 0  # how many relationships of each node to examine
    reads: int = 0  # how many were examined for this request and for no earlier one
    detail: Detail | None = None
    answer: Mapping[str, Any] | None = None  # Details are not cached, so they come back here.


class Fetcher:
    def __init__(self, graph: Definition, lookup: Lookup, cache: Cache) -> None:
        self._graph, self._lookup, self._cache, self._memo = graph, lookup, cache, cache.memo

    def size(self, request: Request) -> int:
        """How many relationships it asks for."""
        return int(self._memo.expected_sizes(request.items, request.limit).sum()) if request.kind is Kind.ROWS else 0

    def serve(self, cypher: Cypher, requests: Sequence[Request]) -> None:
        """They are all of one kind."""
        kind = requests[0].kind
        if kind is Kind.ROWS:
            self._fetch_rows(cypher, requests)
        elif kind is Kind.DETAILS:
            self._fetch_details(cypher, requests)
        elif kind is Kind.COUNTS:
            fetch_counts(cypher, self._graph, self._memo, np.unique(np.concatenate([one.items for one in requests])))
        else:
            self._find(cypher, chain.from_iterable(one.items for one in requests), outsiders=kind is Kind.OUTSIDERS)

    def _find(self, cypher: Cypher, names: Iterable[Any], outsiders: bool) -> None:
        distinct = [name for _, name in dict.fromkeys((type(name), name) for name in names)]
        named = self._lookup.find_beyond_doubt(cypher, distinct)
        self._memo.note_found([(name, node) for name, node in named if outsiders or not node.rejected_by], outsiders)

    def _fetch_details(self, cypher: Cypher, requests: Sequence[Request]) -> None:
        for detail in dict.fromkeys(request.detail for request in requests if request.detail):
            alike = [request for request in requests if request.detail == detail]
            answer = detail.of(cypher, self._graph, list(dict.fromkeys(id for one in alike for id in one.items)))
            for request in alike:
                request.answer = answer

    def _fetch_rows(self, cypher: Cypher, requests: Sequence[Request]) -> None:
        """Whole rows are the same under any limit, so they share a query. A hub gets just the limit that was asked."""
        ids = np.concatenate([request.items for request in requests])
        askers = np.repeat(np.arange(len(requests)), [len(request.items) for request in requests])
        limits = np.array([request.limit for request in requests])[askers]
        known = self._memo.nodes(ids)
        is_whole = (known["stored_count"] <= limits) & ~known["is_value"]
        limits[is_whole] = known["stored_count"][is_whole].max(initial=1)
        reads = np.zeros(len(requests), np.int64)
        for limit in np.unique(limits).tolist():
            asked = np.flatnonzero(limits == limit)
            distinct, first = np.unique(ids[asked], return_index=True)
            for span in spans(self._memo.expected_sizes(distinct, limit), MOST_PER_QUERY):
                in_pieces(distinct[span], partial(self._remember_rows, cypher, limit), len(distinct))
            np.add.at(reads, askers[asked[first]], np.minimum(self._memo.nodes(distinct)["stored_count"], limit))
        for request, count in zip(requests, reads.tolist(), strict=True):
            request.reads = count

    def _remember_rows(self, cypher: Cypher, limit: int, ids: Array) -> None:
        for chunk in fetch_rows(cypher, self._graph, self._memo, ids, limit):
            if not (chunk.bad_weight or chunk.shrank):
                self._memo.remember(self._graph, chunk)
                self._cache.keep(chunk)
