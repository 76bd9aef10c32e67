"""Matrices and adjacency lists, which give each edge of an undirected graph from both of its ends."""

from __future__ import annotations

from collections.abc import Iterable
from hashlib import blake2b

from .._options import FileOptions
from .reading import Entry, is_unweighted


def as_edges(cells: list[Entry], options: FileOptions, one_mode: bool = True) -> list[Entry]:
    """If every cell has its mirror image, each pair counts once. Otherwise the graph is directed, and all count."""
    if one_mode and options.two_mode != "yes" and has_mirrors(cells):
        cells = _first_halves(cells)
    if is_unweighted(options):
        return [(line, tail, head, None, kind) for line, tail, head, _, kind in cells]
    return cells


def has_mirrors(cells: Iterable[Entry]) -> bool:
    """Whether each cell is there as often as its mirror image. Their digests then cancel, so no cell need be kept."""
    balance = 0
    for _, tail, head, weight, _ in cells:
        if head is not None and head != tail:
            digest = blake2b(ascii((min(tail, head), max(tail, head), weight)).encode(), digest_size=16).digest()
            balance += int.from_bytes(digest) * (1 if tail < head else -1)
    return balance == 0


def _first_halves(cells: list[Entry]) -> list[Entry]:
    kept, pairs = [], set()
    for cell in cells:
        _, tail, head, _, _ = cell
        if head is None or head == tail or (head, tail) not in pairs:
            kept.append(cell)
            pairs.add((tail, head or ""))
    return kept
