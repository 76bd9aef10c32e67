"""Stored relationships merged into edges, as the graph's definition weighs them."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from .._flow.jit import Array
from .reader import Relationships
from .subgraph import UNTYPED, Edges, TypedEdges


class Entries(NamedTuple):
    """The relationships that count, from each end that was read. Those of a pair are together, the heaviest first."""

    tails: Array
    heads: Array
    weights: Array
    kinds: Array  # positions in `types`
    types: list[str]
    element_ids: Array  # or None for each

    @classmethod
    def of(cls, stored: Relationships, tails: Array, heads: Array, single: bool) -> Entries:
        """`tails` and `heads` are the ends of `stored` in one numbering. `single` keeps one for each pair."""
        types = sorted(set(stored.types)) or [UNTYPED]
        positions = {name: i for i, name in enumerate(types)}
        kinds = np.array([positions[name] for name in stored.types] or [0] * len(tails), np.int64)
        order = np.lexsort((kinds, -stored.weights, heads, tails))
        order = order[stored.weights[order] > 0]
        if single:
            order = order[_starts_pair(tails[order], heads[order])]
        element_ids = np.array(stored.element_ids, object) if stored.element_ids else np.full(len(tails), None)
        return cls(tails[order], heads[order], stored.weights[order], kinds[order], types, element_ids[order])

    def degrees(self, size: int) -> Array:
        return np.bincount(self.tails, self.weights * (1 + (self.tails == self.heads)), size)

    def ties(self) -> dict[int, dict[str, float]]:
        """By type, the weight that each node has to the nodes whose entries these are."""
        weights = self.weights * (1 + (self.tails == self.heads))
        codes, code_of_entry = np.unique(self.heads * len(self.types) + self.kinds, return_inverse=True)
        ties: dict[int, dict[str, float]] = defaultdict(dict)
        for code, weight in zip(codes.tolist(), np.bincount(code_of_entry, weights).tolist(), strict=True):
            head, kind = divmod(code, len(self.types))
            ties[head][self.types[kind]] = weight
        return ties

    def edges(self) -> tuple[Edges, TypedEdges]:
        once = np.flatnonzero(self.tails <= self.heads)
        tails, heads, weights = self.tails[once], self.heads[once], self.weights[once]
        starts = _starts_pair(tails, heads)
        pair = np.cumsum(starts) - 1
        element_ids = [id for id in self.element_ids[once[starts]].tolist() if id is not None]
        edges = Edges(tails[starts], heads[starts], np.bincount(pair, weights), element_ids)

        codes, code_of_entry = np.unique(pair * len(self.types) + self.kinds[once], return_inverse=True)
        pairs, kinds = np.divmod(codes, len(self.types))
        types = [self.types[kind] for kind in kinds.tolist()]
        return edges, TypedEdges(pairs, types, np.bincount(code_of_entry, weights), np.bincount(code_of_entry))


def _starts_pair(tails: Array, heads: Array) -> Array:
    starts = np.ones(len(tails), bool)
    starts[1:] = (tails[1:] != tails[:-1]) | (heads[1:] != heads[:-1])
    return starts
