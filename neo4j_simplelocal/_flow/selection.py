"""Choosing by score, in a way that never depends on the order or the names of nodes.

Scores that agree to within TIE are tied, and tied nodes are chosen together.
"""

from __future__ import annotations

import numpy as np

from .jit import Array, allocating, kernel, subroutine

TIE = 1e-9


@kernel
def highest(scores: Array, count: int) -> Array:
    """The positions of the `count` highest scores and of their ties, leaving out scores of 0."""
    positive, positions = np.empty(len(scores) + 1), np.empty(len(scores) + 1, np.int64)
    size = 0
    for score in scores:
        positive[np.uint64(size)] = score
        size += score > 0
    least = 0.0 if count >= size else _score_at(positive, size, count) if count > 0 else np.inf
    size = 0
    for position in range(len(scores)):
        positions[np.uint64(size)] = position
        size += scores[position] > least * (1 - TIE)
    return positions[:size]


@subroutine
def _score_at(scores: Array, end: int, place: int) -> float:
    """Quickselect: the score at this place among the first `end`, counted from 1 for the highest. It reorders them."""
    start = 0
    while True:
        pivot: float = scores[(start + end) // 2]
        higher_end = _move_to_front(scores, start, end, pivot)
        if place <= higher_end:
            end = higher_end
            continue
        start = _move_to_front(scores, higher_end, end, np.nextafter(pivot, 0.0))
        if place <= start:
            return pivot


@subroutine
def _move_to_front(scores: Array, start: int, end: int, least: float) -> int:
    """Those above `least`. Returns their end."""
    for at in range(start, end):
        here, front = np.uint64(at), np.uint64(start)
        score = scores[here]
        scores[here], scores[front] = scores[front], score
        start += score > least
    return start


@allocating
def positions_of(numbers: Array, wanted: Array) -> Array:
    """Where the wanted nodes stand among these, for those that do."""
    most = 0
    for number in numbers:
        most = max(most, number)
    is_wanted = np.zeros(most + 1, np.uint8)
    for number in wanted:
        if number <= most:
            is_wanted[number] = 1
    positions, size = np.empty(len(wanted) + 1, np.int64), 0
    for i in range(len(numbers)):
        positions[size] = i
        size += is_wanted[numbers[i]] > 0
    return positions[:size]


@allocating
def joined(first: Array, second: Array) -> Array:
    """NumPy's own takes numba far longer to compile."""
    both = np.empty(len(first) + len(second), first.dtype)
    for i in range(len(first)):
        both[i] = first[i]
    for i in range(len(second)):
        both[len(first) + i] = second[i]
    return both
