"""Stored relationships merged into edges, as the graph's definition weighs them."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from .._flow.jit import Array
from .reader import Relationships
from .subgraph import UNTYPED, Edges, TypedEdges
from .ties import starts_pair


def strongest_first(heads: Array, weights: Array, inside: Array, node_count: int) -> Array:
    """The outsiders that a set's edges lead to."""
    ties = np.bincount(heads, weights, node_count)
    ties[inside] = 0
    return np.argsort(-ties, kind="stable")[: np.count_nonzero(ties)]


def numbering(inside: Array, boundary: Array, node_count: int) -> Array:
    """By the region's number, each node's in the subgraph; -1 if it is neither in the set nor beside it."""
    number = np.full(node_count, -1)
    number[np.concatenate([inside, boundary])] = np.arange(len(inside) + len(boundary))
    return number


class Entries(NamedTuple):
    """The relationships that count, from each end that was read. Those of a pair are together, the heaviest first."""

    tails: Array
    heads: Array
    weights: Array
    kinds: Array  # positions in `types`
    types: list[str]
    ways: Array  # or None for each

    @classmethod
    def of(cls, stored: Relationships, tails: Array, heads: Array, single: bool) -> Entries:
        """`tails` and `heads` are the ends of `stored` in one numbering. `single` keeps one for each pair."""
        types = sorted(set(stored.types)) or [UNTYPED]
        positions = {name: i for i, name in enumerate(types)}
        kinds = np.array([positions[name] for name in stored.types] or [0] * len(tails), np.int64)
        order = np.lexsort((kinds, -stored.weights, heads, tails))
        order = order[stored.weights[order] > 0]
        if single:
            order = order[starts_pair(tails[order], heads[order])]
        ways = np.array(stored.ways or stored.element_ids, object) if stored.element_ids else np.full(len(tails), None)
        return cls(tails[order], heads[order], stored.weights[order], kinds[order], types, ways[order])

    def degrees(self, size: int) -> Array:
        return np.bincount(self.tails, self.weights * (1 + (self.tails == self.heads)), size)

    def ties(self) -> dict[int, dict[str, float]]:
        """By type, the weight that each node has to the nodes whose entries these are."""
        weights = self.weights * (1 + (self.tails == self.heads))
        codes, code_of_entry = np.unique(self.heads * len(self.types) + self.kinds, return_inverse=True)
        totals: dict[int, dict[str, float]] = defaultdict(dict)
        for code, total in zip(codes.tolist(), np.bincount(code_of_entry, weights).tolist(), strict=True):
            head, kind = divmod(code, len(self.types))
            totals[head][self.types[kind]] = total
        return totals

    def edges(self) -> tuple[Edges, TypedEdges]:
        once = np.flatnonzero(self.tails <= self.heads)
        tails, heads, weights = self.tails[once], self.heads[once], self.weights[once]
        starts = starts_pair(tails, heads)
        pair = np.cumsum(starts) - 1
        ways = [way for way in self.ways[once[starts]].tolist() if way is not None]
        edges = Edges(tails[starts], heads[starts], np.bincount(pair, weights), ways)

        codes, code_of_entry = np.unique(pair * len(self.types) + self.kinds[once], return_inverse=True)
        pairs, kinds = np.divmod(codes, len(self.types))
        types = [self.types[kind] for kind in kinds.tolist()]
        return edges, TypedEdges(pairs, types, np.bincount(code_of_entry, weights), np.bincount(code_of_entry))
