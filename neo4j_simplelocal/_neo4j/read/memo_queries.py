"""Sending the queries for rows and for counts, for one run or for many. Nodes go by a memo's ids."""

from __future__ import annotations

from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from ..._flow.jit import Array
from ..definition import Definition
from ..names import SEEK
from ..session.database import Cypher, in_pieces, joined
from .memo import Memo
from .probes import TRIP
from .row_query import Chunk, rows_query
from .value_query import values_query

MOST_PER_QUERY = 200_000  # relationships, unless a single row is longer
MOST_PER_RECORD = 2048


def fetch_rows(cypher: Cypher, graph: Definition, memo: Memo, ids: Array, limit: int) -> list[Chunk]:
    """Examine up to `limit` relationships of each node, in one query. The caller checks and remembers them.

    The row of a value is the nodes that have it, which take a query of their own.
    """
    as_chunk, are_values = partial(Chunk.of, graph, memo.ids, memo.ties is not None), memo.nodes(ids)["is_value"]
    requests = [_of_nodes(graph, memo, ids[~are_values], limit)] if not are_values.all() else []
    if are_values.any():
        assert memo.value_indexes is not None, "a run has learnt them before it has a value"
        requests.append(values_query(graph, memo.value_indexes, memo.element_ids(ids[are_values])))
    return joined(cypher(query, as_chunk, limit=limit, **asked, **graph.arguments) for query, asked in requests)


def _of_nodes(graph: Definition, memo: Memo, ids: Array, limit: int) -> tuple[str, dict[str, Any]]:
    assert memo.survey is not None, "a run finds its nodes before it reads"
    asked, sizes = memo.element_ids(ids), memo.expected_sizes(ids, limit)
    with_counts = sizes.sum() <= (MOST_PER_QUERY if memo.ties and memo.ties.through else TRIP)  # That has trips enough.
    properties = memo.ties.properties if memo.ties else ()
    query = rows_query(
        graph, memo.survey, memo.member_labels, with_counts, memo.needs_labels, bool(memo.constraints), properties
    )
    return query, {"chunks": [asked[span] for span in spans(sizes, MOST_PER_RECORD)], "constraints": memo.constraints}


def fetch_counts(cypher: Cypher, graph: Definition, memo: Memo, ids: Array) -> bool:
    """Note each node's stored count, that of each type in `counted_factors`, and for `via` its labels.

    False if one of the nodes is gone.
    """
    columns = ", ".join(f"collect({count})" for count in ("i", graph.stored_count("n"), *graph.counts_by_factor("n")))
    labels = "collect(labels(n))" if memo.needs_labels else "[]"
    query = f"UNWIND range(0, size($ids) - 1) AS i WITH i, $ids[i] AS id {SEEK} RETURN [{columns}], {labels}"

    def count(piece: Array) -> bool:
        ((numbers, label_lists),) = cypher(query, ids=memo.element_ids(piece))
        answer = np.array(numbers, np.int64)
        memo.note_counts(graph, piece[answer[0]], answer[1:])
        if label_lists:
            memo.note_labels(piece[answer[0]], label_lists)
        return len(answer[0]) == len(piece)

    return all(in_pieces(ids, count))


def spans(sizes: Array, total: int) -> list[slice]:
    """Consecutive slices whose sizes add up to about `total` each."""
    ends = [*(np.flatnonzero(np.diff(np.cumsum(sizes) // total)) + 1).tolist(), len(sizes)]
    return [slice(start, end) for start, end in pairwise([0, *ends]) if start < end]
