"""Every number by which `detect` steers, and by which a set is judged. docs/method.md says how they were fitted."""

from __future__ import annotations

from typing import NamedTuple


class Tuning(NamedTuple):
    """All are floats, so that a kernel has one signature."""

    # Grow
    least_intake: float = 12.0  # nodes in a round
    pool: float = 4.0  # Degrees are asked for among this many times the nodes that are wanted: the best tied.
    hub: float = 500.0  # A node with so many typical ties beyond a quarter of the volume so far is not taken in.
    degree_power: float = 0.6  # 1 would favour leaves, whose one tie is all of their degree; 0 would favour hubs.

    # Propose
    least_nodes: float = 100.0  # A few nodes can look tight by luck, so proposals wait for so many
    least_entries: float = 1000.0  # and for so many entries in their rows,
    least_rounds: float = 10.0  # or in a thin graph for so many rounds.
    step: float = 1.2  # between the sizes of candidates
    margin: float = 1.6  # times a candidate's size: such surroundings hold most nodes that might join it
    replacements: float = 6.0  # of a set by the nodes that are best tied to it
    mixing_steps: float = 8.0  # of the walk that measures the gap

    # Choose
    leak_floor: float = 0.15  # Below about this, a smaller leak says little more.
    gap_power: float = 0.45
    rung_gap_power: float = 0.25  # the same for the other sets of `explore`, which are to show looser groups too
    missed: float = 2.0  # the factor of the cost for a kept node with no ties to a set,
    intruder: float = 1.5  # and for an excluded one that would fit in
    near_sizes: float = 3.0  # So many candidates are tried for a `size`,
    size_pull: float = 4.0  # and their cost is multiplied by this power of their ratio to it.
    short: float = 0.85  # From a set of less than this share of `size`, the search starts once more.

    # When to stop
    patience: float = 1.6  # times the size of the best candidate, if that leaks nothing
    enough_nodes: float = 700.0  # to say that there is no community, and that the seeds are on no island
    enough_degrees: float = 20.0  # In a dense graph groups are larger, so it takes this many times the mean degree.
    enough_entries: float = 8000.0  # to settle for a set that is not significant
    most_entries: float = 200_000.0  # after which no round begins, unless `size` needs it,
    most_rounds: float = 300.0  # and the same for rounds: along a chain each adds a node or two
    reach: float = 16.0  # times as far as `detect`, for `explore`

    # Prove
    delta: float = 3.0
    penalty: float = 0.25
    dealing: float = 1.1  # With `via`, the evidence of a relationship or a transaction between two members,
    price: float = 1.4  # and what it takes to join a group with which no pair is firm
    widenings: float = 3.0  # of the core, by the outsiders
    fringe: float = 0.3  # that have this share of the typical weight inside. A member with less leaves it,
    firm_ties: float = 4.5  # unless it weighs as much inside as so many rare things.

    # Judge
    weak_leak: float = 0.5  # A set that leaks less holds together.
    most_share: float = 0.6  # of its component, beyond which a small leak says nothing
    largest_weak: float = 100.0  # nodes, unless there is a significant set nearby
    fewest_members: float = 7.0  # of a set that is clear for being meshed or cut off,
    members_per_tie: float = 4.0  # and for the latter so many more for each tie that leaves it
    mesh_cycles: float = 0.75  # for each node of a meshed set,
    cycles_per_leak: float = 3.0  # and at least this many times its leak
    island_cycles: float = 100.0  # A component with more, and with even degrees, may be a random graph.
    small: float = 32.0  # nodes: of a set that is clear for sharing much, and of an island that competes with its parts
    fewest_among_connectors: float = 5.0  # members of any clear set that has connectors


TUNING = Tuning()
# There a round takes several round trips, a degree costs as much as a row, and too wide a candidate is trimmed later.
WITH_VIA = TUNING._replace(least_intake=48.0, pool=1.5, gap_power=0.35, enough_nodes=190.0, enough_degrees=4.0)
