"""Matrices and adjacency lists, which give each edge of an undirected graph from both of its ends."""

from __future__ import annotations

from collections import Counter

from .reading import Entry, Options
from .weights import is_unweighted


def as_edges(cells: list[Entry], options: Options, one_mode: bool = True) -> list[Entry]:
    """If every cell has its mirror image, each pair counts once. Otherwise the graph is directed, and all count."""
    if one_mode and options["two_mode"] != "yes":
        counts = Counter((tail, head, weight) for _, tail, head, weight, _ in cells)
        if all(counts[head, tail, weight] == count for (tail, head, weight), count in counts.items() if head):
            cells = _first_halves(cells)
    if is_unweighted(options):
        return [(line, tail, head, None, kind) for line, tail, head, _, kind in cells]
    return cells


def _first_halves(cells: list[Entry]) -> list[Entry]:
    kept, pairs = [], set()
    for cell in cells:
        _, tail, head, _, _ = cell
        if head is None or head == tail or (head, tail) not in pairs:
            kept.append(cell)
            pairs.add((tail, head or ""))
    return kept
