"""How many of a frontier node's relationships to examine, where its stored count is not its degree.

A *probe* examines a node's first few relationships. That is the whole row of most nodes, and gives a lower bound on the
degree of a hub. Each further probe of that hub examines GROWTH times as many.
"""

from __future__ import annotations

import numpy as np

from ..._flow.jit import Array

TRIP = 20_000  # reads that cost as much as a round trip from afar
NARROWEST, WIDEST = 32, 512  # of a first probe
GROWTH = 4
WHOLE_ROW = 0  # in place of a limit


def widest_affordable(node_count: int, reads_left: int) -> int:
    """The widest first probe of so many nodes that leaves half of the budget, should they all be hubs."""
    affordable = reads_left // (2 * max(node_count, 1))
    return min(max(affordable, NARROWEST), WIDEST)


def next_limits(examined: Array, stored_counts: Array, reads_left: int) -> Array:
    """For each node, the limit of its next probe, or WHOLE_ROW where that would reach the end of its row.

    `examined` is the limit of its last probe. For a node that has had none, that and its count are 0.
    """
    worth_a_trip = max(TRIP // len(examined), NARROWEST)
    # With few limits in use, the runs of a batch can share their probes.
    first = _power_of_two_up_to(min(worth_a_trip, widest_affordable(len(examined), reads_left)))
    further = np.maximum(GROWTH * examined, first)
    further[stored_counts <= further] = WHOLE_ROW
    return np.where(stored_counts > first, further, first)


def _power_of_two_up_to(number: int) -> int:
    return 1 << (number.bit_length() - 1)
